"""`notifiable`: the notifiable diseases of one week, and which are unusually high."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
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
    long_table,
    where,
)
from mitooshi.analyses.inputs import Place, Snapshot, data_used, place_names
from mitooshi.analyses.inputs.days import on_dates
from mitooshi.analyses.shared.selection import (
    DatasetIds,
    Regions,
    check_as_of,
    held_regions,
    pinned_dataset,
    region_domain,
)
from mitooshi.analyses.shared.sentinel.calendar import holiday_warnings, week_number
from mitooshi.analyses.shared.sentinel.unusual import LeftOutYears, unusually_high
from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.diseases import disease_of, series_label
from mitooshi.datasets.notifiable import CLASS_OF
from mitooshi.datasets.table import Dates
from mitooshi.errors import InputError
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import count, fixed
from mitooshi.models.arrays import ONE_DAY, Floats
from mitooshi.models.sentinel.farrington import YEARS

_RECENT_WEEKS = 26
_NAMED = 4
_LOW_YEARS = {2020, 2021, 2022}


class NotifiableParameters(Parameters):
    dataset: DatasetIds = None
    region: Regions = None
    as_of: Annotated[date | None, Day(carried=True, source="data")] = None
    exclude_years: LeftOutYears = None
    disease: Annotated[str | None, Name(place="charts", source="data")] = None


@dataclass(frozen=True)
class _Reports:
    """One place's counts as [disease, week]; NaN where a disease or week has no report."""

    names: list[str]
    dates: Dates
    cases: Floats
    year_to_date: Floats

    @classmethod
    def of(cls, diseases: dict[str, CaseCounts], place: Place, day: date) -> "_Reports":
        first = min(counts.dates[0] for counts in diseases.values())
        dates = np.arange(first, np.datetime64(day) + ONE_DAY, 7 * ONE_DAY)

        def local(counts: CaseCounts, values: Floats | None) -> Floats:
            with suppress(InputError):  # A file may have some diseases for some regions only.
                if values is not None:
                    return on_dates(counts.dates, values[counts.rows(place)].sum(axis=0), dates)
            return np.full(len(dates), np.nan)

        cases = np.array([local(counts, counts.counts) for counts in diseases.values()])
        totals = np.array([local(counts, counts.year_to_date) for counts in diseases.values()])
        return cls(list(diseases), dates, cases, totals)


def one_case_matters(series: str) -> bool:
    name = disease_of(series) or ""
    return name in ("measles", "rubella") or (
        CLASS_OF.get(name) in ("1", "2") and name != "tuberculosis"
    )


def resolve(p: NotifiableParameters, data: Snapshot) -> Resolved[NotifiableParameters]:
    diseases = data.notifiable
    lead = max(diseases.values(), key=lambda counts: len(counts.regions))
    first = min(counts.period[0] for counts in diseases.values())
    last = max(counts.period[1] for counts in diseases.values())
    check_as_of(p.as_of, first, last)
    asked = [
        name
        for name in diseases
        if name == p.disease or (disease_of(name) or name) == disease_of(p.disease)
    ]
    if p.disease and not asked:
        raise InputError(message("notifiable.error.disease", name=p.disease[:60]), "disease")
    return p.replace(
        dataset=pinned_dataset(p.dataset, lead.origin),
        region=held_regions(p.region, lead),
        as_of=p.as_of or last,
        disease=asked[0] if asked else None,
    ), {
        "region": region_domain(lead.regions, lead.default_region),
        "as_of": Domain(last, days=(first, last)),
        "disease": Domain(None, {name: series_label(name) for name in diseases}),
    }


def compute(p: NotifiableParameters, context: Context) -> Result:
    data = context.data
    reports = _Reports.of(data.notifiable, data.place, data.day)
    recent, day = _recent(reports, p.exclude_years or ()), reports.dates[-1].item()
    table = _this_week(reports, where(recent, date=reports.dates[-1]), data.place)
    year, week = week_number(day)
    reported = ~np.isnan(table["cases"])
    judged = ~np.isnan(recent["threshold"] + recent["cases"])
    weeks = len(set(recent["date"][judged].tolist()))
    summary = {
        "date": day,
        "year": year,
        "week": week,
        "diseases": int(reported.sum()),
        "judged": int((reported & ~np.isnan(table["threshold"])).sum()),
        "cases": float(np.nansum(table["cases"])) if reported.any() else None,
        "signals": int(np.equal(table["signal"], True).sum()),
        "signals_per_week": float(np.equal(recent["signal"], True).sum() / weeks)
        if weeks
        else None,
        "baseline_years": int(table["baseline_years"].max()),
        "disease": p.disease or str(table["series"][0]),
    }
    tables = {"diseases": table, "recent": where(recent, series=summary["disease"])}
    used = list(data.notifiable.values())
    warnings = (*_warnings(p, summary, used[0]), *used[0].notes)
    return Result(
        _answer(data.place, table, summary), summary, tables, warnings, data_used(used, day)
    )


