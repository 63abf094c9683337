"""Where a plan starts from: a preset's seed, or the estimates and the cases so far."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from mitooshi.analyses.core import Domain, Resolved
from mitooshi.analyses.inputs import Count, Population, Snapshot
from mitooshi.analyses.inputs.bed_stages import bed_stages
from mitooshi.analyses.inputs.census import BEDS_OF
from mitooshi.analyses.inputs.population import population_of
from mitooshi.analyses.outbreak.estimates import Estimates, estimates_of, reproduction_number
from mitooshi.analyses.outbreak.plan_history import Lags, case_history
from mitooshi.analyses.outbreak.plan_parameters import LAST_DAY, PlanParameters
from mitooshi.analyses.outbreak.selection import filled, is_simulated, resolve_outbreak, rounded
from mitooshi.analyses.shared.selection import region_choices, region_names
from mitooshi.datasets.regions import NATION, PREFECTURES, WHOLE, region_label
from mitooshi.errors import InputError, MissingDataError
from mitooshi.locales import message
from mitooshi.models.arrays import Floats
from mitooshi.models.outbreak.growth import FEWEST_CASES, FEWEST_DAYS, Growth
from mitooshi.models.outbreak.presets import PRESETS, UNKNOWN_PATHOGEN
from mitooshi.models.outbreak.projection import in_hospital_pmfs
from mitooshi.models.outbreak.severity import Share
from mitooshi.models.renewal import convolve

DEFAULT_PRESET = "covid"
_USUAL_POPULATION = 1e6
# Illustrative stages, as beds per million people.
_USUAL_STAGES = {"beds": {0: 30, 7: 150, 180: 400}, "severe_beds": {0: 5, 7: 20, 180: 50}}
_SHARE_OF = {"hospitalised": "admission_share", "severe": "severe_share"}
_DELAY_OF = {"report_delay": "report", "admission_delay": "admission", "stay_days": "stay"}


@dataclass
class Start:
    """`usual` has the value of each parameter that is left open, and `told` names those that came
    from data. `counted` are today's patients, by ward."""

    usual: dict[str, Any]
    population: Population
    found: Estimates | None = None
    growth: Growth | None = None
    told: set[str] = field(default_factory=set)
    shares: dict[str, Share] = field(default_factory=dict)
    counted: dict[str, Count] = field(default_factory=dict)

    def tell(self, **values: Any) -> None:
        self.usual |= values
        self.told |= set(values)

    def is_untouched(self, p: PlanParameters, name: str) -> bool:
        return bool(getattr(p, name) == filled(p, {name: self.usual[name]})[1][name].default)

    def is_estimated(self, p: PlanParameters, name: str) -> bool:
        return name in self.told and self.is_untouched(p, name)

    def is_assumed(self, p: PlanParameters, name: str) -> bool:
        """It came neither from the data nor from the user."""
        return name not in self.told and self.is_untouched(p, name)


def resolve(p: PlanParameters, data: Snapshot) -> Resolved[PlanParameters]:
    """A region alone gives its population. A data set, a day or a disease asks for its cases."""
    places = region_choices((NATION, *PREFECTURES))
    region = p.region and region_names(p.region, (NATION, *PREFECTURES))
    if not (p.dataset or p.as_of or p.series or data.has_own_files):
        p = p.replace(preset=p.preset or DEFAULT_PRESET, region=region)
        domains = dict.fromkeys(("series", "as_of"), Domain(None))
        domains |= {"region": Domain(None, places), "preset": Domain(DEFAULT_PRESET)}
    elif (
        not is_simulated(data)
        and data.counts.origin == "upload"
        and data.counts.regions == (WHOLE,)
    ):
        # A file that names no place may be of any prefecture.
        p, domains = resolve_outbreak(p.replace(region=None), data, past_last_case=False)
        p = p.replace(region=region or p.region)
        domains["region"] = Domain((WHOLE,), {WHOLE: message("inputs.own_place")} | places)
    else:
        p, domains = resolve_outbreak(p, data, past_last_case=False)
    if p.as_of:
        domains["preset"] = Domain(None)
    p, more = filled(p, start_of(p, p.snapshot(data)).usual)
    return p, domains | more


