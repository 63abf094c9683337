"""`rt`: the effective reproduction number of one region, as it could be known on a day."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Annotated, Any

import numpy as np

from analyses.core import Analysis, Choice, Context, Domain, Preset, Result, Table, known
from analyses.days import on_dates
from analyses.rt.counts import LATER_DAYS, Counts, fault_warnings, file_warnings, later_steps, load
from analyses.rt.growth import growth_answer, growth_summary, growth_table, weekly_growth
from analyses.rt.methods import BY_INFECTION, REASONS, Estimated, MethodParameters, estimate
from analyses.rt.parameters import Domains, Span, resolve_counts, resolve_delays, resolve_edition
from analyses.rt.published import PRESETS, measures, printed, published_result
from datasets import sample
from datasets.cases import CaseCounts
from datasets.library import Library
from datasets.regions import region_label
from errors import InputError
from locales import Message, message
from locales.numbers import fixed

_MINISTRY = "covid-19-daily"
_HINDSIGHT_DAYS = 28


class RtParameters(MethodParameters):
    preset: Annotated[str | None, Preset(PRESETS, source="nishiura")] = None
    dated_by: Annotated[
        str, Choice(("auto", "report", "onset"), place="advanced", rebuilds=True)
    ] = "auto"
    span: Span = "half_year"

    def counts(self, library: Library) -> CaseCounts:
        if self.dated_by == "onset":
            return library.cases(self.dataset or (), self.series, "onset")
        reports = super().counts(library)
        if self.dated_by == "report" or self.method != "infectiousness":
            return reports
        try:
            onsets = library.cases(self.dataset or (), self.series, "onset")
            onsets.total(self.region or ())
        except InputError:
            return reports
        covered = onsets.dates[0] <= np.datetime64(self.as_of) <= onsets.dates[-1]
        return onsets if covered else reports


def resolve(p: RtParameters, library: Library) -> tuple[RtParameters, Domains]:
    domains = {"preset": Domain(None)}
    if _has_only_the_slides(p, library):
        day = PRESETS[str(p.preset)]["as_of"]
        domains |= {
            "series": Domain(None),
            "region": Domain(p.region, {"Tokyo": region_label("Tokyo")}),
            "as_of": Domain(day, days=(day - timedelta(1), day)),
        }
        return resolve_delays(p, domains)
    # The regions and days on offer must not change with the method.
    fixed_dating = p.but(dated_by="report") if p.dated_by == "auto" else p
    resolved, found = resolve_counts(fixed_dating, library)
    p, domains = resolved.but(dated_by=p.dated_by), domains | found
    if (counts := p.counts(library)).dated_by == "onset":
        p, domains = resolve_edition(p, domains, counts.edition)
    return resolve_delays(p, domains)


def compute(p: RtParameters, context: Context) -> Result:
    if p.series is None:  # `resolve` found no data.
        return published_result(str(p.preset))
    seen, whole = load(p, context.library)
    estimated = estimate(p, seen)
    tables = _tables(estimated, seen) | _what_happened(p, seen, whole)
    if seen.source.origin == "sample" and seen.sites is None:
        days = sample.DATES[seen.dates[-1] + LATER_DAYS >= sample.DATES]
        tables["truth"] = {"date": days, "true_rt": sample.true_rt(p.region or ())[: len(days)]}
    if p.series == _MINISTRY and p.region == ("Tokyo",):
        tables["measures"] = measures(seen.last_day)
    if p.preset and p.series == _MINISTRY and p.as_of == PRESETS[p.preset]["as_of"]:
        tables["published"] = _beside_published(p, context.library)
    summary = _summary(p, estimated, seen)
    answer = _answer(p, summary, seen.subject(p.region))
    if p.si_mean is None or seen.sites is not None:
        growth = weekly_growth(seen)
        tables["growth"] = growth_table(growth)
        summary |= growth_summary(growth)
        if p.si_mean is None:
            answer = growth_answer(growth, seen.subject(p.region))
    return Result(answer, summary, tables, tuple(_warnings(p, seen)), seen.used())


def _has_only_the_slides(p: RtParameters, library: Library) -> bool:
    """A preset, on a server with no counts, in a link that asks for nothing that needs them."""
    if not p.preset or p.dataset or p.series:
        return False
    untouched = all(getattr(p, name) == value for name, value in PRESETS[p.preset].items())
    return untouched and (library.cases().origin == "sample" or library.cases().sites is not None)


def _tables(estimated: Estimated, seen: Counts) -> dict[str, Table]:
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


def _what_happened(p: RtParameters, seen: Counts, whole: Counts) -> dict[str, Table]:
    """The later counts, and Rt around `as_of` as the whole file shows it."""
    if len(whole.dates) == len(seen.dates):
        return {}
    later, hindsight, day = later_steps(seen, whole), estimate(p, whole), seen.dates[-1]
    near = (hindsight.dates > day - _HINDSIGHT_DAYS) & (hindsight.dates <= day + LATER_DAYS)
    near &= ~hindsight.provisional
    return {
        "later": {"date": whole.dates[later], "cases": whole.per_site(whole.cases)[0, later]},
        "later_rt": {"date": hindsight.dates[near], "rt": hindsight.found.rt[0, near]},
    }


def _beside_published(p: RtParameters, library: Library) -> Table:
    """Each printed figure, and ours by the same method for the same days."""
    table, ours = printed(str(p.preset)), []
    for region, method, start, end in zip(*list(table.values())[:4], strict=True):
        days = np.arange(start, end + 1)
        # Intervals are counted back from `as_of`, so one of them must end on `end`.
        weeks = (np.datetime64(p.as_of) - end).astype(int) // len(days)
        last = (end + weeks * len(days)).item() if method == "infectiousness" else p.as_of
        same = p.but(region=(region,), method=method, window=len(days), as_of=last, dated_by="auto")
        try:
            found = estimate(same, load(same, library)[0])
            ours.append(on_dates(found.dates, found.found.rt[0], days).mean())
        except InputError:
            ours.append(np.nan)
    return {**table, "ours": np.array(ours)}


def _summary(p: RtParameters, estimated: Estimated, seen: Counts) -> dict[str, Any]:
    summary, means = estimated.latest(), estimated.week_mean
    span = p.window if p.method == "infectiousness" else 1
    return summary | {
        "start": summary["date"] - timedelta(span - 1),
        "week_mean": None if means is None else known(means[0, estimated.settled]),
        **{name: known(seen.per_site(cases)[0]) for name, cases in seen.last_two_weeks.items()},
        **seen.site_facts,
        "week_end": seen.dates[seen.latest].item(),
        "step_days": seen.step_days,
        "dated_by": seen.source.dated_by,
    }


def _answer(p: RtParameters, summary: dict[str, Any], place: object) -> Message:
    about = {"place": place, "day": summary["date"]}
    if summary["rt"] is None:
        return message("rt.answer.none", reason=message(f"rt.reason.{summary['reason']}"), **about)
    figures = {name: fixed(summary[name]) for name in ("rt", "lower", "upper")}
    return message(f"rt.answer.{summary['trend']}", delays=p.delays_label(), **about, **figures)


def _warnings(p: RtParameters, seen: Counts) -> Iterator[Message]:
    yield from file_warnings(seen)
    yield from fault_warnings(seen, repaired=p.method in BY_INFECTION)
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
