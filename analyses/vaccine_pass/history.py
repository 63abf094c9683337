"""The 196 days that the SEIR is fitted to. What a region lacks is borrowed, and noted as such."""

from dataclasses import dataclass

import numpy as np

from mitooshi.analyses.inputs import Cases, Census, Snapshot
from mitooshi.analyses.inputs.days import bridged, days_until, spread_over, stock_on
from mitooshi.analyses.shared.immunity.doses import first_doses
from mitooshi.analyses.shared.refit import (
    Basis,
    Provenance,
    daily_cases,
    recorded_beds,
    required_population,
)
from mitooshi.datasets.ages import age_bounds
from mitooshi.datasets.records import HIDDEN_COUNT, Records
from mitooshi.datasets.regions import NATION
from mitooshi.datasets.table import Dates
from mitooshi.errors import InputError
from mitooshi.locales import message
from mitooshi.models.arrays import Floats
from mitooshi.models.renewal import trailing_sum
from mitooshi.models.vaccination.ages import YEARS, bands_from, merge, split
from mitooshi.models.vaccine_pass import TOKYO
from mitooshi.models.vaccine_pass.calibration import FITTED_DAYS, MEASURES_START, PROJECTED_DAYS
from mitooshi.models.vaccine_pass.refit import daily_growth, week_mean

DAYS_NEEDED = FITTED_DAYS + 7
_AGE_STARTS = (0, 40, 60)
_YEAR = 365
_FEWEST_LAST_YEAR = 5
"""Cases a day. The mean of noisy ratios is above 1, which would compound into a false wave."""
_LONGEST_ROLLOUT = 730


@dataclass(frozen=True)
class PassHistory:
    """Arrays end on day 0, and cases are 7-day means."""

    dates: Dates
    population: Floats
    cases: Floats
    """[age, day]"""
    growth: Floats
    inflow: Floats
    last_year: Floats
    coverage: Floats | None
    severe: Floats | None
    severe_definition: str
    severe_beds: int | None


def sources(data: Snapshot) -> list[list[Records]]:
    """Those whose ends limit `as_of`."""
    severe = list(filter(data.census.definition_of, data.census.covering("severe")))
    by_age = list(filter(None, [data.cases_by_age()]))
    return [by_age, severe, data.find("dose_1"), data.find("transit")]


def read_history(data: Snapshot, used: Provenance, people: int | None) -> PassHistory:
    dates, long = days_until(data.day, FITTED_DAYS), days_until(data.day, _YEAR + 7)
    own = np.maximum(week_mean(daily_cases(data, used, long, DAYS_NEEDED)), 0)
    if own[-1] == 0:
        raise InputError(message("vaccine-pass.error.no_cases", day=data.day), "as_of")
    used.add("cases_per_day", "data", own[-1])
    everywhere = _all_regions(data.panel, long)
    by_year = _population(data, used, people)
    return PassHistory(
        dates,
        merge(by_year, _AGE_STARTS),
        own[-FITTED_DAYS:] * _age_shares(data, used, dates, by_year),
        daily_growth(own)[-FITTED_DAYS:],
        _inflow(data, used, own[-FITTED_DAYS:], (everywhere - own)[-FITTED_DAYS:]),
        _last_year(data, used, own, everywhere),
        _coverage(data, used, by_year),
        *_severe(data.census, used, dates),
    )


def _population(data: Snapshot, used: Provenance, typed: int | None) -> Floats:
    """By year of age. Like the model's other missing inputs, unknown ages are Tokyo's."""
    people = required_population(data, used, typed)
    used.use(*people.records)
    if people.records:
        return people.by_age
    used.add("population_ages", "tokyo")
    tokyo = split(np.array(TOKYO.population), bands_from(_AGE_STARTS), np.ones(YEARS))
    return np.asarray(tokyo * people.total / tokyo.sum())


def _all_regions(panel: Cases, dates: Dates) -> Floats:
    daily = spread_over(
        panel.dates, panel.repaired[panel.pooled].sum(axis=0), panel.step_days, dates
    )
    return week_mean(np.zeros(len(dates)) if np.isnan(daily).all() else bridged(daily))


def _age_shares(data: Snapshot, used: Provenance, dates: Dates, population: Floats) -> Floats:
    choices: dict[Basis, tuple[str, ...]] = {"data": data.place, "national": (NATION,)}
    for basis, regions in choices.items():
        if records := data.select(place=regions).cases_by_age():
            weekly = _weekly_shares(records, regions, population)
            shares = [stock_on(records.dates, share, dates) for share in weekly]
            if shares and shares[0] is not None:
                used.use(records)
                used.add("case_ages", basis)
                return np.array(shares)
    used.add("case_ages", "tokyo")
    return np.array([[cases / sum(TOKYO.cases)] for cases in TOKYO.cases])


