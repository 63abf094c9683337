"""Beds that a user's census file plans for the days after its last count of patients."""

from datetime import date

import numpy as np

from mitooshi.analyses.inputs.census import BEDS_OF, Count

Stages = tuple[tuple[int, float], ...]
"""Each is the days from now, and the beds from then on."""


def bed_stages(beds: Count, day: date) -> Stages:
    """Today's beds, then each change. In a file that counts patients after `day`, the later
    beds are what happened and no plan, so they stay out of sight."""
    whole, stages = beds.records.hindsight, [(0, beds.value)]
    wards = whole.table.rows(*BEDS_OF)
    later = whole.dates > np.datetime64(day)
    if whole.origin == "upload" and wards and np.isnan(whole.table.values[wards][:, later]).all():
        dates = whole.dates[later]
        for when, number in zip(dates.tolist(), beds.in_hindsight(dates).tolist(), strict=True):
            if number >= 1 and number != stages[-1][1]:
                stages.append(((when - day).days, number))
    return tuple(stages)
