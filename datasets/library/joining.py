"""Files that continue or complete one another, put on one calendar."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.records import Records
from mitooshi.datasets.table import CurveTable
from mitooshi.locales import message

# Two files in one of these layouts may be about anything; two in a publisher's are editions.
_ANYONES_LAYOUTS = ("tidy", "by_region", "by_age", "headless", "line_list")


def join_alike(found: Sequence[Records]) -> list[Records]:
    """One for each layout, calendar and definition, in the order first seen."""
    joined: list[Records] = []
    for records in found:
        at = next((at for at, held in enumerate(joined) if _alike(held.table, records.table)), None)
        if at is None:
            joined.append(records)
        elif records.sources[0].sha256 not in {source.sha256 for source in joined[at].sources}:
            joined[at] = _join(joined[at], records)
    return [replace(records, table=_with_hospital_totals(records.table)) for records in joined]


def _alike(first: CurveTable, second: CurveTable) -> bool:
    return (
        first.layout == second.layout
        and first.step_days == second.step_days
        and (first.day(0) - second.day(0)).days % first.step_days == 0
        and first.severe_definition == second.severe_definition
        and _agree_on_breakdown(first, second)
    )


def _agree_on_breakdown(first: CurveTable, second: CurveTable) -> bool:
    """Totals in one file and their parts in another would each look incomplete."""
    return all(set(first.labels(part)) == set(second.labels(part)) for part in ("age", "stratum"))


def _join(first: Records, second: Records) -> Records:
    earlier, later = sorted((first.table, second.table), key=lambda table: table.edition)
    old, new = (_on_common_axes(table, earlier, later) for table in (earlier, later))
    if first.table.layout in _ANYONES_LAYOUTS:
        if (np.abs(old.values - new.values) > 0).any():
            names = {"used": first.sources[0].name, "other": second.sources[0].name}
            return replace(
                first, table=first.table.with_note(message("data.note.conflict", **names))
            )
        from_later = ~np.isnan(new.values)
    else:
        held = set(later.keys)
        in_span = (new.dates >= later.dates[0]) & (new.dates <= later.dates[-1])
        from_later = np.outer([key in held for key in new.keys], in_span)
    table = replace(
        new,
        values=np.where(from_later, new.values, old.values),
        suppressed=np.where(from_later, new.suppressed, old.suppressed),
        notes=(*earlier.notes, *(note for note in later.notes if note not in earlier.notes)),
    )
    return Records(table, first.origin, (*first.sources, *second.sources))


def _on_common_axes(table: CurveTable, first: CurveTable, second: CurveTable) -> CurveTable:
    keys = {key: row for row, key in enumerate(dict.fromkeys((*first.keys, *second.keys)))}
    start, end = min(first.dates[0], second.dates[0]), max(first.dates[-1], second.dates[-1])
    dates = np.arange(start, end + 1, table.step_days)
    enforce("values", len(keys) * len(dates))
    cells = np.ix_(np.array([keys[key] for key in table.keys]), np.searchsorted(dates, table.dates))
    values = np.full((len(keys), len(dates)), np.nan)
    suppressed = np.zeros(values.shape, dtype=bool)
    values[cells], suppressed[cells] = table.values, table.suppressed
    return replace(table, keys=tuple(keys), dates=dates, values=values, suppressed=suppressed)


def _with_hospital_totals(table: CurveTable) -> CurveTable:
    """Osaka gives its severe patients in one file and all its others in a second."""
    for total, parts in (
        ("hospitalised", ("mild", "severe")),
        ("beds", ("mild_beds", "severe_beds")),
    ):
        rows = table.rows(*parts)
        if table.layout == "osaka_beds" and len(rows) == len(parts):
            key = table.keys[rows[0]]._replace(measure=total)
            table = table.with_added([key], table.values[rows].sum(axis=0, keepdims=True))
    return table
