"""`this-week`: every sentinel disease of one region, ordered by what needs attention."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Annotated, Any, TypeVar

import numpy as np

from mitooshi.analyses.core import (
    Analysis,
    Context,
    Day,
    Domain,
    Parameters,
    Resolved,
    Result,
    Table,
    long_table,
    stack,
)
from mitooshi.analyses.inputs import Place, Snapshot, data_used
from mitooshi.analyses.sentinel.parts import Parts
from mitooshi.analyses.shared.forecasting import MODEL_DOMAIN, ModelChoice, chosen_model
from mitooshi.analyses.shared.selection import (
    DatasetIds,
    Regions,
    check_as_of,
    held_regions,
    pinned_dataset,
    region_domain,
)
from mitooshi.analyses.shared.sentinel.calendar import (
    EARLIER_YEARS,
    holiday_provisos,
    holiday_warnings,
    sites_changed,
    week_number,
)
from mitooshi.analyses.shared.sentinel.levels import (
    LevelList,
    as_levels,
    check_levels,
    usual_levels,
)
from mitooshi.analyses.shared.sentinel.status import LEAST_WEEKS, DiseaseStatus
from mitooshi.analyses.shared.sentinel.unusual import unusually_high
from mitooshi.analyses.shared.wording import with_provisos
from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.diseases import disease_of, series_label
from mitooshi.datasets.regions import NATION, region_label
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import fixed
from mitooshi.models.sentinel.alerts import reaches
from mitooshi.models.sentinel.districts import ADVISORY, WARNING

RECENT_WEEKS = 26
WORTH_WATCHING = 0.2  # the chance of an alert level from which a disease moves up the list
_NAMED = 3
_UNUSUAL_YEARS = 3  # Seasons move too much for fewer to show what is usual.


class ThisWeekParameters(Parameters):
    dataset: DatasetIds = None
    region: Regions = None
    as_of: Annotated[date | None, Day(carried=True, source="data")] = None
    model: ModelChoice = None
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


W = TypeVar("W", bound=ThisWeekParameters)


def resolve(p: W, data: Snapshot) -> Resolved[W]:
    diseases = data.diseases
    lead = _fullest(diseases)
    first = min(counts.dates[0] for counts in diseases.values()).item()
    last = max(counts.dates[-1] for counts in diseases.values()).item()
    region = held_regions(p.region, lead)
    check_as_of(p.as_of, first, last)
    # One disease's file may be a week ahead of the rest.
    ends = sorted(counts.dates[-1].item() for counts in diseases.values())
    usual = ends[len(ends) // 2]
    domains = {
        "region": region_domain((*lead.regions, *lead.tree.groups), lead.default_region),
        "as_of": Domain(usual, days=(first, last)),
    }
    dataset = pinned_dataset(p.dataset, lead.origin)
    p = p.replace(model=chosen_model(p.model, p.as_of))
    return p.replace(dataset=dataset, region=region, as_of=p.as_of or usual), domains | MODEL_DOMAIN


def compute(p: ThisWeekParameters, context: Context) -> Result:
    diseases = context.data.diseases
    statuses = [
        DiseaseStatus.of(
            counts, context.data.place, context.data.day, as_levels(p.levels_of(name)), p.model
        )
        for name, counts in diseases.items()
    ]
    ranked = sorted(((_row(status), status) for status in statuses), key=_urgency)
    rows, statuses = [row for row, _ in ranked], [status for _, status in ranked]
    day = statuses[0].dates[-1].item()
    year, week = week_number(day)
    summary = {
        "date": day,
        "is_newest": all((counts.period[1] - day).days < 7 for counts in diseases.values()),
        "year": year,
        "week": week,
        "diseases": sum(not np.isnan(row["rate"]) for row in rows),
        **_tallies(rows),
    }
    detailed = context.data.districts
    parts = [
        Parts.of(detailed[s.source.series], context.data.place, day, s.levels) for s in statuses
    ]
    tallies = _districts(parts)
    for row, status, within in zip(rows, statuses, parts, strict=True):
        counted = bool(within.names and within.levels and not np.isnan(row["rate"]))
        for name, code in (("warning", WARNING), ("advisory", ADVISORY)):
            row[f"parts_at_{name}"] = float(within.number_at(code)) if counted else np.nan
        row["unusual"] = _is_unusual(status)
    tables = {
        "diseases": as_table(rows),
        "earlier_years": stack(*(_earlier_years(status, year) for status in statuses)),
        "recent": stack(*map(_recent, statuses)),
    }
    lead = _fullest(diseases)
    used = data_used(list(diseases.values()), day)
    warnings = (*_pointers(context.data.place, rows), *_warnings(statuses, lead, day))
    return Result(_answer(p, rows, statuses, summary, tallies), summary, tables, warnings, used)


def _districts(parts: Sequence[Parts]) -> list[Message]:
    """A region's mean can hide districts that are at a level, so the first sentence counts them."""
    alerted = sorted(
        (within for within in parts if within.tally()),
        key=lambda within: (-within.number_at(WARNING), -within.number_at(ADVISORY)),
    )
    named = [
        message(
            "this-week.answer.districts", name=series_label(one.source.series), tally=one.tally()
        )
        for one in alerted[:_NAMED]
    ]
    others = [series_label(one.source.series) for one in alerted[_NAMED:]]
    return named + [message("this-week.answer.more_districts", names=others)] * bool(others)