def _recent(reports: _Reports, left_out: tuple[int, ...]) -> Table:
    """Each of the last weeks, judged as it would have been at the time."""
    ends = np.arange(len(reports.dates))[-_RECENT_WEEKS:]
    each = [
        unusually_high(reports.cases[:, : end + 1], reports.dates[end].item(), left_out)
        for end in ends
    ]
    found = {name: np.column_stack([vars(week)[name] for week in each]) for name in vars(each[0])}
    unknown = np.isnan(reports.cases[:, ends] + found["threshold"])
    return long_table(
        series=np.array(reports.names)[:, None],
        date=reports.dates[ends],
        cases=reports.cases[:, ends],
        expected=found["expected"],
        threshold=found["threshold"],
        signal=np.where(unknown, np.array(None), found["signal"]),
        baseline_years=found["years"],
    )


def _this_week(reports: _Reports, week: Table, place: Place) -> Table:
    """Signals first, then the diseases of which one case matters, then by count."""
    matters = np.array(list(map(one_case_matters, reports.names)))
    table = long_table(
        series=week["series"],
        cases=week["cases"],
        year_to_date=reports.year_to_date[:, -1],
        **{name: week[name] for name in ("expected", "threshold", "signal", "baseline_years")},
        category=np.array([CLASS_OF.get(disease_of(name) or "") for name in reports.names], object),
        always_listed=matters,
        region=",".join(place),
        date=week["date"],
    )
    cases = np.nan_to_num(week["cases"], nan=-1)
    order = np.lexsort((-cases, ~(matters & (cases > 0)), ~np.equal(week["signal"], True)))
    return {name: column[order] for name, column in table.items()}


def _answer(place: Place, table: Table, summary: dict[str, Any]) -> Message:
    about = {"place": place_names(place), "year": summary["year"], "week": summary["week"]}
    if not summary["diseases"]:
        return message("notifiable.answer.no_report", **about)

    def named(key: str, chosen: Any) -> list[Message]:
        rows = zip(*(table[name][chosen] for name in ("series", "cases", "threshold")), strict=True)
        return [
            message(
                f"notifiable.answer.{key}",
                name=series_label(name),
                cases=count(cases),
                limit=f"{limit:,.0f}",
            )
            for name, cases, limit in rows
        ]

    signal = np.equal(table["signal"], True)
    high = named("over", signal)
    if len(high) > _NAMED:
        high[_NAMED:] = [message("notifiable.answer.more", number=len(high) - _NAMED)]
    state = "high" if high else "usual" if summary["judged"] else "no_history"
    finding = message(f"notifiable.answer.{state}", names=high, years=summary["baseline_years"])
    # A disease with cases and no history must not pass for an ordinary one.
    unjudged = (table["cases"] > 0) & np.isnan(table["threshold"]) & ~table["always_listed"]
    provisos = {"unjudged": named("counted", unjudged) if summary["judged"] else []}
    unnamed = ~signal | (np.arange(len(signal)) >= _NAMED)
    provisos["also"] = named("counted", table["always_listed"] & (table["cases"] > 0) & unnamed)
    for key, names in provisos.items():
        if names:
            finding = message(f"notifiable.answer.{key}", finding=finding, names=names)
    return message("notifiable.answer.sentence", finding=finding, **about)


def _warnings(
    p: NotifiableParameters, summary: dict[str, Any], lead: CaseCounts
) -> Iterator[Message]:
    years = summary["baseline_years"]
    if years < YEARS:
        yield message("notifiable.warning." + ("short" if years else "none"), years=years)
    if lead.origin != "sample":
        yield from holiday_warnings(summary["date"])
        if _LOW_YEARS & set(range(summary["year"] - years, summary["year"])) - set(
            p.exclude_years or ()
        ):
            yield message("notifiable.warning.low_years")
    if summary["signals_per_week"] is not None:
        yield message("notifiable.warning.signals", rate=fixed(summary["signals_per_week"], 1))
    yield message("notifiable.warning.first_reports")


NOTIFIABLE = Analysis(
    id="notifiable",
    kind="estimate",
    parameters=NotifiableParameters,
    compute=compute,
    citation="noufaily",
    resolve=resolve,
    reads=("notifiable",),
)
