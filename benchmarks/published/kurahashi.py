"""Kurahashi's vaccine-pass scenarios, town and mobility model."""

from collections.abc import Iterator

import numpy as np

from benchmarks.published.checks import as_printed, claim, near, near_day, not_computed
from benchmarks.published.document import Document, Note, Row
from benchmarks.published.product import Product
from mitooshi.analyses.core.links import link
from mitooshi.analyses.vaccine_pass.published import ANCHORS, SCENARIOS
from mitooshi.analyses.vaccine_pass.scenarios import NOT_REPRODUCED
from mitooshi.locales.numbers import count, fixed

DOCUMENT = Document(__file__)

_ALL, _MOBILITY, _TOWN = "vaccine-pass-scenarios", "mobility?region=Tokyo", "town?trials=20"
_RESULTS, _GAM = "Results (結果サマリー)", "Mobility model (感染変化率推定モデル)"
_STATISTICS = {
    "edf_mobility": ("Effective degrees of freedom, first term", 3),
    "edf_transit": ("Effective degrees of freedom, second term", 3),
    "adjusted_r2": ("R² (ours is adjusted)", 3),
    "gcv": ("GCV", 8),
    "vif": ("VIF", 2),
}
_TESTS = {
    "The intercept's standard error, t and p": ("0.001768", "572.1", "< 2e-16"),
    "Ref.df, F and p, first term": ("7.308", "21.16", "< 2e-16"),
    "Ref.df, F and p, second term": ("8.596", "10.96", "< 2e-16"),
}


def rows(product: Product) -> list[Row]:
    people = as_printed("1,348", product.figure(_TOWN, "people")).fitted()
    town = Row("Town (個体ベースモデル)", "People, with its households doubled", _TOWN, [people])
    return [*_scenarios(product), _conclusion(product), town, *_mobility(product)]


def _link(number: int, **more: object) -> str:
    return link("vaccine-pass", **SCENARIOS[number].settings(), relevel=True, **more)


def _scenarios(product: Product) -> Iterator[Row]:
    note = _scenarios_note(product)
    for number, theirs in SCENARIOS.items():
        ours = product.result(_link(number)).summary
        cases = near(count(theirs.peak_cases), ours["peak_cases"])
        checks = [
            cases.fitted() if number in ANCHORS else cases,
            near_day(theirs.peak_cases_date, ours["peak_cases_date"]),
            near(count(theirs.peak_severe), ours["peak_severe"]),
            near_day(theirs.peak_severe_date, ours["peak_severe_date"]),
        ]
        what = f"No. {number}: peak cases, date; peak severe, date"
        yield Row(_RESULTS, what, _link(number), checks, note)


def _conclusion(product: Product) -> Row:
    found = product.rows(_ALL, "scenarios")
    waning = {name: column[found["waning"] != "none"] for name, column in found.items()}
    lowest = [int(waning["scenario"][waning[p].argmin()]) for p in ("peak_cases", "peak_severe")]
    check = claim(
        "Boosters with a pass",
        "No. {} for cases, No. {} for severe patients".format(*lowest),
        holds=all(SCENARIOS[n].waning == "booster" and SCENARIOS[n].pass_rate for n in lowest),
        test="They give both lowest peaks",
    )
    return Row("Summary (サマリー)", "The best measures if protection wanes", _ALL, [check])


def _scenarios_note(product: Product) -> Note:
    def gain_from_lifting_later(**more: object) -> float:
        day = np.datetime64(SCENARIOS[7].peak_cases_date)
        early, late = (product.rows(_link(n, **more), "daily", date=day)["cases"] for n in (4, 7))
        return float(abs(1 - late[0] / early[0]))

    return DOCUMENT.note(
        "scenarios",
        anchors="{}, {} and {}".format(*ANCHORS),
        missed={one.key.rpartition(".")[2]: one.text("en") for one in NOT_REPRODUCED},
        gain=gain_from_lifting_later(),
        gain_without_inflow=gain_from_lifting_later(inflow=0),
        **product.result(_ALL).summary,
    )


def _mobility(product: Product) -> Iterator[Row]:
    found = product.rows(_MOBILITY, "diagnostics")
    theirs, ours = (
        dict(zip(found["statistic"], found[name], strict=True)) for name in ("published", "value")
    )
    note = DOCUMENT.note("mobility", autocorrelation=ours["residual_autocorrelation"])
    # Any ratio of one day to the next is within 10% of another, so the growth itself is compared.
    growth = near(f"{theirs['intercept'] - 1:.2%}", ours["intercept"] - 1)
    yield Row(_GAM, "The intercept less 1: mean daily growth", _MOBILITY, [growth], note)
    for name, (what, decimals) in _STATISTICS.items():
        yield Row(_GAM, what, _MOBILITY, [near(fixed(theirs[name], decimals), ours[name])], note)
    for what, printed in _TESTS.items():
        yield Row(_GAM, what, None, list(map(not_computed, printed)), note)