def _is_unusual(status: DiseaseStatus) -> bool | None:
    """For a disease with no alert level. Earlier weeks are brought to today's number of sites."""
    if status.levels or np.isnan(status.rate) or status.is_uncounted:
        return None
    counts = status.rates * status.sites[status.row, -1]
    limits = unusually_high(counts[None], status.dates[-1].item())
    return bool(limits.signal[0]) if limits.years[0] >= _UNUSUAL_YEARS else None


def _pointers(place: Place, rows: Sequence[dict[str, Any]]) -> Iterator[Message]:
    if names := [series_label(row["series"]) for row in rows if row["unusual"]]:
        yield message("this-week.warning.unusual", names=names)
    if place == (NATION,):
        yield message("this-week.warning.every_region")


def next_chance(row: dict[str, Any]) -> float:
    """Of the lowest level that does not stand yet."""
    name = "advisory" if row["level"] == "none" and row["advisory_level"] > 0 else "warning"
    return float(row[f"{name}_chance"])


def is_continuing(row: dict[str, Any]) -> bool:
    """Under a warning, though back below the rate that starts one."""
    return bool(row["level"] == "warning" and not reaches(row["rate"], row["warning_level"]))


def _fullest(diseases: dict[str, CaseCounts]) -> CaseCounts:
    return max(diseases.values(), key=lambda counts: len(counts.regions))


def _row(status: DiseaseStatus) -> dict[str, Any]:
    levels = status.levels or (None, None, None)
    row = {
        "series": status.source.series,
        "rate": status.rate,
        "level": status.level,
        "direction": status.direction,
        "rate_last_week": float(status.rates[-2]),
        "rate_last_year": status.earlier(1),
        "advisory_chance": status.chance("advisory"),
        "warning_chance": status.chance("warning"),
        "advisory_level": levels[2] or np.nan,
        "warning_level": levels[0] or np.nan,
        "warning_end_level": levels[1] or np.nan,
        "in_season": status.in_season,
        "cases": float(status.counts[status.row, -1]),
        "sites": float(status.sites[status.row, -1]),
        **status.peak,
    }
    return row | {"attention": _attention(row)}


def _attention(row: dict[str, Any]) -> str | None:
    if row["level"] in ("warning", "advisory"):
        return str(row["level"])
    if next_chance(row) >= WORTH_WATCHING:
        return "watch"
    return "rising" if row["direction"] == "rising" else None


def _urgency(ranked: tuple[dict[str, Any], DiseaseStatus]) -> tuple[int, float]:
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


def _tallies(rows: Sequence[dict[str, Any]]) -> dict[str, int | None]:
    """The number of diseases in each state; None where no disease could be judged."""
    judged = [row["level"] for row in rows if row["level"]]
    chances = [row for row in rows if not np.isnan(next_chance(row))]
    watched = sum(
        row["level"] != "warning" and next_chance(row) >= WORTH_WATCHING for row in chances
    )
    directions = [row["direction"] for row in rows if row["direction"]]
    return {
        **{name: judged.count(name) if judged else None for name in ("warning", "advisory")},
        "watch": watched if chances else None,
        "rising": directions.count("rising") if directions else None,
    }


