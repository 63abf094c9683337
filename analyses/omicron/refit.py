"""The projection's start for a region and week, fitted to its data."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from mitooshi.analyses.core import Resolved, Table, known
from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.inputs.days import days_until, spread_over
from mitooshi.analyses.omicron.history import dose_sources, read_history, week_end
from mitooshi.analyses.omicron.parameters import OmicronParameters
from mitooshi.analyses.omicron.start import FEW_CASES, FEW_PATIENTS, OmicronStart
from mitooshi.analyses.shared.refit import (
    Provenance,
    last_covered,
    refuse_unused,
    resolve_region,
    within,
)
from mitooshi.analyses.shared.wording import place_with_disease
from mitooshi.errors import InputError
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import count, fixed
from mitooshi.models.omicron.refit import (
    FITTED_WEEKS,
    HIGHEST_DEATH_RATE,
    History,
    Refit,
    brn_for_spread,
    refit,
)

_WEEKS_NEEDED = FITTED_WEEKS + 4  # Active infections take a month to build up from nothing.
_FAR_APART, _POOR_ERROR, _LEAST_SUSCEPTIBLE = 1.25, 0.5, 0.02


def resolve_refit(p: OmicronParameters, data: Snapshot) -> Resolved[OmicronParameters]:
    resolved, domains = resolve_region(p, data)
    data = resolved.select(data)
    doses = dose_sources(data)
    first = data.counts.period[0] + timedelta(weeks=_WEEKS_NEEDED + 1)
    last = last_covered(data, [doses])
    if p.as_of and p.as_of > last and last < data.counts.period[1]:
        raise InputError(message("omicron.error.doses_ended", day=last), "as_of")
    patients = (
        [records] for name in ("severe", "hospitalised") for records in data.census.covering(name)
    )
    covered = last_covered(data, [doses, data.find("deaths"), *patients])
    usual = week_end(covered, data.counts.step_days)
    as_of, domains["as_of"] = within(p.as_of, first, last, usual)
    if p.match_growth or not doses:
        refuse_unused(p, ["delta_brn"], "omicron.error.brn_follows_growth")
    # With immunity unknown, an assumed BRN would say nothing about growth.
    return resolved.replace(as_of=as_of, match_growth=p.match_growth or not doses), domains


def refitted(p: OmicronParameters, data: Snapshot) -> OmicronStart:
    data = data.select(day=week_end(data.cases.last_day, data.counts.step_days))
    used = Provenance()
    history, definition = read_history(p, data, used)
    fit = refit(history, p.contact_level, p.emergency_contact_level)
    if fit.place.susceptible < _LEAST_SUSCEPTIBLE * history.population:
        raise InputError(message("omicron.error.nobody_left"), "population")
    if fit.place.death_rate >= HIGHEST_DEATH_RATE:
        raise InputError(message("omicron.error.too_many_deaths"), "dataset")
    suggested = known(brn_for_spread(fit.place, fit.recent_spread)) or None
    brn = suggested if p.match_growth else p.delta_brn
    if brn is None:
        raise InputError(message("omicron.error.no_growth"), "match_growth")
    telling = history.cases[-2:].sum() >= FEW_CASES
    far = telling and suggested and max(brn / suggested, suggested / brn) > _FAR_APART
    absent = {name for name, basis, _ in used.rows if basis == "absent"}
    errors = _errors(history, fit)
    summary = {
        "severe_definition": definition,
        "start_day": history.last_day,
        "resident_brn": brn,
        "brn_from_recent_cases": suggested,
        **{f"fit_error_{kind}": error for kind, error in errors.items()},
    }
    _record(used, p, fit, brn, has_deaths="deaths" not in absent)
    doubts = list(_doubts(history, errors))
    summary["poor_fit"] = bool(doubts)
    unfit, provisos = _for_the_answer(doubts, errors)
    summary["unfit"] = unfit is not None
    warnings = [*doubts, *_gaps(history, absent), message("omicron.warning.refit")]
    if far:
        warnings.insert(0, message("omicron.warning.brn", brn=brn, suggested=fixed(suggested, 1)))
    tables = {"fit": _fit_table(history, fit, absent), "inputs": used.table()}
    return OmicronStart(
        fit.place,
        brn,
        place_with_disease(data.counts.series, data.place),
        ("gdp", "deaths_per_day") if "deaths" in absent else ("gdp",),
        summary,
        tables | _later(data, p),
        (*warnings, message("omicron.warning.names"), *used.notes(data)),
        used.data_used(data),
        suggested if far else None,
        unfit,
        provisos,
    )


def _errors(history: History, fit: Refit) -> dict[str, float | None]:
    """Σ|fitted − observed| over Σ observed."""
    observed = {kind: patients[1:] for kind, patients in history.patients.items()}
    return {
        kind: float(abs(fit.fitted[kind] - seen).sum() / seen.sum()) if seen.any() else None
        for kind, seen in observed.items()
    }


def _record(
    used: Provenance, p: OmicronParameters, fit: Refit, brn: float, *, has_deaths: bool
) -> None:
    add, place = used.add, fit.place
    add("susceptible", "fitted", place.susceptible)
    add("active", "fitted", place.active)
    if has_deaths:
        add("death_rate", "fitted", place.death_rate)
    for kind in fit.fitted:
        add(f"{kind}_rate", "fitted", getattr(place, kind).entry_rate)
    add("recent_transmission", "fitted", place.recent_transmission)
    usual = OmicronParameters.defaults()
    if p.match_growth:
        add("resident_brn", "fitted", brn)
    else:
        add("resident_brn", "tokyo" if brn == usual["delta_brn"] else "typed", brn)
    for name in ("contact_level", "emergency_contact_level"):
        add(name, "tokyo" if getattr(p, name) == usual[name] else "typed", getattr(p, name))
    if place.shock:
        add("shock", "tokyo", place.shock)
    for name in ("durations", "efficacy_and_season"):
        add(name, "tokyo")


def _fit_table(history: History, fit: Refit, absent: set[str]) -> Table:
    ends = days_until(history.last_day, 7 * FITTED_WEEKS)[6::7]
    table = {"week_end": ends, "cases": history.cases[-FITTED_WEEKS:]}
    for kind, patients in history.patients.items():
        table |= {
            f"observed_{kind}": patients[1:],
            f"fitted_{kind}": fit.fitted[kind],
            f"{kind}_rate": fit.rates[kind],
            f"mean_{kind}_rate": np.full(FITTED_WEEKS, getattr(fit.place, kind).entry_rate),
        }
    if "deaths" not in absent:
        table |= {
            "deaths": history.deaths[-FITTED_WEEKS:],
            "death_rate": fit.rates["deaths"],
            "mean_death_rate": np.full(FITTED_WEEKS, fit.place.death_rate),
        }
    return table


def _doubts(history: History, errors: dict[str, float | None]) -> Iterator[Message]:
    for kind in (kind for kind in ("severe", "hospitalised") if kind in errors):
        what = message(f"data.measure.{kind}")
        if (most := history.patients[kind].max()) < FEW_PATIENTS:
            yield message("omicron.warning.few_patients", what=what, most=count(most))
        elif (error := errors[kind]) is None or error > _POOR_ERROR:
            yield message("omicron.warning.poor_fit", what=what, error=f"{error or 1:.0%}")
    if (recent := history.cases[-2:].sum()) < FEW_CASES:
        yield message("omicron.warning.few_cases", cases=count(recent))


def _for_the_answer(
    doubts: list[Message], errors: dict[str, float | None]
) -> tuple[Message | None, tuple[Message, ...]]:
    """The doubt that rules out an answer, if any; and how well the fit did, with lesser doubts."""
    short = {doubt.key.rpartition(".")[2]: doubt.values for doubt in reversed(doubts)}
    clauses = {name: message(f"omicron.doubt.{name}", **values) for name, values in short.items()}
    if unfit := clauses.get("poor_fit") or clauses.get("few_patients"):
        return unfit, ()
    worst = max(errors.get(kind) or 0 for kind in ("severe", "hospitalised"))
    return None, (message("omicron.doubt.fit", error=f"{worst:.0%}"), *clauses.values())


def _gaps(history: History, absent: set[str]) -> Iterator[Message]:
    if "hospitalised" not in history.patients:
        yield message("omicron.warning.no_hospital")
    if "deaths" not in absent and (deaths := history.deaths[-FITTED_WEEKS:].sum()) < FEW_PATIENTS:
        yield message("omicron.warning.few_deaths", deaths=count(deaths))
    if "second_doses" in absent:
        yield message("omicron.warning.no_doses")
    if history.cases[0] > history.population / 10_000:
        yield message("omicron.warning.late_start")


def _later(data: Snapshot, p: OmicronParameters) -> dict[str, Table]:
    counts, days = data.hindsight.counts, np.datetime64(data.day) + np.arange(1, 7 * p.weeks + 1)
    daily = spread_over(counts.dates, counts.total(data.place), counts.step_days, days)
    means = daily.reshape(-1, 7).mean(axis=1)
    seen = ~np.isnan(means)
    later = {"date": days[3::7][seen], "cases_per_day": means[seen]}
    return {"what_happened": later} if seen.any() else {}
