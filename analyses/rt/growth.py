"""Growth and doubling time, which need no serial interval."""

from typing import Any

import numpy as np

from analyses.core import Table
from analyses.rt.counts import Counts
from analyses.rt.methods import Estimated
from locales import Message, message
from locales.numbers import fixed
from models.arrays import Floats
from models.rt.ratio import ratio_rt


def weekly_growth(counts: Counts) -> Estimated:
    """Each week over the one before, which is the simple Rt of a seven-day serial interval."""
    found = ratio_rt(counts.complete, 7, counts.step_days)
    return Estimated(counts.dates, found, np.isnan(counts.completed(counts.known)))


def doubling_days(ratio: Floats) -> Floats:
    """Negative for the days that cases take to halve; NaN if they do neither."""
    return np.asarray(7 / np.log2(np.where(ratio == 1, np.nan, ratio)))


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
        "growth_per_day": None if ratio is None else float(np.log(ratio) / 7),
        "doubling_days": days if days > 0 else None,
        "halving_days": -days if days < 0 else None,
    }


def growth_answer(growth: Estimated, place: object) -> Message:
    latest, summary = growth.latest(), growth_summary(growth)
    about = {"place": place, "day": latest["date"]}
    if latest["reason"]:
        reason = message(f"rt.reason.{latest['reason']}")
        return message("sentinel.growth.none", reason=reason, **about)
    days = fixed(summary["doubling_days"] or summary["halving_days"], 0)
    figures = {name: fixed(latest[name]) for name in ("rt", "lower", "upper")}
    return message(f"sentinel.growth.{latest['trend']}", days=days, **about, **figures)
