"""`mobility`: the growth of cases as a smooth function of two series of movement."""

from collections.abc import Iterator, Mapping
from datetime import timedelta
from typing import Annotated, Any

import numpy as np

from mitooshi.analyses.core import (
    Analysis,
    Context,
    Integer,
    Resolved,
    Result,
    Table,
    known,
    long_table,
    stack,
)
from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.inputs.days import days_until, spread_over
from mitooshi.analyses.shared.refit import Provenance, within
from mitooshi.analyses.shared.selection import CaseParameters, resolve_cases
from mitooshi.analyses.shared.wording import place_with_disease, with_provisos
from mitooshi.datasets.records import Records
from mitooshi.datasets.table import Dates
from mitooshi.errors import InputError
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import fixed
from mitooshi.models.arrays import Floats
from mitooshi.models.renewal import lagged
from mitooshi.models.vaccine_pass import TOKYO
from mitooshi.models.vaccine_pass.additive import (
    AdditiveFit,
    autocorrelation,
    fit_additive,
    variance_inflation,
)
from mitooshi.models.vaccine_pass.calibration import FITTED_DAYS
from mitooshi.models.vaccine_pass.refit import daily_growth, week_mean

_FEWEST_DAYS, _FEWEST_VALUES, _FEW_CASES, _LAGS = 56, 10, 10, 21
_WEAK_R2, _HIGH_VIF = 0.3, 5


class MobilityParameters(CaseParameters):
    days: Annotated[
        int, Integer(60, 730, step=1, unit="days", marks=(FITTED_DAYS,), source="kurahashi")
    ] = FITTED_DAYS
    lag: Annotated[int, Integer(0, 21, step=1, unit="days", marks=(5,), source="kurahashi")] = 5


def resolve(p: MobilityParameters, data: Snapshot) -> Resolved[MobilityParameters]:
    resolved, domains = resolve_cases(p.replace(as_of=None), data)
    counts = data.counts
    if counts.step_days != 1:
        raise InputError(message("mobility.error.weekly"), "dataset")
    movement = resolved.select(data).require("mobility")[0]
    first = max(counts.dates[0], movement.dates[0]).item() + timedelta(_FEWEST_DAYS + 14)
    last = min(counts.dates[-1], movement.dates[-1]).item()
    # The public files open on the slides' period.
    as_published = counts.origin == movement.origin == "public" and first <= TOKYO.last_day
    as_of, domains["as_of"] = within(p.as_of, first, last, TOKYO.last_day if as_published else last)
    return resolved.replace(as_of=as_of), domains


def compute(p: MobilityParameters, context: Context) -> Result:
    data, used = context.data, Provenance()
    long = days_until(data.day, p.days + p.lag + 7)
    mean_cases = week_mean(data.cases.daily(long))
    # Below one case a day a ratio says nothing, so those days are left out.
    counted = np.minimum(mean_cases, lagged(mean_cases, 1)) >= 1
    growth = np.where(counted, daily_growth(mean_cases), np.nan)[-p.days :]
    series = {name: lagged(x, p.lag)[-p.days :] for name, x in _movement(data, used, long).items()}
    usable = np.isfinite(growth + series["mobility"])
    if usable.sum() < _FEWEST_DAYS:
        cause = message("mobility.error.few_days", days=int(usable.sum()), needed=_FEWEST_DAYS)
        raise InputError(cause, "as_of")
    series = {name: x for name, x in series.items() if _tells(x[usable])}
    if "mobility" not in series or not _tells(growth[usable]):
        raise InputError(message("mobility.error.constant"), "days")
    usable = np.isfinite(growth + sum(series.values()))
    predictors = np.array(list(series.values()))[:, usable]
    fit = fit_additive(predictors, growth[usable])
    dates, fitted = long[-p.days :], np.full(p.days, np.nan)
    fitted[usable] = fit.fitted
    correlations = autocorrelation(growth - fitted, _LAGS)
    summary = {
        "first_day": dates[usable][0].item(),
        "last_day": dates[usable][-1].item(),
        "n": int(usable.sum()),
        "intercept": fit.intercept,
        **{f"edf_{name}": term.edf for name, term in zip(series, fit.terms, strict=True)},
        "adjusted_r2": fit.adjusted_r2,
        "gcv": fit.gcv,
        "vif": known(variance_inflation(*predictors)) if len(series) == 2 else None,
        "residual_autocorrelation": float(correlations[0]),
    }
    residuals = growth - fitted
    tables = {
        "fit": {"date": dates, "observed": growth, "fitted": fitted, "residual": residuals}
        | series,
        **_terms(fit, dict(zip(series, predictors, strict=True)), dates[usable], residuals[usable]),
        "autocorrelation": {"lag": np.arange(1, _LAGS + 1), "correlation": correlations},
        "diagnostics": _diagnostics(summary),
    }
    typical = float(np.median(mean_cases[-p.days :][usable]))
    warnings = (*_warnings(p, summary, len(series), typical), *used.notes(data))
    answer = message(
        "mobility.answer." + ("explains" if fit.adjusted_r2 >= 0.005 else "nothing"),
        place=place_with_disease(data.counts.series, data.place),
        share=f"{fit.adjusted_r2:.0%}",
        lag=p.lag,
        **summary,
    )
    if typical < _FEW_CASES:
        answer = with_provisos(answer, message("subject.few_cases"))
    return Result(answer, summary, tables, warnings, used.data_used(data))


