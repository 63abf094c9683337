"""`forecast`: the reported cases of the next four weeks."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from typing import Annotated, Any

import numpy as np

from mitooshi.analyses.core import (
    Analysis,
    Context,
    Domain,
    Resolved,
    Result,
    Switch,
    Table,
    known,
    long_table,
    stack,
)
from mitooshi.analyses.core.links import link
from mitooshi.analyses.core.specs import link_text
from mitooshi.analyses.inputs import EVERY_REGION, Cases, Snapshot
from mitooshi.analyses.rt.costs import forecast_cost
from mitooshi.analyses.rt.panel import (
    PanelParameters,
    RegionPanel,
    quantile_table,
    ranges,
    resolve_panel,
)
from mitooshi.analyses.rt.peak_record import peak_columns
from mitooshi.analyses.rt.sentinel_context import context_tables
from mitooshi.analyses.rt.wording import amount, file_warnings, site_facts, subject, with_disease
from mitooshi.analyses.shared.sentinel.levels import LEVELS, as_levels, check_levels, usual_levels
from mitooshi.analyses.shared.sentinel.status import DiseaseStatus
from mitooshi.analyses.shared.wording import is_useless_range
from mitooshi.datasets.diseases import DISEASES
from mitooshi.datasets.sample.weekly import SAMPLE_SERIES
from mitooshi.errors import InputError
from mitooshi.locales import Message, message
from mitooshi.models.arrays import ONE_DAY
from mitooshi.models.forecast.ensemble import Forecast, forecast_cases
from mitooshi.models.forecast.extensions import extend_rt
from mitooshi.models.forecast.weeks import HORIZONS
from mitooshi.models.rt.projection import Band

_HISTORY_WEEKS = 16
_SHORT_WEEKS = 12


class ForecastParameters(PanelParameters):
    log: Annotated[bool, Switch(place="charts")] = False
    alert_levels: Annotated[
        tuple[float, ...] | None, replace(LEVELS, only_when={"series": (*DISEASES, *SAMPLE_SERIES)})
    ] = None

    def check(self) -> None:
        if self.alert_levels:
            check_levels(self.alert_levels, "alert_levels")


def resolve(p: ForecastParameters, data: Snapshot) -> Resolved[ForecastParameters]:
    p, domains = resolve_panel(p, data)
    counts = data.counts
    per_site = counts.sites is not None and counts.step_days == 7
    if p.alert_levels and not per_site:
        raise InputError(message("sentinel.error.not_per_site"), "alert_levels")
    usual = usual_levels(p.series) if per_site else None
    return p.replace(alert_levels=p.alert_levels or usual), domains | {
        "alert_levels": Domain(usual)
    }


def record_values(p: ForecastParameters, *, is_sum: bool) -> dict[str, str]:
    """The backtest behind the track record. It has no date, so one run serves every replay."""
    values: dict[str, object] = {"dataset": p.dataset, "series": p.series, "detail": "record"}
    values |= {"model": p.model, "calendar": p.calendar != "auto" and p.calendar}
    # A sum of regions is no row of the file, so the backtest of all regions lacks it.
    if is_sum:
        values["region"] = p.region
    if p.edition:
        values |= {"edition": p.edition, "report_delay": p.report_delay}
    return {name: link_text(value) for name, value in values.items() if value}


def compute(p: ForecastParameters, context: Context) -> Result:
    panel = RegionPanel(p.reported(context.data.panel), p)
    seen, rows, horizon = panel.seen, panel.rows, np.array(HORIZONS)
    forecast, names = forecast_cases(panel.cases, **panel.options), panel.names[rows]
    quantiles = quantile_table(panel, seen.dates[-1:], forecast.quantiles[None])
    reported = panel.last_reported[rows]
    estimated = ~np.isclose(forecast.last_week[rows], reported, rtol=1e-3)
    keys = {
        "region": names[:, None],
        "horizon": horizon,
        "target_end": seen.dates[-1] + 7 * horizon,
    }
    tables = {
        "quantiles": quantiles,
        "weeks": long_table(
            **keys,
            **ranges(forecast.quantiles[rows]),
            last_week=forecast.last_week[rows, None],
            last_week_estimated=estimated[:, None],
            **panel.series_column,
        ),
        "hubverse": _hubverse(quantiles, panel),
        **_observed(panel, p.reported(context.data.hindsight.panel)),
    }
    if not np.isnan(peak := forecast.peak[rows]).all():
        origin = seen.dates[-1]
        tables["peak"] = long_table(
            region=names, origin=origin, **peak_columns(peak), **panel.series_column
        )
    start = _record_start(panel)
    is_sum = bool(seen.place) and "+".join(seen.place) not in seen.source.regions
    whose = record_values(p, is_sum=is_sum) | {"region": p.region if seen.place else None}
    summary: dict[str, Any] = {
        "origin": seen.last_day,
        **site_facts(seen),
        "per_site": panel.sites is not None,
        "track_record": link("backtest", **whose, as_of=p.as_of, start=start),
        "record_start": start,
        "region_is_sum": is_sum,
        "has_newer_model": p.model == "regression" and panel.can_learn,
    }
    if p.region == EVERY_REGION:
        summary |= _overview(forecast, panel)
        answer = with_disease(seen, message("forecast.answer.all", **summary))
    else:
        tables |= {"members": _members(forecast, rows[0]), **_extensions(p, panel)}
        summary["last_week"] = known(forecast.last_week[rows[0]])
        summary["last_week_reported"] = known(reported[0])
        summary |= {name: known(chance) for name, chance in peak_columns(peak[0]).items()}
        summary |= {name: known(tables["weeks"][name][0]) for name in ("median", "lower", "upper")}
        answer = _answer(subject(seen), summary, tables["weeks"], forecast.stale_weeks[rows[0]])
        if panel.sites is not None:
            levels = as_levels(p.alert_levels)
            status = DiseaseStatus.of(
                seen.source, seen.place, seen.last_day, levels, p.model, p.calendar
            )
            days = np.append(tables["observed"]["date"], keys["target_end"])
            tables |= context_tables(status, days)
            summary["level"] = status.level
    return Result(answer, summary, tables, tuple(_warnings(p, panel, forecast)), seen.used())


def _record_start(panel: RegionPanel) -> date | None:
    """Once the learned member has a record, the years without it say nothing of this forecast."""
    first = panel.first_learned if panel.parameters.model == "blend" else None
    return first if first and panel.seen.last_day >= first + timedelta(weeks=_SHORT_WEEKS) else None


def _hubverse(quantiles: Table, panel: RegionPanel) -> Table:
    return long_table(
        reference_date=quantiles["origin"],
        target="wk inc case" if panel.sites is None else "wk inc case per site",
        horizon=quantiles["horizon"],
        target_end_date=quantiles["target_end"],
        location=quantiles["region"],
        output_type="quantile",
        output_type_id=quantiles["quantile"],
        value=quantiles["value"],
        **panel.series_column,
    )


def _observed(panel: RegionPanel, whole: Cases) -> dict[str, Table]:
    """The weeks that end on the origin's weekday: those up to it, and apart, those after it."""
    last = len(panel.seen.dates) - 1
    weeks = {"observed": np.arange(1 - _HISTORY_WEEKS, 1), "later": np.array(HORIZONS)}
    tables = {}
    for (name, offsets), counts in zip(weeks.items(), (panel.seen, whole), strict=True):
        steps = last + whole.steps_per_week * offsets
        if (steps := steps[(steps >= 0) & (steps < len(counts.dates))]).size:
            region = panel.names[panel.rows, None]
            values = panel.weekly(counts)[panel.rows][:, steps]
            tables[name] = long_table(region=region, date=counts.dates[steps], cases=values)
    return tables


