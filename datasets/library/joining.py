"""Files that continue or complete one another, put on one calendar."""

from collections.abc import Sequence
from dataclasses import replace

from mitooshi.datasets.combining.calendar import common_step, in_step, with_step
from mitooshi.datasets.combining.merging import ConflictError, overlay_by_issue
from mitooshi.datasets.parsing.reader import Reading
from mitooshi.datasets.records import Records
from mitooshi.datasets.table import OWN_LAYOUTS, CurveTable
from mitooshi.locales import Message, message


def join_alike(found: Sequence[Records]) -> list[Records]:
    """One for each layout, calendar and definition, in the order first seen.

    A user's files of cases are joined whatever their layouts, since only one series is used.
    """
    if len(found) > 1:
        step = common_step([records.table for records in found])
        found = [replace(records, table=with_step(records.table, step)) for records in found]
    groups: list[dict[str, Records]] = []
    for records in found:
        group = next((at for at in groups if _alike(next(iter(at.values())), records)), None)
        if group is None:
            groups.append(group := {})
        group.setdefault(records.sources[0].sha256, records)
    joined = [_join(list(group.values())) for group in groups]
    unused = [records for records in joined if _are_own_cases(records)]
    if len(unused) > 1:
        names = [source.name for records in unused[1:] for source in records.sources]
        note = message("data.note.other_calendar", names=names[:5])
        joined[joined.index(unused[0])] = with_notes(unused[0], [note])
    return [replace(records, table=_with_hospital_totals(records.table)) for records in joined]


def _are_own_cases(records: Records) -> bool:
    return records.origin == "upload" and not {"cases", "onsets"}.isdisjoint(records.measures)


def _alike(one: Records, other: Records) -> bool:
    first, second = one.table, other.table
    if not in_step(first, second) or "events" in first.kinds:  # Each list has its own.
        return False
    if _are_own_cases(one) and _are_own_cases(other):
        return True
    if first.severe_definition != second.severe_definition:
        return False
    if "unvaccinated_cases" in first.measures and not _agree_on_breakdown(first, second):
        return False  # Effectiveness is pooled over strata, so each must run the whole period.
    if one.origin == "upload" and {first.layout, second.layout} <= set(OWN_LAYOUTS):
        return first.layout == second.layout or set(first.measures) == set(second.measures)
    return first.layout == second.layout and _agree_on_breakdown(first, second)


def _agree_on_breakdown(first: CurveTable, second: CurveTable) -> bool:
    """In a folder, a file of totals and a file of their parts are alternatives."""
    return all(set(first.labels(part)) == set(second.labels(part)) for part in ("age", "stratum"))


def _join(group: list[Records]) -> Records:
    """Of two files that conflict, the one that was named first is used."""
    notes: list[Message] = []
    while len(group) > 1:
        readings = [Reading(records.table, records.sources[0]) for records in group]
        try:
            table = overlay_by_issue(readings, publishers_gaps=True)
        except ConflictError as conflict:
            used, other = (readings[at].source.name for at in (conflict.first, conflict.second))
            notes.append(message("data.note.conflict", used=used, other=other))
            del group[conflict.second]
        else:
            group = [Records(table, group[0].origin, tuple(it.source for it in readings))]
    return with_notes(group[0], notes) if notes else group[0]


def with_notes(records: Records, notes: Sequence[Message]) -> Records:
    return replace(records, table=replace(records.table, notes=(*records.table.notes, *notes)))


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
