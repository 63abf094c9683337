"""Which list's admissions and deaths count, where several lists are combined."""

from collections.abc import Sequence

import numpy as np

from mitooshi.datasets.measures import measures_of
from mitooshi.datasets.table import CurveTable
from mitooshi.locales import message


def with_current_events(tables: Sequence[CurveTable]) -> list[CurveTable]:
    """Each region and disease keeps the events of its newest list, if that goes back to the start.

    An older list lacks what has since become of its cases, so adding the two would lose deaths.
    """
    if not any("events" in table.kinds for table in tables):
        return list(tables)
    spans: dict[tuple[str, str], list[tuple[np.datetime64, int, np.datetime64]]] = {}
    for at, table in enumerate(tables):
        cases = table.with_curves(table.rows("cases", "onsets")).trimmed()
        for place in {(key.region, key.series) for key in cases.keys}:
            spans.setdefault(place, []).append((cases.dates[-1], at, cases.dates[0]))
    whole = {
        place: max(held)[1]
        for place, held in spans.items()
        if max(held)[2] == min(first for _, _, first in held)
    }
    events, kept = measures_of("events"), []
    for at, table in enumerate(tables):
        # With the events of only some regions, a sum of regions would have too few.
        rows = [
            row
            for row, key in enumerate(table.keys)
            if key.measure not in events
            or (len(whole) == len(spans) and whole.get((key.region, key.series)) == at)
        ]
        kept.append(table.with_curves(rows).trimmed())
    if len(whole) < len(spans):
        kept[-1] = kept[-1].with_note(message("data.note.events.partial_lists"))
    return kept
