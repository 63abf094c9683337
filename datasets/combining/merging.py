"""Which of several files wins where they overlap."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from mitooshi.datasets.combining.calendar import (
    common_step,
    counts_periods,
    in_step,
    is_undated,
    with_step,
    with_undated_moved,
)
from mitooshi.datasets.combining.overlay import LINE_LIST, Disagreement, Overlay, has_value
from mitooshi.datasets.combining.renaming import renamed_region
from mitooshi.datasets.combining.totals import whole_of, with_matching_totals
from mitooshi.datasets.parsing.formats.sentinel import LAYOUT as WEEKLY_REPORTS
from mitooshi.datasets.parsing.problems import ReadingError
from mitooshi.datasets.parsing.reader import Reading
from mitooshi.datasets.parsing.sentinel_editions import copy_number, join_editions
from mitooshi.datasets.regions import WHOLE, region_label
from mitooshi.datasets.sources import Source
from mitooshi.datasets.table import OWN_LAYOUTS, UNNAMED, CurveTable
from mitooshi.locales import Message, message

_COPY = re.compile(r"[(（](\d{1,3})[)）](?:\.\w+)+$")


class MismatchError(ReadingError):
    """Each file can be read, but they do not make one data set."""


class ConflictError(Exception):
    """Two of the readings, by their places, disagree, and neither is a revision of the other."""

    def __init__(self, first: int, second: int, day: date) -> None:
        self.first, self.second, self.day = min(first, second), max(first, second), day


def merge_files(readings: Sequence[Reading], *, absent_is_zero: bool = False) -> Reading:
    """Files that were sent together. Its checksum is that of theirs, in the order of issue."""
    if len(readings) == 1:
        return readings[0]
    try:
        if all(reading.table.layout == WEEKLY_REPORTS for reading in readings):
            table = join_editions(readings).table  # As in a folder.
        else:
            table = overlay_by_issue(readings, absent_is_zero=absent_is_zero)
    except ConflictError as conflict:
        first, second = (readings[at].source.name for at in (conflict.first, conflict.second))
        cause = message("data.problem.disagree", first=first, second=second, date=conflict.day)
        raise MismatchError(cause) from None
    sources = [readings[at].source for at in _in_order_of_issue(readings)]
    name = f"{sources[0].name} … {sources[-1].name} ({len(sources)})"
    return Reading(table, _combined(name, sources))


def merge_edition(old: Reading, new: Reading, *, absent_is_zero: bool = False) -> Reading:
    """The new file wins wherever it has a value."""
    table = new.table
    for dimension in () if is_undated(table) or is_undated(old.table) else ("region", "series"):
        table = _named_like(table, old.table, dimension)
    if twins := renamed_region(old.table, table):
        before, after = map(region_label, twins)
        raise MismatchError(message("data.problem.renamed", before=before, after=after))
    tables, step = _aligned([old, replace(new, table=table)])
    if is_undated(table):  # Else a region that has moved would keep its old parent too.
        others = [name for name in tables[0].measures if name not in table.measures]
        tables[0] = tables[0].with_curves(tables[0].rows(*others)) if others else tables[1]
    elif table.layout not in (LINE_LIST, WEEKLY_REPORTS):
        tables[0] = _without_stale_parts(*tables)
    overlay = Overlay(tables, step)
    # A weekly report that was saved before any report came in corrects nothing.
    is_blank = table.layout == WEEKLY_REPORTS and not (table.values > 0).any()
    for number in (1, 0) if is_blank else (0, 1):
        overlay.lay(number)
    name = f"{old.source.name.partition(' + ')[0]} + {new.source.name}"
    table = overlay.table(absent_is_zero=absent_is_zero)
    return Reading(table, _combined(name, [old.source, new.source]))


def overlay_by_issue(
    readings: Sequence[Reading], *, absent_is_zero: bool = False, publishers_gaps: bool = False
) -> CurveTable:
    """The later file wins. Raises ConflictError where there is no telling which is meant.

    With `publishers_gaps`, a figure that a publisher's later edition leaves out is withdrawn.
    """
    tables, step = _aligned(readings)
    overlay, notes = Overlay(tables, step), []
    for at in _in_order_of_issue(readings):
        if clash := overlay.disagreement(at):
            notes += _settle(readings, at, clash)
        overlay.lay(at, with_gaps=publishers_gaps and tables[at].layout not in OWN_LAYOUTS)
    table = overlay.table(absent_is_zero=absent_is_zero)
    return replace(table, notes=(*table.notes, *notes[-3:]))


def _settle(readings: Sequence[Reading], at: int, clash: Disagreement) -> list[Message]:
    later, earlier = readings[at], readings[clash.other]
    is_newer = _issued(later)[:2] > _issued(earlier)[:2]
    if later.table.layout == earlier.table.layout and later.table.layout not in OWN_LAYOUTS:
        if is_newer:  # A publisher's revisions are routine.
            return []
    elif not (_is_copy(later, earlier) or (is_newer and clash.is_revision)):
        raise ConflictError(at, clash.other, clash.first)
    names = {"used": later.source.name, "other": earlier.source.name}
    if clash.count == has_value(earlier.table).sum():
        return [message("data.note.conflict", **names)]
    return [message("data.note.revised", **names, count=clash.count, date=clash.first)]


def _in_order_of_issue(readings: Sequence[Reading]) -> list[int]:
    """Oldest first. Of two that nothing tells apart, the first that was named wins."""
    return sorted(range(len(readings)), key=lambda at: (_issued(readings[at]), -at))


def _issued(reading: Reading) -> tuple[date, date, int]:
    """A table compiled from a publisher's files has no date of issue, and gives way to them."""
    table = reading.table
    own = table.layout in OWN_LAYOUTS
    issued = table.edition if own else table.stated_edition or date.min
    return issued, table.day(-1), copy_number(reading.source.name)


