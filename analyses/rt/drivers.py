"""`drivers`: Rt regressed on mobility and temperature, and projected under a path of mobility."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from itertools import product
from typing import Annotated, Any, cast, get_args

import numpy as np

from mitooshi.analyses.core import (
    Analysis,
    Choice,
    Context,
    Day,
    Domain,
    Integer,
    Number,
    Request,
    Resolved,
    Result,
    Switch,
    Table,
    known,
    long_table,
    stack,
)
from mitooshi.analyses.inputs import Cases, Snapshot
from mitooshi.analyses.rt.driver_inputs import DriverInputs, gather
from mitooshi.analyses.rt.driver_record import past_projections, record_summary, scores
from mitooshi.analyses.rt.methods import is_too_wide
from mitooshi.analyses.rt.parameters import DelayParameters, Span, resolve_counts_and_delays
from mitooshi.analyses.rt.wording import (
    file_warnings,
    later_table,
    subject,
)
from mitooshi.analyses.shared.wording import with_provisos
from mitooshi.datasets.regions import default_region, region_label
from mitooshi.datasets.sources import SAMPLE
from mitooshi.errors import InputError, MissingDataError
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import fixed
from mitooshi.models.arrays import ONE_DAY, Floats
from mitooshi.models.rt.driver_scenario import (
    DriverScenario,
    project_drivers,
    repeated_mobility_change,
    steady_mobility_change,
)
from mitooshi.models.rt.drivers import LEAST_DAYS, DriverFit, Drivers, Form, fit_drivers, week_mean
from mitooshi.models.rt.nowcast import renewal_rt
from mitooshi.models.rt.projection import Band

# The end of Golden Week, when outings turned upwards during the fourth wave's emergency.
_FOURTH_WAVE_REBOUND = np.datetime64("2021-05-05")
_STALE_DAYS = 7
_DRAWS, _RECORD_DRAWS = 400, 200
_LEAST_VARIANT_RISE = 0.2
_RECENT_DAYS = 21
_POOR_COVERAGE = 0.7
_PATH_ONLY = ("path", "mobility_change", "rebound_from", "span")


class DriverParameters(DelayParameters):
    path: Annotated[str, Choice(("flat", "rising", "rebound"), source="nishiura")] = "flat"
    mobility_change: Annotated[
        float, Number(-5, 5, step=0.25, unit="points_a_week", only_when={"path": ("rising",)})
    ] = 2.0
    rebound_from: Annotated[date | None, Day(only_when={"path": ("rebound",)})] = None
    form: Annotated[str, Choice(get_args(Form), source="nishiura")] = "multiplicative"
    delta: Annotated[bool, Switch(source="nishiura")] = True
    immunity: Annotated[bool, Switch(source="nishiura")] = False
    population: Annotated[
        float | None,
        Number(
            100, 2e9, unit="people", place="advanced", only_when={"immunity": ("true",)},
            belongs_to=("region",),
        ),
    ] = None  # fmt: skip
    weeks: Annotated[int, Integer(1, 8, step=1, unit="weeks", place="advanced")] = 4
    fit_weeks: Annotated[int, Integer(12, 156, step=1, unit="weeks", place="advanced")] = 60
    random_seed: Annotated[int, Integer(0, 2**31 - 1, place="advanced")] = 2021
    span: Span = "year"


@dataclass(frozen=True)
class _Problem:
    """All that the slides' models have in common."""

    p: DriverParameters
    seen: Cases
    inputs: DriverInputs
    rt: Floats
    provisional_rt: Floats
    change: Floats

    @property
    def delta_share(self) -> Floats | None:
        """None until the variant has risen far enough for its effect to be more than a guess."""
        if (share := self.inputs.delta_share) is None:
            return None
        fitted = share[: len(self.rt)][~np.isnan(self.rt)]
        return share if fitted.size and np.ptp(fitted) >= _LEAST_VARIANT_RISE else None

    @property
    def variant_is_coming(self) -> bool:
        """It is left out of the fit, yet on its trend will matter before the projection ends."""
        if (share := self.inputs.delta_share) is None or self.delta_share is not None:
            return False
        return bool(share[-1] - share.min() >= _LEAST_VARIANT_RISE)

    def solve(
        self, form: str, *, immunity: bool, delta: bool, draws: int
    ) -> tuple[DriverFit, DriverScenario] | None:
        p, seen, inputs = self.p, self.seen, self.inputs
        drivers = Drivers(
            inputs.mobility,
            inputs.temperature,
            self.delta_share if delta else None,
            inputs.immunity.relative if immunity and inputs.immunity else None,
        )
        rng = np.random.default_rng(p.random_seed)
        if (fit := fit_drivers(self.rt, drivers, cast(Form, form), rng, draws=draws)) is None:
            return None
        cases, delays = seen.completed(seen.screened)[0], p.delays(by_onset=seen.by_onset)
        recent: dict[str, Any] = {
            "step_days": seen.step_days,
            "provisional_rt": self.provisional_rt,
        }
        return fit, project_drivers(fit, drivers, self.change, cases, delays, rng, **recent)