def _weekly_shares(records: Records, regions: tuple[str, ...], population: Floats) -> list[Floats]:
    curves = records.by_band("cases", regions, suppressed=HIDDEN_COUNT)
    if not curves or not records.dates.size:
        return []
    counts = merge(split(np.array(list(curves.values())), list(curves), population), _AGE_STARTS)
    weekly = np.maximum(trailing_sum(counts, 7 // records.step_days), 0)
    total = weekly.sum(axis=0)
    # A week with no cases has no mix of its own, but it is no gap in the file either.
    usual = np.broadcast_to(
        merge(population, _AGE_STARTS)[:, None] / population.sum(), weekly.shape
    )
    return list(np.divide(weekly, total, out=usual.copy(), where=total != 0))


def _inflow(data: Snapshot, used: Provenance, own: Floats, elsewhere: Floats) -> Floats:
    """x. With no other region in the data, it follows the region's own cases."""
    if elsewhere[-1] < 1:
        used.add("cases_elsewhere", "absent")
        return np.asarray(own / own[-1])
    used.add("cases_elsewhere", "data", elsewhere[-1])
    visits = np.maximum(elsewhere, 0) * _travel(data, used)
    return np.asarray(visits / visits[-1])


def _travel(data: Snapshot, used: Provenance) -> Floats | float:
    dates = days_until(data.day, FITTED_DAYS + 6)
    for records in data.find("transit"):
        change = records.mean("transit", data.place)
        if (daily := stock_on(records.dates, change, dates)) is not None:
            used.use(records)
            used.add("travel", "data")
            return week_mean(np.maximum(1 + daily / 100, 0.01))[6:]
    used.add("travel", "absent")
    return 1.0


def _last_year(data: Snapshot, used: Provenance, own: Floats, everywhere: Floats) -> Floats:
    days = np.arange(MEASURES_START, PROJECTED_DAYS + 1) - _YEAR - 1
    choices: dict[Basis, Floats] = {"data": own, "national": everywhere}
    for basis, cases in choices.items():
        if cases[days[0] - 7 : days[-1] + 1].min() >= _FEWEST_LAST_YEAR:
            used.add("last_year", basis)
            return daily_growth(cases)[days]
    used.add("last_year", "absent")
    used.warnings.append(message("vaccine-pass.warning.no_last_year"))
    return np.ones(len(days))


def _coverage(data: Snapshot, used: Provenance, population: Floats) -> Floats | None:
    """First doses by age. The prefectures' records cannot tell the young from the middle-aged."""
    dates = days_until(data.day, _LONGEST_ROLLOUT)
    local = next(iter(data.find("dose_1")), None)
    if local is None or (own := _covered(local, data.place, population, dates)) is None:
        used.add("rollout", "tokyo")
        return None
    used.use(local)
    national = (
        None if _parts_at_40(local) else _scaled_national(data, used, local, population, dates)
    )
    coverage = np.clip(own if national is None else national, 0, 1)
    overall = np.average(coverage, axis=0, weights=merge(population, _AGE_STARTS))
    used.add("rollout", "data" if national is None else "national", overall[-1])
    return coverage[:, -max(FITTED_DAYS, int((overall > 0.01).sum())) :]


def _scaled_national(
    data: Snapshot, used: Provenance, local: Records, population: Floats, dates: Dates
) -> Floats | None:
    """Japan's coverage, with the under-60s scaled by the region's doses a head over Japan's."""
    nation = data.select(place=(NATION,))
    detailed = [records for records in nation.find("dose_1") if _parts_at_40(records)]
    census = nation.population()
    if not (detailed and census and census.records and local.covers((NATION,), "dose_1")):
        return None
    japan = census.by_age
    if (coverage := _covered(detailed[0], (NATION,), japan, dates)) is None:
        return None
    used.use(detailed[0], *census.records)
    here, there = (
        np.nansum(local.curve("dose_1", regions)) / people.sum()
        for regions, people in ((data.place, population), ((NATION,), japan))
    )
    ratio = here / there if there > 0 else 1.0
    return np.asarray(coverage * np.array([[ratio], [ratio], [1]]))


def _parts_at_40(records: Records) -> bool:
    return any((age_bounds(age) or (0,))[0] == _AGE_STARTS[1] for age in records.ages)


def _covered(
    records: Records, regions: tuple[str, ...], population: Floats, dates: Dates
) -> Floats | None:
    if records.ends_before(dates[-1].item()):
        return None
    doses = first_doses(records, regions, population, None)
    given = np.pad(merge(doses.by_age, _AGE_STARTS).cumsum(axis=1), ((0, 0), (1, 0)))
    by_then = given[:, np.searchsorted(doses.dates, dates, side="right")]
    return np.asarray(by_then / merge(population, _AGE_STARTS)[:, None])


def _severe(
    census: Census, used: Provenance, dates: Dates
) -> tuple[Floats | None, str, int | None]:
    """The patients, their definition and their beds."""
    used.warnings += census.fault_notes()
    for records, patients in census.spanning("severe", dates):
        if definition := census.definition_of(records):
            used.use(records)
            return patients, definition, recorded_beds(census, used, "severe", records) or None
    return None, "tokyo", None
