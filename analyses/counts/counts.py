"""`counts`: the data as read, as an epidemic curve and one tidy table."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from typing import Annotated, Any

import numpy as np

from mitooshi.analyses.core import (
    Analysis,
    Context,
    Day,
    Domain,
    Name,
    Parameters,
    Resolved,
    Result,
    Table,
    known,
    long_table,
    stack,
)
from mitooshi.analyses.inputs import EVERY_REGION, Snapshot, data_used, place_names
from mitooshi.analyses.inputs.tidy import count_columns, curves_in
from mitooshi.analyses.shared.selection import (
    DatasetIds,
    Regions,
    held_regions,
    pinned_dataset,
    region_choices,
)
from mitooshi.analyses.shared.wording import disease_and_place, disease_name
from mitooshi.datasets.cases import CaseCounts
from mitooshi.errors import InputError
from mitooshi.locales import Message, message

EVERY_SERIES = "all"
MOST_ROWS = 2_500_000
_MOST_NOTES = 12


class CountsParameters(Parameters):
    dataset: DatasetIds = None
    series: Annotated[str | None, Name(rebuilds=True, carried=True, source="data")] = None
    region: Regions = None
    start: Annotated[date | None, Day(source="data")] = None
    end: Annotated[date | None, Day(source="data")] = None

    def check(self) -> None:
        if self.start and self.end and self.start > self.end:
            raise InputError(message("counts.error.order", start=self.start, end=self.end), "start")

    def select(self, data: Snapshot) -> Snapshot:
        """`all` is no series and no region of the data's."""
        series = None if self.series == EVERY_SERIES else self.series
        return super().select(data).select(series=series, place=self.place)

    @property
    def place(self) -> tuple[str, ...]:
        return () if self.region == EVERY_REGION else self.region or ()


def resolve(p: CountsParameters, data: Snapshot) -> Resolved[CountsParameters]:
    held = data.all_series
    chosen = _chosen(p, data)
    if p.series is None and _rows(chosen, p.place, p.start, p.end) > MOST_ROWS:
        chosen = chosen[:1]
    every = p.series in (None, EVERY_SERIES) and len(chosen) > 1
    first = min(counts.period[0] for counts in chosen)
    last = max(counts.period[1] for counts in chosen)
    _check_period(p, first, last)
    usual_start = _earliest_that_fits(chosen, p.place, first, min(p.end or last, last))
    start, end = p.start or usual_start, p.end or last
    if (rows := _rows(chosen, p.place, start, end)) > MOST_ROWS:
        raise InputError(message("counts.error.rows", rows=rows, most=MOST_ROWS), "start")
    regions = tuple(dict.fromkeys(region for counts in chosen for region in counts.regions))
    series = EVERY_SERIES if every else chosen[0].series
    all_series = {EVERY_SERIES: message("counts.every_series")} if len(held) > 1 else {}
    all_regions = {EVERY_REGION[0]: message("counts.every_region")}
    domains = {
        "series": Domain(series, all_series | {name: disease_name(name) for name in held}),
        "region": Domain(EVERY_REGION, all_regions | region_choices(regions)),
        "start": Domain(usual_start, days=(first, last)),
        "end": Domain(last, days=(first, last)),
    }
    resolved = p.replace(
        dataset=pinned_dataset(p.dataset, chosen[0].origin),
        series=series,
        region=held_regions(p.place, chosen[0]) if p.place else EVERY_REGION,
        start=start,
        end=end,
    )
    return resolved, domains


def compute(p: CountsParameters, context: Context) -> Result:
    start, data = p.start or date.min, context.data.select(day=p.end or date.max)
    chosen = [it for it in _chosen(p, data) if (it.dates >= np.datetime64(start)).any()]
    if not chosen:
        raise InputError(message("counts.error.empty", start=start, end=data.day), "start")
    tables = [count_columns(counts, p.place, start) for counts in chosen]
    curves = [_curve(counts, table) for counts, table in zip(chosen, tables, strict=True)]
    totals = stack(*map(_total, chosen, curves))
    whole, single = stack(*tables), len(chosen) == 1
    summary = {
        "start": totals["first"].min().item(),
        "end": totals["last"].max().item(),
        "series": len(chosen),
        "regions": len({it for counts in chosen for it in _regions(counts, p.place)}),
        "rows": len(whole["date"]),
        "missing": int(totals["missing"].sum()),
        "total": known(totals["cases"][0]) if single else None,
        "step_days": chosen[0].step_days if single else None,
    }
    notes = [note for counts in chosen for note in counts.notes]
    notes = [note for at, note in enumerate(notes) if note not in notes[:at]][:_MOST_NOTES]
    if _is_cut_short(p, data, chosen):
        notes.insert(0, message("counts.warning.part", most=MOST_ROWS))
    return Result(
        _answer(chosen, p.place, summary),
        summary,
        {"counts": whole, "curve": stack(*curves), "totals": totals},
        tuple(notes),
        data_used(chosen, summary["end"]),
    )


