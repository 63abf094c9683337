"""`town`: what a pass does to Rt in two simulated towns."""

from typing import Annotated

import numpy as np

from mitooshi.analyses.core import (
    Analysis,
    Context,
    Integer,
    Number,
    Parameters,
    Result,
    Table,
    long_table,
)
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import fixed
from mitooshi.models.vaccine_pass.town import (
    HAZARDS,
    PLACES,
    RESTRICTED,
    Outbreaks,
    Setting,
    build_town,
    pass_policy,
    rt_change,
    simulate,
)

LEVELS = np.arange(6) / 5
_SATURATED = 0.4
"""With this share infected, running out of people lowers Rt, and most where there is no pass."""
_HAZARD = dict(zip(PLACES, HAZARDS, strict=True))
_Coverage = Annotated[float, Number(0, 1, step=0.05, unit="zero_to_one")]


def _hazard(most: float, step: float) -> Number:
    return Number(0, most, step=step, unit="per_day", place="advanced")


class TownParameters(Parameters):
    coverage_adults: _Coverage = 0.8
    coverage_elderly: _Coverage = 0.9
    coverage_children: _Coverage = 0.3
    ve: Annotated[float, Number(0, 0.95, step=0.05, unit="zero_to_one")] = 0.75
    trials: Annotated[int, Integer(20, 2000, step=10, marks=(500,), source="kurahashi")] = 500
    hazard_work: Annotated[float, _hazard(0.1, 0.005)] = _HAZARD["work"]
    hazard_dining: Annotated[float, _hazard(1, 0.05)] = _HAZARD["dining"]
    hazard_event: Annotated[float, _hazard(0.02, 0.001)] = _HAZARD["event"]
    random_seed: Annotated[int, Integer(0, 1_000_000, place="advanced")] = 0

    def setting(self) -> Setting:
        hazards = _HAZARD | {place: getattr(self, f"hazard_{place}") for place in RESTRICTED}
        coverage = (self.coverage_children, self.coverage_adults, self.coverage_elderly)
        return Setting(coverage, self.ve, tuple(hazards.values()))


def compute(p: TownParameters, context: Context) -> Result:
    rng = np.random.default_rng(p.random_seed)
    town = build_town(rng)
    policies = [*map(pass_policy, LEVELS), *(pass_policy(1, [place]) for place in RESTRICTED)]
    outbreaks = simulate(town, np.array(policies), p.setting(), p.trials, rng, context.progress)
    change, lower, upper = rt_change(outbreaks, rng)
    columns = {"rt_change": change, "lower": lower, "upper": upper, "rt": outbreaks.rt()}
    levels, alone = (
        {name: column[rows] for name, column in columns.items()}
        for rows in (np.s_[: len(LEVELS)], np.s_[len(LEVELS) :])
    )
    best = int(alone["rt_change"].argmin())
    summary = {
        "people": len(town.age),
        "rt_without_pass": float(levels["rt"][0]),
        "rt_with_full_pass": float(levels["rt"][-1]),
        **{name: float(levels[name][-1]) for name in ("rt_change", "lower", "upper")},
        "best_place": RESTRICTED[best] if alone["upper"][best] < 0 else None,
        "best_place_rt_change": float(alone["rt_change"][best]),
    }
    tables = {
        "restrictions": {"pass_rate": LEVELS, **levels},
        "single_places": {"place": np.array(RESTRICTED), **alone},
        "infections": _where_infected(outbreaks),
    }
    warnings = (message("town.warning.assumed"), message("town.warning.interval"))
    infected = outbreaks.infections.mean(axis=1).sum(axis=1)[[0, len(LEVELS) - 1]] / len(town.age)
    if infected[0] < _SATURATED:
        return Result(_answer(levels), summary, tables, warnings)
    answer = message("town.answer.saturated", before=infected[0], after=infected[1])
    summary["best_place"] = None
    return Result(answer, summary, tables, (message("town.warning.saturated"), *warnings))


def _where_infected(outbreaks: Outbreaks) -> Table:
    infections = outbreaks.infections[: len(LEVELS)].mean(axis=1)
    return long_table(
        pass_rate=LEVELS[:, None],
        place=np.array(PLACES),
        infections=infections,
        share=infections / infections.sum(axis=1, keepdims=True),
    )


def _answer(levels: Table) -> Message:
    change, lower, upper = (levels[name][-1] for name in ("rt_change", "lower", "upper"))
    outcome = "falls" if upper < 0 else "none" if lower == upper else "unclear"
    before, after = fixed(levels["rt"][0]), fixed(levels["rt"][-1])
    return message(f"town.answer.{outcome}", fall=f"{-change:.0%}", before=before, after=after)


TOWN = Analysis(
    id="town",
    kind="scenario",
    parameters=TownParameters,
    compute=compute,
    citation="kurahashi",
    background=True,
)