def resolve(p: DriverParameters, data: Snapshot) -> Resolved[DriverParameters]:
    if not p.dataset and data.select(place=()).require("mobility")[0].origin == "sample":
        p = p.replace(dataset=(SAMPLE,))  # Real cases are never set against simulated mobility.
    whole, domains = resolve_counts_and_delays(p, p.select(data))
    # The published drivers end before the weekly reports begin, so those are not offered.
    domains["series"] = Domain(whole.series)
    data = whole.select(data)
    counts, mobility = data.counts, data.require("mobility")[0]
    first = max(counts.dates[0], mobility.dates[0]).item()
    last = usual = min(counts.dates[-1], mobility.dates[-1]).item()
    if last < first:
        raise InputError(message("drivers.error.no_overlap"), "dataset")
    with suppress(MissingDataError):
        if (screening := data.select(place=()).require("positive")[0]).origin == counts.origin:
            usual = max(min(last, screening.dates[-1].item()), first)
    choices = {name: region_label(name) for name in counts.regions if name in mobility.regions}
    region = replace(domains["region"], choices=choices)
    if choices and counts.default_region not in choices:  # Mobility has no sum over regions.
        region = replace(region, default=(default_region(list(choices)),))
        whole = whole if p.region else whole.replace(region=region.default)
    domains |= {
        "as_of": Domain(usual, days=(first, max(last, p.as_of or last))),
        "region": region,
    }
    return whole.replace(as_of=p.as_of or usual), domains


def compute(p: DriverParameters, context: Context) -> Result:
    seen = p.reported(context.data.cases)
    days = seen.days
    people = p.population if p.immunity else None
    inputs = gather(
        p,
        context.data.select(day=seen.last_day),
        seen,
        7 * p.weeks,
        people,
        needs_immunity=p.immunity,
    )
    change, rebound = _mobility_change(p, seen, inputs.mobility)
    problem = _Problem(p, seen, inputs, *_measured_rt(p, seen), change)
    solved = problem.solve(p.form, immunity=p.immunity, delta=p.delta, draws=_DRAWS)
    if solved is None:
        raise InputError(message("drivers.error.too_little", days=LEAST_DAYS), "as_of")
    fit, scenario = solved
    ahead = days[-1] + np.arange(1 - scenario.bridge_days, 7 * p.weeks + 1)
    future, fitted = ahead[scenario.bridge_days :], np.s_[-7 * p.fit_weeks :]
    curves = {"date": days, "observed": problem.rt, **_columns("fitted", fit.fitted)}
    tables: dict[str, Table] = {
        "rt": {name: curve[fitted] for name, curve in curves.items()},
        "projected_rt": {"date": ahead, **_columns("rt", scenario.rt)},
        "cases": {"date": seen.dates, "cases": seen.cases[0]},
        "projected_cases": {"date": future, **_columns("cases", scenario.cases)},
        "mobility": {"date": days, "mobility": week_mean(inputs.mobility)},
        "path": {"date": future, "mobility": scenario.mobility},
        "coefficients": {"term": np.array(fit.terms), **_columns("coefficient", fit.coefficients)},
        "models": stack(*_models(problem)),
    }
    if (later := later_table(context.data.hindsight.cases, seen.last_day, 7 * p.weeks))[
        "date"
    ].size:
        tables["later"] = later
    tables |= _record(problem, context)
    summary = _summary(fit, scenario) | {
        **record_summary(tables["record"]),
        "withheld": _why_withheld(problem, scenario),
        "date": future[-1].item(),
        "rebound_from": rebound,
        "step_days": seen.step_days,
    }
    used = seen.used(*inputs.records)
    if inputs.immunity:
        used = replace(used, sources=tuple(dict.fromkeys(used.sources + inputs.immunity.sources)))
    return Result(
        _answer(problem, summary),
        summary,
        tables,
        tuple(_warnings(problem, fit, tables["models"]["rt"])),
        used,
    )


