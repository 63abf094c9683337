"""`variants`: a variant's share, its growth, and when it takes over."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Annotated, Any

import numpy as np

from mitooshi.analyses.core import (
    Analysis,
    Context,
    Domain,
    Integer,
    Name,
    Number,
    Resolved,
    Result,
    Table,
    known,
    long_table,
    stack,
)
from mitooshi.analyses.inputs import Cases, Snapshot, data_used
from mitooshi.analyses.inputs.days import on_dates
from mitooshi.analyses.rt.methods import REASONS
from mitooshi.analyses.rt.parameters import DelayParameters, resolve_delays, resolve_edition
from mitooshi.analyses.rt.screening import Screening, day_numbers
from mitooshi.analyses.rt.wording import (
    file_warnings,
)
from mitooshi.analyses.shared.selection import check_as_of, region_domain, region_names
from mitooshi.analyses.shared.wording import disease_and_place
from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.records import Records
from mitooshi.datasets.regions import default_region
from mitooshi.datasets.table import DAILY_COVID, UNNAMED
from mitooshi.errors import InputError, MissingDataError
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import percent
from mitooshi.models.arrays import ONE_DAY, Floats
from mitooshi.models.delays import Gamma
from mitooshi.models.renewal import trailing_sum
from mitooshi.models.rt.counts import daily_from_totals
from mitooshi.models.rt.estimate import MINIMUM_CASES
from mitooshi.models.rt.reporting import correct_truncation
from mitooshi.models.rt.variant_growth import Interval, Takeover, VariantGrowth, variant_growth
from mitooshi.models.rt.variant_rt import variant_rt
from mitooshi.models.rt.variant_share import variant_share

_AHEAD_DAYS = 56
_FARTHEST_DAYS = 730
_WIDEST_SHARE = 0.5


class VariantParameters(DelayParameters):
    variant: Annotated[str | None, Name(rebuilds=True, source="data")] = None
    growth_weeks: Annotated[int, Integer(3, 26, step=1, unit="weeks", marks=(7,))] = 8
    screening_delay: Annotated[float, Number(0.5, 30, step=0.5, unit="days", place="advanced")] = (
        7.0
    )

    def screening(self, data: Snapshot) -> Records:
        return self.select(data).require("positive", self.variant)[0]


def resolve(p: VariantParameters, data: Snapshot) -> Resolved[VariantParameters]:
    records = p.screening(data)
    if not p.dataset and records.origin != "upload":
        p = p.replace(dataset=(records.origin,))
    counts = _cases(p, data)
    own_cases = counts is not None and counts.origin == "upload" and records.origin != "upload"
    usual = default_region(counts.regions if counts and own_cases else records.regions)
    p = p.replace(region=p.region or (usual,))
    records = p.screening(data)
    records.curve("tested", p.region or ())  # Refuses a real region on the sample.
    first, last = records.dates[[0, -1]].tolist()
    latest = max(last, counts.dates[-1].item()) if counts else last
    check_as_of(p.as_of, first, latest)
    if counts and first <= counts.dates[-1].item() < last:
        last = counts.dates[-1].item()
    variants = {
        held.series: message("origin.sample") if held.origin == "sample" else held.series
        for held in p.select(data).select(place=()).require("positive")
    }
    domains = {
        "series": Domain(counts and counts.series),
        "variant": Domain(records.series, variants),
        "region": region_domain(records.regions, usual),
        "as_of": Domain(last, days=(first, max(last, p.as_of or last))),
    }
    p = p.replace(
        series=counts and counts.series,
        variant=records.series,
        region=region_names(p.region or (), records.regions),
        as_of=p.as_of or last,
    )
    # One date cannot stand for two files' editions, unless the user says that it does.
    if p.edition or not (counts and counts.dated_by == "onset"):
        p, domains = resolve_edition(p, domains, first, records.edition)
    return resolve_delays(p, domains)


def compute(p: VariantParameters, context: Context) -> Result:
    records, pmf = p.screening(context.data), p.delays().serial_interval_pmf
    screened = Screening.of(records, context.data.place)
    seen = _counts(p, context.data)
    cases = _cases_in_periods(screened, seen)
    tables = {"share": _share(p, screened, cases, p.edition or records.edition)}
    takeover, phase = screened.takeover(pmf), _first_phase(screened, p.growth_weeks)
    tested, positive, middles = screened.tested, screened.positive, screened.middles
    growth = variant_growth(middles[phase], tested[phase], positive[phase], cases[phase], pmf)
    tables |= _fits(screened, takeover, growth, phase)
    if seen:
        tables["rt"] = _rt(p, screened, seen)
    if (later := _later(p, records.hindsight)) is not None:
        tables["later"] = later
    summary = _summary(tables, takeover, growth)
    warnings = (*records.notes, *_warnings(p, summary, seen, records))
    used = seen.used(records) if seen else data_used([records], summary["date"])
    return Result(_answer(p, summary, records, seen), summary, tables, warnings, used)


def _cases(p: VariantParameters, data: Snapshot) -> CaseCounts | None:
    """The share needs no case counts, so only those that a link names must be there."""
    try:
        return p.select(data).counts
    except MissingDataError:
        if p.series:
            raise
        return None


def _counts(p: VariantParameters, data: Snapshot) -> Cases | None:
    try:
        seen = p.reported(data.cases)
    except InputError:
        return None
    return seen if seen.dates.size else None


def _cases_in_periods(screened: Screening, seen: Cases | None) -> Floats:
    if seen is None or seen.sites is not None:  # Sentinel counts are not all cases.
        return np.full(len(screened.dates), np.nan)
    cases = seen.completed(seen.repaired)[0]
    daily = cases if seen.step_days == 1 else daily_from_totals(cases, seen.step_days)
    return on_dates(seen.days, trailing_sum(daily, screened.step_days), screened.dates).round(6)


def _share(p: VariantParameters, screened: Screening, cases: Floats, edition: date) -> Table:
    found = variant_share(screened.tested, screened.positive, cases)
    delay, lag = Gamma(2.0, p.screening_delay / 2), (edition - screened.dates[-1].item()).days
    return {
        "date": screened.dates,
        "share": found.share.centre,
        "lower": found.share.lower,
        "upper": found.share.upper,
        "tested": screened.tested,
        "positive": screened.positive,
        "positive_corrected": correct_truncation(screened.positive, delay, lag, screened.step_days),
        "cases": cases,
        "variant_cases": found.cases.centre,
        "variant_cases_lower": found.cases.lower,
        "variant_cases_upper": found.cases.upper,
    }


def _first_phase(screened: Screening, weeks: int) -> slice:
    """The last weeks up to the variant's becoming the majority, after which it grows as all do."""
    share = screened.positive / np.where(screened.tested >= MINIMUM_CASES, screened.tested, np.nan)
    passed = (share >= 0.5) & (np.cumsum(share < 0.5) > 0)
    end = int(np.argmax(passed)) + 1 if passed.any() else len(share)
    return slice(max(end - weeks * 7 // screened.step_days, 0), end)


def _fits(
    screened: Screening, takeover: Takeover | None, growth: VariantGrowth | None, phase: slice
) -> dict[str, Table]:
    """Each curve is dated like the periods, by their last day, so that it runs through them."""
    tables, half = {}, (screened.step_days - 1) / 2
    if takeover:
        days = np.arange(
            screened.dates[0], screened.dates[takeover.used][-1] + (_AHEAD_DAYS + 1) * ONE_DAY
        )
        fit = takeover.share_at(day_numbers(days) - half)
        tables["logistic"] = long_table(
            date=days, share=fit.centre, lower=fit.lower, upper=fit.upper
        )
    if growth:
        fit = growth.cases_at(screened.middles[phase])
        tables["growth"] = long_table(
            date=screened.dates[phase], variant_cases=fit.centre, lower=fit.lower, upper=fit.upper
        )
    return tables


def _rt(p: VariantParameters, screened: Screening, seen: Cases) -> Table:
    found = variant_rt(
        seen.completed(seen.repaired)[0],
        screened.middles - day_numbers(seen.days)[0],
        screened.tested,
        screened.positive,
        *p.serial_interval,
        step_days=seen.step_days,
    )
    kept = ~np.isnan(found.share)
    return stack(
        *(
            long_table(
                part=name,
                date=seen.dates[kept],
                **{end: getattr(part, end)[kept] for end in ("rt", "lower", "upper")},
                reason=REASONS[part.withheld[kept]],
            )
            for name, part in (("variant", found.variant), ("rest", found.rest))
        )
    )


def _later(p: VariantParameters, records: Records) -> Table | None:
    day = np.datetime64(p.as_of)
    later = (records.dates > day) & (records.dates <= day + _AHEAD_DAYS * ONE_DAY)
    tested, positive = (records.curve(n, p.region or ())[later] for n in ("tested", "positive"))
    share = positive / np.where(tested > 0, tested, np.nan)
    return {"date": records.dates[later], "share": share} if later.any() else None


def _summary(
    tables: dict[str, Table], takeover: Takeover | None, growth: VariantGrowth | None
) -> dict[str, Any]:
    share = tables["share"]
    at = np.append(-1, np.flatnonzero(~np.isnan(share["share"])))[-1]
    summary = {"date": share["date"][at].item()}
    summary |= {name: known(share[name][at]) for name in ("share", "lower", "upper")}
    figures = {
        "growth_rate": growth.rate if growth else None,
        "r": growth.r if growth else None,
        "poisson_r": growth.poisson_r if growth else None,
        "advantage": takeover.advantage if takeover else None,
    }
    for name, figure in figures.items():
        summary |= {key: value and known(value) for key, value in _ends(name, figure).items()}
    days = {
        "date_50": takeover.day_50 if takeover else None,
        "date_90": takeover.day_90 if takeover else None,
    }
    for name, figure in days.items():
        summary |= {key: _day(day, summary["date"]) for key, day in _ends(name, figure).items()}
    fitted = tables["growth"]["date"][[0, -1]].tolist() if growth else [None, None]
    return summary | dict(zip(("growth_start", "growth_end"), fitted, strict=True))


def _ends(name: str, figure: Interval | None) -> dict[str, float | None]:
    values = vars(figure).values() if figure else [None] * 3
    return dict(zip((name, f"{name}_lower", f"{name}_upper"), values, strict=True))


def _day(number: float | None, near: date) -> date | None:
    """None for a crossing so far off that it says nothing."""
    if number is None or abs(away := number - (near - date(1970, 1, 1)).days) > _FARTHEST_DAYS:
        return None
    return near + timedelta(round(away))


def _answer(
    p: VariantParameters, summary: dict[str, Any], records: Records, seen: Cases | None
) -> Message:
    series = {"public": DAILY_COVID, "sample": "sample"}.get(records.origin, UNNAMED)
    if seen and seen.source.origin == records.origin:
        series = seen.source.series
    named = "unnamed" if records.series in (UNNAMED, series) else "named"
    about = {
        "place": disease_and_place(series, p.region or ()),
        "variant": message(f"variants.{named}", name=records.series),
        "day": summary["date"],
        "share": percent(summary["share"]),
    }
    return message(f"variants.answer.{_state(summary)}", half=summary["date_50"], **about)


def _state(summary: dict[str, Any]) -> str:
    if summary["share"] is None:
        return "none"
    if summary["upper"] - summary["lower"] > _WIDEST_SHARE:
        return "few"
    if (half := summary["date_50"]) is not None:
        return "passed" if half <= summary["date"] else "ahead"
    if (summary["advantage_upper"] or 1) < 1:
        return "losing"
    return "taken_over" if summary["lower"] > 0.5 else "share"


def _warnings(
    p: VariantParameters, summary: dict[str, Any], seen: Cases | None, records: Records
) -> Iterator[Message]:
    yield from file_warnings(seen) if seen else [message("variants.warning.no_cases")]
    yield from seen.fault_notes() if seen else ()
    yield from p.delay_warnings()
    if summary["advantage"] is None:
        yield message("variants.warning.no_fit")
    edition = p.edition or records.edition
    if p.as_of and edition > p.as_of and records.origin != "sample":
        yield message("variants.warning.revised", edition=edition)
    yield message("variants.warning.sample")


VARIANTS = Analysis(
    id="variants",
    kind="estimate",
    parameters=VariantParameters,
    compute=compute,
    citation="nishiura",
    family="rt",
    resolve=resolve,
    reads=("variants", "cases"),
)
