"""The next-generation matrices of a bed scenario, one for each value of R."""

from dataclasses import dataclass, replace

import numpy as np

from mitooshi.analyses.beds.initial_state import InitialState
from mitooshi.analyses.beds.parameters import BedsParameters
from mitooshi.analyses.inputs import DataUsed, Snapshot
from mitooshi.analyses.shared.immunity.factor import immune_shares
from mitooshi.datasets.regions import NATION
from mitooshi.datasets.sources import PUBLIC, SAMPLE
from mitooshi.errors import InputError
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import percent
from mitooshi.models.arrays import Floats
from mitooshi.models.beds.matrix import (
    AGE_STARTS,
    OSAKA_NEXT_GENERATION,
    mix_keeping_susceptibility,
    scaled_to,
)
from mitooshi.models.beds.tokyo import ELDERLY_IMMUNE


@dataclass(frozen=True)
class Transmission:
    """`matrices` [scenario, age, age]. `data` adds any doses to the situation's."""

    matrices: Floats
    notes: tuple[Message, ...]
    data: DataUsed


def transmission(
    p: BedsParameters, at: InitialState, r: Floats, immune_share: Floats | float, data: Snapshot
) -> Transmission:
    """Immunity that people already have shapes the matrix before it is scaled to R.

    R is the effective number, so that immunity cannot lower it a second time; and it replaces the
    shape taken from today's ages, which holds it too. Only `immune_share` acts after scaling.
    """
    if p.matrix == "estimated" and at.estimate is None:
        raise InputError(message("beds.error.matrix_needs_ages"), "matrix")
    matrix = at.estimate.matrix if at.estimate else OSAKA_NEXT_GENERATION
    notes, used = [message(f"beds.note.matrix.{p.matrix}")], at.data
    immunity = p.immunity
    if immunity == "auto":
        immunity = "elderly" if p.preset == "june" else "age_mix"
    if immunity == "age_mix":
        susceptible = mix_keeping_susceptibility(matrix, at.start.onsets[:, -1])
        if at.estimate and p.immunity == "auto":
            susceptible = np.ones(len(matrix))  # Rescaling its rows would undo the estimate.
    elif at.estimate:
        raise InputError(message("beds.error.immunity_twice"), "immunity")
    elif immunity == "elderly":
        susceptible = 1 - np.array(ELDERLY_IMMUNE)
    else:
        immune, more, used = _vaccinated(p, at, data)
        susceptible, notes = 1 - immune, notes + more
    youngest = 0 if p.immune_ages == "all" else int(p.immune_ages.removesuffix("_up"))
    added = np.multiply.outer(immune_share, np.array(AGE_STARTS) >= youngest)
    return Transmission(
        scaled_to(r, matrix, susceptible) * (1 - added)[..., None], tuple(notes), used
    )


def _vaccinated(
    p: BedsParameters, at: InitialState, data: Snapshot
) -> tuple[Floats, list[Message], DataUsed]:
    regions = ("Tokyo",) if p.preset else (NATION,) if p.has_typed_cases else p.region or ()
    dataset = p.dataset or (PUBLIC,)
    if SAMPLE in dataset and at.data.origin != "sample":
        dataset = (PUBLIC,)
    found = immune_shares(data.select(dataset=dataset, place=regions, day=at.day), p.population)
    notes = [message("beds.note.vaccinated", shares=list(map(percent, found.by_age))), *found.notes]
    if p.has_typed_cases:
        notes.append(message("beds.note.national_doses"))
    used = replace(at.data, sources=tuple(dict.fromkeys((*at.data.sources, *found.sources))))
    if any(source.provenance == "upload" for source in found.sources):
        used = replace(used, origin="upload")
    elif found.sources and used.origin == "published":
        used = replace(used, origin="public", last_day=at.day)
    return found.by_age, notes, used