def _record(problem: _Problem, context: Context) -> Mapping[str, Table]:
    """Cached apart from the path, so that its slider repeats no backtest."""
    usual = DriverParameters.defaults()
    p = problem.p.replace(**{name: usual[name] for name in _PATH_ONLY})

    def project(day: date, change: Floats) -> Band | None:
        data, people = context.data.select(day=day), p.population if p.immunity else None
        seen = p.reported(data.cases)
        try:
            inputs = gather(
                p,
                data,
                seen,
                len(change),
                people,
                needs_immunity=p.immunity,
                compares_immunity=False,
            )
        except InputError:
            return None
        then = _Problem(p, seen, inputs, *_measured_rt(p, seen), change)
        solved = then.solve(p.form, immunity=p.immunity, delta=p.delta, draws=_RECORD_DRAWS)
        return solved[1].cases if solved else None

    def backtest() -> Result:
        past = past_projections(problem.seen, problem.inputs.mobility, p.weeks, project)
        tables = {"record": scores(past, p.weeks), "past_projections": past}
        return Result(message("drivers.chart.record"), {}, tables)

    return context.remember(Request(DRIVERS, p, {}), "record", backtest).tables


def _measured_rt(p: DriverParameters, seen: Cases) -> tuple[Floats, Floats]:
    """The settled Rt to fit, and that of the provisional days after it."""
    found = renewal_rt(
        seen.screened[0],
        p.delays(),
        step_days=seen.step_days,
        by_onset=seen.by_onset,
        edition_lag=seen.edition_lag,
    )
    too_old = seen.days <= seen.days[-1] - 7 * p.fit_weeks * ONE_DAY
    return np.where(found.provisional | too_old, np.nan, found.rt), found.rt[found.provisional]


def _mobility_change(
    p: DriverParameters, seen: Cases, mobility: Floats
) -> tuple[Floats, date | None]:
    """The path, and for a rebound the day from which it repeats the past."""
    length, days = 7 * p.weeks, seen.days
    if p.path != "rebound":
        return steady_mobility_change(p.mobility_change * (p.path == "rising"), length), None
    level = week_mean(mobility)
    rise = level[length:] - level[:-length]
    possible = days[: len(rise)][~np.isnan(rise)]
    if not possible.size or (p.rebound_from and np.datetime64(p.rebound_from) not in possible):
        named = "rebound_from" if p.rebound_from else "path"
        raise InputError(message("drivers.error.rebound", weeks=p.weeks), named)
    start = days[np.nanargmax(rise)]
    if seen.source.origin == "public" and _FOURTH_WAVE_REBOUND in possible:
        start = _FOURTH_WAVE_REBOUND
    start = np.datetime64(p.rebound_from) if p.rebound_from else start
    return repeated_mobility_change(
        mobility, int((start - days[0]).astype(int)), length
    ), start.item()


def _columns(name: str, band: Band) -> dict[str, Floats]:
    return {name: band.centre, "lower": band.lower, "upper": band.upper}


def _models(problem: _Problem) -> Iterator[Table]:
    """The slides' four models, each with and without Delta, as far as the data allows."""
    immunities = (False, True) if problem.inputs.immunity else (False,)
    deltas = (False,) if problem.delta_share is None else (False, True)
    for form, immunity, delta in product(get_args(Form), immunities, deltas):
        # No interval is shown for these, so none is drawn.
        if solved := problem.solve(form, immunity=immunity, delta=delta, draws=1):
            found = _summary(*solved)
            figures = {name: np.float64(found[name]) for name in ("r_squared", "rt", "daily_cases")}
            yield long_table(form=form, immunity=immunity, delta=delta, **figures)