def start_of(p: PlanParameters, data: Snapshot) -> Start:
    """The same before and after `resolve` has filled in the open parameters."""
    counted = _population(p, data)
    total = p.population or (counted.total if counted else _USUAL_POPULATION)
    population = data.population(total) if counted else population_of(None, (), total)
    assert population
    usual = asdict(PRESETS[p.preset] if p.preset else UNKNOWN_PATHOGEN)
    usual["population"] = _USUAL_POPULATION
    for name, stages in _USUAL_STAGES.items():
        # An outbreak that has data is past its first week.
        opened = {0: stages[7], 180: stages[180]} if p.as_of else stages
        usual[name] = tuple(f"{d}:{max(round(n * total / 1e6), 1)}" for d, n in opened.items())
    start = Start(usual, population)
    if counted:
        start.tell(population=counted.total)
    if p.as_of:
        _add_estimates(start, p, data)
    elif p.seed > total:
        raise InputError(message("plan.error.seed"), "seed")
    return start


def estimated_r0(growth: Growth, mean: Floats | float, sd: Floats | float) -> Floats:
    """As its control shows it."""
    return np.asarray(np.clip(reproduction_number(growth.rate, mean, sd).round(2), 0.1, 12))


def _population(p: PlanParameters, data: Snapshot) -> Population | None:
    if not p.region:
        return None
    found = data.population()
    if p.region == (WHOLE,):  # An unnamed area is not the whole of Japan.
        return found if found and all(at.origin != "public" for at in found.records) else None
    if not (found or p.population or p.as_of):
        names = list(map(region_label, p.region))
        raise MissingDataError(message("plan.error.population", region=names), "region")
    return found


def _add_estimates(start: Start, p: PlanParameters, data: Snapshot) -> None:
    def chosen(name: str) -> float:
        return float(getattr(p, name) or start.usual[name])

    by_onset = not is_simulated(data) and data.counts.dated_by == "onset"
    found = start.found = estimates_of(data, p.window, chosen("report_delay") if by_onset else None)
    if not (growth := found.growth):
        raise InputError(
            message("plan.error.too_few", days=FEWEST_DAYS, cases=FEWEST_CASES), "as_of"
        )
    if found.total_cases >= start.population.total:
        raise InputError(message("plan.error.few_people"), "population")
    start.growth = growth
    start.tell(r0=estimated_r0(growth, chosen("generation_mean"), chosen("generation_sd")).item())
    for name, delay in _DELAY_OF.items():
        if (fit := found.delay(delay)) and fit.pairs:
            start.tell(**{name: found.usual_delay(delay)[0]})
    if (fit := found.delay("death")) and (fit.pairs or not p.preset):
        mean, sd = found.usual_delay("death")
        start.tell(death_delay_mean=mean, death_delay_sd=sd)
    severe_if_admitted = start.usual["severe_share"] / start.usual["admission_share"]
    typed = None if p.admission_delay == start.usual["admission_delay"] else p.admission_delay
    shares = {
        "admission_share": found.admission_share(
            typed or (start.usual["admission_delay"] if p.preset else None)
        ),
        "fatality": found.share("death", chosen("death_delay_mean"), chosen("death_delay_sd")),
    }
    for name, share in shares.items():
        if share and np.isfinite(share.estimate):
            start.shares[name] = share
            start.tell(**{name: rounded(share.estimate)})
        elif share:  # No estimate, but the assumed value must not contradict the data.
            start.usual[name] = rounded(min(max(start.usual[name], share.lower), share.upper))
    if not is_simulated(data):
        _add_census(start, found, growth, data)
    if "severe_share" not in start.told:
        start.usual["severe_share"] = rounded(severe_if_admitted * start.usual["admission_share"])


def _add_census(start: Start, found: Estimates, growth: Growth, data: Snapshot) -> None:
    """Today's patients and beds, and the shares that give those patients if nothing else does."""
    usual, census = start.usual, data.census
    own = [records for records in census.files if records.origin == found.used.origin]
    lags = Lags.of(usual.__getitem__, found)
    cases = case_history(found, growth, lags, np.zeros((1, 2)))[0]
    stay = in_hospital_pmfs(lags.admission, np.array([usual["stay_days"]]))[0]
    if_all_admitted = convolve(cases, stay)[0, -1]
    for ward, share in _SHARE_OF.items():
        patients = census.latest(ward, [records for records in own if ward in records.measures], 3)
        if patients:
            start.counted[ward] = patients
            if share not in start.told and patients.value and if_all_admitted > 0:
                start.tell(**{share: rounded(min(patients.value / if_all_admitted, 1))})
        beds = census.beds(ward, patients.records if patients else None)
        if beds and beds.records.origin == found.used.origin:
            start.counted[BEDS_OF[ward]] = beds
            stages = bed_stages(beds, data.day)
            spelt = (f"{day}:{number:.0f}" for day, number in stages if day <= LAST_DAY)
            start.tell(**{BEDS_OF[ward]: tuple(spelt)[:12]})