def _movement(data: Snapshot, used: Provenance, dates: Dates) -> dict[str, Floats]:
    """7-day means, where 1 is normal. A user's `inflow` keeps its own unit."""
    found: dict[str, Floats] = {}
    for name in ("mobility", "transit", "inflow"):
        if len(found) < 2 and (sources := data.find(name)):
            daily = _daily_level(sources[0], name, data.place, dates)
            found[name] = week_mean(daily if name == "inflow" else 1 + daily / 100)
            used.use(sources[0])
    return {"mobility": np.full(len(dates), np.nan)} | found


def _daily_level(records: Records, name: str, regions: tuple[str, ...], dates: Dates) -> Floats:
    values = records.mean(name, regions)
    return spread_over(records.dates, records.step_days * values, records.step_days, dates)


def _tells(values: Floats) -> bool:
    """It is known on enough days, and varies enough to carry a curve."""
    seen = values[np.isfinite(values)]
    return len(seen) >= _FEWEST_DAYS and len(np.unique(seen.round(9))) >= _FEWEST_VALUES


def _terms(
    fit: AdditiveFit, series: Mapping[str, Floats], dates: Dates, residuals: Floats
) -> dict[str, Table]:
    named = dict(zip(series, fit.terms, strict=True))
    curves = (
        long_table(term=name, x=term.grid, effect=term.effect, lower=term.lower, upper=term.upper)
        for name, term in named.items()
    )
    days = (
        long_table(term=name, date=dates, x=series[name], partial_residual=term.at_data + residuals)
        for name, term in named.items()
    )
    return {"terms": stack(*curves), "partial_residuals": stack(*days)}


def _diagnostics(summary: dict[str, Any]) -> Table:
    """The slides' figures are for Tokyo, on mobile-phone counts that are not public."""
    published = {"intercept": 1.011725, "edf_mobility": 6.154, "edf_transit": 7.869}
    published |= {"adjusted_r2": 0.594, "gcv": 0.00049665, "vif": 2.19}
    names = [name for name in summary if not name.endswith("_day")]
    return {
        "statistic": np.array(names),
        "value": np.array([summary[name] for name in names], dtype=float),
        "published": np.array([published.get(name, np.nan) for name in names]),
    }


def _warnings(
    p: MobilityParameters, summary: dict[str, Any], terms: int, typical_cases: float
) -> Iterator[Message]:
    if summary["adjusted_r2"] < _WEAK_R2:
        yield message("mobility.warning.weak")
    if typical_cases < _FEW_CASES:
        yield message("mobility.warning.few_cases")
    if summary["n"] < p.days:
        yield message("mobility.warning.left_out", number=p.days - summary["n"], days=p.days)
    if terms == 1:
        yield message("mobility.warning.one_series")
    elif summary["vif"] is None or summary["vif"] > _HIGH_VIF:
        yield message("mobility.warning.collinear")
    yield message("mobility.warning.bands", value=fixed(summary["residual_autocorrelation"]))
    yield message("mobility.warning.not_cause")


MOBILITY = Analysis(
    id="mobility",
    kind="estimate",
    parameters=MobilityParameters,
    compute=compute,
    citation="kurahashi",
    resolve=resolve,
    reads=("cases", "drivers"),
)
