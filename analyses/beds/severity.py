"""`severity`: the share of cases who became severe or were admitted, by age and period."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from typing import Annotated, Any

import numpy as np

from mitooshi.analyses.beds.age_groups import Group, age_groups
from mitooshi.analyses.beds.incidence import AgeMix, Incidence, find_age_mix
from mitooshi.analyses.beds.selection import definition_choice, resolve_census
from mitooshi.analyses.beds.stored_severity import stored_rates
from mitooshi.analyses.beds.wording import definition_note
from mitooshi.analyses.core import (
    Analysis,
    Choice,
    Context,
    Day,
    Domain,
    Integer,
    Resolved,
    Result,
    Several,
    Table,
    known,
    long_table,
    stack,
    where,
)
from mitooshi.analyses.inputs import Census, Count, Snapshot, data_used, place_names
from mitooshi.analyses.shared.selection import CaseParameters
from mitooshi.analyses.shared.wording import place_with_disease
from mitooshi.datasets.table import ALL, UNNAMED, Dates
from mitooshi.errors import InputError, MissingDataError
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import UNKNOWN, significant
from mitooshi.models.beds.course import HOSPITAL, INTUBATION
from mitooshi.models.beds.severity import fit_rates
from mitooshi.models.renewal import trailing_sum

_OUTCOMES = ("severe", "hospitalised", "admissions")
_PERIOD_DAYS, _SHORTEST_PERIOD_DAYS, _LONGEST_DAYS = 28, 7, 1200
# The last week's onsets are extrapolated, so the last period has one week more.
_LAST_PERIOD_DAYS = _PERIOD_DAYS + 7
# Until then, some of those in beds fell ill before the case counts begin.
_RUN_IN_DAYS = 42
_MOST_BREAKS = 20
# An interval that spans a factor of ten gives no rate, and at best a low upper bound.
_WIDEST, _USEFUL_BOUND, _POOR_MISFIT = 10, 0.1, 0.5


class SeverityParameters(CaseParameters):
    outcome: Annotated[str | None, Choice(_OUTCOMES, source="data")] = None
    severe_definition: Annotated[str, definition_choice({"outcome": ("severe",)})] = "auto"
    breaks: Annotated[
        tuple[date, ...] | None, Several(Day(), _MOST_BREAKS, belongs_to=("series",))
    ] = None
    start: Annotated[date | None, Day(place="advanced")] = None
    draws: Annotated[int, Integer(100, 2000, step=100, place="advanced")] = 1000
    random_seed: Annotated[int, Integer(0, 2**32 - 1, place="advanced")] = 1


@dataclass(frozen=True)
class _Periods:
    """The census is fitted from `start` to `end`. The first period takes all earlier onsets too."""

    start: date
    breaks: tuple[date, ...]
    end: date

    def columns(self) -> Table:
        ends = [*(day - timedelta(days=1) for day in self.breaks), self.end]
        days = np.array([[self.start, *self.breaks], ends], dtype="datetime64[D]")
        return {"start": days[0], "end": days[1]}


def resolve(p: SeverityParameters, data: Snapshot) -> Resolved[SeverityParameters]:
    p, domains = resolve_census(p, data)
    held = list(filter(p.select(data).census.covering, _OUTCOMES))
    if not held:
        place = place_names(p.region)
        raise MissingDataError(message("severity.error.no_census", place=place), "dataset")
    if p.outcome and p.outcome not in held:
        what = message(f"hospitals.column.{p.outcome}")
        raise InputError(message("severity.error.outcome", what=what), "outcome")
    return p.replace(outcome=p.outcome or held[0]), domains | {"outcome": Domain(held[0])}


def compute(p: SeverityParameters, context: Context) -> Result:
    data, counts = context.data, context.data.counts
    count, daily = _count(p, data.census), Incidence.of(data.cases)
    periods = _periods(p, count, daily.dates[0].item())
    admissions, mix = data.census.latest("admissions"), find_age_mix(data)
    groups, rng = age_groups(count, daily, mix, count.day), np.random.default_rng(p.random_seed)
    fits = [_fit(group, count, periods, p.draws, rng) for group in groups]
    tables = {name: stack(*(fit[name] for fit in fits)) for name in fits[0]}
    if admissions:
        tables["admissions"] = _admissions(admissions, daily, mix, periods.start)
    if len(groups) == 1 and p.outcome == "severe" and counts.origin != "sample":
        tables["stored_rates"] = stored_rates()
    used = [part.records for part in (count, admissions) if part]
    by_age = len(groups) > 1 or (admissions and (tables["admissions"]["age"] != ALL).any())
    used += [mix.records] if mix and by_age else []
    summary = _summary(count, tables)
    notes = (*daily.notes, *data.census.fault_notes(), *data.cases.notes(*used))
    warnings = (*_warnings(p, count, tables), *notes)
    tables["rates"] = _as_shares(tables["rates"])
    return Result(
        _answer(p, summary), summary, tables, warnings, data_used([counts, *used], data.day)
    )


def _count(p: SeverityParameters, census: Census) -> Count:
    outcome = p.outcome or ""
    for family in census.definitions(p.severe_definition) if outcome == "severe" else ("auto",):
        if count := census.latest(outcome, census.sources(outcome, family)):
            return count
    if outcome == "severe" and (conflict := next(census.fault_notes(), None)):
        raise InputError(conflict, "severe_definition")
    at_fault = "severe_definition" if census.latest(outcome) else "as_of"
    what = message(f"hospitals.column.{outcome}")
    raise InputError(message(f"severity.error.{at_fault}", what=what, day=census.day), at_fault)


def _periods(p: SeverityParameters, count: Count, first_case: date) -> _Periods:
    """By default from the start of the month half a year back, in periods of four weeks."""
    end = count.day
    start = (np.datetime64(end, "M") - 6).astype("datetime64[D]").item()
    if p.breaks:
        start = min(start, p.breaks[0] - timedelta(days=_PERIOD_DAYS))
    first_count = count.records.dates[np.isfinite(count.curve)][0].item()
    run_in = min(first_case + timedelta(days=_RUN_IN_DAYS), end - timedelta(_SHORTEST_PERIOD_DAYS))
    start = max(p.start or max(start, run_in), first_count, first_case)
    if not 0 <= (end - start).days <= _LONGEST_DAYS:
        cause = message("severity.error.start", end=end, days=_LONGEST_DAYS)
        raise InputError(cause, "start" if p.start else "breaks" if p.breaks else "as_of")
    if p.breaks is None:
        back = range(_LAST_PERIOD_DAYS, (end - start).days - 14, _PERIOD_DAYS)[:_MOST_BREAKS]
        return _Periods(start, tuple(end - timedelta(days) for days in reversed(back)), end)
    if any((b - a).days < _SHORTEST_PERIOD_DAYS for a, b in pairwise((start, *p.breaks, end))):
        cause = message("severity.error.breaks", start=start, end=end, days=_SHORTEST_PERIOD_DAYS)
        raise InputError(cause, "breaks")
    return _Periods(start, p.breaks, end)


def _fit(
    group: Group, count: Count, periods: _Periods, draws: int, rng: np.random.Generator
) -> dict[str, Table]:
    course = INTUBATION if count.measure == "severe" else HOSPITAL
    # An admission is counted once, in its day or its week.
    staying = np.ones(count.records.step_days) if count.measure == "admissions" else course.staying
    shown = group.dates >= np.datetime64(periods.start)
    breaks = np.searchsorted(group.dates, np.array(periods.breaks, dtype="datetime64[D]"))
    census = np.where(shown, group.counted, np.nan)
    fit = fit_rates(group.onsets, census, breaks, course.delay_pmf, staying)
    lower, upper = np.quantile(fit.bootstrap(draws, rng), [0.025, 0.975], axis=0)
    # Nobody is drawn where the fit is zero, so the draws say nothing of how high it could be.
    upper = np.where(fit.rates == 0, np.nan, upper)
    limits = {"rate": fit.rates, "lower": lower, "upper": upper}
    curves = {"date": group.dates[shown], "counted": census[shown], "fitted": fit.fitted[shown]}
    return {
        "rates": long_table(age=group.age, **periods.columns(), **limits),
        "fit": long_table(age=group.age, **curves),
    }


def _admissions(count: Count, daily: Incidence, mix: AgeMix | None, start: date) -> Table:
    """Each week's admissions, and their share of the cases that were due to be admitted then."""

    def rows(group: Group) -> Table:
        weekly = count.records.step_days == 7
        admitted = group.counted if weekly else trailing_sum(group.counted, 7)
        due = trailing_sum(HOSPITAL.entries(group.onsets), 7)
        dates: Dates = group.dates
        ends = np.flatnonzero(dates >= np.datetime64(start))[::-7][::-1]
        rate = admitted[ends] / np.where(due[ends] >= 1, due[ends], np.nan)
        return long_table(
            age=group.age, date=dates[ends], admissions=admitted[ends], cases=due[ends], rate=rate
        )

    return stack(*map(rows, age_groups(count, daily, mix, count.day)))


