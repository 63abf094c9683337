"""Numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

Decimal = Literal["point", "comma"]
SUPPRESSED = math.inf  # stands in for a hidden count until the table is built

_MISSING = frozenset(
    ["", "na", "n/a", "n.a.", "#n/a", "nan", "none", "null", "nd", "missing", "unknown", "?", "/",
     "///", "×", "不明", "欠測", "欠損", "未報告", "未集計", "未公表", "非公表", "調査中"]
)  # fmt: skip
_DASHES = "-‐‑–—―ー−.・"
_HIDDEN = re.compile(r"\*+|x|[<≤]=? ?\d+|\d+ ?(?:未満|以下)|秘匿")
_UNIT = re.compile(r" ?(?:人|名|件|例|床|回|°c|度)$")
_MINUS = re.compile(r"^[−–▲△] ?")
_SHAPES = {
    "point": re.compile(r"[-+]?(?:[1-9]\d{0,2}(?:[, '’]\d{3})+|\d*)(?:\.\d*)?(?:e[-+]?\d+)?"),
    "comma": re.compile(r"[-+]?(?:[1-9]\d{0,2}(?:[. '’]\d{3})+|\d*)(?:,\d*)?(?:e[-+]?\d+)?"),
}
_POINT_AND_THREE_DIGITS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_AS_FLOAT = re.compile(r" *\d{1,9}(\.\d{1,9}|(\.\d{1,9})?[eE]\+?0?\d) *", re.ASCII)
_LARGEST = 1e12


def parse_number(text: str, decimal: Decimal = "point", percent: float | None = 1) -> float | None:
    """NaN if missing, SUPPRESSED if hidden, and None if this is no number.

    `percent` is the worth of 1%, or None where a percentage makes no sense.
    """
    folded = unicodedata.normalize("NFKC", text[:60]).strip().lower()
    if folded in _MISSING or not folded.strip(_DASHES):
        return math.nan
    if _HIDDEN.fullmatch(folded):
        return SUPPRESSED
    scale = percent if folded.endswith("%") else 1
    bare = _MINUS.sub("-", _UNIT.sub("", folded.removesuffix("%").strip().lstrip("'")))
    if scale is None or not _SHAPES[decimal].fullmatch(bare):
        return None
    digits = re.sub("[, '’]" if decimal == "point" else "[. '’]", "", bare).replace(",", ".")
    try:
        number = float(digits) * scale
    except ValueError:
        return None
    return number if abs(number) < _LARGEST else None


def without_decimals(text: str) -> str:
    """A code or a year as it was before some program saved it as 13.0 or 1.3E+01."""
    if _AS_FLOAT.fullmatch(text) and float(text).is_integer():
        return str(int(float(text)))
    return text


def is_number(text: str) -> bool:
    numbers = (parse_number(text, "point"), parse_number(text, "comma"))
    return any(number is not None and math.isfinite(number) for number in numbers)


def evident_decimal(texts: Iterable[str]) -> Decimal:
    """A comma, if some text such as 12,5 can be read in no other way and none needs a point."""
    marked = [text for text in texts if "," in text or "." in text]
    if any(_only("comma", "point", text) for text in marked if not _is_plain_decimal(text)):
        return "point" if any(_only("point", "comma", text) for text in marked) else "comma"
    return "point"


def could_group_thousands(text: str) -> bool:
    return bool(_POINT_AND_THREE_DIGITS.fullmatch(text.strip()))


def _is_plain_decimal(text: str) -> bool:
    return "," not in text and text.count(".") == 1


def _only(decimal: Decimal, other: Decimal, text: str) -> bool:
    return parse_number(text, other) is None and parse_number(text, decimal) is not None