def _chosen(p: CountsParameters, data: Snapshot) -> list[CaseCounts]:
    """The named series, or every one that has the place."""
    if p.series not in (None, EVERY_SERIES):
        held = [data.counts]
    else:
        held = [data.select(series=name).counts for name in data.all_series]
    having = []
    for counts in held:
        with suppress(InputError):
            _regions(counts, p.place)
            having.append(counts)
    if not having:
        held[0].rows(p.place)  # Refuses it by name.
    return having


def _regions(counts: CaseCounts, place: Sequence[str]) -> Sequence[str]:
    """Those of a place. With none, those that contain no other."""
    rows = counts.rows(held_regions(tuple(place), counts)) if place else None
    return [counts.regions[row] for row in rows or np.flatnonzero(counts.tree.is_leaf)]


def _check_period(p: CountsParameters, first: date, last: date) -> None:
    for name, outside in ("start", p.start and p.start > last), ("end", p.end and p.end < first):
        if outside:
            raise InputError(message("counts.error.period", first=first, last=last), name)


def _rows(
    chosen: Sequence[CaseCounts], place: Sequence[str], start: date | None, end: date | None
) -> int:
    ends = np.datetime64(start or date.min), np.datetime64(end or date.max)
    steps = (((it.dates >= ends[0]) & (it.dates <= ends[1])).sum() for it in chosen)
    return sum(curves_in(it, place) * int(n) for it, n in zip(chosen, steps, strict=True))


def _earliest_that_fits(
    chosen: Sequence[CaseCounts], place: Sequence[str], first: date, end: date
) -> date:
    if len(chosen) > 1:
        return first
    steps = MOST_ROWS // curves_in(chosen[0], place)
    days = min(steps * chosen[0].step_days - 1, (end - first).days)
    return end - timedelta(days)


def _is_cut_short(p: CountsParameters, data: Snapshot, chosen: Sequence[CaseCounts]) -> bool:
    """Whether all the data would not fit, so that a link with no settings gives only a part."""
    every = p.replace(series=None)
    is_first = not p.place and len(chosen) == 1 and chosen[0].series == data.all_series[0]
    return is_first and _rows(_chosen(every, data), (), None, None) > MOST_ROWS


def _curve(counts: CaseCounts, table: Table) -> Table:
    """The sum of the parts that are known, and how many are not."""
    dates = np.unique(table["date"])
    parts = table["cases"][~table["is_total"]].reshape(-1, len(dates))
    missing = np.isnan(parts).sum(axis=0)
    cases = np.where(missing == len(parts), np.nan, np.nansum(parts, axis=0))
    series = np.array(counts.series, dtype=object)
    rates = table["rate"].reshape(-1, len(dates))[0] if counts.has_rates_alone else np.nan
    if len(parts) == 1 and counts.has_rates_alone:
        missing = np.isnan(rates).astype(int)
    return long_table(
        date=dates,
        series=series,
        cases=cases,
        missing=missing,
        bare_rate=rates if len(parts) == 1 else np.nan,
    )


def _total(counts: CaseCounts, curve: Table) -> Table:
    return long_table(
        series=curve["series"][:1],
        first=curve["date"][0],
        last=curve["date"][-1],
        step_days=counts.step_days,
        cases=np.nan if np.isnan(curve["cases"]).all() else np.nansum(curve["cases"]),
        missing=curve["missing"].sum(),
        sentinel=counts.sites is not None,
    )


def _answer(chosen: Sequence[CaseCounts], place: Sequence[str], summary: dict[str, Any]) -> Message:
    period = {"start": summary["start"], "end": summary["end"]}
    if len(chosen) > 1 and place:
        names = place_names(place)
        return message("counts.answer.several_in", place=names, series=len(chosen), **period)
    if len(chosen) > 1:
        sizes = {name: summary[name] for name in ("series", "regions")}
        return message("counts.answer.several", **sizes, **period)
    (counts,) = chosen
    wholes = [name for name in counts.regions if name not in counts.tree.parents]
    subject = disease_and_place(counts.series, place or wholes)
    if not place and len(wholes) > 1:
        subject = message(
            "counts.answer.regions", disease=disease_name(counts.series), number=len(wholes)
        )
    span = message(f"counts.answer.every_{counts.step_days}", **period)
    if counts.has_rates_alone:
        return message("counts.answer.rates", subject=subject, period=span)
    if summary["total"] is None:
        return message("counts.answer.none", subject=subject, period=span)
    what = "sentinel" if counts.sites is not None else counts.dated_by
    total = message(f"counts.answer.{what}", total=f"{summary['total']:,.0f}")
    key = "counts.answer.with_gaps" if summary["missing"] else "counts.answer.whole"
    return message(key, subject=subject, total=total, period=span, missing=summary["missing"])


COUNTS = Analysis(
    id="counts",
    kind="estimate",
    parameters=CountsParameters,
    compute=compute,
    citation="counts",
    resolve=resolve,
    reads=("cases", "sentinel", "notifiable"),
)
