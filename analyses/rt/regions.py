"""`regions`: the latest Rt of every region."""

from collections import Counter
from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np

from mitooshi.analyses.core import Analysis, Context, Name, Result, Several, Table, long_table
from mitooshi.analyses.inputs import Cases
from mitooshi.analyses.rt.costs import regions_cost
from mitooshi.analyses.rt.growth import weekly_growth
from mitooshi.analyses.rt.methods import MethodParameters, estimate_what_can_be
from mitooshi.analyses.rt.parameters import resolve_counts_and_delays
from mitooshi.analyses.rt.wording import (
    closure_provisos,
    file_warnings,
    place,
    site_facts,
    with_disease,
)
from mitooshi.analyses.shared.wording import with_provisos
from mitooshi.datasets.regions import region_label
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import fixed
from mitooshi.models.rt.week_ratio import doubling_days

_CURVE_DAYS = 84
_NAMED = 5
# A very large file is fitted on its last months alone, which is all that the latest Rt rests on.
_MOST_VALUES, _LEAST_DAYS = 300_000, 154


class RegionsParameters(MethodParameters):
    # It changes nothing here, and is only handed on to the next tab.
    region: Annotated[
        tuple[str, ...] | None, Several(Name(), 50, place="link", carried=True, source="data")
    ] = None


def compute(p: RegionsParameters, context: Context) -> Result:
    seen = p.reported(context.data.select(place=()).panel)
    seen = seen.last(max(_MOST_VALUES // len(seen.reported), _LEAST_DAYS))
    # With no serial interval, regions are compared by their growth on the week before.
    measure = "week_ratio" if p.si_mean is None else "rt"
    names = np.array(seen.source.regions)
    asked = p.method
    p, estimated = estimate_what_can_be(p, seen) if measure == "rt" else (p, weekly_growth(seen))
    latest = [estimated.latest(row) for row in range(len(names))]

    def column(name: str, kind: type = float) -> Any:
        return np.array([row[name] for row in latest], dtype=kind)

    table = {
        "region": names,
        **{name: column(name) for name in ("rt", "lower", "upper")},
        "date": np.full(len(names), estimated.dates[estimated.settled]),
        **{name: column(name, object) for name in ("trend", "reason")},
        **{name: seen.per_site(cases) for name, cases in seen.last_two_weeks.items()},
    }
    recent = (estimated.dates > table["date"][0] - _CURVE_DAYS) & ~estimated.provisional
    curves = long_table(
        region=names[:, None],
        date=estimated.dates[recent],
        **{measure: estimated.found.rt[:, recent]},
    )
    parts = seen.pooled
    trends = Counter(table["trend"][parts])
    ranked = np.where(parts & (table["trend"] == "rising"), table["rt"], 0)
    highest = int(np.argmax(ranked)) if trends["rising"] else None
    summary = {
        "date": latest[0]["date"],
        "regions": int(parts.sum()),
        **{trend: trends[trend] for trend in ("rising", "unclear", "falling")},
        "no_estimate": trends["none"],
        "highest_region": None if highest is None else str(names[highest]),
        "highest_rt": None,
        f"highest_{measure}": None if highest is None else latest[highest]["rt"],
        "measure": measure,
        "method": p.method,
        **site_facts(seen),
    }
    warnings = (
        *([message("rt.warning.by_count")] if p.method != asked else []),
        *_fault_notes(seen),
        *file_warnings(seen),
        *p.delay_warnings(),
        message("regions.warning.many"),
        *([message(f"rt.warning.method.{p.method}")] if measure == "rt" else []),
    )
    tables = {"regions": table if measure == "rt" else _as_growth(table), "curves": curves}
    answer = with_provisos(_answer(summary), *_provisos(p, summary, seen))
    return Result(with_disease(seen, answer), summary, tables, warnings, seen.used())


def _fault_notes(seen: Cases) -> Iterator[Message]:
    faulty = np.any(list(seen.faults.values()), axis=0)[seen.pooled]
    if (names := np.array(seen.names)[seen.pooled][faulty.any(axis=1)]).size:
        yield message(
            "regions.warning.faults",
            places=place(names[:_NAMED].tolist()),
            number=names.size,
            days=seen.dates[faulty.any(axis=0)][-_NAMED:].tolist(),
        )


def _provisos(p: RegionsParameters, summary: dict[str, Any], seen: Cases) -> Iterator[Message]:
    if summary["no_estimate"] == summary["regions"]:
        return
    if summary["no_estimate"]:
        yield message("regions.answer.no_estimate", number=summary["no_estimate"])
    if summary["measure"] != "rt":
        yield from closure_provisos(seen)
    elif summary["rising"]:
        yield message("regions.answer.delays", delays=p.delays_label())


def _as_growth(table: Table) -> Table:
    """The ratios move to columns of their own, so that nobody takes them for Rt."""
    moved = {"rt": "week_ratio", "lower": "week_ratio_lower", "upper": "week_ratio_upper"}
    return {
        **table,
        **dict.fromkeys(moved, np.full(len(table["rt"]), np.nan)),
        **{new: table[old] for old, new in moved.items()},
        "doubling_days": doubling_days(table["rt"]),
    }


def _answer(summary: dict[str, Any]) -> Message:
    figures = {name: summary[name] for name in ("regions", "rising", "falling", "date")}
    if summary["no_estimate"] == summary["regions"]:
        key = "regions.answer.none" if summary["measure"] == "rt" else "sentinel.regions.none"
        return message(key, **figures)
    if not summary["rising"]:
        return message(f"regions.answer.{'calm' if summary['falling'] else 'unclear'}", **figures)
    name, rt = (
        region_label(summary["highest_region"]),
        fixed(summary[f"highest_{summary['measure']}"]),
    )
    key = "regions.answer.rising" if summary["measure"] == "rt" else "sentinel.regions.rising"
    return message(key, highest=name, rt=rt, **figures)


REGIONS = Analysis(
    id="regions",
    kind="estimate",
    parameters=RegionsParameters,
    compute=compute,
    citation="nishiura",
    family="rt",
    resolve=resolve_counts_and_delays,
    reads=("cases", "sentinel"),
    cost=regions_cost,
)
