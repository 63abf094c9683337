"""The tables of `bed-forecast`."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict

import numpy as np

from mitooshi.analyses.beds.panel import WardForecast
from mitooshi.analyses.core import Table, long_table, stack
from mitooshi.datasets.table import Dates
from mitooshi.models.arrays import Floats
from mitooshi.models.beds.occupancy import HORIZON_DAYS, Outlook, Record
from mitooshi.models.forecast.scores import QUANTILE_LEVELS, central_interval

_HORIZONS = np.array(HORIZON_DAYS)
_SHOWN_DAYS = 56


def quantile_table(forecasts: Sequence[WardForecast]) -> Table:
    names = {name: column[..., None] for name, column in _names(forecasts).items()}
    return long_table(**names, quantile=QUANTILE_LEVELS, value=_quantiles(forecasts))


def outlook_table(forecasts: Sequence[WardForecast]) -> Table:
    """A row for each place, ward and horizon: the range, and how it stands to the beds."""
    names, quantiles = _names(forecasts), _quantiles(forecasts)
    median = quantiles[..., len(QUANTILE_LEVELS) // 2]
    lower, upper = central_interval(quantiles, 0.95)
    beds = np.array([one.beds or np.nan for one in forecasts])
    outlook = _together(forecasts)
    applies = np.array([[one.applies] for one in forecasts])
    patients = np.array([[one.patients] for one in forecasts])
    growth = np.array([[one.growth or np.nan] for one in forecasts])
    return long_table(
        **names,
        date=names["origin"] + _HORIZONS,
        patients_now=patients,
        median=median,
        lower=lower,
        upper=upper,
        beds=beds[:, None],
        occupancy=median / beds[:, None],
        chance_half_full=np.where(applies, outlook.chance_above(beds / 2), np.nan),
        chance_full=np.where(applies, outlook.chance_above(beds), np.nan),
        severe_definition=np.array([[one.definition] for one in forecasts], dtype=object),
        applies=applies,
        at_this_pace=patients * growth ** (_HORIZONS / 7),
    )


def counted_table(forecasts: Sequence[WardForecast], *, later: bool) -> Table:
    """The patients counted up to each origin, or in the weeks forecast."""

    def rows(one: WardForecast) -> Table:
        days = np.arange(1, HORIZON_DAYS[-1] + 1) if later else np.arange(-_SHOWN_DAYS, 1)
        dates: Dates = np.datetime64(one.origin) + days
        patients = (
            one.count.in_hindsight(dates) if one.count else np.where(days, np.nan, one.patients)
        )
        held = np.isfinite(patients)
        return long_table(target=one.target, date=dates[held], patients=patients[held])

    return stack(*map(rows, forecasts))


def coefficient_table(forecasts: Sequence[WardForecast]) -> Table:
    def rows(one: WardForecast) -> Table:
        cases, patients, *more = one.fit.slopes[0].T
        return long_table(
            target=one.target,
            horizon_days=_HORIZONS,
            case_slope=cases,
            patient_slope=patients,
            case_forecast_slope=more[0] if more else 0.0,
            spread=one.fit.spread[0],
            rows=one.fit.rows[0],
            stored=one.fit.stored[0],
        )

    return stack(*map(rows, forecasts))


def record_table(records: Mapping[tuple[str, str], Record]) -> Table:
    """`records` is by scope, `region` or `all`, and target."""
    return stack(
        *(
            long_table(scope=scope, target=target, horizon_days=_HORIZONS, **asdict(record))
            for (scope, target), record in records.items()
        )
    )


def _names(forecasts: Sequence[WardForecast]) -> Table:
    return {
        "region": np.array([[",".join(one.place)] for one in forecasts]),
        "origin": np.array([[one.origin] for one in forecasts], dtype="datetime64[D]"),
        "target": np.array([[one.target] for one in forecasts]),
        "horizon_days": _HORIZONS,
    }


def _together(forecasts: Sequence[WardForecast]) -> Outlook:
    centres, scales = zip(
        *((one.outlook.centre, one.outlook.scale) for one in forecasts), strict=True
    )
    return Outlook(np.array(centres), np.array(scales))


def _quantiles(forecasts: Sequence[WardForecast]) -> Floats:
    """[forecast, horizon, level]. The wards are forecast apart, so severe is capped at hospital."""
    quantiles = _together(forecasts).quantiles()
    hospital = {one.place: at for at, one in enumerate(forecasts) if one.target == "hospitalised"}
    for at, one in enumerate(forecasts):
        if one.target == "severe" and (other := hospital.get(one.place)) is not None:
            days = _HORIZONS + (one.origin - forecasts[other].origin).days
            weights = np.array([np.interp(days, _HORIZONS, unit) for unit in np.eye(len(days))])
            quantiles[at] = np.minimum(quantiles[at], weights.T @ quantiles[other])
    return quantiles
