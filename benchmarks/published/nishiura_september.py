"""Nishiura's report of September 2021: the drivers of Rt, immunity and effectiveness."""

from collections.abc import Iterator

import numpy as np

from benchmarks.published.checks import claim, day_text, near, not_computed
from benchmarks.published.document import Document, Note, Row
from benchmarks.published.markdown import table
from benchmarks.published.nishiura_june import variant_r
from benchmarks.published.product import Product, comparisons
from mitooshi.analyses.rt.published import PRESETS
from mitooshi.analyses.vaccination.published import ESTIMATES
from mitooshi.locales.numbers import count, fixed

DOCUMENT = Document(__file__)

_RT, _IMMUNITY = "rt?preset=august", "immunity?doses_from=files"
_DAY = f"as_of={PRESETS['august']['as_of']}"
_DRIVERS = f"drivers?region=Tokyo&{_DAY}&path=rebound"
_DELTA_R = ("1.35 (1.34–1.35)", "1.37 (1.36–1.37)", "1.34 (1.33–1.35)")


def rows(product: Product) -> list[Row]:
    delta = variant_r("Delta", _DELTA_R, DOCUMENT.note("regional"))
    return [*_drivers(product), delta, _tokyo_rt(product), _first_doses(product), *_effectiveness()]


def _drivers_note(product: Product) -> Note:
    fit = product.rows(_DRIVERS, "rt")
    settled = np.flatnonzero(np.isfinite(fit["observed"]))[-1]
    return DOCUMENT.note(
        "drivers",
        day=day_text(fit["date"][settled].item()),
        observed=fit["observed"][settled],
        fitted=fit["fitted"][settled],
        later=product.rows(_DRIVERS, "later")["cases"][-7:].mean(),
    )


def _drivers(product: Product) -> Iterator[Row]:
    seen, note = product.rows(_DRIVERS, "cases")["cases"][-7:].mean(), _drivers_note(product)
    rise, dip, fall = "Week 4 is higher", "Some week is lower", "Every week is lower"
    for form, immunity, words, test in (
        ("multiplicative", "false", "Cases will rise", rise),
        ("multiplicative", "true", "They may fall for a time", dip),
        ("additive", "false", "The fall may continue", fall),
        ("additive", "true", "They may fall for a time", dip),
    ):
        address = f"{_DRIVERS}&form={form}&immunity={immunity}"
        weeks = product.rows(address, "projected_cases")["cases"].reshape(-1, 7).mean(axis=1)
        holds = {rise: weeks[-1] > seen, dip: weeks.min() < seen, fall: weeks.max() < seen}[test]
        ours = f"From {count(seen)} a day to {', '.join(map(count, weeks))}"
        yield Row(
            f"{form.capitalize()} Model{' – immune level' * (immunity == 'true')}",
            "Tokyo's next four weeks, if outings rebound as in the fourth wave",
            address,
            [claim(words, ours, holds=holds, test=test)],
            None if holds else note,
        )


def _tokyo_rt(product: Product) -> Row:
    printed = product.rows(_RT, "published")
    days = np.arange(printed["start"][0], printed["end"][0] + 1)

    def means(settings: str) -> list[str]:
        found = product.rows(f"{_RT}&{settings}", "rt")
        return [fixed(found["rt"][np.isin(found["date"], at)].mean()) for at in (days - 6, days)]

    methods = {
        "`infectiousness`, by day of infection": "method=infectiousness&window=6",
        "`renewal`, by day of infection": "method=renewal",
        "`ratio`, by day of report": "method=ratio",
    }
    header = ("Tokyo, as of 30 August", "7–12 August", "13–18 August")
    lines = ((name, *means(settings)) for name, settings in methods.items())
    note = DOCUMENT.note("rt", methods=table(header, lines))
    check = near(fixed(printed["published"][0]), printed["ours"][0])
    return Row("Tokyo's Rt (東京 Rt)", "By infectiousness, 13–18 August", _RT, [check], note)


def _first_doses(product: Product) -> Row:
    [shown] = comparisons("immunity", "doses")
    check = near(shown.published, product.figure(_IMMUNITY, "first_doses") / 1e6)
    return Row("Doses (接種回数とスピード)", shown.label.text("en"), _IMMUNITY, [check])


def _effectiveness() -> Iterator[Row]:
    note = DOCUMENT.note("effectiveness")
    for age, cells in ESTIMATES.items():
        yield Row(
            "Effectiveness (予防接種効果), table",
            f"Age {age}, %: men after one dose; two; women after one; two",
            None,
            [not_computed(f"{ve} ({low}–{high})") for ve, low, high in cells],
            note,
        )
