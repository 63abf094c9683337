"""Leaving imported cases out of those whom the place's own cases infected."""

from typing import Any

import numpy as np

from mitooshi.analyses.inputs import Cases
from mitooshi.models.arrays import Floats
from mitooshi.models.pathogens import Delays
from mitooshi.models.renewal import trailing_sum
from mitooshi.models.rt.estimate import RtEstimate
from mitooshi.models.rt.imported import local_rt
from mitooshi.models.rt.nowcast import renewal_rt

_SMOOTHED_DAYS = 14  # About as many as bear on one day's back-projected infections.


def local_share(counts: Cases) -> Floats | None:
    """Of each count [row, step]; None if none was imported."""
    source = counts.source
    if source.imported is None:
        return None
    steps = np.searchsorted(source.dates, counts.dates)
    held = {name: [row] for row, name in enumerate(source.regions)}
    rows = [held.get(name) or source.rows(counts.place) for name in counts.names]
    imported = np.array([source.imported[parts].sum(axis=0)[steps] for parts in rows])
    if not (imported > 0).any():
        return None
    share: Floats = 1 - imported / np.where(counts.reported == 0, 1, counts.reported)
    return share.clip(0, 1)


def by_count(found: RtEstimate, counts: Cases, share: Floats, days: int) -> RtEstimate:
    """For a method whose estimate rests on the counts of the last `days`."""
    cases, steps = counts.completed(counts.repaired), -(-days // counts.step_days)
    return local_rt(found, trailing_sum(cases * share, steps), trailing_sum(cases, steps))


def by_infection(
    found: RtEstimate, counts: Cases, share: Floats, delays: Delays, days: int, **dating: Any
) -> RtEstimate:
    """For a method by day of infection, with one estimate for each `days`, counted from the end."""
    both = np.stack([counts.screened * share, counts.screened])
    infections = renewal_rt(both, delays, **dating).infections
    if days == 1:
        return local_rt(found, *(_SMOOTHED_DAYS * infections))
    interval = np.arange(infections.shape[-1])[::-1] // days
    starts = np.flatnonzero(np.diff(interval, prepend=-1))
    sums = np.add.reduceat(np.nan_to_num(infections), starts, axis=-1)
    return local_rt(found, *sums[..., interval[0] - interval])
