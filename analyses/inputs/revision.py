"""A short hash of the public counts that a result used, by which a link notices a revision."""

import hashlib
import zlib
from collections.abc import Iterable, Sequence
from datetime import date

import numpy as np

from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.records import Records
from mitooshi.datasets.table import Dates
from mitooshi.locales import message
from mitooshi.models.arrays import Floats

LENGTH = 8
REVISED = message("editions.revised_since")


def revision_of(parts: Iterable[CaseCounts | Records], last_day: date = date.max) -> str | None:
    """None if none is public. Later days, and the names of the files, do not change it."""
    sums = {_checksum(part, last_day) for part in parts if part.origin == "public"}
    return hashlib.sha256(repr(sorted(sums)).encode()).hexdigest()[:LENGTH] if sums else None


def _checksum(part: CaseCounts | Records, last_day: date) -> int:
    if isinstance(part, Records):
        return _of_curves(part.table.keys, part.dates, part.table.values, last_day)
    curves = (part.counts,) if part.sites is None else (part.counts, part.sites)
    return sum(_of_curves(part.regions, part.dates, values, last_day) for values in curves)


def _of_curves(labels: Sequence[object], dates: Dates, values: Floats, last_day: date) -> int:
    """A sum over the curves that have begun, so that their order does not matter."""
    seen = values[:, : np.searchsorted(dates, np.datetime64(last_day), side="right")]
    known = ~np.isnan(seen)
    times = np.flatnonzero(known.any(axis=0))
    if not times.size:
        return 0
    # One spelling of NaN and of zero, whichever machine worked them out.
    plain = np.where(known, seen + 0.0, -np.inf)[:, times[0] : times[-1] + 1].astype("<f8", "C")
    start = str(dates[times[0]])
    return sum(
        zlib.crc32(plain[row], zlib.crc32(f"{start}{labels[row]}".encode()))
        for row in np.flatnonzero(known.any(axis=1)).tolist()
    )
