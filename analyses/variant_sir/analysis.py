"""`variant-sir`: how a second variant replaces the first, and what vaccination changes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mitooshi.analyses.core import Analysis, Context, Result, Table
from mitooshi.analyses.exploring import explorable
from mitooshi.analyses.variant_sir.parameters import LONGEST_RUN, RATE_SETS, SirParameters
from mitooshi.analyses.variant_sir.published import comparisons
from mitooshi.analyses.variant_sir.summary import curves, summarise
from mitooshi.analyses.variant_sir.sweep import EXPLORATION
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import percent
from mitooshi.models.arrays import Floats
from mitooshi.models.variant_sir import gaussian_approximation


def compute(p: SirParameters, _: Context) -> Result:
    # `days` only cuts the tables. A peak read off a shortened run would be a wrong one.
    run = p.solve(LONGEST_RUN)
    summary = summarise(p, run)
    whole = {"day": np.arange(LONGEST_RUN + 1), **curves(run)}
    trajectory = {name: column[: p.days + 1] for name, column in whole.items()}
    tables: dict[str, Table] = {"trajectory": trajectory, "variants": _by_variant(p, summary)}
    if compared := _compared_curves(p, trajectory):
        tables["comparison"] = {"day": trajectory["day"], **compared}
    return Result(_answer(p, summary), summary, tables, tuple(_warnings(p, summary)))


def _by_variant(p: SirParameters, summary: dict[str, Any]) -> Table:
    def both(key: str) -> Floats:
        return np.array([summary[key.format(variant)] for variant in (1, 2)], dtype=float)

    with np.errstate(over="ignore"):
        days_to_threshold = both("herd_threshold_{}") / (p.a_v or np.nan)
    return {
        "variant": np.array([1, 2]),
        "r0": both("r0_{}"),
        "herd_threshold": both("herd_threshold_{}"),
        "days_to_threshold": days_to_threshold,
        "critical_a_v": both("critical_a_v_{}"),
        "peak": both("peak_i{}"),
        "peak_day": both("peak_i{}_day"),
    }


def _compared_curves(p: SirParameters, trajectory: Table) -> Table:
    """One variant's curve beside what the chosen view sets against it."""
    own = "i1" if p.view in ("alone1", "sets1") else "i2"
    if p.view in ("alone1", "alone2"):
        alone = p.replace(**{"i2" if own == "i1" else "i1": 0.0})
        others = {f"{own}_alone": getattr(alone.solve(p.days), own)}
    elif p.view in ("sets1", "sets2"):
        others = {
            f"{own}_set_{name.lower()}": getattr(p.replace(**rates).solve(p.days), own)
            for name, rates in RATE_SETS.items()
        }
    elif p.view == "gaussian":
        day = trajectory["day"].astype(float)
        others = {
            "i2_gaussian": gaussian_approximation(p.mu2, p.lambda2, p.a_v, p.i2, day),
            "i1": trajectory["i1"],
            "i1_gaussian": gaussian_approximation(p.mu1, p.lambda1, p.a_v, p.i1, day),
        }
    else:
        return {}
    return {own: trajectory[own], **others}


def _answer(p: SirParameters, summary: dict[str, Any]) -> Message:
    if p.i1 + p.i2 == 0:
        return message("variant-sir.answer.nobody")
    if summary["peak"] is None:
        return message("variant-sir.answer.rising", days=LONGEST_RUN)
    if summary["peak_day"] == 0:
        return message("variant-sir.answer.no_outbreak")
    peak = {"day": summary["peak_day"], "peak": percent(summary["peak"])}
    crossover = summary["crossover_day"]
    if crossover is not None and crossover <= summary["peak_day"]:
        return message("variant-sir.answer.replaced", crossover=crossover, **peak)
    return message("variant-sir.answer.peak", **peak)


def _warnings(p: SirParameters, summary: dict[str, Any]) -> Iterator[Message]:
    if (summary["peak_day"] or 0) > p.days:
        yield message("variant-sir.warning.cut", days=p.days, day=summary["peak_day"])
    if summary["final_size"] is None:
        yield message("variant-sir.warning.unfinished", days=LONGEST_RUN)
    if p.breakthrough > 0 and p.a_v == 0:
        yield message("variant-sir.warning.no_vaccination")
    if p.view == "gaussian":
        yield message("variant-sir.warning.gaussian")


VARIANT_SIR = explorable(
    Analysis(
        id="variant-sir",
        kind="scenario",
        parameters=SirParameters,
        compute=compute,
        citation="saito",
        comparisons=comparisons,
    ),
    EXPLORATION,
)