def _is_copy(later: Reading, earlier: Reading) -> bool:
    """A browser saves a second download of `a.csv` as `a (1).csv`."""
    first, second = (
        _COPY.sub("", it.source.name).partition(".")[0].strip() for it in (later, earlier)
    )
    return first == second and _issued(later)[2] > _issued(earlier)[2]


def _aligned(readings: Sequence[Reading]) -> tuple[list[CurveTable], int]:
    step = common_step([reading.table for reading in readings])
    tables = with_undated_moved([with_step(reading.table, step) for reading in readings])
    odd = next((at for at, table in enumerate(tables) if not in_step(tables[0], table)), None)
    if odd is not None and any(map(counts_periods, tables)):
        first, second = (_calendar(readings[at].source, tables[at]) for at in (0, odd))
        raise MismatchError(message("data.problem.out_of_step", first=first, second=second))
    definitions = {t.severe_definition for t in tables if "severe" in t.measures} - {"unstated"}
    if len(definitions) > 1:
        named = [message(f"data.severe.{name}") for name in sorted(definitions)]
        raise MismatchError(message("data.problem.two_definitions", definitions=named))
    if any(table.layout != WEEKLY_REPORTS for table in tables):  # Those print every total.
        tables = with_matching_totals(tables)
    return tables, step if odd is None else 1


def _calendar(source: Source, table: CurveTable) -> Message:
    return message(f"data.calendar.every_{table.step_days}", file=source.name, date=table.day(-1))


def _named_like(new: CurveTable, old: CurveTable, dimension: str) -> CurveTable:
    """Where each has one region, or one series, and either leaves it unnamed, it is the same."""
    held, sent = old.labels(dimension), new.labels(dimension)
    unnamed = WHOLE if dimension == "region" else UNNAMED
    is_open = dimension == "series" and sent == (UNNAMED,) and UNNAMED not in held
    if is_open and len(held) > 1 and set(new.measures) & set(old.measures):
        raise MismatchError(message("data.problem.which_series", held=held[:8]))
    if len(held) == len(sent) == 1 and held != sent and unnamed in (*held, *sent):
        return replace(new, keys=tuple(key._replace(**{dimension: held[0]}) for key in new.keys))
    return new


def _without_stale_parts(old: CurveTable, new: CurveTable) -> CurveTable:
    """A total that is revised without its age bands leaves them adding up to another number."""
    old_row = {key: row for row, key in enumerate(old.keys)}
    new_row = {key: row for row, key in enumerate(new.keys)}
    _, then, now = np.intersect1d(old.dates, new.dates, return_indices=True)
    values = old.values.copy()
    for key, row in old_row.items() if then.size else ():
        if key not in new_row and (whole := whole_of(key)) in new_row and whole in old_row:
            revised = np.abs(old.values[old_row[whole], then] - new.values[new_row[whole], now]) > 0
            values[row, then[revised]] = np.nan
    return replace(old, values=values)


def _combined(name: str, sources: Sequence[Source]) -> Source:
    sha256 = hashlib.sha256("".join(source.sha256 for source in sources).encode()).hexdigest()
    return Source(name, "", "upload", sha256)
