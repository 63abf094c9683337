"""`backtest`: the forecast repeated from past weeks, and scored against what was then reported."""

from dataclasses import asdict
from datetime import date
from typing import Annotated, get_args

import numpy as np

from mitooshi.analyses.core import (
    Analysis,
    Choice,
    Context,
    Day,
    Domain,
    Resolved,
    Result,
    Table,
    long_table,
    stack,
    where,
)
from mitooshi.analyses.inputs import EVERY_REGION, Cases, Snapshot
from mitooshi.analyses.rt.panel import (
    PanelParameters,
    RegionPanel,
    quantile_table,
    ranges,
    resolve_panel,
)
from mitooshi.analyses.rt.peak_record import past_peaks, peak_record_of
from mitooshi.analyses.rt.record import FEW_FORECASTS, record_of
from mitooshi.analyses.rt.wording import (
    file_warnings,
    site_facts,
    subject,
    with_disease,
)
from mitooshi.analyses.shared.wording import disease_name
from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.regions import default_region
from mitooshi.datasets.table import Dates
from mitooshi.errors import InputError
from mitooshi.locales import Message, message
from mitooshi.models.forecast.backtest import Backtest, backtest_forecasts
from mitooshi.models.forecast.ensemble import BASELINE, DEFAULT
from mitooshi.models.forecast.record import Phase, track_record
from mitooshi.models.forecast.weeks import HORIZONS

_FIRST_WEEKS = 4
# Regions × origins: by default, and at most. A workbook of the quantiles must take under a minute.
_USUAL = {"full": 5_000, "record": 30_000}
_MOST = {"full": 8_500, "record": 30_000}


class BacktestParameters(PanelParameters):
    start: Annotated[date | None, Day(source="data")] = None
    end: Annotated[date | None, Day(source="data")] = None
    detail: Annotated[str, Choice(("full", "record"), place="advanced")] = "full"


def resolve(p: BacktestParameters, data: Snapshot) -> Resolved[BacktestParameters]:
    """`start` and `end` stay open, since they follow `as_of`, which a link pins."""
    p, domains = resolve_panel(p, data, p.end, usually_all=True)
    counts, last = p.snapshot(data).counts, p.end or p.as_of
    if p.start and last and p.start > last:
        raise InputError(message("backtest.error.order", day=last), "start")
    origins = len(_origins(p, counts))
    if origins > (most := _MOST[p.detail] // len(counts.regions)):
        raise InputError(message("backtest.error.too_long", weeks=most), "start")
    if not origins and (p.start or p.end):
        raise InputError(message("backtest.error.no_origin"), "start" if p.start else "end")
    open_day = Domain(None, days=domains["as_of"].days)
    return p, domains | {"start": open_day, "end": open_day}


def compute(p: BacktestParameters, context: Context) -> Result:
    panel = RegionPanel(p.reported(context.data.panel), p)
    seen, full = panel.seen, p.detail == "full"
    if not (origins := _origins(p, seen.source)).size:
        empty = {"scores": {"horizon": np.array(HORIZONS), "forecasts": np.zeros(4, dtype=int)}}
        return Result(message("forecast.record.none"), {"forecasts": 0}, empty, (), seen.used())
    test = backtest_forecasts(
        panel.cases,
        np.searchsorted(seen.dates, origins),
        delays=p.delays(by_onset=seen.by_onset) if full and p.si_mean else None,
        progress=lambda done, total: context.progress(done / total),
        **panel.options,
    )
    rows = None if p.region == EVERY_REGION else panel.rows.tolist()
    scores = {name: column[:-1] for name, column in _scores(test, DEFAULT, "all", rows).items()}
    tables: dict[str, Table] = {"scores": {"horizon": np.array(HORIZONS), **scores}}
    if full:
        tables["quantiles"] = quantile_table(panel, origins, test.quantiles)
    tables |= {"members": _members(test, rows), "past": _past(test, panel, origins)}
    shown = default_region(panel.names[panel.rows].tolist())
    tables["one_region"] = where(tables["past"], region=shown)
    whose = {} if rows else {"pooled": True}
    record = record_of(tables["past"], p.as_of, None, **whose)
    if (peaks := past_peaks(test, panel.names, panel.rows, origins))["origin"].size:
        tables["past_peaks"] = peaks
    if peak_record := peak_record_of(peaks, p.as_of, **whose):
        tables["peak_record"] = peak_record.bands()
    warnings = [*file_warnings(seen), message("forecast.record.revised")]
    if p.model == "blend" and panel.first_learned and origins[0].item() < panel.first_learned:
        warnings.append(message("forecast.warning.not_learned"))
    if record and record.forecasts < FEW_FORECASTS:
        warnings.append(message("forecast.record.few"))
    summary = asdict(record) if record else {"forecasts": 0}
    summary |= {
        "start": origins[0].item(),
        "end": origins[-1].item(),
        **site_facts(seen),
        "per_site": panel.sites is not None,
    }
    answer = record.sentence() if record else message("forecast.record.none")
    return Result(_led_by_whose(seen, answer), summary, tables, tuple(warnings), seen.used())


def _led_by_whose(seen: Cases, answer: Message) -> Message:
    """The disease, and the place or all regions."""
    if seen.place:
        return message("sentinel.about", disease=subject(seen), answer=answer)
    if (regions := int(seen.pooled.sum())) == 1:
        return with_disease(seen, answer)
    every = message("forecast.record.regions", regions=f"{regions:,}")
    whose = message("sentinel.subject", disease=disease_name(seen.source.series), place=every)
    return message("sentinel.about", disease=whose, answer=answer)


def _origins(p: BacktestParameters, counts: CaseCounts) -> Dates:
    """Every Sunday; or for weekly counts, every week's last day."""
    dates = counts.until(p.end or date.max).dates
    if counts.step_days == 1:
        dates = dates[np.is_busday(dates, weekmask="Sun")]
    if p.start:
        return dates[dates >= np.datetime64(p.start)]
    return dates[_FIRST_WEEKS:][-(_USUAL[p.detail] // len(counts.regions)) :]


def _scores(test: Backtest, member: str, phase: Phase, rows: list[int] | None) -> Table:
    return vars(track_record(test, member, phase=phase, regions=rows))


def _members(test: Backtest, rows: list[int] | None) -> Table:
    weeks = np.array([*map(str, HORIZONS), "all"])
    return stack(
        *(
            long_table(
                member=member, phase=phase, weeks=weeks, **_scores(test, member, phase, rows)
            )
            for member in test.scores
            for phase in get_args(Phase)
        )
    )


def _past(test: Backtest, panel: RegionPanel, origins: Dates) -> Table:
    rows, origin, horizon = panel.rows, origins[:, None, None], np.array(HORIZONS)
    ends = ranges(test.quantiles[:, rows])
    return long_table(
        region=panel.names[rows, None],
        origin=origin,
        horizon=horizon,
        target_end=origin + 7 * horizon,
        observed=test.observed[:, rows],
        **{name: ends[name] for name in ("median", "lower", "upper")},
        wis=test.scores[DEFAULT].wis[:, rows],
        no_change_wis=test.scores[BASELINE].wis[:, rows],
        pooled=panel.seen.pooled[rows, None],
    )


BACKTEST = Analysis(
    id="backtest",
    kind="estimate",
    parameters=BacktestParameters,
    compute=compute,
    citation="nishiura",
    family="rt",
    resolve=resolve,
    reads=("cases", "sentinel"),
    background=True,
)
