"""Growth and doubling time, which need no serial interval."""

from typing import Any

import numpy as np

from mitooshi.analyses.core import Table
from mitooshi.analyses.inputs import Cases
from mitooshi.analyses.rt.methods import Estimated, is_too_wide
from mitooshi.analyses.shared.stages import stage
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import fixed
from mitooshi.models.rt.ratio import ratio_rt
from mitooshi.models.rt.week_ratio import daily_growth_rate, doubling_days

_ratio_rt = stage(ratio_rt)


def weekly_growth(counts: Cases) -> Estimated:
    """Each week over the one before, which is the simple Rt of a seven-day serial interval."""
    found = _ratio_rt(counts.completed(counts.repaired), 7, counts.step_days)
    return Estimated(counts.dates, found, np.isnan(counts.completed(counts.known)))


def growth_table(growth: Estimated) -> Table:
    found = growth.found
    return {
        "date": growth.dates,
        "week_ratio": found.rt[0],
        "lower": found.lower[0],
        "upper": found.upper[0],
        "doubling_days": doubling_days(found.rt[0]),
    }


def growth_summary(growth: Estimated) -> dict[str, Any]:
    """A doubling or halving time is given only for a change that is beyond chance."""
    latest = growth.latest()
    ratio, trend = latest["rt"], latest["trend"]
    days = float(doubling_days(np.array(ratio))) if trend in ("rising", "falling") else 0.0
    return {
        "week_ratio": ratio,
        "week_ratio_lower": latest["lower"],
        "week_ratio_upper": latest["upper"],
        "growth_per_day": None if ratio is None else daily_growth_rate(ratio),
        "doubling_days": days if days > 0 else None,
        "halving_days": -days if days < 0 else None,
    }


def growth_answer(growth: Estimated, place: object) -> Message:
    latest, summary = growth.latest(), growth_summary(growth)
    about = {"place": place, "day": latest["date"]}
    if latest["reason"]:
        reason = message(f"rt.reason.{latest['reason']}")
        return message("sentinel.growth.none", reason=reason, **about)
    if is_too_wide(latest["lower"], latest["upper"]):
        return message("sentinel.growth.none", reason=message("rt.reason.too_few"), **about)
    days = fixed(summary["doubling_days"] or summary["halving_days"], 0)
    figures = {name: fixed(latest[name]) for name in ("rt", "lower", "upper")}
    return message(f"sentinel.growth.{latest['trend']}", days=days, **about, **figures)


def pace_clause(growth: Estimated) -> Message | None:
    """The doubling or halving time, for a sentence that can give no Rt or only an early one."""
    summary = growth_summary(growth)
    if summary["week_ratio"] is None:
        return None
    pace = next((name for name in ("doubling_days", "halving_days") if summary[name]), "unclear")
    figures = {"ratio": fixed(summary["week_ratio"]), "days": fixed(summary.get(pace), 0)}
    return message(f"rt.pace.{pace}", day=growth.latest()["date"], **figures)