def _summary(fit: DriverFit, scenario: DriverScenario) -> dict[str, Any]:
    slope = dict(zip(fit.terms, fit.coefficients.centre, strict=True)).get("mobility", np.nan)
    return {
        **{name: known(curve[-1]) for name, curve in _columns("rt", scenario.rt).items()},
        "daily_cases": known(scenario.cases.centre[-7:].mean()),
        "daily_cases_lower": known(scenario.cases.lower[-7:].mean()),
        "daily_cases_upper": known(scenario.cases.upper[-7:].mean()),
        "r_squared": known(fit.r_squared),
        "days_used": fit.days_used,
        "mobility_coefficient": known(slope),
    }


def _why_withheld(problem: _Problem, scenario: DriverScenario) -> str | None:
    if np.isnan(problem.rt[-scenario.bridge_days - _RECENT_DAYS :]).all():
        return "too_few"
    return "too_wide" if is_too_wide(scenario.rt.lower[-1], scenario.rt.upper[-1]) else None


def _answer(problem: _Problem, summary: dict[str, Any]) -> Message:
    p, about = problem.p, {"place": subject(problem.seen), "day": summary["date"]}
    if reason := summary["withheld"]:
        return message("drivers.withheld", reason=message(f"rt.reason.{reason}"), **about)
    path = "flat" if p.path == "rising" and not p.mobility_change else p.path
    path = "falling" if path == "rising" and p.mobility_change < 0 else path
    values = {"points": f"{abs(p.mobility_change):g}", "start": summary["rebound_from"]}
    answer = message(
        "drivers.answer",
        path=message(f"drivers.path.{path}", **values),
        **about,
        **{name: fixed(summary[name]) for name in ("rt", "lower", "upper")},
    )
    provisos = [message("drivers.proviso.variant")] if problem.variant_is_coming else []
    error = summary["record_relative_error"]
    verdict = "untested" if error is None else "better" if error < 1 else "worse"
    record = {"error": fixed(error), "number": summary["record_projections"]}
    provisos.append(message(f"drivers.proviso.{verdict}", **record))
    if (held := summary["record_coverage"]) is not None and held < _POOR_COVERAGE:
        provisos.append(message("drivers.proviso.narrow", share=f"{held:.0%}"))
    return with_provisos(answer, *provisos)


def _warnings(problem: _Problem, fit: DriverFit, each_models_rt: Floats) -> Iterator[Message]:
    p, seen, inputs = problem.p, problem.seen, problem.inputs
    yield message("drivers.warning.correlation")
    if (lowest := each_models_rt.min()) < 1 < (highest := each_models_rt.max()):
        yield message("drivers.warning.disagree", lowest=fixed(lowest), highest=fixed(highest))
    lower = dict(zip(fit.terms, fit.coefficients.lower, strict=True))
    if lower.get("mobility", 0) <= 0:
        yield message("drivers.warning.weak")
    if lower.get("delta_share", 1) <= 0:
        yield message("drivers.warning.delta_confounded")
    if inputs.temperature is None:
        yield message("drivers.warning.no_temperature")
    if p.delta and problem.variant_is_coming:
        yield message("drivers.warning.early_variant")
    elif p.delta and inputs.delta_share is None:
        yield message("drivers.warning.no_delta")
    if np.isnan(inputs.mobility[-_STALE_DAYS:]).all():
        last = seen.days[~np.isnan(inputs.mobility)][-1].item()
        yield message("drivers.warning.stale", day=last)
    if p.immunity and inputs.immunity:
        yield from inputs.immunity.notes
    yield from file_warnings(seen, *inputs.records)
    yield from seen.fault_notes()
    yield from p.delay_warnings()


DRIVERS = Analysis(
    id="drivers",
    kind="projection",
    parameters=DriverParameters,
    compute=compute,
    citation="nishiura",
    family="rt",
    resolve=resolve,
    reads=("drivers", "cases", "variants", "doses"),
)
