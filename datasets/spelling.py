"""Comparing words whatever their case, width and punctuation."""

import re
import unicodedata
from functools import lru_cache

LONGEST_LABEL = 100
_TOTALS = frozenset(
    ["all", "allages", "total", "totals", "grandtotal", "subtotal", "sum", "overall", "計", "合計",
     "総計", "小計", "総数", "全体", "全年齢", "全年代", "県計", "県全体", "全年齢計",
     "年齢計", "男女計", "gesamt", "insgesamt", "allage", "allregions"]
)  # fmt: skip
_PUNCTUATION = re.compile(r"[^\w%]|_")
_INVISIBLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u200b-\u200f\u202a-\u202e\ufeff\ufffe\uffff]")


def fold(text: str) -> str:
    """Letters, digits and % alone, in lower case and at ordinary width."""
    return _fold(text[: 2 * LONGEST_LABEL])


@lru_cache(maxsize=4096)
def _fold(text: str) -> str:
    return _PUNCTUATION.sub("", unicodedata.normalize("NFKC", text).casefold())


def is_total(text: str) -> bool:
    return fold(text) in _TOTALS


def tidy_label(text: str) -> str:
    """A user's own name for something, without invisible characters or stray spaces."""
    spaced = " ".join(unicodedata.normalize("NFC", text[:LONGEST_LABEL]).split())
    return _INVISIBLE.sub("", spaced).strip()
