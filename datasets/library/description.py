"""What was understood of a file, for its owner to check."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

import numpy as np

from mitooshi.datasets.diseases import series_label
from mitooshi.datasets.measures import MEASURES, DataKind
from mitooshi.datasets.parsing.formats.sentinel import LAYOUT as WEEKLY_REPORTS
from mitooshi.datasets.parsing.reader import Reading
from mitooshi.datasets.records import Records
from mitooshi.datasets.regions import NATION, WHOLE, default_region
from mitooshi.datasets.remarks import with_remarks
from mitooshi.datasets.sources import Source
from mitooshi.datasets.table import ALL, CurveTable, Dates, SevereDefinition
from mitooshi.errors import InputError
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Floats


@dataclass(frozen=True, eq=False)
class Preview:
    """One measure on the description's `dates`, summed over `regions`.

    `total` is the sum of the known counts of a flow, and None for anything else.
    """

    measure: str
    series: str
    regions: tuple[str, ...]
    stratum: str
    age: str
    values: Floats
    total: float | None
    latest: float | None


@dataclass(frozen=True, eq=False)
class Description:
    """Texts are at `data.kind.KIND`, `data.measure.MEASURE` and `data.severe.DEFINITION`."""

    source: Source
    kinds: tuple[DataKind, ...]
    regions: tuple[str, ...]
    series: tuple[str, ...]
    ages: tuple[str, ...]
    start: date
    end: date
    step_days: int
    severe_definition: SevereDefinition | None
    dates: Dates
    previews: tuple[Preview, ...]
    notes: tuple[Message, ...]


def describe(reading: Reading, *, brief: bool = False) -> Description:
    """`brief` leaves out the previews and the notes, which take a look at every number."""
    table = reading.table
    measures = [name for name in MEASURES if name in table.measures]
    return Description(
        reading.source,
        table.kinds,
        table.labels("region"),
        table.labels("series"),
        Records(table, "upload", ()).ages,
        table.day(0),
        table.day(-1),
        table.step_days,
        table.severe_definition if "severe" in measures else None,
        table.dates,
        tuple(_preview(_first_series(table, name), name) for name in measures if not brief),
        () if brief else (*with_remarks(_dated_part(table)).notes, *_which_disease(table)),
    )


def kinds_held(descriptions: Iterable[Description]) -> set[str]:
    """As analyses name what they read. Cases with ages, or weekly with sites, serve for more."""
    kinds: set[str] = set()
    for held in descriptions:
        kinds.update(held.kinds)
        if "cases" in held.kinds and held.ages:
            kinds.add("cases_by_age")
        if held.step_days == 7 and {"cases", "sites"} <= {it.measure for it in held.previews}:
            kinds.add("sentinel")
    return kinds


def _dated_part(table: CurveTable) -> CurveTable:
    """Populations and the tree of regions are given once, and are not missing on other dates."""
    dated = [
        name for name in table.measures if MEASURES[name].kind not in ("population", "regions")
    ]
    return table.with_curves(table.rows(*dated)) if 0 < len(dated) < len(table.measures) else table


def _which_disease(table: CurveTable) -> list[Message]:
    if {"sentinel", "notifiable"}.isdisjoint(table.kinds) or len(table.labels("series")) == 1:
        return []
    first = (table.keys[rows[0]].series for name in MEASURES if (rows := table.rows(name)))
    return [message("data.note.first_disease", name=list(map(series_label, dict.fromkeys(first))))]


def _first_series(table: CurveTable, measure: str) -> CurveTable:
    rows = table.rows(measure)
    series = table.keys[rows[0]].series
    return table.with_curves([row for row in rows if table.keys[row].series == series])


def _preview(table: CurveTable, measure: str) -> Preview:
    records, held = Records(table, "upload", ()), table.labels("region")
    is_count, is_flow = MEASURES[measure].is_count, MEASURES[measure].nature == "flow"
    whole = tuple(region for region in (NATION, WHOLE) if region in held)[:1]
    if table.layout == WEEKLY_REPORTS:  # Only its districts have a stratum.
        whole = whole or tuple(
            dict.fromkeys(key.region for key in table.keys if key.stratum == ALL)
        )
        whole = whole if is_count or len(whole) == 1 else ()
    elif is_count and len(held) > 1:
        roots = records.tree(measure).roots  # Japan, among other countries, is not the whole.
        whole = () if len(roots) > 1 else whole or roots
    regions = whole or (held if is_count else (default_region(held),))
    stratum = ALL if is_count or ALL in records.strata else table.keys[0].stratum
    # The only band of a file is not all ages either.
    age = records.ages[0] if table.labels("age") == records.ages[:1] else ALL
    try:
        values = records.curve(measure, regions, stratum=stratum)
        known = Records(
            table.with_values(table.rows(measure), np.nan_to_num(table.values)), "upload", ()
        )
        total = float(known.curve(measure, regions, suppressed=0).sum()) if is_flow else None
    except InputError:  # Its parts cannot be added up, so the first stands for them.
        values, total = table.values[0], None
        regions, stratum, age = (table.keys[0].region,), table.keys[0].stratum, table.keys[0].age
    present = values[~np.isnan(values)]
    latest = float(present[-1]) if present.size else None
    return Preview(measure, records.series, regions, stratum, age, values, total, latest)
