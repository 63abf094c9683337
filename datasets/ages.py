"""Age bands, written as `0-9`, `90+`, a single year such as `37`, `unknown` or `all`."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from itertools import pairwise

from mitooshi.datasets.spelling import is_total
from mitooshi.datasets.table import ALL

UNKNOWN = "unknown"
_UNKNOWN = {"", "unk", "unknown", "na", "n/a", "-", "不明", "不詳", "調査中", "非公表", "非公開"}
_CANONICAL = re.compile(r"(\d{1,3})(?:-(\d{1,3})|(\+))?")
_SPELLINGS: tuple[tuple[str, Callable[..., str]], ...] = (
    (r"(\d{1,3})(?:[-~〜–_]|to|から)(\d{1,3})", lambda low, high: f"{low}-{high}"),
    (r"(\d{1,2}0)(?:s|代|台)", lambda low: f"{low}-{low + 9}"),
    (r"(?:under|below|<)(\d{1,3})|(\d{1,3})未満", lambda end: f"0-{end - 1}"),
    (r"[-~〜](\d{1,3})|(\d{1,3})以下", lambda high: f"0-{high}"),
    (r"(?:over|above|>=|≥)(\d{1,3})", lambda low: f"{low}+"),
    (r"(\d{1,3})(?:[-+~〜_]|代?以上|_?(?:and|or)?_?(?:over|older)|_?plus)", lambda low: f"{low}+"),
    (r"(\d{1,3})", lambda year: f"{year}"),
)


def canonical_age(text: str) -> str | None:
    """The band that this text spells, or None."""
    folded = re.sub(r"(?<=\d) (?=\d)", "-", unicodedata.normalize("NFKC", text).lower())
    folded = re.sub(r"\s|歳|才|years?|年齢|[「」]", "", folded)
    if folded in _UNKNOWN:
        return UNKNOWN
    folded = re.sub(r"^(age[sd]?|a(?=\d))[_:]?|yrs?$|(?<=\d)y$", "", folded)
    if is_total(text) or is_total(folded) or re.fullmatch(r"0+(\+|以上)", folded):
        return ALL
    if folded in _UNKNOWN - {""}:
        return UNKNOWN
    for pattern, spell in _SPELLINGS:
        if found := re.fullmatch(pattern, folded):
            return spell(*(int(part) for part in found.groups() if part))
    return None


def age_bounds(band: str) -> tuple[int, int | None] | None:
    """The youngest and oldest age in a band, the latter None if open. None if not a band."""
    found = _CANONICAL.fullmatch(band)
    if not found:
        return None
    return int(found[1]), None if found[3] else int(found[2] or found[1])


def overlapping(bands: Iterable[str]) -> tuple[str, str] | None:
    """Two of these bands that share an age."""
    spans = {band: bounds for band in bands if (bounds := age_bounds(band))}
    for younger, older in pairwise(sorted(spans, key=lambda band: spans[band][0])):
        oldest = spans[younger][1]
        if oldest is None or oldest >= spans[older][0]:
            return younger, older
    return None


def merged_bands(bands: Iterable[str]) -> dict[str, str]:
    """For each band, one that overlaps no other: 80-89, 90+ and 80+ all become 80+."""
    merged = {band: band for band in bands}
    while pair := overlapping(set(merged.values())):
        lows, highs = zip(*filter(None, map(age_bounds, pair)), strict=True)
        union = f"{min(lows)}+" if None in highs else f"{min(lows)}-{max(highs)}"
        merged = {band: union if wider in pair else wider for band, wider in merged.items()}
    return merged


def coarse_age(text: str) -> str:
    """One person's age, widened to ten years so that it identifies nobody."""
    band = "0-9" if text.strip() == "未就学児" else canonical_age(text) or UNKNOWN
    bounds = age_bounds(band)
    if bounds is None:
        return UNKNOWN
    low, high = bounds
    if low >= 90:
        return "90+"
    decade = low // 10 * 10
    return f"{decade}-{decade + 9}" if high is not None and high <= decade + 9 else band
