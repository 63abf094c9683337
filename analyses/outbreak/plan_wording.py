"""The sentence and the cautions of `plan`."""

from collections.abc import Iterator, Mapping
from datetime import timedelta
from typing import Any

import numpy as np

from mitooshi.analyses.core import Table
from mitooshi.analyses.exploring import Varied
from mitooshi.analyses.inputs import place_names
from mitooshi.analyses.outbreak.plan_parameters import PlanParameters, numbers
from mitooshi.analyses.outbreak.plan_runs import MOST_INFECTED, Planner
from mitooshi.analyses.outbreak.plan_start import Start
from mitooshi.analyses.outbreak.selection import subject
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import count, percent

_ASSUMED = ("population", "beds", "admission_share", "fatality")
_BEDS = ("beds", "severe_beds")
_ALL_BUT_GONE = 0.1  # Infections a day.


def day_words(p: PlanParameters, day: int) -> Message:
    if day_0 := p.as_of or p.start_date:
        return message("plan.dated_day", day=day, date=day_0 + timedelta(day))
    return message("plan.day", day=day)


def about(value: float) -> str:
    """A scenario's count, to the digits that it can bear."""
    return count(float(f"{value:.3g}") if value >= 10 else round(value))


def answer(p: PlanParameters, start: Start, summary: Mapping[str, Any], daily: Table) -> Message:
    people = count(start.population.total)
    if p.as_of:
        setting = message("plan.setting.data", subject=subject(p, p.as_of), people=people)
    else:
        pathogen = message(f"plan.like.{p.preset}")
        key = "plan.setting.place" if p.region else "plan.setting.preset"
        setting = message(key, pathogen=pathogen, place=place_names(p.region), people=people)
    names = [name for name in _ASSUMED if p.as_of or name != "population"]
    beds, day, severe_day = _beds(p, summary, daily), *(summary[f"{at}_full_day"] for at in _BEDS)
    # Severe beds that are only illustrative must not take over a sentence about real ones.
    if (
        severe_day is not None
        and (day is None or severe_day < day)
        and not start.is_assumed(p, "severe_beds")
    ):
        key = "plan.beds.severe_alone" if day is None else "plan.beds.severe_first"
        beds = message(key, beds=beds, when=day_words(p, severe_day))
        names.append("severe_share")
    sentence = message(
        "plan.answer",
        setting=setting,
        r=f"{p.r0:g}",
        policy=list(_policy(p, summary)),
        beds=beds,
        peak=_with_band(summary, "peak_hospitalised"),
        deaths=_with_band(summary, "total_deaths"),
        days=p.days,
    )
    if summary["peak_day"] == p.days or _is_rising(daily):
        sentence = message("plan.still_rising", sentence=sentence)
    if _comes_back(daily):
        sentence = message("plan.comes_back", sentence=sentence)
    if assumed := [message(f"plan.assumed.{at}") for at in names if start.is_assumed(p, at)]:
        sentence = message("plan.with_assumed", sentence=sentence, assumed=assumed)
    return sentence


def _with_band(summary: Mapping[str, Any], name: str) -> Message:
    if f"{name}_lower" not in summary:
        return message("plan.people", value=about(summary[name]))
    lower, upper = (about(summary[f"{name}_{end}"]) for end in ("lower", "upper"))
    return message("plan.people_between", value=about(summary[name]), lower=lower, upper=upper)


def _policy(p: PlanParameters, summary: Mapping[str, Any]) -> Iterator[Message]:
    under = count(round(summary["days_under_measures"]))
    if not summary["days_under_measures"] and not p.trigger_on:
        yield message("plan.policy.no_new" if p.as_of else "plan.policy.none")
    elif p.trigger_on:
        yield message("plan.policy.rule", level=percent(p.trigger_on), days=under)
    elif p.measures:
        yield message("plan.policy.periods", days=under)
    else:
        cut, start = percent(p.measure_cut), f"{p.measure_start:g}"
        yield message("plan.policy.period", cut=cut, start=start, days=under)
    if p.doses_per_day and p.vaccine_start <= p.days:
        yield message("plan.policy.vaccine", start=f"{p.vaccine_start:g}")
    if p.variant_day and p.variant_day <= p.days:
        yield message("plan.policy.variant", day=f"{p.variant_day:g}")
    if p.waning_days:
        yield message("plan.policy.waning")
    if p.season:
        yield message("plan.policy.season")


def _beds(p: PlanParameters, summary: Mapping[str, Any], daily: Table) -> Message:
    day, soonest, latest = (summary.get(f"beds_full_day{end}") for end in ("", "_lower", "_upper"))
    if day is None:
        if soonest is None:
            return message("plan.beds.hold")
        return message("plan.beds.may_fill", when=day_words(p, soonest))
    span: Message | str = ""
    if soonest is not None and day:
        key = "plan.beds.span" if latest is not None else "plan.beds.open_span"
        span = message(key, soonest=soonest, latest=latest)
    key = "plan.beds.fill" if day else "plan.beds.full"
    return message(key, beds=count(daily["beds"][day]), when=day_words(p, day), span=span)


def _is_rising(daily: Table) -> bool:
    return bool(daily["infections"][-1] > max(1.001 * daily["infections"][-2], 1))


def _comes_back(daily: Table) -> bool:
    """A wave that grows from a fraction of one infection, which in life would need an import."""
    first = daily["infections"] - daily["variant_infections"]
    has_been, will_be = np.maximum.accumulate(first), np.maximum.accumulate(first[::-1])[::-1]
    after_first_weeks = daily["day"] > 30
    return bool(
        (after_first_weeks & (has_been > 1) & (first < _ALL_BUT_GONE) & (will_be > 10)).any()
    )


def cautions(
    planner: Planner, summary: Mapping[str, Any], tables: Mapping[str, Table]
) -> Iterator[Message]:
    p, start, stages = planner.p, planner.start, tables["stages"]
    yield message("plan.warning.behaviour")
    if summary["beds_full_day"] is not None:
        yield message("plan.warning.demand")
    if (late := stages["too_late"] & (stages["ward"] == "hospitalised")).any():
        beds, opens, needed = (
            count(stages[name][late][0]) for name in ("stage_beds", "opens_day", "needed_day")
        )
        yield message("plan.warning.late_stage", beds=beds, opens=opens, needed=needed)
    if not p.measure_cut and (p.measure_start or p.measure_days != p.defaults()["measure_days"]):
        yield message("plan.warning.no_cut")
    if not p.doses_per_day and any(
        getattr(p, at) != p.defaults()[at] for at in ("vaccine_start", "ve")
    ):
        yield message("plan.warning.no_doses")
    if start.is_assumed(p, "severe_beds") and not start.is_assumed(p, "beds"):
        yield message("plan.warning.severe_beds")
    if p.value("severe_share") > p.value("admission_share"):
        yield message("plan.warning.severe_share")
    if any(day > p.days for day, *_ in numbers(p.measures)):
        yield message("plan.warning.after_the_end")
    if not start.found:
        yield message("plan.warning.preset")
        return
    yield message("plan.warning.band")
    if planner.assumptions(Varied(p, {})).infected[0] >= MOST_INFECTED - 1e-9:
        yield message("plan.warning.nearly_all", share=percent(MOST_INFECTED))
    yield from start.found.notes()
