"""Onsets and patients in the age bands that the two files have in common."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

import numpy as np

from mitooshi.analyses.beds.incidence import (
    OLDEST,
    AgeMix,
    Incidence,
    Span,
    banded,
    regroup,
    span_name,
)
from mitooshi.analyses.inputs import Count
from mitooshi.analyses.inputs.days import on_dates
from mitooshi.datasets.table import ALL, Dates
from mitooshi.models.arrays import Floats

_MOST_BANDS = 12


@dataclass(frozen=True)
class Group:
    age: str
    dates: Dates
    onsets: Floats
    counted: Floats


def age_groups(count: Count, daily: Incidence, mix: AgeMix | None, last_day: date) -> list[Group]:
    """All ages first, and then each band."""
    onsets = daily.onsets(1.0, last_day)
    dates = daily.dates[0] + np.arange(len(onsets))
    groups = [Group(ALL, dates, onsets, count.on(dates))]
    spans, curves = banded(count.records, count.measure, count.place)
    bands = common_bands(spans, mix.spans) if mix else []
    shares = mix.shares(bands, daily.dates) if mix and bands else None
    if shares is None:
        return groups
    counted = on_dates(count.records.dates, regroup(curves, spans, bands), dates)
    by_band = zip(bands, daily.onsets(shares, last_day), counted, strict=True)
    return groups + [Group(span_name(band), dates, *curves) for band, *curves in by_band]


def common_bands(first: Sequence[Span], second: Sequence[Span]) -> list[Span]:
    """The narrowest bands that each set of spans fills exactly, in tens if there are many."""
    sets = [{min(age, OLDEST) for span in spans for age in span} for spans in (first, second)]
    edges = sorted(sets[0] & sets[1])
    if len(edges) > _MOST_BANDS + 1:
        edges = [age for age in edges if age % 10 == 0]

    def fills(spans: Sequence[Span], low: int, past: int) -> bool:
        return {age for span in spans for age in range(*span)} >= set(range(low, past))

    bands = [band for band in pairwise(edges) if fills(first, *band) and fills(second, *band)]
    return [band for band in bands if band != (0, OLDEST)]
