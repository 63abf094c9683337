"""`week-ratio`: cases over those of a week before, and where a steady ratio would lead."""

from typing import Annotated, Any

import numpy as np

from mitooshi.analyses.core import (
    Analysis,
    Choice,
    Context,
    Domain,
    Integer,
    Number,
    Preset,
    Resolved,
    Result,
    Several,
    Switch,
    Table,
    known,
    long_table,
)
from mitooshi.analyses.inputs import FRESH_DAYS, Cases, Snapshot
from mitooshi.analyses.rt.growth import weekly_growth
from mitooshi.analyses.rt.parameters import EditionParameters, Span, resolve_counts
from mitooshi.analyses.rt.wording import (
    amount,
    closure_provisos,
    file_warnings,
    later_table,
    site_facts,
    subject,
)
from mitooshi.analyses.shared.wording import with_provisos
from mitooshi.datasets.records import Records
from mitooshi.errors import MissingDataError
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import fixed
from mitooshi.models.arrays import ONE_DAY, Floats
from mitooshi.models.pathogens import PATHOGENS
from mitooshi.models.renewal import trailing_sum
from mitooshi.models.rt.estimate import MINIMUM_CASES
from mitooshi.models.rt.week_ratio import project_week_ratio, week_ratio

_PRESETS = {"june": {"ratios": (1.1, 1.2, 1.3)}, "august": {"ratios": (0.8, 0.95, 1.1)}}


class WeekRatioParameters(EditionParameters):
    preset: Annotated[str | None, Preset(_PRESETS, source="nishiura", specialist=True)] = None
    ratios: Annotated[tuple[float, ...], Several(Number(0.01, 10), 6, source="nishiura")] = (
        0.8,
        0.95,
        1.1,
    )
    weeks: Annotated[int, Integer(1, 12, step=1, unit="weeks")] = 4
    # A ratio needs no delays, so this is only handed on to the next tab.
    pathogen: Annotated[
        str | None, Choice(tuple(PATHOGENS), place="link", carried=True, source="data")
    ] = None
    span: Span = "quarter"
    log: Annotated[bool, Switch(place="charts")] = False


def resolve(p: WeekRatioParameters, data: Snapshot) -> Resolved[WeekRatioParameters]:
    p, domains = resolve_counts(p, data)
    return p, domains | {"preset": Domain(None)}


def compute(p: WeekRatioParameters, context: Context) -> Result:
    seen = p.reported(context.data.cases)
    cases, at, weeks = seen.complete[0], seen.latest, seen.last_two_weeks
    by_day, by_week = (week_ratio(curve, seen.step_days) for curve in (cases, seen.week[0]))
    summary = {
        "date": seen.dates[at].item(),
        "ratio": known(by_day.ratio[at]),
        "week_ratio": known(by_week.ratio[at]),
        "acceleration": known(by_week.acceleration[at]),
        **{name: known(seen.per_site(totals)[0]) for name, totals in weeks.items()},
        **site_facts(seen),
        "step_days": seen.step_days,
    }
    tables: dict[str, Table] = {
        "ratio": {
            "date": seen.dates,
            "ratio": by_day.ratio,
            "acceleration": by_day.acceleration,
            "week_ratio": by_week.ratio,
            "week_acceleration": by_week.acceleration,
            "cases": seen.per_site(seen.complete)[0],
        },
        "projection": _projection(p, seen, np.array(list(dict.fromkeys(p.ratios)))),
        "continued": _projection(p, seen, by_week.ratio[at : at + 1]),
    }
    if (later := later_table(context.data.hindsight.cases, seen.last_day, 7 * p.weeks))[
        "date"
    ].size:
        tables["later"] = later
    warnings = [*file_warnings(seen), *seen.fault_notes(repaired=False)]
    if few := any(totals[0] < MINIMUM_CASES for totals in weeks.values()):
        warnings.append(message("week-ratio.warning.few"))
    used = _add_ages(context.data, seen, tables, warnings)
    warnings.append(message("week-ratio.warning.arithmetic"))
    answer = _answer(seen, summary, few)
    return Result(answer, summary, tables, tuple(warnings), seen.used(*used))


def _projection(p: WeekRatioParameters, seen: Cases, ratios: Floats) -> Table:
    cases = project_week_ratio(seen.per_site(seen.complete)[0], ratios, p.weeks, seen.step_days)
    dates = seen.dates[-1] + seen.step_days * np.arange(1, cases.shape[-1] + 1)
    return long_table(date=dates, ratio=ratios[:, None], cases=cases)


def _add_ages(
    data: Snapshot, seen: Cases, tables: dict[str, Table], warnings: list[Message]
) -> list[Records]:
    """Add the table by age where the same source has one for these days. Returns what it used."""
    if seen.sites is not None:  # Those would be counts, beside figures per site.
        return []
    records = data.select(day=seen.last_day).cases_by_age()
    if records is None or records.origin != seen.source.origin:
        return []
    try:
        bands, dates = records.by_age("cases", data.place), records.dates
    except MissingDataError:
        return []
    if not dates.size or dates[-1] < seen.dates[-1] - FRESH_DAYS * ONE_DAY:
        first, last = records.hindsight.dates[[0, -1]].tolist()
        warnings.append(message("week-ratio.warning.no_ages", first=first, last=last))
        return []
    steps = 7 // records.step_days
    weeks = np.s_[..., (len(dates) - 1) % steps :: steps]
    cases = trailing_sum(np.array(list(bands.values())), steps)[weeks]
    ratios = week_ratio(cases, 7)
    tables["ages"] = long_table(
        age=np.array(list(bands))[:, None],
        date=dates[weeks],
        cases=cases,
        ratio=ratios.ratio,
        acceleration=ratios.acceleration,
    )
    return [records]


def _answer(seen: Cases, summary: dict[str, Any], few: bool) -> Message:
    about = {"place": subject(seen), "day": summary["date"]}
    compared = np.s_[max(seen.latest + 1 - 2 * seen.steps_per_week, 0) : seen.latest + 1]
    dates, reported = seen.dates[compared], seen.cases[0, compared]
    if (missing := dates[np.isnan(reported)]).size:
        days = {"number": missing.size, "first": missing[0].item(), "last": missing[-1].item()}
        return message("week-ratio.answer.missing", **days, **about)
    if summary["week_ratio"] is None:
        return message("week-ratio.answer.none", **about)
    cases, before = (amount(summary[f"cases_{which}_week"], summary) for which in ("this", "last"))
    about |= {"cases": cases, "before": before}
    if (faulty := dates[np.isnan(seen.screened[0, compared])]).size:
        mended = weekly_growth(seen).latest()["rt"]
        key = "week-ratio.answer." + ("faulty" if mended is None else "mended")
        return message(key, days=faulty[-3:].tolist(), ratio=fixed(mended), **about)
    key = "sentinel.week_ratio" if summary["per_site"] else "week-ratio.answer.ratio"
    answer = message(key, ratio=fixed(summary["week_ratio"]), **about)
    provisos = [message("subject.few_cases")] if few else closure_provisos(seen)
    return with_provisos(answer, *provisos)


WEEK_RATIO = Analysis(
    id="week-ratio",
    kind="projection",
    parameters=WeekRatioParameters,
    compute=compute,
    citation="nishiura",
    family="rt",
    resolve=resolve,
    reads=("cases", "cases_by_age", "sentinel"),
)
