"""The 196 days that the SEIR is fitted to. What a region lacks is borrowed, and noted as such."""

from dataclasses import dataclass

import numpy as np

from analyses.combining import same_disease
from analyses.days import bridged, days_until, spread_over
from analyses.refit_inputs import Basis, Inputs
from analyses.selection import is_part
from analyses.vaccination.doses import first_doses
from analyses.vaccination.population import census_population
from datasets.ages import age_bounds
from datasets.records import HIDDEN_COUNT, Records
from datasets.regions import NATION
from datasets.table import Dates
from errors import InputError, MissingDataError
from locales import message
from models.arrays import Floats
from models.renewal import trailing_sum
from models.vaccination.ages import YEARS, bands_from, merge, split
from models.vaccine_pass import TOKYO
from models.vaccine_pass.calibration import FITTED_DAYS, MEASURES_START, PROJECTED_DAYS
from models.vaccine_pass.refit import daily_growth, week_mean

DAYS_NEEDED = FITTED_DAYS + 7
_AGE_STARTS = (0, 40, 60)
_YEAR = 365
_FEWEST_LAST_YEAR = 5
"""Cases a day. The mean of noisy ratios is above 1, which would compound into a false wave."""
_LONGEST_ROLLOUT = 730


@dataclass(frozen=True)
class History:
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


def sources(inputs: Inputs) -> list[list[Records]]:
    """Those whose ends limit `as_of`."""
    doses, transit = inputs.find("dose_1"), inputs.find("transit")
    severe = list(filter(inputs.severe_definition, inputs.find("severe")))
    return [_cases_by_age(inputs, inputs.region), severe, doses, transit]


def read_history(inputs: Inputs, people: int | None) -> History:
    dates, long = days_until(inputs.last_day, FITTED_DAYS), days_until(inputs.last_day, _YEAR + 7)
    own = np.maximum(week_mean(inputs.daily_cases(long, DAYS_NEEDED)), 0)
    if own[-1] == 0:
        raise InputError(message("vaccine-pass.error.no_cases", day=inputs.last_day), "as_of")
    inputs.ledger.add("cases_per_day", "data", own[-1])
    everywhere = _all_regions(inputs, long)
    by_year = _population(inputs, people)
    return History(
        dates,
        merge(by_year, _AGE_STARTS),
        own[-FITTED_DAYS:] * _age_shares(inputs, dates, by_year),
        daily_growth(own)[-FITTED_DAYS:],
        _inflow(inputs, own[-FITTED_DAYS:], (everywhere - own)[-FITTED_DAYS:]),
        _last_year(inputs, own, everywhere),
        _coverage(inputs, by_year),
        *_severe(inputs, dates),
    )


def _population(inputs: Inputs, people: int | None) -> Floats:
    """By year of age."""
    if census := inputs.find("population"):
        inputs.use(census[0])
        by_year = census_population(census[0], inputs.region)
    elif people:
        by_year = split(np.array(TOKYO.population), bands_from(_AGE_STARTS), np.ones(YEARS))
        inputs.ledger.add("population_ages", "tokyo")
    else:
        cause = message("refit.error.population", place=inputs.place)
        raise InputError(cause, "population")
    total = people or by_year.sum()
    inputs.ledger.add("population", "typed" if people else "data", total)
    return np.asarray(by_year * total / by_year.sum())


def _all_regions(inputs: Inputs, dates: Dates) -> Floats:
    counts = inputs.counts
    total, seen = counts.counts[is_part(counts.regions)].sum(axis=0), counts.dates <= dates[-1]
    daily = spread_over(counts.dates[seen], total[seen], counts.step_days, dates)
    return week_mean(np.zeros(len(dates)) if np.isnan(daily).all() else bridged(daily))


def _cases_by_age(inputs: Inputs, regions: tuple[str, ...]) -> list[Records]:
    try:
        records = inputs.library.cases_by_age(inputs.dataset, regions)
    except MissingDataError:
        return []
    return [records] if same_disease(records, inputs.counts) else []


def _age_shares(inputs: Inputs, dates: Dates, population: Floats) -> Floats:
    choices: dict[Basis, tuple[str, ...]] = {"data": inputs.region, "national": (NATION,)}
    for basis, regions in choices.items():
        for records in _cases_by_age(inputs, regions):
            weekly = _weekly_shares(records, regions, population)
            shares = [inputs.stock(records, share, dates) for share in weekly]
            if shares and shares[0] is not None:
                inputs.use(records)
                inputs.ledger.add("case_ages", basis)
                return np.array(shares)
    inputs.ledger.add("case_ages", "tokyo")
    return np.array([[cases / sum(TOKYO.cases)] for cases in TOKYO.cases])


