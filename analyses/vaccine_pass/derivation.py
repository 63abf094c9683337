"""Deriving the stored Tokyo calibration, and its three anchored quantities, from the files."""

from dataclasses import replace

import numpy as np

from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.vaccine_pass.parameters import PassParameters
from mitooshi.analyses.vaccine_pass.published import ANCHORS, FIRST_PEAK_DAY, SCENARIOS
from mitooshi.analyses.vaccine_pass.refit import refitted, resolve_refit
from mitooshi.datasets.sources import PUBLIC
from mitooshi.errors import MissingDataError
from mitooshi.locales import message
from mitooshi.models.arrays import Floats
from mitooshi.models.vaccine_pass import TOKYO, Calibration, project

_FROM_FILES = ("case_ages", "travel", "last_year", "rollout", "severe_stay")


def derive_tokyo(data: Snapshot) -> Calibration:
    asked = PassParameters(dataset=(PUBLIC,), region=("Tokyo",), as_of=TOKYO.last_day)
    start = refitted(resolve_refit(asked, asked.select(data))[0], asked.snapshot(data))
    inputs = start.tables["inputs"]
    if (
        np.isin(inputs["input"], _FROM_FILES) & np.isin(inputs["basis"], ("tokyo", "absent"))
    ).any():
        raise MissingDataError(message("vaccine-pass.error.derivation"), "data")
    return start.place


def solve_anchors(place: Calibration) -> tuple[float, ...]:
    """φ, m and π at which the anchor scenarios have their published peak cases."""
    from scipy.optimize import least_squares

    rows = [SCENARIOS[number] for number in ANCHORS]

    def error(values: Floats) -> Floats:
        inflow, level, effect = values
        scenarios = [
            replace(row.scenario(True), inflow=inflow, autumn_level=level, pass_effect=effect)
            for row in rows
        ]
        peaks = project(scenarios, place).total_cases[:, FIRST_PEAK_DAY - 1 :].max(axis=1)
        return np.asarray(np.log(peaks / [row.peak_cases for row in rows]))

    return tuple(least_squares(error, [1, 0.5, 0.5], bounds=(0, [5, 1.2, 1])).x.tolist())