def _members(forecast: Forecast, row: int) -> Table:
    return stack(
        *(
            long_table(
                member=name,
                horizon=np.array(HORIZONS),
                weight=forecast.weights.get(name, 0.0),
                **ranges(quantiles[row]),
            )
            for name, quantiles in forecast.members.items()
        )
    )


def _extensions(p: ForecastParameters, panel: RegionPanel) -> dict[str, Table]:
    if p.si_mean is None:
        return {}
    seen, row = panel.seen, panel.rows[0]
    sites = None if panel.sites is None else panel.sites[row]
    delays = p.delays(by_onset=seen.by_onset)
    rules = extend_rt(panel.cases[row], delays, step_days=seen.step_days, sites=sites)

    def rows(member: str, name: str, band: Band) -> Table:
        dates = seen.dates[-1] + 7 * len(HORIZONS) * ONE_DAY - np.arange(len(band.centre))[::-1]
        curves = {name: band.centre, "lower": band.lower, "upper": band.upper}
        return long_table(member=member, date=dates, **curves)

    return {
        f"extended_{name}": stack(*(rows(rule, name, getattr(rules[rule], name)) for rule in rules))
        for name in ("rt", "cases")
    }


def _overview(forecast: Forecast, panel: RegionPanel) -> dict[str, int]:
    median, last = ranges(forecast.quantiles)["median"][:, 0], forecast.last_week
    return {
        "regions": int((panel.seen.pooled & ~np.isnan(median)).sum()),
        "rising": int((panel.seen.pooled & (median > last)).sum()),
    }


