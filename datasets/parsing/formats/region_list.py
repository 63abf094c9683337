"""A file of regions: `region, [parent], [population], [row], [column]`."""

from collections import Counter
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

import numpy as np

from mitooshi.datasets.clock import today_in_japan
from mitooshi.datasets.outlines import with_outlines
from mitooshi.datasets.parsing.formats.header import DATE_ROLES, Header, guess_header
from mitooshi.datasets.parsing.formats.words import age_band, named
from mitooshi.datasets.parsing.problems import problem
from mitooshi.datasets.parsing.reading.dates import is_written_date
from mitooshi.datasets.parsing.reading.labels import name_regions
from mitooshi.datasets.parsing.reading.plan import Label, Plan, Value
from mitooshi.datasets.parsing.reading.sheet import Sheet
from mitooshi.datasets.spelling import tidy_label
from mitooshi.datasets.table import CurveTable, Key
from mitooshi.locales import message

_NUMBERS = ("population", "tile_row", "tile_column")
_OWN_ROLES = {"region", "region_code", "parent", "age", "case_id", "ignore", *_NUMBERS}


def region_list_header(page: Sheet) -> Header | None:
    """None unless the sheet lists regions, with no dates and no counts of anything but people."""
    for row in list(page.opening)[:10]:
        if sum(map(is_written_date, page.opening[row][:50])) > 1:
            break  # Counts, with their dates along the top.
        header = guess_header(page, row)
        roles = {role.name for role in header.roles.values()}
        if "region" in roles and not roles.isdisjoint(("parent", *_NUMBERS)):
            dated = roles & set(DATE_ROLES) or any(map(header.holds_dates, header.unknown()[:50]))
            stated = page.options.kind == "regions"
            return header if stated or (roles <= _OWN_ROLES and not dated) else None
    if page.options.kind == "regions":
        raise problem("regions.columns")
    return None


def region_list_plan(header: Header) -> Plan:
    """It is dated by the day on which it is read, though no analysis looks at that."""
    column, parent = _region_and_parent(header)
    rows = header.page.filled_below(header.row)
    regions = list(map(tidy_label, header.page.grid.column(column, rows)))
    parents = [] if parent is None else list(map(tidy_label, header.page.grid.column(parent, rows)))
    names = name_regions(filter(None, regions + parents))
    [(commonest, times)] = Counter(names[text] for text in regions if text).most_common(1) or [
        ("", 0)
    ]
    if times > 1 and not header.has("age"):
        raise problem("regions.repeated", place=header.place(column), text=commonest)
    tree = {
        names[a]: names[b] for a, b in zip(regions, parents, strict=False) if a and b and a != b
    }
    try:
        TopologicalSorter({region: [whole] for region, whole in tree.items()}).prepare()
    except CycleError as error:
        raise problem("regions.circle", names=list(error.args[1])) from None
    labels = [Label("region", (column,), lambda text: names.get(named(text), text), local=True)]
    labels += [Label("age", (age,), age_band) for age in header.columns("age")[:1]]
    drawn = header.page.grid.outlines.items()
    outlines = {names[name]: text for raw, text in drawn if (name := tidy_label(raw)) in names}
    day = str(header.page.options.edition or today_in_japan())
    plan = Plan(
        "regions",
        (column,),
        tuple(Value(header.column(role), role) for role in _NUMBERS if header.has(role)),
        tuple(labels),
        Key("listed"),
        header.row,
        date_format=lambda _: day,
        adds=("parent",) * bool(tree) + ("outline",) * bool(outlines),
        finish=lambda table: with_outlines(_with_parents(table, tree), outlines),
    )
    unused = [header.text(n) for n in range(header.width) if n not in (*plan.columns, parent)]
    notes = (message("data.note.unused", headings=list(filter(None, unused))[:20]),)
    return replace(plan, notes=notes) if any(unused) else plan


def _region_and_parent(header: Header) -> tuple[int, int | None]:
    """Of a prefecture's column and a district's, the one with fewer names is the parent."""
    held = [column for column in header.columns("region") if header.has_words(column)]
    held = sorted(held or header.columns("region"), key=lambda n: len(header.texts(n).values))
    parents = header.columns("parent") or held[-2:-1]
    return held[-1], parents[0] if parents else None


def _with_parents(table: CurveTable, tree: dict[str, str]) -> CurveTable:
    keys = [Key("parent", region, stratum=parent) for region, parent in tree.items()]
    return table.with_added(keys, np.ones((len(keys), 1)))
