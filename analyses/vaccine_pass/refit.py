"""The SEIR's calibration for a region and day, with how well it fits."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import lru_cache
from typing import Any

import numpy as np

from mitooshi.analyses.core import Resolved, Table, known, long_table
from mitooshi.analyses.inputs import (
    DataUsed,
    Snapshot,
)
from mitooshi.analyses.inputs.days import on_dates
from mitooshi.analyses.shared.refit import (
    Provenance,
    last_covered,
    resolve_region,
    within,
)
from mitooshi.analyses.shared.wording import place_with_disease
from mitooshi.analyses.vaccine_pass.history import DAYS_NEEDED, PassHistory, read_history, sources
from mitooshi.analyses.vaccine_pass.parameters import PassParameters
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import count, fixed
from mitooshi.models.renewal import trailing_sum
from mitooshi.models.vaccine_pass import TOKYO, Calibration
from mitooshi.models.vaccine_pass.calibration import AGES, MEASURES_START, PROJECTED_DAYS
from mitooshi.models.vaccine_pass.projection import still_severe
from mitooshi.models.vaccine_pass.refit import (
    SevereFit,
    explained,
    fit_cases,
    fit_last_year,
    fit_rollout,
    fit_severe,
)

_POOR_LOG_ERROR, _POOR_R2, _FEW_CASES, _FEW_SEVERE = 0.4, 0.7, 10, 5
_FITTED_TO = ("dataset", "series", "region", "as_of", "population", "random_seed")


@dataclass(frozen=True)
class PassStart:
    """Where a projection starts from, and what a result says of that."""

    place: Calibration
    name: Message | list[Message | str]
    data: DataUsed
    summary: Mapping[str, Any]
    warnings: tuple[Message, ...]
    tables: Mapping[str, Table] = field(default_factory=dict)
    doubt: str | None = None
    """The name of the first reason not to trust a refit."""


def resolve_refit(p: PassParameters, data: Snapshot) -> Resolved[PassParameters]:
    resolved, domains = resolve_region(p, data)
    data = resolved.select(data)
    first = data.counts.period[0] + timedelta(DAYS_NEEDED - 1)
    last = last_covered(data, sources(data))
    as_of, domains["as_of"] = within(p.as_of, first, last, _last_day_to_start(data, last))
    return resolved.replace(as_of=as_of), domains


def _last_day_to_start(data: Snapshot, last: date) -> date:
    """A projection starts from a week's cases, so the default day must end a week with some.

    A user's own file is meant to be read to its end, and is refused if it has none there.
    """
    if data.counts.origin == "upload":
        return last
    seen = data.select(day=last).cases
    started = seen.dates[trailing_sum(seen.repaired[0], seen.steps_per_week) > 0]
    return last if not started.size or started[-1] == seen.dates[-1] else started[-1].item()


def refitted(p: PassParameters, data: Snapshot) -> PassStart:
    """Kept, so that moving a slider does not fit again."""
    fitted_to = PassParameters().replace(**{name: getattr(p, name) for name in _FITTED_TO})
    return _refitted(fitted_to, data, data.version)


@lru_cache(maxsize=16)
def _refitted(p: PassParameters, data: Snapshot, _: str) -> PassStart:
    data, used = data.select(day=data.cases.last_day), Provenance()
    history = read_history(data, used, p.population)
    rollout = TOKYO.rollout if history.coverage is None else fit_rollout(history.coverage)
    rng = np.random.default_rng(p.random_seed)
    fit = fit_cases(history.cases, history.growth, history.inflow, rollout, history.population, rng)
    severe = _severe(history)
    observed = np.full_like(severe.fitted, np.nan) if history.severe is None else history.severe
    place = Calibration(
        last_day=data.day,
        population=tuple(history.population.tolist()),
        cases=tuple(history.cases[:, -1].tolist()),
        exposed=fit.exposed,
        infectious=fit.infectious,
        transmission=fit.transmission,
        growth_response=fit.growth_response,
        growth=float(history.growth[-7:].mean()),
        last_year=fit_last_year(history.last_year),
        rollout=rollout,
        severe=float((severe.fitted if history.severe is None else history.severe)[-1]),
        severe_per_case=severe.per_case,
        severe_stay=severe.stay,
        # The anchors were solved with the slides' day 0, whose little waning falls on day 1.
        waned_at_start=data.day != TOKYO.last_day,
    )
    curves = {
        "date": history.dates,
        "observed_cases": history.cases.sum(axis=0),
        "fitted_cases": fit.fitted.sum(axis=0),
        "observed_severe": observed,
        "fitted_severe": severe.fitted,
    }
    summary = {
        "severe_definition": history.severe_definition,
        "severe_beds": history.severe_beds,
        "fit_log_error": fit.log_error,
        "fit_r2_cases": known(explained(curves["observed_cases"], curves["fitted_cases"])),
        "fit_r2_severe": known(explained(observed, severe.fitted)),
    }
    _record(used, place, history)
    by_age = long_table(
        age=np.array(AGES)[:, None],
        date=history.dates,
        observed_cases=history.cases,
        fitted_cases=fit.fitted,
    )
    tables = {"fit": curves, "fit_by_age": by_age, "inputs": used.table()}
    doubts = tuple(_doubts(place, history, summary))
    summary["poor_fit"] = bool(doubts)
    if not severe.by_age:
        used.warnings.append(message("vaccine-pass.warning.severe_ages"))
    warnings = (*doubts, *_borrowed(used), *_limits(place), *used.notes(data))
    return PassStart(
        place,
        place_with_disease(data.counts.series, data.place),
        used.data_used(data),
        summary,
        warnings,
        tables | _later(data),
        doubts[0].key.rpartition(".")[2] if doubts else None,
    )


def _severe(history: PassHistory) -> SevereFit:
    if history.severe is not None:
        return fit_severe(history.cases, history.severe)
    patients = still_severe(np.array(TOKYO.severe_per_case) @ history.cases, TOKYO.severe_stay)
    return SevereFit(TOKYO.severe_per_case, TOKYO.severe_stay, patients)


def _record(used: Provenance, place: Calibration, history: PassHistory) -> None:
    add = used.add
    add("growth", "data", place.growth)
    add("growth_response", "fitted", place.growth_response)
    for age, value in zip(AGES, place.transmission, strict=True):
        add(f"transmission_{_word(age)}", "fitted", value)
    for age, value in zip(AGES, place.severe_per_case, strict=True):
        add(f"severe_per_case_{_word(age)}", "tokyo" if history.severe is None else "fitted", value)
    add("severe_stay", "tokyo" if history.severe is None else "fitted", place.severe_stay)
    for name in ("mixing", "anchors"):
        add(name, "tokyo")


def _word(age: str) -> str:
    return age.replace("-", "_").replace("+", "_plus")


def _doubts(place: Calibration, history: PassHistory, fit: Mapping[str, Any]) -> Iterator[Message]:
    if fit["fit_log_error"] > _POOR_LOG_ERROR or (fit["fit_r2_cases"] or 0) < _POOR_R2:
        figures = {"error": fixed(fit["fit_log_error"]), "r2": fixed(fit["fit_r2_cases"])}
        yield message("vaccine-pass.warning.poor_fit", **figures)
    if history.severe is not None and history.severe.max() < _FEW_SEVERE:
        yield message("vaccine-pass.warning.few_severe", most=count(history.severe.max()))
    elif history.severe is not None and (fit["fit_r2_severe"] or 0) < _POOR_R2:
        yield message("vaccine-pass.warning.poor_severe_fit", r2=fixed(fit["fit_r2_severe"]))
    if sum(place.cases) < _FEW_CASES:
        yield message("vaccine-pass.warning.few_cases", cases=count(sum(place.cases)))


def _limits(place: Calibration) -> Iterator[Message]:
    if place.growth > 1:
        times = fixed(place.growth ** (MEASURES_START - 1), 1)
        yield message("vaccine-pass.warning.growing", rise=f"{place.growth - 1:.1%}", times=times)
    yield message("vaccine-pass.warning.refit")


def _borrowed(used: Provenance) -> Iterator[Message]:
    lacking = ("population_ages", "case_ages", "rollout", "severe_stay")
    names = [name for name, basis, _ in used.rows if basis == "tokyo" and name in lacking]
    if names:
        labels = [message(f"vaccine-pass.lacking.{name}") for name in names]
        yield message("vaccine-pass.warning.lacking", inputs=labels)


def _later(data: Snapshot) -> dict[str, Table]:
    whole = data.hindsight.cases
    means = trailing_sum(whole.reported[0], whole.steps_per_week) / 7
    dates = whole.after(data.day, PROJECTED_DAYS).dates
    later = {"date": dates, "cases": on_dates(whole.dates, means, dates)}
    return {"what_happened": later} if dates.size else {}
