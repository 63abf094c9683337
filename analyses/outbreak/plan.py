"""`plan`: two years of an outbreak under measures, a vaccine and beds that open in stages."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import numpy as np

from mitooshi.analyses.core import Analysis, Context, Result, Table, known, long_table, stack
from mitooshi.analyses.exploring import explorable
from mitooshi.analyses.inputs import DataUsed
from mitooshi.analyses.outbreak.plan_parameters import PlanParameters, numbers
from mitooshi.analyses.outbreak.plan_runs import DRAWS, Planner, one_after_another
from mitooshi.analyses.outbreak.plan_start import Start, resolve, start_of
from mitooshi.analyses.outbreak.plan_sweep import EXPLORATION
from mitooshi.analyses.outbreak.plan_wording import answer, cautions
from mitooshi.models.arrays import Floats
from mitooshi.models.outbreak.projection import Curves, FirstRun
from mitooshi.models.outbreak.schedules import first_day

WARDS = {"beds": "hospitalised", "severe_beds": "severe"}
_COUNTS = ("infections", "cases", "admissions", "hospitalised", "severe", "deaths")
_BANDED = ("cases", "hospitalised", "severe", "deaths")
_AGES = ("0-19", "20-39", "40-59", "60+")
_OTHER_CUTS, _OTHER_LENGTHS = (0.25, 0.5, 0.75), (0, 1 / 24, 1 / 12, 1 / 6, 1 / 3, 2 / 3, 1)


def compute(p: PlanParameters, context: Context) -> Result:
    start = start_of(p, context.data)
    planner, options = Planner(p, start), _options(p)
    curves, first = planner.run(one_after_another(p, options, planner.draws()))
    outcomes, day_0 = planner.outcomes(curves), p.as_of or p.start_date
    daily = _daily(planner, curves, first, day_0)
    people = planner.setting.people
    summary: dict[str, Any] = {name: known(values[0]) for name, values in outcomes.items()}
    summary |= {
        "attack_rate": float(first.attack_rate @ people / people.sum()),
        "total_infections": float(daily["infections"].sum()),
        "peak_day": int(daily["hospitalised"].argmax()),
        "horizon": p.days,
    }
    for beds, ward in WARDS.items():
        summary[f"{beds}_full_day"] = day = _whole(first_day(daily[ward] >= daily[beds]))
        summary[f"{beds}_full_date"] = None if day is None else day_0 and day_0 + timedelta(day)
    tried = slice(1, 1 + len(options["measure_cut"]))
    compared = ("days_under_measures", "total_deaths", "peak_hospitalised")
    tables = {
        "daily": daily,
        "stages": stack(*(_stages(p, daily, beds) for beds in WARDS)),
        "timeline": _timeline(p, daily),
        "trade_off": {**options, **{name: outcomes[name][tried] for name in compared}},
        "by_age": {
            "age": np.array(_AGES),
            "population": people,
            **{name: getattr(first, name) for name in ("attack_rate", "admissions", "deaths")},
        },
    }
    if start.found:
        tables["uncertainty"], more = _uncertainty(daily, curves, outcomes)
        summary |= more
    sentence, warnings = answer(p, start, summary, daily), cautions(planner, summary, tables)
    return Result(sentence, summary, tables, tuple(warnings), _used(start))


def _options(p: PlanParameters) -> dict[str, Floats]:
    """Other measures from the same day, for the trade-off."""
    lengths = np.round(np.array(_OTHER_LENGTHS) * max(p.days - p.measure_start, 0))
    return dict(long_table(measure_cut=np.array(_OTHER_CUTS)[:, None], measure_days=lengths))


def _daily(planner: Planner, curves: Curves, first: FirstRun, day_0: date | None) -> Table:
    days = np.arange(planner.p.days + 1)
    return {
        "day": days,
        "date": np.datetime64(day_0 or "NaT", "D") + days,
        # Copies, since a row would keep every other run in the cache.
        **{name: getattr(curves, name)[0].copy() for name in _COUNTS},
        "beds": planner.setting.beds,
        "severe_beds": planner.severe_beds,
        "variant_infections": curves.variant_infections[0].copy(),
        "cut": curves.cut[0].copy(),
        "vaccinated": first.vaccinated,
    }


def _stages(p: PlanParameters, daily: Table, beds: str) -> Table:
    """A stage is needed when the patients reach the beds of the stage before it."""
    opens, sizes = np.array(numbers(getattr(p, beds))).T
    needed = np.append(np.inf, first_day(daily[WARDS[beds]] >= sizes[:-1, None]))
    needed[1:][sizes[1:] <= sizes[:-1]] = np.inf
    needed[np.isinf(needed)] = np.nan
    return long_table(
        ward=WARDS[beds],
        opens_day=opens,
        stage_beds=sizes,
        needed_day=needed,
        order_by_day=needed - p.lead_days,
        too_late=needed < opens,
    )


def _timeline(p: PlanParameters, daily: Table) -> Table:
    """Each spell of anything that the plan does or meets, by its first and last day."""
    spells = {
        "measures": daily["cut"] > 0,
        "vaccination": np.diff(daily["vaccinated"], prepend=0) > 1e-12,
        "variant": daily["day"] >= (p.variant_day or np.inf),
        "over_beds": daily["hospitalised"] >= daily["beds"],
        "over_severe_beds": daily["severe"] >= daily["severe_beds"],
    }

    def rows(name: str) -> Table:
        edges = np.flatnonzero(np.diff(spells[name], prepend=False, append=False))
        first, after = edges[::2], edges[1::2]
        return long_table(spell=name, first_day=first, last_day=after - 1, day_after=after)

    return stack(*map(rows, spells))


def _uncertainty(
    daily: Table, curves: Curves, outcomes: Mapping[str, Floats]
) -> tuple[Table, dict[str, Any]]:
    def limits(values: Floats) -> Floats:
        outside = round(0.025 * DRAWS - 0.5)
        return np.asarray(np.sort(values[-DRAWS:], axis=0)[[outside, -1 - outside]])

    def rows(name: str) -> Table:
        lower, upper = limits(getattr(curves, name))
        return long_table(curve=name, day=daily["day"], lower=lower, upper=upper)

    full = first_day(curves.hospitalised[-DRAWS:] >= daily["beds"])
    found: dict[str, list[Any]] = {"beds_full_day": list(map(_whole, limits(full)))}
    found |= {at: limits(outcomes[at]).tolist() for at in ("peak_hospitalised", "total_deaths")}
    summary = {
        f"{name}_{end}": value
        for name, values in found.items()
        for end, value in zip(("lower", "upper"), values, strict=True)
    }
    return stack(*map(rows, _BANDED)), summary


def _whole(day: Floats) -> int | None:
    return int(day) if np.isfinite(day) else None


def _used(start: Start) -> DataUsed:
    records = [*(count.records for count in start.counted.values()), *start.population.records]
    used = (
        start.found.used
        if start.found
        else DataUsed(records[0].origin if records else "illustrative")
    )
    sources = dict.fromkeys((*used.sources, *(source for at in records for source in at.sources)))
    return replace(used, sources=tuple(sources))


PLAN = explorable(
    Analysis(
        id="plan",
        kind="scenario",
        parameters=PlanParameters,
        compute=compute,
        citation="renewal_plan",
        family="outbreak",
        resolve=resolve,
        reads=("cases",),
    ),
    EXPLORATION,
)
