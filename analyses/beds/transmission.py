"""The next-generation matrices of a bed scenario, one for each value of R."""

from dataclasses import dataclass, replace

import numpy as np

from analyses.beds.parameters import BedsParameters
from analyses.beds.situation import Situation
from analyses.core import DataUsed
from analyses.vaccination.factor import immune_shares
from datasets.library import PUBLIC, SAMPLE, Library
from datasets.regions import NATION
from errors import InputError
from locales import Message, message
from locales.numbers import percent
from models.arrays import Floats
from models.beds.matrix import (
    AGE_STARTS,
    OSAKA_NEXT_GENERATION,
    mix_keeping_susceptibility,
    scaled_to,
)
from models.beds.tokyo import ELDERLY_IMMUNE


@dataclass(frozen=True)
class Transmission:
    """`matrices` [scenario, age, age]. `data` adds any doses to the situation's."""

    matrices: Floats
    notes: tuple[Message, ...]
    data: DataUsed


def transmission(
    p: BedsParameters, at: Situation, r: Floats, immune_share: Floats | float, library: Library
) -> Transmission:
    """Immunity that people already have shapes the matrix before it is scaled to R.

    R is the effective number, so that immunity cannot lower it a second time; and it replaces the
    shape taken from today's ages, which holds it too. Only `immune_share` acts after scaling.
    """
    if p.matrix == "estimated" and at.estimate is None:
        raise InputError(message("beds.error.matrix_needs_ages"), "matrix")
    matrix = at.estimate.matrix if at.estimate else OSAKA_NEXT_GENERATION
    notes, data = [message(f"beds.note.matrix.{p.matrix}")], at.data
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
        immune, more, data = _vaccinated(p, at, library)
        susceptible, notes = 1 - immune, notes + more
    youngest = 0 if p.immune_ages == "all" else int(p.immune_ages.removesuffix("_up"))
    added = np.multiply.outer(immune_share, np.array(AGE_STARTS) >= youngest)
    return Transmission(
        scaled_to(r, matrix, susceptible) * (1 - added)[..., None], tuple(notes), data
    )


def _vaccinated(
    p: BedsParameters, at: Situation, library: Library
) -> tuple[Floats, list[Message], DataUsed]:
    regions = ("Tokyo",) if p.preset else (NATION,) if p.has_typed_cases else p.region or ()
    dataset = p.dataset or (PUBLIC,)
    if SAMPLE in dataset and at.data.origin != "sample":
        dataset = (PUBLIC,)
    found = immune_shares(library, dataset, regions, at.day, p.population)
    notes = [message("beds.note.vaccinated", shares=list(map(percent, found.by_age))), *found.notes]
    if p.has_typed_cases:
        notes.append(message("beds.note.national_doses"))
    data = replace(at.data, sources=tuple(dict.fromkeys((*at.data.sources, *found.sources))))
    if any(source.provenance == "upload" for source in found.sources):
        data = replace(data, origin="upload")
    elif found.sources and data.origin == "published":
        data = replace(data, origin="public", last_day=at.day)
    return found.by_age, notes, data