def _summary(count: Count, tables: dict[str, Table]) -> dict[str, Any]:
    fitted, fit = where(tables["rates"], age=ALL), where(tables["fit"], age=ALL)
    rates = _as_shares(fitted)
    both = np.isfinite(fit["counted"] + fit["fitted"])
    missed, counted = np.abs(fit["counted"] - fit["fitted"])[both].sum(), fit["counted"][both].sum()
    misfit = float(missed / counted) if counted else None
    return {
        "verdict": _verdict(fitted, misfit),
        "start": rates["start"][-1].item(),
        "end": rates["end"][-1].item(),
        **{name: known(rates[name][-1]) for name in ("rate", "lower", "upper")},
        "previous_rate": known(rates["rate"][-2]) if len(rates["rate"]) > 1 else None,
        "misfit": misfit,
        "severe_definition": count.records.severe_definition if count.measure == "severe" else None,
    }


def _as_shares(rates: Table) -> Table:
    """A fit that needs more patients than there were cases has found no share."""
    impossible = rates["rate"] > 1
    ends = ("rate", "lower", "upper")
    return {**rates, **{n: np.where(impossible, np.nan, np.minimum(rates[n], 1)) for n in ends}}


def _verdict(rates: Table, misfit: float | None) -> str:
    """What the latest period's estimate is good for."""
    rate, lower, upper = (rates[name][-1] for name in ("rate", "lower", "upper"))
    if np.isnan(rate) or not rate:
        return "unknown" if rate else "zero"
    if upper > _WIDEST * lower:
        return "bound" if upper <= _USEFUL_BOUND else "unknown"
    return "impossible" if rate > 1 else "misfit" if (misfit or 0) > _POOR_MISFIT else "rate"


