"""Numbers as official tables print them."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from mitooshi.datasets.parsing.reading.numbers import Decimal, evident_decimal, parse_number
from mitooshi.models.arrays import Floats

NO_NUMBER = -1.0
_DASHES = frozenset("-‐‑–—―−ー－")
_NOT_REPORTED = ("…", "...", "‥")
_PLAIN = re.compile(r"\d{1,9}(\.\d+)?", re.ASCII)


def printed_numbers(texts: Sequence[str], decimal: Decimal | None) -> Floats:
    """A dash is zero, an empty cell or an ellipsis is missing, and a word is `NO_NUMBER`."""
    distinct = set(texts)
    decimal = decimal or evident_decimal(text for text in distinct if "," in text)
    parsed = {text: printed_number(text[:60], decimal) for text in distinct}
    return np.fromiter(map(parsed.__getitem__, texts), float, len(texts))


@lru_cache(maxsize=16_384)  # Years of weekly files print the same few thousand.
def printed_number(text: str, decimal: Decimal = "point") -> float:
    if decimal == "point" and _PLAIN.fullmatch(text):
        return float(text)
    if text.strip() in _NOT_REPORTED:
        return math.nan
    found = 0.0 if text.strip() in _DASHES else parse_number(text, decimal, None)
    return NO_NUMBER if found is None else found


def is_figure(text: str) -> bool:
    """Whether a cell holds a number or a sign that stands for one."""
    return bool(text.strip()) and any(
        printed_number(text[:60], decimal) != NO_NUMBER for decimal in ("point", "comma")
    )
