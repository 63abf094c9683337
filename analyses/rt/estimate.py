"""`rt`: the effective reproduction number of one region, as it could be known on a day."""

from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np

from analyses.core import Analysis, Choice, Context, Integer, Number, Result, Table, known
from analyses.selection import CaseParameters, Selection, resolve_cases, select
from locales import Message, message
from locales.numbers import fixed
from models.renewal import trailing_sum
from models.rt.cori import cori_rt
from models.rt.counts import find_backlogs, find_unreported
from models.rt.estimate import RtEstimate, Withheld
from models.rt.ratio import ratio_rt

_CORI = {"method": ("cori",)}
_RECENT_DAYS = 28
_REASONS = np.array([reason.name.lower() if reason else None for reason in Withheld])


class RtParameters(CaseParameters):
    method: Annotated[str, Choice(("cori", "ratio"))] = "cori"
    window: Annotated[
        int, Integer(1, 28, step=1, unit="days", marks=(7,), source="cori", only_when=_CORI)
    ] = 7
    si_mean: Annotated[
        float, Number(1.5, 30, step=0.1, unit="days", marks=(4.8,), source="serial_interval")
    ] = 4.8
    si_sd: Annotated[
        float,
        Number(
            0.5, 15, step=0.1, unit="days", marks=(2.2,), source="serial_interval", only_when=_CORI
        ),
    ] = 2.2
    span: Annotated[str, Choice(("quarter", "half_year", "year", "all"), place="charts")] = (
        "half_year"
    )


def compute(p: RtParameters, context: Context) -> Result:
    selected = select(p, context.library)
    estimate = _estimate(p, selected)
    steps = 7 // selected.step_days
    week = trailing_sum(selected.cases, steps)
    tables: dict[str, Table] = {
        "rt": {
            "date": selected.dates,
            "rt": estimate.rt,
            "lower": estimate.lower,
            "upper": estimate.upper,
            "provisional": np.zeros(len(selected.dates), dtype=bool),
            "reason": _REASONS[estimate.withheld],
        },
        "cases": {"date": selected.dates, "cases": selected.cases, "week_mean": week / steps},
    }
    summary = {
        "date": selected.dates[-1].item(),
        "rt": known(estimate.rt[-1]),
        "lower": known(estimate.lower[-1]),
        "upper": known(estimate.upper[-1]),
        "reason": _REASONS[estimate.withheld[-1]],
        "cases_this_week": known(week[-1]),
        "cases_last_week": known(week[-1 - steps]) if len(week) > steps else None,
        "step_days": selected.step_days,
    }
    warnings = (*selected.notes, *_warnings(selected))
    return Result(_answer(selected, summary), summary, tables, warnings, selected.data)


def _estimate(p: RtParameters, selected: Selection) -> RtEstimate:
    if p.method == "ratio":
        return ratio_rt(selected.cases, p.si_mean, selected.step_days)
    return cori_rt(selected.cases, p.si_mean, p.si_sd, p.window, selected.step_days)


def _answer(selected: Selection, summary: dict[str, Any]) -> Message:
    about = {"place": selected.place, "day": summary["date"]}
    if summary["rt"] is None:
        return message("rt.answer.none", reason=message(f"rt.reason.{summary['reason']}"), **about)
    trend = "rising" if summary["lower"] > 1 else "falling" if summary["upper"] < 1 else "unclear"
    figures = {name: fixed(summary[name]) for name in ("rt", "lower", "upper")}
    return message(f"rt.answer.{trend}", **about, **figures)


def _warnings(selected: Selection) -> Iterator[Message]:
    """Faults of reporting that bear on the latest estimate."""
    recent = selected.dates > selected.dates[-1] - _RECENT_DAYS
    faults = {"missing": np.isnan(selected.cases), "negative": selected.cases < 0}
    if selected.step_days == 1:
        faults |= {
            "backlog": find_backlogs(selected.cases),
            "unreported": find_unreported(selected.cases),
        }
    for name, days in faults.items():
        if (found := selected.dates[days & recent]).size:
            yield message(f"rt.warning.{name}", days=found[-3:].tolist(), number=found.size)
    yield message("rt.warning.by_report")


RT = Analysis(
    id="rt",
    kind="estimate",
    parameters=RtParameters,
    compute=compute,
    citation="nishiura",
    resolve=resolve_cases,
    reads=("cases",),
)