def _weekly_shares(records: Records, regions: tuple[str, ...], population: Floats) -> list[Floats]:
    curves = records.by_band("cases", regions, suppressed=HIDDEN_COUNT)
    if not curves:
        return []
    counts = merge(split(np.array(list(curves.values())), list(curves), population), _AGE_STARTS)
    weekly = np.maximum(trailing_sum(counts, 7 // records.step_days), 0)
    total = weekly.sum(axis=0)
    # A week with no cases has no mix of its own, but it is no gap in the file either.
    usual = np.broadcast_to(
        merge(population, _AGE_STARTS)[:, None] / population.sum(), weekly.shape
    )
    return list(np.divide(weekly, total, out=usual.copy(), where=total != 0))


def _inflow(inputs: Inputs, own: Floats, elsewhere: Floats) -> Floats:
    """x. With no other region in the data, it follows the region's own cases."""
    if elsewhere[-1] < 1:
        inputs.ledger.add("cases_elsewhere", "absent")
        return np.asarray(own / own[-1])
    inputs.ledger.add("cases_elsewhere", "data", elsewhere[-1])
    visits = np.maximum(elsewhere, 0) * _travel(inputs)
    return np.asarray(visits / visits[-1])


def _travel(inputs: Inputs) -> Floats | float:
    dates = days_until(inputs.last_day, FITTED_DAYS + 6)
    for records in inputs.find("transit"):
        change = records.mean("transit", inputs.region)
        if (daily := inputs.stock(records, change, dates)) is not None:
            inputs.use(records)
            inputs.ledger.add("travel", "data")
            return week_mean(np.maximum(1 + daily / 100, 0.01))[6:]
    inputs.ledger.add("travel", "absent")
    return 1.0


def _last_year(inputs: Inputs, own: Floats, everywhere: Floats) -> Floats:
    days = np.arange(MEASURES_START, PROJECTED_DAYS + 1) - _YEAR - 1
    choices: dict[Basis, Floats] = {"data": own, "national": everywhere}
    for basis, cases in choices.items():
        if cases[days[0] - 7 : days[-1] + 1].min() >= _FEWEST_LAST_YEAR:
            inputs.ledger.add("last_year", basis)
            return daily_growth(cases)[days]
    inputs.ledger.add("last_year", "absent")
    inputs.warnings.append(message("vaccine-pass.warning.no_last_year"))
    return np.ones(len(days))


def _coverage(inputs: Inputs, population: Floats) -> Floats | None:
    """First doses by age. The prefectures' records cannot tell the young from the middle-aged."""
    dates = days_until(inputs.last_day, _LONGEST_ROLLOUT)
    local = next(iter(inputs.find("dose_1")), None)
    if local is None or (own := _covered(local, inputs.region, population, dates)) is None:
        inputs.ledger.add("rollout", "tokyo")
        return None
    inputs.use(local)
    national = None if _parts_at_40(local) else _scaled_national(inputs, local, population, dates)
    coverage = np.clip(own if national is None else national, 0, 1)
    overall = np.average(coverage, axis=0, weights=merge(population, _AGE_STARTS))
    inputs.ledger.add("rollout", "data" if national is None else "national", overall[-1])
    return coverage[:, -max(FITTED_DAYS, int((overall > 0.01).sum())) :]


def _scaled_national(
    inputs: Inputs, local: Records, population: Floats, dates: Dates
) -> Floats | None:
    """Japan's coverage, with the under-60s scaled by the region's doses a head over Japan's."""
    detailed = [records for records in inputs.find("dose_1", (NATION,)) if _parts_at_40(records)]
    census = inputs.find("population", (NATION,))
    if not (detailed and census and local.covers((NATION,), "dose_1")):
        return None
    japan = census_population(census[0], (NATION,))
    if (coverage := _covered(detailed[0], (NATION,), japan, dates)) is None:
        return None
    inputs.use(detailed[0], census[0])
    here, there = (
        np.nansum(local.curve("dose_1", regions)[local.dates <= dates[-1]]) / people.sum()
        for regions, people in ((inputs.region, population), ((NATION,), japan))
    )
    ratio = here / there if there > 0 else 1.0
    return np.asarray(coverage * np.array([[ratio], [ratio], [1]]))


def _parts_at_40(records: Records) -> bool:
    return any((age_bounds(age) or (0,))[0] == _AGE_STARTS[1] for age in records.ages)


def _covered(
    records: Records, regions: tuple[str, ...], population: Floats, dates: Dates
) -> Floats | None:
    if records.dates[-1] + records.step_days <= dates[-1]:
        return None
    doses = first_doses(records, regions, population, dates[-1].item(), None)
    given = np.pad(merge(doses.by_age, _AGE_STARTS).cumsum(axis=1), ((0, 0), (1, 0)))
    by_then = given[:, np.searchsorted(doses.dates, dates, side="right")]
    return np.asarray(by_then / merge(population, _AGE_STARTS)[:, None])


def _severe(inputs: Inputs, dates: Dates) -> tuple[Floats | None, str]:
    for records, patients in inputs.patients("severe", dates):
        if definition := inputs.severe_definition(records):
            inputs.use(records)
            return patients, definition
    return None, "tokyo"