def _answer(place: object, summary: dict[str, Any], weeks: Table, stale: float) -> Message:
    if summary["median"] is None:
        return message("forecast.answer.none", place=place, day=summary["origin"])
    figures = {name: amount(summary[name], summary) for name in ("median", "lower", "upper")}
    before = _last_week(summary, weeks["last_week_estimated"][0], int(stale))
    key = "forecast.answer.per_site" if summary["per_site"] else "forecast.answer.cases"
    if not summary["per_site"] and is_useless_range(summary["median"], summary["upper"]):
        key = "forecast.answer.too_wide"
    return message(key, place=place, day=weeks["target_end"][0].item(), before=before, **figures)


def _last_week(summary: dict[str, Any], estimated: bool, stale: int) -> Message:
    """The week forecast from, marked as an estimate unless it is what was reported."""
    reported = summary["last_week_reported"]
    key = "reported" if not estimated else "incomplete" if reported is None else "adjusted"
    unit = "per_site" if summary["per_site"] else "cases"
    used, reported = (
        message(f"forecast.amount.{unit}", amount=amount(value, summary))
        for value in (summary["last_week"], reported)
    )
    day = summary["origin"] - timedelta(weeks=stale)
    return message(
        f"forecast.before.{'stale' if stale else key}", used=used, reported=reported, day=day
    )


def _warnings(p: ForecastParameters, panel: RegionPanel, forecast: Forecast) -> Iterator[Message]:
    yield from file_warnings(panel.seen)
    if p.region != EVERY_REGION:
        yield from panel.seen.fault_notes()
    if (forecast.stale_weeks[panel.rows] > 0).any():
        yield message("forecast.warning.stale")
    if len(panel.seen.days) < 7 * _SHORT_WEEKS:
        yield message("forecast.warning.short")
    if p.model == "blend" and not panel.can_learn:
        yield message("forecast.warning.not_learned")
    if p.alert_levels and p.region != EVERY_REGION:
        yield message("this-week.warning.districts")
    yield message("forecast.warning.turns")


FORECAST = Analysis(
    id="forecast",
    kind="forecast",
    parameters=ForecastParameters,
    compute=compute,
    citation="nishiura",
    family="rt",
    resolve=resolve,
    reads=("cases", "sentinel"),
    cost=forecast_cost,
)
