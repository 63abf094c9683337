"""From the settings of `beds` to patients, for any number of scenarios."""

from dataclasses import replace

import numpy as np

from mitooshi.analyses.beds.from_data import state_from_data
from mitooshi.analyses.beds.initial_state import InitialState, preset_state, typed_state
from mitooshi.analyses.beds.parameters import BedsParameters
from mitooshi.analyses.beds.transmission import Transmission, transmission
from mitooshi.analyses.exploring import Varied
from mitooshi.analyses.inputs import Snapshot
from mitooshi.errors import InputError
from mitooshi.locales import message
from mitooshi.models.arrays import Floats
from mitooshi.models.beds.scenario import Demand, project_demand
from mitooshi.models.vaccination import japan

# Past this share of the population, people's immunity and behaviour would have changed R.
MODEL_RANGE = 0.03


def initial_state(p: BedsParameters, data: Snapshot) -> InitialState:
    """With any typed beds and population, and before `bed_scale`."""
    if p.preset and p.age_shares:
        raise InputError(message("beds.error.preset_ages"), "age_shares")
    if p.preset:
        at = preset_state(p.preset)
    else:
        at = typed_state(p, data.day) if p.has_typed_cases else state_from_data(p, data)
    if p.depletion and not (p.population or at.population):
        raise InputError(message("beds.error.depletion"), "depletion")
    return replace(
        at,
        beds=p.beds or at.beds,
        severe_beds=p.severe_beds or at.severe_beds,
        planned_beds=at.planned_beds if p.beds is None else None,
        population=p.population or at.population,
    )


def most_people(at: InitialState) -> float:
    """An unknown population is taken to be no more than Japan's."""
    return at.population or float(japan.population_by_age().sum())


def scaled_beds(beds: float, scale: Floats | float) -> Floats:
    return np.asarray(np.maximum(np.round(beds * scale), 1))


def project(
    p: BedsParameters, at: InitialState, varied: Varied, data: Snapshot
) -> tuple[Transmission, Demand]:
    spread = transmission(p, at, varied["r"], varied["immune_share"], data)
    demand = project_demand(
        at.start,
        spread.matrices,
        at.serial_interval_pmf,
        p.days,
        severity=varied["severity"],
        stay=varied["stay"],
        population=at.population if p.depletion and at.population else np.inf,
        most_onsets=most_people(at),
    )
    if at.definition is None:
        demand = replace(demand, severe=demand.severe * np.nan)
    return spread, demand


def totals(at: InitialState, demand: Demand) -> tuple[dict[str, Floats], Floats]:
    """All ages together, and the share infected since day 0, each as [scenario, day]."""
    cases, hospitalised = demand.onsets.sum(axis=1), demand.hospitalised.sum(axis=1)
    severe = demand.severe.sum(axis=1)
    # A census is whole people, which adding up its shares by age would blur in the last digit.
    for total in hospitalised, severe:
        total[:, 0] = total[:, 0].round(6)
    today = hospitalised[0, 0]
    with_home = (today + at.home) / today if today and at.home is not None else np.nan
    measures = {
        "cases": cases,
        "hospitalised": hospitalised,
        "severe": severe,
        "hospital_and_home": hospitalised * with_home,
    }
    infected = np.cumsum(cases, axis=-1) - cases[:, :1]
    return measures, infected / (at.population or np.nan)
