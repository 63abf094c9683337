"""Beppu and colleagues' Omicron projection."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.published.checks import as_printed, claim, near
from benchmarks.published.document import Document, Note, Row
from benchmarks.published.markdown import table
from benchmarks.published.product import Product, comparisons
from mitooshi.analyses.omicron.outlook import OutlookParameters
from mitooshi.analyses.omicron.projection import OMICRON
from mitooshi.analyses.omicron.refit import refitted
from mitooshi.analyses.omicron.shared import DELTA_BRNS, END_OF_MARCH, SEVERE_RULE
from mitooshi.locales.numbers import count, fixed
from mitooshi.models.omicron import TOKYO, project

DOCUMENT = Document(__file__)

_REVIEW, _OUTLOOK, _ALL = "omicron-review", "omicron-outlook", "omicron-scenarios"
_REFIT = f"omicron?region=Tokyo&as_of={TOKYO.last_day}"
_ISO_SEVERE, _KEY_POINTS = "Iso-severe curves (等重症者数曲線)", "Key points (重要ポイント)"
# Each printed level, and a change that does not keep it though severity falls in proportion.
_LEVELS = {
    "evasive": ("1.25 times the BRN and 1/1.25 of the severity", "rel_brn=1.25&rel_ve=0.6"),
    "transmissible": ("0.8 of the efficacy and 0.8 of the severity", "rel_brn=1.25&rel_ve=0.8"),
}
# The parts of the stored start that give way to the refit's, in turn.
_STEPS = {
    "The authors' start": (),
    "The refit's rates and infections": (
        "active",
        "recovered",
        "dead",
        "death_rate",
        "severe",
    ),
    "And its doses to come": ("doses_taking_effect",),
    "And its population and doses given": ("population", "susceptible", "doses_given"),
    "The whole refit": tuple(vars(TOKYO)),
}


def rows(product: Product) -> list[Row]:
    parts = (_november, _without_omicron, _with_omicron, _iso_ern, _iso_severe, _refit)
    return [row for part in parts for row in part(product)]


def _november(product: Product) -> Iterator[Row]:
    for brn in DELTA_BRNS[:3]:
        weeks = product.rows(_REVIEW, "november", delta_brn=brn)
        pairs = zip(weeks["published_cases_per_day"], weeks["cases_per_day"], strict=True)
        checks = [as_printed(count(theirs), ours) for theirs, ours in pairs]
        yield Row("2 November (11月2日)", f"Cases a day in 13 weeks, BRN {brn}", _REVIEW, checks)
    closest = product.figure(_REVIEW, "closest_delta_brn")
    lowest = closest == min(DELTA_BRNS)
    check = claim("The optimistic one", f"BRN {closest:g}", holds=lowest, test="The lowest BRN")
    yield Row(_KEY_POINTS, "The scenario closest to November and December", _REVIEW, [check])


def _without_omicron(product: Product) -> Iterator[Row]:
    baseline = product.rows(_OUTLOOK, "outlook", delta_brn=3.75)
    cases, full = baseline["cases_per_day"].max(), baseline["severe"].max() / TOKYO.severe.beds
    limit = OutlookParameters().case_limit
    gently = claim(
        "Cases grow gently",
        f"At most {count(cases)} a day",
        holds=cases < limit,
        test=f"Under their limit of {count(limit)}",
    )
    checks = [gently, as_printed("< 50%", full)]
    what = "Three months without Omicron at BRN 3.75: cases; severe beds in use"
    yield Row(_KEY_POINTS, what, _OUTLOOK, checks)
    last = product.rows(_OUTLOOK, "outlook", week=END_OF_MARCH)
    for measure, counted in ("cases_per_day", "Cases a day"), ("severe", "Severe patients"):
        pairs = zip(comparisons(_OUTLOOK, measure), last[measure], strict=True)
        yield Row(
            "Their saved table, not the slides",
            f"{counted} at the end of March without Omicron, at each of four BRNs",
            _OUTLOOK,
            [as_printed(theirs.published, ours) for theirs, ours in pairs],
        )


def _with_omicron(product: Product) -> Iterator[Row]:
    without = product.figure("omicron?preset=none", "peak_cases_per_day")
    scenarios = product.rows(_ALL, "scenarios")["cases_per_day"].reshape(-1, END_OF_MARCH)
    least = scenarios.max(axis=1).min()
    ours = f"The lowest peak is {count(least)} a day, against {count(without)}"
    check = claim("Worse", ours, holds=least > without, test="In all 27 scenarios")
    yield Row(_KEY_POINTS, "The outlook for cases with Omicron", _ALL, [check])


def _iso_severe(product: Product) -> Iterator[Row]:
    for preset, (what, settings) in _LEVELS.items():
        [shown], address = comparisons("omicron", preset), f"omicron?preset={preset}"
        level = product.figure(address, "final_severe")
        yield Row(
            _ISO_SEVERE, shown.label.text("en"), address, [as_printed(shown.published, level)]
        )
        address = f"omicron?{settings}&rel_severity=0.8&emergency=false"
        check = as_printed(f"> {shown.published}", product.figure(address, "final_severe"))
        yield Row(_ISO_SEVERE, f"The same with {what}", address, [check])


def _iso_ern(product: Product) -> Iterator[Row]:
    where, address = "Iso-ERN curves (等実効再生産数曲線)", "omicron-contours?rel_brn=1&rel_ve=1"
    check = as_printed("≈ 1.0", product.figure(address, "ern")).fitted()
    yield Row(where, "ERN at the red point", address, [check])
    curve = product.rows(address, "iso_ern", level=1)["rel_brn"]
    ours = f"At ERN 1, ρ rises from {fixed(curve[0])} to {fixed(curve[-1])}"
    rising = bool((np.diff(curve) > 0).all())
    check = claim("They rise with efficacy", ours, holds=rising, test="At every step")
    yield Row(where, "The slope of the curves", address, [check])


def _refit(product: Product) -> Iterator[Row]:
    note = _refit_note(product)
    for preset in _LEVELS:
        [shown], address = comparisons("omicron", preset), f"{_REFIT}&preset={preset}"
        check = near(shown.published, product.figure(address, "final_severe"))
        what = f"{shown.label.text('en')}, refitted to the public files"
        yield Row(_ISO_SEVERE, what, address, [check], note)
    [rate] = product.rows(_REFIT, "inputs", input="death_rate")["value"]
    check = near(fixed(TOKYO.death_rate, 4), rate)
    yield Row("Appendix", "The weekly death rate δ, refitted", _REFIT, [check], note)


def _refit_note(product: Product) -> Note:
    request = product.runner.prepare(OMICRON, {"region": "Tokyo", "as_of": str(TOKYO.last_day)})
    asked = request.parameters
    ours, place, steps = refitted(asked, asked.snapshot(product.runner.data)).place, TOKYO, []
    for label, names in _STEPS.items():
        place = replace(place, **{name: getattr(ours, name) for name in names})
        ran = project(
            rel_brn=[1, 1.25], rel_ve=[0.6, 1], rule=SEVERE_RULE, weeks=END_OF_MARCH, place=place
        )
        steps.append([label, *(fixed(patients, 1) for patients in ran.severe[:, -1])])
    header = ("Severe patients at the end of March", "ρ = 1, v = 0.6", "ρ = 1.25, v = 1")
    susceptible = [start.susceptible / start.population for start in (TOKYO, ours)]
    return DOCUMENT.note(
        "refit", theirs=TOKYO, ours=ours, susceptible=susceptible, steps=table(header, steps)
    )
