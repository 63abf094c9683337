"""Totals that one table states and another leaves to be added up.

Merged as they stand, such a total would be missing on the other table's dates, or out of date.
"""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from mitooshi.datasets.combining.calendar import is_undated
from mitooshi.datasets.measures import MEASURES
from mitooshi.datasets.records import Records
from mitooshi.datasets.region_tree import RegionTree
from mitooshi.datasets.table import ALL, CurveTable, Key
from mitooshi.errors import InputError
from mitooshi.models.arrays import Floats

_Breakdowns = dict[Key, set[tuple[str, str]]]


def with_matching_totals(tables: Sequence[CurveTable]) -> list[CurveTable]:
    """Each table with the totals, over ages and over regions, that the others call for."""
    shapes = {table.keys: table for table in tables}
    if len(shapes) == 1:
        return list(tables)
    breakdowns = {keys: _breakdowns(keys) for keys in shapes}
    first: _Breakdowns = {}
    uneven = {
        whole
        for held in breakdowns.values()
        for whole, parts in held.items()
        if first.setdefault(whole, parts) != parts
    }
    lacking = {
        keys: [whole for whole in held if whole in uneven and (ALL, ALL) not in held[whole]]
        for keys, held in breakdowns.items()
    }
    tables = [_with_all_ages(table, lacking[table.keys]) for table in tables]
    dated = {table.labels("region"): table for table in tables if not is_undated(table)}
    children = _children(list(dated.values()))
    stated = {(key.measure, key.region) for keys in shapes for key in keys}
    return [_with_wholes(table, children, stated) for table in tables]


def whole_of(key: Key) -> Key:
    return key._replace(age=ALL, stratum=ALL)


def _breakdowns(keys: Sequence[Key]) -> _Breakdowns:
    found: _Breakdowns = {}
    for key in keys:
        # The weekly reports state every total, and their strata are not parts of one.
        # A list's events are kept by delay alone: beside a total, each would count twice.
        stated = MEASURES[key.measure].kind in ("sentinel", "notifiable", "events")
        if MEASURES[key.measure].is_count and key.measure != "sites" and not stated:
            found.setdefault(whole_of(key), set()).add((key.age, key.stratum))
    return found


def _with_all_ages(table: CurveTable, wholes: list[Key]) -> CurveTable:
    sums: dict[Key, Floats] = {}
    for series in dict.fromkeys(whole.series for whole in wholes):
        rows = [row for row, key in enumerate(table.keys) if key.series == series]
        records = Records(table.with_curves(rows), "upload", ())
        for whole in (whole for whole in wholes if whole.series == series):
            with suppress(InputError):  # Its bands overlap, which an analysis will report.
                sums[whole] = records.curve(whole.measure, [whole.region])
    return table.with_added(list(sums), np.array(list(sums.values()))) if sums else table


def _children(tables: Sequence[CurveTable]) -> dict[str, set[str]]:
    """The regions that some table shows to lie directly within each other one."""
    children: dict[str, set[str]] = {}
    for table in tables if len(tables) > 1 else ():
        regions = table.labels("region")
        place = {region: at for at, region in enumerate(regions)}
        sums = np.zeros((len(regions), len(table.dates)))
        for key, values in zip(table.keys, table.values, strict=True):
            if key.measure == table.keys[0].measure:
                sums[place[key.region]] += np.nan_to_num(values)
        for part, whole in RegionTree(regions, sums.copy).parents.items():
            children.setdefault(whole, set()).add(part)
    return children


def _with_wholes(
    table: CurveTable, children: dict[str, set[str]], stated: set[tuple[str, str]]
) -> CurveTable:
    """`stated` are the measures and regions that some table has."""
    regions = set(table.labels("region")) if children else set()
    for whole, parts in children.items():
        if whole in regions or not parts <= regions:
            continue
        rows: dict[Key, list[int]] = {}
        for row, key in enumerate(table.keys):
            is_wanted = (key.measure, whole) in stated and MEASURES[key.measure].is_count
            if key.region in parts and is_wanted:
                rows.setdefault(key._replace(region=whole), []).append(row)
        sums = {
            key: table.values[at].sum(axis=0) for key, at in rows.items() if len(at) == len(parts)
        }
        if sums:
            added = table.with_added(list(sums), np.array(list(sums.values())))
            return _with_wholes(added, children, stated)
    return table
