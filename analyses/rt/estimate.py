"""`rt`: the effective reproduction number of one region, as it could be known on a day."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from typing import Annotated, Any

import numpy as np

from mitooshi.analyses.core import (
    Analysis,
    Choice,
    Context,
    Domain,
    Preset,
    Resolved,
    Result,
    Table,
    known,
)
from mitooshi.analyses.inputs import (
    Cases,
    Snapshot,
)
from mitooshi.analyses.inputs.days import on_dates
from mitooshi.analyses.rt.growth import (
    growth_answer,
    growth_summary,
    growth_table,
    pace_clause,
    weekly_growth,
)
from mitooshi.analyses.rt.imported import local_share
from mitooshi.analyses.rt.methods import (
    REASONS,
    Estimated,
    MethodParameters,
    estimate,
    estimate_what_can_be,
    is_too_wide,
)
from mitooshi.analyses.rt.parameters import Span, resolve_counts, resolve_delays, resolve_edition
from mitooshi.analyses.rt.published import PRESETS, measures, printed, published_result
from mitooshi.analyses.rt.wording import (
    closure_provisos,
    file_warnings,
    later_table,
    site_facts,
    subject,
)
from mitooshi.analyses.shared.wording import with_provisos
from mitooshi.datasets.regions import region_label
from mitooshi.datasets.sample import daily as sample
from mitooshi.errors import InputError
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import fixed
from mitooshi.models.arrays import ONE_DAY

_MINISTRY = "covid-19-daily"
_HINDSIGHT_DAYS = LATER_DAYS = 28
_CLEAR_TURN = 1.2


class RtParameters(MethodParameters):
    preset: Annotated[str | None, Preset(PRESETS, source="nishiura", specialist=True)] = None
    dated_by: Annotated[
        str, Choice(("auto", "report", "onset"), place="advanced", rebuilds=True)
    ] = "auto"
    span: Span = "half_year"

    def dated(self, data: Snapshot) -> Snapshot:
        """By onset if asked for, or if the method needs it and the place and day have it."""
        onsets = data.select(dated_by="onset")
        if self.dated_by == "auto" and self.method == "infectiousness":
            with suppress(InputError):
                onsets.counts.rows(data.place)
                first, last = onsets.counts.period
                return onsets if first <= data.day <= last else data
        return onsets if self.dated_by == "onset" else data


def resolve(p: RtParameters, data: Snapshot) -> Resolved[RtParameters]:
    domains = {"preset": Domain(None)}
    if _has_only_the_slides(p, data):
        day = PRESETS[str(p.preset)]["as_of"]
        domains |= {
            "series": Domain(None),
            "region": Domain(p.region, {"Tokyo": region_label("Tokyo")}),
            "as_of": Domain(day, days=(day - timedelta(1), day)),
        }
        return resolve_delays(p, domains)
    # The regions and days on offer must not change with the method.
    p, found = resolve_counts(p, data.select(dated_by="onset") if p.dated_by == "onset" else data)
    domains |= found
    if (counts := p.dated(p.snapshot(data)).counts).dated_by == "onset":
        p, domains = resolve_edition(p, domains, counts.period[0], counts.edition)
    return resolve_delays(p, domains)


def compute(p: RtParameters, context: Context) -> Result:
    if p.series is None:  # `resolve` found no data.
        return published_result(str(p.preset))
    data = p.dated(context.data)
    seen, whole = p.reported(data.cases), p.reported(data.hindsight.cases)
    asked = p.method
    p, estimated = estimate_what_can_be(p, seen)
    tables = _tables(estimated, seen) | _what_happened(p, seen, whole)
    if seen.source.origin == "sample" and seen.sites is None:
        days = sample.DATES[seen.dates[-1] + LATER_DAYS * ONE_DAY >= sample.DATES]
        tables["truth"] = {"date": days, "true_rt": sample.true_rt(p.region or ())[: len(days)]}
    if p.series == _MINISTRY and p.region == ("Tokyo",):
        tables["measures"] = measures(seen.last_day)
    if p.preset and p.series == _MINISTRY and p.as_of == PRESETS[p.preset]["as_of"]:
        tables["published"] = _beside_published(p, context.data)
    summary = _summary(p, estimated, seen)
    growth = weekly_growth(seen)
    tables["growth"] = growth_table(growth)
    summary |= growth_summary(growth) | {"method": p.method}
    stood_in = p.method != asked
    if p.si_mean is None:
        answer = growth_answer(growth, subject(seen))
        answer = with_provisos(answer, *closure_provisos(seen) if summary["week_ratio"] else ())
    else:
        answer = _answer(p, summary, seen, stood_in)
        answer = with_provisos(answer, *_provisos(summary, growth, seen, stood_in))
    warnings = (*([message("rt.warning.by_count")] if stood_in else []), *_warnings(p, seen))
    return Result(answer, summary, tables, warnings, seen.used())


def _has_only_the_slides(p: RtParameters, data: Snapshot) -> bool:
    """A preset, on a server with no counts, in a link that asks for nothing that needs them."""
    if not p.preset or p.dataset or p.series:
        return False
    untouched = all(getattr(p, name) == value for name, value in PRESETS[p.preset].items())
    return untouched and (data.counts.origin == "sample" or data.counts.sites is not None)


def _tables(estimated: Estimated, seen: Cases) -> dict[str, Table]:
    found = estimated.found
    tables: dict[str, Table] = {
        "rt": {
            "date": estimated.dates,
            "rt": found.rt[0],
            "lower": found.lower[0],
            "upper": found.upper[0],
            "provisional": estimated.provisional,
            "reason": REASONS[found.withheld[0]],
        },
        "cases": {
            "date": seen.dates,
            "cases": seen.per_site(seen.cases)[0],
            "week_mean": seen.per_site(seen.week)[0] / seen.steps_per_week,
        },
    }
    if seen.by_onset:
        tables["cases"] = {**tables["cases"], "corrected": seen.per_site(seen.complete)[0]}
    if estimated.infections is not None:
        infections = seen.per_site(estimated.infections)[0]
        tables["infections"] = {"date": estimated.dates, "infections": infections}
    if seen.sites is not None:
        tables["cases"] = {**tables["cases"], "sites": seen.sites[0]}
    return tables


def _what_happened(p: RtParameters, seen: Cases, whole: Cases) -> dict[str, Table]:
    """The later counts, and Rt around `as_of` as the whole file shows it."""
    if len(whole.dates) == len(seen.dates):
        return {}
    hindsight, day = estimate(p, replace(whole, scale=seen.scale)), seen.dates[-1]
    near = (hindsight.dates > day - _HINDSIGHT_DAYS * ONE_DAY) & (
        hindsight.dates <= day + LATER_DAYS * ONE_DAY
    )
    near &= ~hindsight.provisional
    return {
        "later": later_table(whole, seen.last_day, LATER_DAYS),
        "later_rt": {"date": hindsight.dates[near], "rt": hindsight.found.rt[0, near]},
    }


def _beside_published(p: RtParameters, data: Snapshot) -> Table:
    """Each printed figure, and ours by the same method for the same days."""
    table, ours = printed(str(p.preset)), []
    for region, method, start, end in zip(*list(table.values())[:4], strict=True):
        days = np.arange(start, end + ONE_DAY)
        # Intervals are counted back from `as_of`, so one of them must end on `end`.
        weeks = (np.datetime64(p.as_of) - end).astype(int) // len(days)
        last = (end + weeks * len(days)).item() if method == "infectiousness" else data.day
        same = p.replace(method=method, window=len(days), dated_by="auto")
        try:
            found = estimate(
                same, same.reported(same.dated(data.select(place=(region,), day=last)).cases)
            )
            ours.append(on_dates(found.dates, found.found.rt[0], days).mean())
        except InputError:
            ours.append(np.nan)
    return {**table, "ours": np.array(ours)}


def _summary(p: RtParameters, estimated: Estimated, seen: Cases) -> dict[str, Any]:
    summary, means = estimated.latest(), estimated.week_mean
    span = p.window if p.method == "infectiousness" else 1
    return summary | {
        "start": summary["date"] - timedelta(span - 1),
        "week_mean": None if means is None else known(means[0, estimated.settled]),
        **{name: known(seen.per_site(cases)[0]) for name, cases in seen.last_two_weeks.items()},
        **site_facts(seen),
        "week_end": seen.dates[seen.latest].item(),
        "step_days": seen.step_days,
        "dated_by": seen.source.dated_by,
    }


def _answer(p: RtParameters, summary: dict[str, Any], seen: Cases, stood_in: bool) -> Message:
    about = {"place": subject(seen), "day": summary["date"]}
    if reason := _why_none(summary):
        return message("rt.answer.none", reason=message(f"rt.reason.{reason}"), **about)
    figures = {name: fixed(summary[name]) for name in ("rt", "lower", "upper")}
    delays = p.delays_label()
    delays = message("rt.delays.by_count", delays=delays) if stood_in else delays
    key = "rt.answer" if local_share(seen) is None else "rt.local_answer"
    return message(f"{key}.{summary['trend']}", delays=delays, **about, **figures)


def _why_none(summary: dict[str, Any]) -> str | None:
    if summary["rt"] is None:
        return str(summary["reason"])
    return "too_wide" if is_too_wide(summary["lower"], summary["upper"]) else None


def _provisos(
    summary: dict[str, Any], growth: Estimated, seen: Cases, stood_in: bool
) -> Iterator[Message]:
    """The last week's pace, where there is no settled Rt or the cases have since turned."""
    if (pace := pace_clause(growth)) is None:
        return
    ratio, trends = summary["week_ratio"], {summary["trend"], growth.latest()["trend"]}
    if stood_in or _why_none(summary):
        yield pace
    elif trends == {"rising", "falling"} and max(ratio, 1 / ratio) >= _CLEAR_TURN:
        yield message("rt.pace.since", pace=pace)
    else:
        return
    yield from closure_provisos(seen)


def _warnings(p: RtParameters, seen: Cases) -> Iterator[Message]:
    yield from file_warnings(seen)
    yield from seen.fault_notes()
    yield from p.delay_warnings()
    if p.si_mean is None:
        return
    if p.method == "infectiousness" and not seen.by_onset:
        yield message("rt.warning.no_onsets")
    yield message(f"rt.warning.method.{p.method}")


RT = Analysis(
    id="rt",
    kind="estimate",
    parameters=RtParameters,
    compute=compute,
    citation="nishiura",
    resolve=resolve,
    reads=("cases", "sentinel"),
)