def rate_text(share: float | None) -> str:
    """Two digits, which is all that these rates are good for."""
    return UNKNOWN if share is None else f"{significant(100 * share, 2)}%"


def _answer(p: SeverityParameters, summary: dict[str, Any]) -> Message:
    return message(
        f"severity.answer.{summary['verdict']}",
        place=place_with_disease(p.series or UNNAMED, p.region or ()),
        misfit=f"{summary['misfit'] or 0:.0%}",
        start=summary["start"],
        end=summary["end"],
        what=message("severity.became." + ("severe" if p.outcome == "severe" else "admitted")),
        **{name: rate_text(summary[name]) for name in ("rate", "lower", "upper")},
    )


def _warnings(p: SeverityParameters, count: Count, tables: dict[str, Table]) -> Iterator[Message]:
    rates = tables["rates"]
    if count.measure == "severe":
        yield definition_note(count.records.severe_definition, p.region or ())
    if (rates["rate"] > 1).any():
        yield message("severity.warning.above_one")
    if (np.isnan(rates["rate"]) | (rates["rate"] == 0)).any():
        yield message("severity.warning.few")
    if (rates["age"] == ALL).all():
        yield message("severity.warning." + ("stored" if "stored_rates" in tables else "no_ages"))
    yield message("severity.warning.interval")
    if count.measure != "severe":
        yield message("severity.warning.policy")


SEVERITY = Analysis(
    id="severity",
    kind="estimate",
    parameters=SeverityParameters,
    compute=compute,
    citation="nishiura",
    family="hospitals",
    resolve=resolve,
    reads=("cases", "cases_by_age", "census"),
)
