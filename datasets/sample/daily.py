"""An invented epidemic in invented regions, whose Rt and vaccine effectiveness are known."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from mitooshi.datasets.parsing.reader import Reading
from mitooshi.datasets.region_tree import RegionTree
from mitooshi.datasets.regions import SAMPLE_REGIONS, WHOLE
from mitooshi.datasets.sources import Source
from mitooshi.datasets.table import ALL, CurveTable, Dates, Key
from mitooshi.models.arrays import Floats
from mitooshi.models.delays import Gamma, discretise
from mitooshi.models.pathogens import PATHOGENS
from mitooshi.models.renewal import convolve, lagged
from mitooshi.models.simulate import Epidemic, simulate_epidemic

TRUE_EFFECTIVENESS = {1: 0.5, 2: 0.88}  # against infection, by the number of doses
DATES: Dates = np.arange("2020-07-06", "2021-11-01", dtype="datetime64[D]")  # Monday to Sunday
AGES = ("0-19", "20-39", "40-59", "60+")

_SEED = 2021
_DAYS = np.arange(len(DATES), dtype=np.float64)
_POPULATIONS = np.array([12e6, 5e6, 2e6, 1e6, 5e5, 2e5])
_FIRST_INFECTIONS = np.array([400.0, 130, 50, 25, 12, 6])
_WAVE_DELAYS = np.array([0, 6, -5, 12, 18, -9])[:, None]
_AGE_SHARES = np.array([0.16, 0.22, 0.28, 0.34])
_CASE_SHARES = np.array([0.15, 0.42, 0.29, 0.14])
_ADMITTED = np.array([0.0225, 0.045, 0.14, 0.39])[:, None]
_SEVERE = np.array([0.0001, 0.0008, 0.0103, 0.03])[:, None]
_FINAL_COVERAGE = np.array([0.3, 0.7, 0.8, 0.9])[:, None]
_HALF_COVERED_ON = np.array([425, 405, 385, 335])[:, None]
_VARIANT_SHARE = 1 / (1 + np.exp(-(_DAYS - 365) / 13))

Curves = dict[Key, Floats]


def true_rt(regions: Sequence[str]) -> Floats:
    """By day of infection on DATES. Several regions are weighted by their infectiousness."""
    rows = [SAMPLE_REGIONS.index(name) for name in RegionTree(SAMPLE_REGIONS).resolve(regions)]
    infectious = convolve(_epidemic().infections[rows], PATHOGENS["ancestral"].serial_interval_pmf)
    weighted: Floats = np.average(_rt()[rows], axis=0, weights=infectious + 1e-9)
    return weighted


@cache
def sample_readings() -> tuple[Reading, ...]:
    rng = np.random.default_rng([_SEED, 1])
    reports = _epidemic().reports
    by_age = rng.multinomial(reports.astype(np.int64), _CASE_SHARES).swapaxes(1, 2).astype(float)
    daily = _by_age("cases", by_age) | _by_region("onsets", _epidemic().onsets)
    daily |= _outcomes(by_age, rng) | _doses() | _status(by_age, rng) | _drivers(rng)
    people = _by_age("population", np.outer(_POPULATIONS, _AGE_SHARES).round()[..., None])
    source = Source("sample", "", "simulated", "")
    parts = ((daily, DATES, 1), (_screening(reports, rng), DATES[6::7], 7), (people, DATES[:1], 1))
    return tuple(Reading(_table(*part), source) for part in parts)


def _rt() -> Floats:
    """Two cycles of unequal length, so that no wave repeats the one before."""
    angle = 2 * np.pi * (_DAYS - _WAVE_DELAYS)
    rt: Floats = np.exp(0.24 * np.sin(angle / 146) + 0.08 * np.sin(angle / 61))
    return rt


@cache
def _epidemic() -> Epidemic:
    return simulate_epidemic(_rt(), _FIRST_INFECTIONS, np.random.default_rng([_SEED, 0]))


def _coverage() -> Floats:
    """The share of each age that has had a first dose."""
    coverage: Floats = _FINAL_COVERAGE / (1 + np.exp(-(_DAYS - _HALF_COVERED_ON) / 18))
    return np.where(coverage < 0.001, 0, coverage)


def _outcomes(cases: Floats, rng: np.random.Generator) -> Curves:
    admitted = rng.poisson(convolve(cases * _ADMITTED, discretise(Gamma(1, 2)))).astype(float)
    worsened = rng.poisson(convolve(cases * _SEVERE, discretise(Gamma.from_moments(6, 4)))).astype(
        float
    )
    severe = _staying(worsened, Gamma.from_moments(14.2, 10))
    hospitalised = np.maximum(_staying(admitted, Gamma.from_moments(11, 7)), severe)
    home = _staying((cases * (1 - _ADMITTED)).sum(axis=1), Gamma.from_moments(7, 2))
    deaths = rng.poisson(convolve(0.3 * worsened.sum(axis=1), discretise(Gamma(2, 6)))).astype(
        float
    )
    beds = np.outer(_POPULATIONS / 10_000, np.ones(len(DATES)))
    curves = _by_age("hospitalised", hospitalised) | _by_age("severe", severe)
    curves |= _by_age("admissions", admitted) | _by_region("home", home)
    curves |= _by_region("beds", 4 * beds) | _by_region("severe_beds", (0.3 * beds).round())
    return curves | _by_region("deaths", deaths)


def _staying(arrivals: Floats, stay: Gamma) -> Floats:
    return convolve(arrivals, 1 - stay.cdf(np.arange(100))).round()


def _doses() -> Curves:
    people = np.outer(_POPULATIONS, _AGE_SHARES)[..., None]
    first = np.diff((people * _coverage()).round(), prepend=0)
    return _by_age("dose_1", first) | _by_age("dose_2", lagged(first, 21, 0.0))


def _status(cases: Floats, rng: np.random.Generator) -> Curves:
    """The whole country's cases, shared among the groups by their size and their protection."""
    one, two = lagged(_coverage(), 14, 0.0), lagged(_coverage(), 35, 0.0)
    unprotected = [1 - TRUE_EFFECTIVENESS[dose] for dose in (1, 2)]
    risk = np.stack([1 - one, (one - two) * unprotected[0], two * unprotected[1]], axis=-1)
    split = rng.multinomial(cases.sum(axis=0).astype(np.int64), risk / risk.sum(-1, keepdims=True))
    groups = ("unvaccinated_cases", "one_dose_cases", "two_dose_cases")
    measures = {name: split[..., index].astype(float) for index, name in enumerate(groups)}
    measures |= {"one_dose_coverage": one, "two_dose_coverage": two}
    before_vaccines = np.where(two.max(axis=0) > 0.01, 0, np.nan)
    return {
        Key(measure, WHOLE, "sample", ALL, age): curve + before_vaccines
        for measure, curves in measures.items()
        for age, curve in zip(AGES, curves, strict=True)
    }


