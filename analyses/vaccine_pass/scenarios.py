"""`vaccine-pass-scenarios`: the slides' 19 scenarios, ours beside theirs."""

from functools import cache
from typing import Annotated, Any

import numpy as np

from mitooshi.analyses.core import (
    Analysis,
    Choice,
    Comparison,
    Context,
    Parameters,
    Result,
    Switch,
    Table,
)
from mitooshi.analyses.inputs import DataUsed
from mitooshi.analyses.vaccine_pass.published import ANCHORS, FIRST_PEAK_DAY, SCENARIOS
from mitooshi.locales import message
from mitooshi.locales.numbers import count, fixed
from mitooshi.models.arrays import Floats
from mitooshi.models.vaccine_pass import TOKYO, project

DATA = DataUsed(last_day=TOKYO.last_day)
CAVEATS = (
    message("vaccine-pass.warning.reconstruction"),
    message("vaccine-pass.warning.not_forecast"),
)
NOT_REPRODUCED = tuple(
    message(f"vaccine-pass.not_reproduced.{name}") for name in ("dates", "efficacy", "lift", "pass")
)


class PassGridParameters(Parameters):
    measure: Annotated[str, Choice(("cases", "severe"))] = "cases"
    relevel: Annotated[bool, Switch()] = True


def scenario_table(relevel: bool) -> Table:
    projection = project([row.scenario(relevel) for row in SCENARIOS.values()])

    def printed(name: str, kind: str | None = None) -> Any:
        return np.array([getattr(row, name) for row in SCENARIOS.values()], dtype=kind)

    table: dict[str, Any] = {"scenario": np.array(list(SCENARIOS))}
    for name, curves in (("cases", projection.total_cases), ("severe", projection.total_severe)):
        winter = curves[:, FIRST_PEAK_DAY - 1 :]
        table[f"peak_{name}"] = winter.max(axis=1)
        day = FIRST_PEAK_DAY + winter.argmax(axis=1)
        table[f"peak_{name}_date"] = np.datetime64(TOKYO.last_day) + day
    for name in ("peak_cases", "peak_severe"):
        table[f"published_{name}"] = printed(name)
    for name in ("peak_cases_date", "peak_severe_date"):
        table[f"published_{name}"] = printed(name, "datetime64[D]")
    table["anchor"] = np.isin(table["scenario"], ANCHORS)
    table["lift_date"] = printed("lift_date", "datetime64[D]")
    return table | {name: printed(name) for name in ("ve_level", "waning", "coverage", "pass_rate")}


def compute(p: PassGridParameters, _: Context) -> Result:
    table = scenario_table(p.relevel)
    peaks = table[f"peak_{p.measure}"]
    summary = {
        "lowest_scenario": int(table["scenario"][peaks.argmin()]),
        "highest_scenario": int(table["scenario"][peaks.argmax()]),
        "lowest_peak": float(peaks.min()),
        "highest_peak": float(peaks.max()),
        **_agreement(table, "cases"),
        **_agreement(table, "severe"),
    }
    answer = message(
        f"vaccine-pass-scenarios.answer.{p.measure}",
        low=count(peaks.min()),
        high=count(peaks.max()),
        error=f"{summary[f'{p.measure}_median_error']:.0%}",
        **summary,
    )
    ranked = {**table, "rank": 1 + peaks.argsort().argsort()}
    missed = (message("vaccine-pass.not_reproduced.item", what=what) for what in NOT_REPRODUCED)
    return Result(answer, summary, {"scenarios": ranked}, (*CAVEATS, *missed), DATA)


def _agreement(table: Table, measure: str) -> dict[str, float]:
    """Over the scenarios that are not anchors."""
    free, name = ~table["anchor"], f"peak_{measure}"
    ours, theirs = table[name][free], table[f"published_{name}"][free]
    days_apart = abs(table[f"{name}_date"] - table[f"published_{name}_date"])[free].astype(int)
    errors = abs(ours / theirs - 1)
    return {
        f"{measure}_median_error": float(np.median(errors)),
        f"{measure}_worst_error": float(errors.max()),
        f"{measure}_rank_correlation": float(np.corrcoef(_ranks(ours), _ranks(theirs))[0, 1]),
        f"{measure}_dates_within_a_week": int((days_apart <= 7).sum()),
    }


def _ranks(values: Floats) -> Floats:
    """Up to a scale and shift, with ties sharing their mean. scipy.stats takes long to load."""
    return np.asarray(np.sign(values[:, None] - values).sum(axis=1))


@cache
def comparisons() -> tuple[Comparison, ...]:
    table = scenario_table(relevel=True)
    return tuple(
        Comparison(
            message(
                f"vaccine-pass.published.{name}" + ("_anchor" * (name == "cases" and n in ANCHORS)),
                number=n,
            ),
            count(table[f"published_peak_{name}"][n - 1]),
            fixed(table[f"peak_{name}"][n - 1], 0),
        )
        for name in ("cases", "severe")
        for n in (2, 9, 11, 15, 19)
    )


VACCINE_PASS_SCENARIOS = Analysis(
    id="vaccine-pass-scenarios",
    kind="scenario",
    parameters=PassGridParameters,
    compute=compute,
    citation="kurahashi",
    family="vaccine-pass",
    comparisons=comparisons,
)
