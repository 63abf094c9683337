"""`seasons`: one disease by week number, over the seasons before."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Annotated, Any

import numpy as np

from mitooshi.analyses.core import (
    Analysis,
    Context,
    Domain,
    Integer,
    Resolved,
    Result,
    Switch,
    Table,
    known,
    long_table,
    stack,
    where,
)
from mitooshi.analyses.inputs import Snapshot, data_used, place_names
from mitooshi.analyses.sentinel.parts import Parts
from mitooshi.analyses.sentinel.selection import chosen_disease, resolve_disease
from mitooshi.analyses.shared.selection import CaseParameters
from mitooshi.analyses.shared.sentinel.calendar import holiday_warnings, sites_changed, week_number
from mitooshi.analyses.shared.sentinel.levels import LEVELS, check_levels, usual_levels
from mitooshi.analyses.shared.sentinel.unusual import LeftOutYears
from mitooshi.datasets.diseases import disease_of, series_label
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import fixed
from mitooshi.models.arrays import Floats
from mitooshi.models.forecast.weeks import row_quantiles
from mitooshi.models.sentinel.alerts import INFLUENZA_SEASON, reaches

_LEAST_SEASONS = 3
_FIRST_QUARTER = 13  # A season that starts by this week, as a summer disease's does, is its year's.
_WHOLE_WEEKS = 50  # A week 53, or one week's file, may be missing.


class SeasonsParameters(CaseParameters):
    years: Annotated[int, Integer(1, 13, step=1)] = 5
    exclude_years: LeftOutYears = None
    alert_levels: Annotated[tuple[float, ...] | None, LEVELS] = None
    log: Annotated[bool, Switch(place="charts")] = False

    def check(self) -> None:
        if self.alert_levels:
            check_levels(self.alert_levels, "alert_levels")


def resolve(p: SeasonsParameters, data: Snapshot) -> Resolved[SeasonsParameters]:
    p, domains = resolve_disease(p, data)
    levels = usual_levels(p.series)
    return p.replace(alert_levels=p.alert_levels or levels), domains | {
        "alert_levels": Domain(levels)
    }


def compute(p: SeasonsParameters, context: Context) -> Result:
    data, counts = context.data, chosen_disease(context.data)
    parts = Parts.of(counts, data.place, data.day, None)
    (began, weeks), rates, day = parts.seasons, parts.rates[-1], parts.dates[-1].item()
    first_week, now = parts.first_week(weeks), int(began[-1])
    held = set(began[~np.isnan(rates)].tolist()) - {now} - set(p.exclude_years or ())
    shown = [*sorted(held)[-p.years :], now]
    # A week 53 stands half way between its neighbours, so that other weeks line up.
    position = (np.minimum(weeks, 52.5) - first_week) % 52
    seasons = [
        long_table(
            season=_name(year, first_week),
            week=weeks[began == year],
            date=parts.dates[began == year],
            rate=rates[began == year],
            position=position[began == year],
        )
        for year in shown
    ]
    usual = _usual(seasons[:-1], first_week)
    then = where(usual, week=min(int(weeks[-1]), 52))
    summary = {
        "date": day,
        **dict(zip(("year", "week"), week_number(day), strict=True)),
        "season": _name(now, first_week),
        "first_week": first_week,
        "rate": known(rates[-1]),
        "compared": int(then["compared"][0]),
        **{f"usual_{name}": known(then[name][0]) for name in ("median", "lowest", "highest")},
    }
    is_influenza = disease_of(counts.series) == "influenza"
    peaks = stack(*(_peak(season, day, is_influenza) for season in seasons))
    tables = {"seasons": stack(*seasons), "usual": usual, "peaks": peaks}
    warnings = (*counts.notes, *_warnings(parts, peaks, day))
    return Result(_answer(p, summary), summary, tables, warnings, data_used([counts], day))


def _name(year: int, first_week: int) -> str:
    return str(year) if first_week <= _FIRST_QUARTER else f"{year}/{(year + 1) % 100:02}"


def _usual(earlier: list[Table], first_week: int) -> Table:
    """The earlier seasons' lowest, median and highest rate in each week."""
    rates: Floats = np.full((52, len(earlier)), np.nan)
    for column, season in enumerate(earlier):
        plain = season["week"] <= 52
        rates[season["position"][plain].astype(int), column] = season["rate"][plain]
    lowest, median, highest = row_quantiles(rates, np.array([0, 0.5, 1])).T
    position = np.arange(52)
    return {
        "week": (position + first_week - 1) % 52 + 1,
        "position": position,
        "median": median,
        "lowest": lowest,
        "highest": highest,
        "compared": (~np.isnan(rates)).sum(axis=1),
    }


def _peak(season: Table, day: date, is_influenza: bool) -> Table:
    """Influenza starts once it is above 1 per site, and any other at a quarter of its peak."""
    rates = season["rate"]
    if not (reported := int((~np.isnan(rates)).sum())):
        rates = np.zeros(len(rates))
    top = int(np.nanargmax(rates))
    above = np.flatnonzero(
        reaches(rates, INFLUENZA_SEASON + 0.01 if is_influenza else rates[top] / 4)
    )
    seen_to_start = above.size and rates[top] and (above[0] or not season["position"][0])
    is_current = season["date"][-1].item() > day - timedelta(7)
    return long_table(
        season=season["season"][:1],
        start_week=float(season["week"][above[0]]) if seen_to_start else np.nan,
        peak_week=float(season["week"][top]) if rates[top] else np.nan,
        peak_rate=rates[top] if reported else np.nan,
        weeks_reported=reported,
        complete=reported >= _WHOLE_WEEKS and not is_current,
    )


def _answer(p: SeasonsParameters, summary: dict[str, Any]) -> Message:
    about = {name: summary[name] for name in ("year", "week")}
    about |= {"place": place_names(p.region), "disease": series_label(p.series or "")}
    if (rate := summary["rate"]) is None:
        return message("districts.answer.no_report", **about)
    low, high, compared = (summary[name] for name in ("usual_lowest", "usual_highest", "compared"))
    if compared < _LEAST_SEASONS:
        key = ("alone", "one", "two")[compared]
    else:
        shown = float(fixed(rate).replace(",", ""))
        key = "above" if shown > high + 0.005 else "below" if shown < low - 0.005 else "within"
    figures = {"rate": fixed(rate), "low": fixed(low), "high": fixed(high), "seasons": compared}
    finding = message(f"seasons.answer.{key}", **figures)
    return message("districts.answer.sentence", finding=finding, **about)


def _warnings(parts: Parts, peaks: Table, day: date) -> Iterator[Message]:
    if parts.source.origin != "sample":
        yield from holiday_warnings(day)
        if any(name[:4] in ("2020", "2021") for name in peaks["season"][:-1].tolist()):
            yield message("seasons.warning.low_years")
    if sites_changed(parts.source, day):
        yield message("this-week.warning.sites")


SEASONS = Analysis(
    id="seasons",
    kind="estimate",
    parameters=SeasonsParameters,
    compute=compute,
    citation="idwr",
    family="this-week",
    resolve=resolve,
    reads=("sentinel",),
)
