"""`this-week`: every sentinel disease of one region, ordered by what needs attention."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Annotated, Any

import numpy as np

from analyses.combining import data_used
from analyses.core import (
    Analysis,
    Context,
    Day,
    Domain,
    Parameters,
    Result,
    Table,
    long_table,
    stack,
)
from analyses.selection import (
    DatasetIds,
    Regions,
    check_as_of,
    held_regions,
    pinned_dataset,
    region_domain,
)
from analyses.sentinel.calendar import EARLIER_YEARS, holiday_warnings, sites_changed, week_number
from analyses.sentinel.levels import LevelList, as_levels, check_levels, usual_levels
from analyses.sentinel.standing import LEAST_WEEKS, Standing
from datasets.cases import CaseCounts
from datasets.diseases import disease_of, series_label
from datasets.library import Library
from datasets.regions import region_label
from datasets.sentinel import Diseases
from locales import Message, message
from locales.numbers import fixed
from models.sentinel.alerts import reaches

RECENT_WEEKS = 26
WORTH_WATCHING = 0.2  # the chance of an alert level from which a disease moves up the list
_NAMED = 3


class ThisWeekParameters(Parameters):
    dataset: DatasetIds = None
    region: Regions = None
    as_of: Annotated[date | None, Day(carried=True, source="data")] = None
    influenza_levels: LevelList = usual_levels("influenza")
    pharyngoconjunctival_fever_levels: LevelList = usual_levels("pharyngoconjunctival-fever")
    strep_a_levels: LevelList = usual_levels("strep-a")
    gastroenteritis_levels: LevelList = usual_levels("gastroenteritis")
    chickenpox_levels: LevelList = usual_levels("chickenpox")
    hand_foot_mouth_levels: LevelList = usual_levels("hand-foot-mouth")
    erythema_infectiosum_levels: LevelList = usual_levels("erythema-infectiosum")
    herpangina_levels: LevelList = usual_levels("herpangina")
    mumps_levels: LevelList = usual_levels("mumps")
    haemorrhagic_conjunctivitis_levels: LevelList = usual_levels("haemorrhagic-conjunctivitis")
    keratoconjunctivitis_levels: LevelList = usual_levels("keratoconjunctivitis")

    def check(self) -> None:
        for name, values in self:
            if name.endswith("_levels"):
                check_levels(values, name)

    def levels_of(self, series: str) -> tuple[float, ...] | None:
        return getattr(self, f"{disease_of(series)}_levels".replace("-", "_"), None)


def resolve(
    p: ThisWeekParameters, library: Library
) -> tuple[ThisWeekParameters, dict[str, Domain]]:
    diseases = library.sentinel(p.dataset or ())
    lead = _fullest(diseases)
    first = min(counts.dates[0] for counts in diseases.values()).item()
    last = max(counts.dates[-1] for counts in diseases.values()).item()
    region = held_regions(p.region, lead)
    check_as_of(p.as_of, first, last)
    # One disease's file may be a week ahead of the rest.
    ends = sorted(counts.dates[-1].item() for counts in diseases.values())
    usual = ends[len(ends) // 2]
    domains = {
        "region": region_domain(lead.regions, lead.default_region),
        "as_of": Domain(usual, days=(first, last)),
    }
    dataset = pinned_dataset(p.dataset, lead.origin)
    return p.but(dataset=dataset, region=region, as_of=p.as_of or usual), domains


def compute(p: ThisWeekParameters, context: Context) -> Result:
    assert p.as_of is not None
    diseases = context.library.sentinel(p.dataset or ())
    standings = [
        Standing.of(counts, p.region or (), p.as_of, as_levels(p.levels_of(name)))
        for name, counts in diseases.items()
    ]
    ranked = sorted(((_row(standing), standing) for standing in standings), key=_urgency)
    rows, standings = [row for row, _ in ranked], [standing for _, standing in ranked]
    day = standings[0].dates[-1].item()
    year, week = week_number(day)
    summary = {
        "date": day,
        "is_newest": all((counts.dates[-1].item() - day).days < 7 for counts in diseases.values()),
        "year": year,
        "week": week,
        "diseases": sum(not np.isnan(row["rate"]) for row in rows),
        **{name: len(_with(rows, "attention", name)) for name in ("warning", "advisory")},
        "watch": sum(
            row["level"] != "warning" and next_chance(row) >= WORTH_WATCHING for row in rows
        ),
        "rising": len(_with(rows, "direction", "rising")),
    }
    tables = {
        "diseases": _table(rows),
        "earlier_years": stack(*(_earlier_years(standing, year) for standing in standings)),
        "recent": stack(*map(_recent, standings)),
    }
    lead = _fullest(diseases)
    used = data_used(list(diseases.values()), day)
    warnings = tuple(_warnings(standings, lead, day))
    return Result(_answer(p, rows, summary), summary, tables, warnings, used)


def next_chance(row: dict[str, Any]) -> float:
    """Of the lowest level that does not stand yet."""
    name = "advisory" if row["level"] == "none" and row["advisory_level"] > 0 else "warning"
    return float(row[f"{name}_chance"])


def is_continuing(row: dict[str, Any]) -> bool:
    """Under a warning, though back below the rate that starts one."""
    return bool(row["level"] == "warning" and not reaches(row["rate"], row["warning_level"]))


def _fullest(diseases: Diseases) -> CaseCounts:
    return max(diseases.values(), key=lambda counts: len(counts.regions))


def _row(standing: Standing) -> dict[str, Any]:
    levels = standing.levels or (None, None, None)
    row = {
        "series": standing.source.series,
        "rate": standing.rate,
        "level": standing.level,
        "direction": standing.direction,
        "rate_last_week": float(standing.rates[-2]),
        "rate_last_year": standing.earlier(1),
        "advisory_chance": standing.chance("advisory"),
        "warning_chance": standing.chance("warning"),
        "advisory_level": levels[2] or np.nan,
        "warning_level": levels[0] or np.nan,
        "warning_end_level": levels[1] or np.nan,
        "in_season": standing.in_season,
        "cases": float(standing.counts[-1, -1]),
        "sites": float(standing.sites[-1, -1]),
    }
    return row | {"attention": _attention(row)}


def _attention(row: dict[str, Any]) -> str | None:
    if row["level"] in ("warning", "advisory"):
        return str(row["level"])
    if next_chance(row) >= WORTH_WATCHING:
        return "watch"
    return "rising" if row["direction"] == "rising" else None


def _urgency(ranked: tuple[dict[str, Any], Standing]) -> tuple[int, float]:
    """Within a group: the rate over its warning level, the chance, or else the rate."""
    row = ranked[0]
    group = ("warning", "advisory", "watch", "rising", None).index(row["attention"])
    if np.isnan(row["rate"]):
        return group + 1, 0.0
    if row["attention"] == "watch":
        return group, -next_chance(row)
    return group, -row["rate"] / (row["warning_level"] if group < 2 else 1)


def _with(rows: Sequence[dict[str, Any]], column: str, value: str) -> list[dict[str, Any]]:
    return [row for row in rows if row[column] == value]


def _table(rows: Sequence[dict[str, Any]]) -> Table:
    return {
        name: np.array([row[name] for row in rows], float if isinstance(first, float) else object)
        for name, first in rows[0].items()
    }


def _earlier_years(standing: Standing, year: int) -> Table:
    back = np.arange(1, EARLIER_YEARS + 1)
    rates = np.array([standing.earlier(int(years)) for years in back])
    return long_table(series=standing.source.series, year=year - back, rate=rates)


def _recent(standing: Standing) -> Table:
    recent = np.s_[-RECENT_WEEKS:]
    series = standing.source.series
    return long_table(series=series, date=standing.dates[recent], rate=standing.rates[recent])


def _answer(p: ThisWeekParameters, rows: list[dict[str, Any]], summary: dict[str, Any]) -> Message:
    about = {
        "place": list(map(region_label, p.region or ())),
        **{name: summary[name] for name in ("year", "week")},
    }
    if not summary["diseases"]:
        return message("this-week.answer.none", **about)
    attention = rows[0]["attention"]
    alike = _with(rows, "attention", attention) if attention else []
    names = list(map(_named, alike[:_NAMED]))
    if len(alike) > _NAMED:
        names.append(message("this-week.answer.more", number=len(alike) - _NAMED))
    return message(f"this-week.answer.{attention or 'calm'}", names=names, **about)


def _named(row: dict[str, Any]) -> Message:
    key = "continuing" if is_continuing(row) else "disease"
    name, rate = series_label(row["series"]), fixed(row["rate"])
    return message(f"this-week.answer.{key}", name=name, rate=rate)


def _warnings(standings: Sequence[Standing], lead: CaseCounts, day: date) -> Iterator[Message]:
    yield from lead.notes
    if lead.origin != "sample":
        yield from holiday_warnings(day)
    for key, chosen in (
        ("no_report", [s for s in standings if np.isnan(s.rate)]),
        ("undecided", [s for s in standings if s.may_be_under_warning]),
        ("short", [s for s in standings if s.level in ("none", "advisory") and s.is_short]),
    ):
        if chosen:
            names = [series_label(standing.source.series) for standing in chosen[:20]]
            yield message(f"this-week.warning.{key}", names=names, weeks=LEAST_WEEKS)
    yield message("this-week.warning.districts")
    if sites_changed(lead, day):
        yield message("this-week.warning.sites")
    yield message("this-week.warning.chances")


THIS_WEEK = Analysis(
    id="this-week",
    kind="forecast",
    parameters=ThisWeekParameters,
    compute=compute,
    citation="idwr",
    resolve=resolve,
    reads=("sentinel",),
)
