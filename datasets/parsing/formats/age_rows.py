"""The age bands of a weekly table, which differ from disease to disease under one set of labels."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from unicodedata import normalize

import numpy as np

from mitooshi.datasets.ages import UNKNOWN, age_bounds, canonical_age
from mitooshi.datasets.diseases import EYE, PAEDIATRIC, disease_of
from mitooshi.datasets.table import ALL
from mitooshi.models.arrays import Floats

Span = tuple[float, float]
"""In months, from the first to just after the last."""
_UNKNOWN: Span = (math.inf, math.inf)
_MONTHS = re.compile(r"(\d\d?)?(?:[ヶかカケヵ箇]月)?[-~〜]?(\d\d?)[ヶかカケヵ箇]月(未満|以下)?")
_READ_AS = re.compile(r"「([^」]+)」は「([^」]+)」")
_CLINICS = {"小児科": PAEDIATRIC, "眼科": EYE}


@lru_cache(maxsize=1024)
def span_of(label: str) -> Span | None:
    if found := _MONTHS.fullmatch(normalize("NFKC", label).replace(" ", "")):
        first, last, under = found.groups()
        return int(first or 0), int(last) + (under != "未満")
    band = canonical_age(label)
    if band in (None, ALL):
        return None
    if (bounds := age_bounds(band or "")) is None:
        return _UNKNOWN
    return 12 * bounds[0], math.inf if bounds[1] is None else 12 * bounds[1] + 12


def spans_of(labels: Sequence[str]) -> list[Span] | None:
    """None unless all are ages. A band with no start, such as ～14歳, follows the one before it."""
    spans: list[Span] = []
    stated = list(map(span_of, labels))
    for span, following in zip(stated, [*stated[1:], None], strict=True):
        if span is None:
            return None
        first, end = span
        if first == 0 and spans and spans[-1][1] < end:
            first = spans[-1][1]
        # Tokyo's ～1歳 stands between ～5ヶ月 and 1歳.
        spans.append((first, following[0] if following and first < following[0] < end else end))
    return spans


def band_name(span: Span) -> str:
    """As in `datasets.ages`, or `0-5m` for a band of months."""
    first, end = span
    if span == _UNKNOWN:
        return UNKNOWN
    if end == math.inf:
        return f"{first // 12:.0f}+"
    if first % 12 or end % 12:
        return f"{first:.0f}-{end - 1:.0f}m"
    return f"{first // 12:.0f}" + (f"-{end // 12 - 1:.0f}" if end - first > 12 else "")


def band_order(band: str) -> Span:
    return span_of(band.replace("m", "ヶ月") if band.endswith("m") else band) or _UNKNOWN


def by_band(spans: list[Span], counts: Floats, disease: str, title: str) -> dict[str, float]:
    """One disease's counts under its own bands.

    An infinite count was printed as `*`, and is in the row above. Notes in the title widen others.
    """
    wider = _widened(title).get(disease, {})
    bands: list[tuple[float, float, float]] = []
    for span, count in zip(spans, counts.tolist(), strict=True):
        first, end = wider.get(span[0], span)
        follows = bands and span != _UNKNOWN and bands[-1][0] <= first
        if follows and (math.isinf(count) or end <= bands[-1][1]):
            earlier = bands.pop()
            added = count if math.isfinite(count) else 0
            first, end, count = earlier[0], max(end, earlier[1]), earlier[2] + added
        bands.append((first, end, np.nan if math.isinf(count) else count))
    return {band_name((first, end)): count for first, end, count in bands}


@lru_cache(maxsize=8)
def _widened(title: str) -> dict[str, dict[float, Span]]:
    """For each disease that a note names, its bands by the start of the one that is printed."""
    wider: dict[str, dict[float, Span]] = {}
    for note in (note for note in re.split(r"[。\s]", title) if "「" in note):
        subject = re.sub(r"^[*※]|(?:のうち|の|では|は)、?$", "", note.partition("「")[0])
        clinics = [name for word, names in _CLINICS.items() if word in subject for name in names]
        pairs = (map(span_of, pair) for pair in _READ_AS.findall(note))
        bands = {printed[0]: meant for printed, meant in pairs if printed and meant}
        for disease in filter(None, [disease_of(subject), *clinics]):
            wider.setdefault(disease, {}).update(bands)
    return wider