def as_table(rows: Sequence[dict[str, Any]]) -> Table:
    return {
        name: np.array([row[name] for row in rows], float if isinstance(first, float) else object)
        for name, first in rows[0].items()
    }


def _earlier_years(status: DiseaseStatus, year: int) -> Table:
    back = np.arange(1, EARLIER_YEARS + 1)
    rates = np.array([status.earlier(int(years)) for years in back])
    return long_table(series=status.source.series, year=year - back, rate=rates)


def _recent(status: DiseaseStatus) -> Table:
    recent = np.s_[-RECENT_WEEKS:]
    series = status.source.series
    return long_table(series=series, date=status.dates[recent], rate=status.rates[recent])


def _answer(
    p: ThisWeekParameters,
    rows: list[dict[str, Any]],
    statuses: Sequence[DiseaseStatus],
    summary: dict[str, Any],
    tallies: Sequence[Message],
) -> Message:
    about = {
        "place": list(map(region_label, p.region or ())),
        **{name: summary[name] for name in ("year", "week")},
    }
    if not summary["diseases"]:
        return message("this-week.answer.none", **about)
    key = rows[0]["attention"] or ("calm" if summary["rising"] is not None else "no_alert")
    values = {"names": _few(list(map(_named, _with(rows, "attention", key))))}
    if key == "warning" and summary["advisory"]:
        key = "both"
        values["advisories"] = _few(list(map(_named, _with(rows, "attention", "advisory"))))
    elif summary["warning"] is None:
        key = "no_levels"
        values["names"] = _few([_named(row) for row in rows if not np.isnan(row["rate"])])
    answer = message(f"this-week.answer.{key}", **values, **about)
    return with_provisos(answer, *tallies, *_provisos(statuses, summary["date"], key == "rising"))


def _provisos(statuses: Sequence[DiseaseStatus], day: date, rose: bool) -> Iterator[Message]:
    """What would make the list of alerts incomplete, or a rise an artefact."""
    if rose and statuses[0].source.origin != "sample":
        yield from holiday_provisos(day)
    for key, chosen in (
        ("unreported", [s for s in statuses if s.levels and np.isnan(s.rate)]),
        ("undecided", [s for s in statuses if s.may_be_under_warning]),
    ):
        if chosen:
            names = _few([series_label(status.source.series) for status in chosen])
            yield message(f"this-week.answer.{key}", names=names)


def _few(names: list[Message | str]) -> list[Message | str]:
    if len(names) <= _NAMED:
        return names
    return [*names[:_NAMED], message("this-week.answer.more", number=len(names) - _NAMED)]


def _named(row: dict[str, Any]) -> Message | str:
    key = "continuing" if is_continuing(row) else "disease"
    name, rate = series_label(row["series"]), fixed(row["rate"])
    return message(f"this-week.answer.{key}", name=name, rate=rate)


def _warnings(statuses: Sequence[DiseaseStatus], lead: CaseCounts, day: date) -> Iterator[Message]:
    yield from lead.notes
    if lead.origin != "sample":
        yield from holiday_warnings(day)
    open_to_chance = [s for s in statuses if s.level in ("none", "advisory") and not s.is_uncounted]
    for key, chosen in (
        ("no_report", [s for s in statuses if np.isnan(s.rate)]),
        ("undecided", [s for s in statuses if s.may_be_under_warning]),
        ("short", [s for s in open_to_chance if s.is_short]),
    ):
        if chosen:
            names = [series_label(status.source.series) for status in chosen[:20]]
            yield message(f"this-week.warning.{key}", names=names, weeks=LEAST_WEEKS)
    yield message("this-week.warning.districts")
    if sites_changed(lead, day):
        yield message("this-week.warning.sites")
    yield chances_warning(statuses[0].model)


def chances_warning(model: str | None) -> Message:
    return message("this-week.warning.chances" + "_blend" * (model == "blend"))


THIS_WEEK = Analysis(
    id="this-week",
    kind="estimate",
    parameters=ThisWeekParameters,
    compute=compute,
    citation="idwr",
    resolve=resolve,
    reads=("sentinel",),
)