def _drivers(rng: np.random.Generator) -> Curves:
    """Mobility is whatever gives the true Rt, after the season, the variant and the vaccines."""
    shape = _rt().shape
    temperature = 16 + 10 * np.cos(2 * np.pi * (_DAYS - 32) / 365) + rng.normal(0, 1.5, shape)
    immune = 0.8 * _CASE_SHARES @ lagged(_coverage(), 21, 0.0)
    others = -0.006 * (temperature - 16) + np.log1p(0.4 * _VARIANT_SHARE) + np.log1p(-immune)
    mobility = -22 + (np.log(_rt()) - others) / 0.02 + rng.normal(0, 2, shape)
    transit = 0.7 * mobility - 12 + rng.normal(0, 4, shape)
    reports = _epidemic().reports
    inflow = (reports.sum(axis=0) - reports) * (1 + transit / 100)
    drivers = {
        "mobility": mobility,
        "transit": transit,
        "temperature": temperature,
        "inflow": inflow,
    }
    return {
        key: curve.round(1)
        for name, curves in drivers.items()
        for key, curve in _by_region(name, curves).items()
    }


def _screening(reports: Floats, rng: np.random.Generator) -> Curves:
    weekly = reports.reshape(len(SAMPLE_REGIONS), -1, 7).sum(axis=-1)
    tested = rng.binomial(weekly.astype(np.int64), 0.3)
    positive = rng.binomial(tested, _VARIANT_SHARE[3::7])
    too_early = np.where(_VARIANT_SHARE[3::7] > 0.002, 0, np.nan)
    return _by_region("tested", tested + too_early) | _by_region("positive", positive + too_early)


def _by_region(measure: str, curves: Floats, age: str = ALL) -> Curves:
    named = zip(SAMPLE_REGIONS, curves, strict=True)
    return {Key(measure, region, "sample", age): curve for region, curve in named}


def _by_age(measure: str, curves: Floats) -> Curves:
    return {
        key: curve
        for index, age in enumerate(AGES)
        for key, curve in _by_region(measure, curves[:, index], age).items()
    }


def _table(curves: Mapping[Key, Floats], dates: Dates, step_days: int) -> CurveTable:
    values = np.array(list(curves.values()))
    return CurveTable(
        "sample", tuple(curves), dates, step_days, values, np.zeros(values.shape, bool)
    )
