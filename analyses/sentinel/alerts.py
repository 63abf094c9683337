"""`alerts`: every region and disease in one table, with its level and chances."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any

import numpy as np

from mitooshi.analyses.core import Analysis, Context, Name, Result, Several
from mitooshi.analyses.inputs import Snapshot, data_used
from mitooshi.analyses.sentinel.this_week import (
    ThisWeekParameters,
    as_table,
    chances_warning,
    resolve,
)
from mitooshi.analyses.shared.sentinel.calendar import holiday_warnings, week_number
from mitooshi.analyses.shared.sentinel.levels import as_levels
from mitooshi.analyses.shared.sentinel.status import DiseaseStatus
from mitooshi.datasets.diseases import series_label
from mitooshi.locales import Message, message

_SECONDS_PER_COUNT = 2e-6


class AlertsParameters(ThisWeekParameters):
    # It changes nothing here, and is only handed on to the next tab.
    region: Annotated[
        tuple[str, ...] | None, Several(Name(), 50, place="link", carried=True, source="data")
    ] = None


def compute(p: AlertsParameters, context: Context) -> Result:
    diseases, rows = context.data.diseases, list[dict[str, Any]]()
    for number, (name, counts) in enumerate(diseases.items(), start=1):
        levels = as_levels(p.levels_of(name))
        rows += _rows(
            DiseaseStatus.of(counts, counts.regions[:1], context.data.day, levels, p.model)
        )
        context.progress(number / len(diseases))
    table, day = as_table(rows), rows[0]["date"]
    table = {
        **table,
        "date": table["date"].astype("datetime64[D]"),
        "is_total": table["is_total"].astype(bool),
    }
    parts = ~table["is_total"] & ~np.isnan(table["rate"])
    at = {name: parts & (table["level"] == name) for name in ("warning", "advisory")}
    summary = {
        "date": day,
        **dict(zip(("year", "week"), week_number(day), strict=True)),
        "regions": len(set(table["region"][parts])),
        **{f"at_{name}": int(chosen.sum()) for name, chosen in at.items()},
    }
    findings = {name: _tally(table["series"][chosen].tolist()) for name, chosen in at.items()}
    key = "none" if not summary["regions"] else "levels"
    answer = message(f"alerts.answer.{key}", **summary, **findings)
    lead = next(iter(diseases.values()))
    holidays = () if lead.origin == "sample" else holiday_warnings(day)
    always = (chances_warning(p.model), message("districts.warning.not_declared"))
    warnings = (*lead.notes, *holidays, *always)
    return Result(
        answer, summary, {"alerts": table}, warnings, data_used(list(diseases.values()), day)
    )


def _rows(first: DiseaseStatus) -> Iterator[dict[str, Any]]:
    for row, region in enumerate(first.source.regions):
        # A disease with no levels has no chances, and so needs no forecast.
        status = first.of_row(row) if first.levels else replace(first, row=row)
        yield {
            "region": region,
            "series": status.source.series,
            "rate": status.rate,
            "level": status.level,
            "direction": status.direction,
            **{f"{name}_chance": status.chance(name) for name in ("advisory", "warning")},
            "cases": float(status.counts[row, -1]),
            "sites": float(status.sites[row, -1]),
            "is_total": not status.pooled[row],
            "date": status.dates[-1].item(),
        }


def _tally(series: list[str]) -> list[Message]:
    ranked = sorted(dict.fromkeys(series), key=series.count, reverse=True)
    named = [
        message("alerts.answer.one", name=series_label(name), number=series.count(name))
        for name in ranked
    ]
    return named or [message("alerts.answer.nothing")]


def _cost(_: AlertsParameters, data: Snapshot) -> float:
    return _SECONDS_PER_COUNT * sum(counts.counts.size for counts in data.diseases.values())


ALERTS = Analysis(
    id="alerts",
    kind="forecast",
    parameters=AlertsParameters,
    compute=compute,
    citation="idwr",
    family="this-week",
    resolve=resolve,
    reads=("sentinel",),
    cost=_cost,
)
