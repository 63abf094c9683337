"""Numbers, dates and lists as people type them, on a Japanese keyboard too."""

import re
import unicodedata

# In kana mode the keys for , . - / give these, which NFKC leaves alone.
_KANA_KEYS = str.maketrans("、。ー−‐・", ",.---/")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_YEAR_FIRST = re.compile(r"(\d{4})([-/.])(\d\d?)\2(\d\d?)")
_IN_KANJI = re.compile(r"(\d{4}|令和(?:\d\d?|元))年(\d\d?)月(\d\d?)日?")
_BEFORE_REIWA = 2018


def half_width(text: str) -> str:
    return unicodedata.normalize("NFKC", text).translate(_KANA_KEYS).strip()


def number_text(text: str) -> str:
    """Without thousands separators. Any other comma stays, so that `1,5` is refused."""
    text = half_width(text)
    return text.replace(",", "") if _THOUSANDS.fullmatch(text) else text


def iso_date_text(text: str) -> str:
    """Only a date that starts with its year has one reading. Others raise `ValueError`."""
    text = half_width(text)
    if found := _YEAR_FIRST.fullmatch(text):
        year, _, month, day = found.groups()
    elif found := _IN_KANJI.fullmatch(text.replace(" ", "")):
        year, month, day = found.groups()
    else:
        raise ValueError("not a date that starts with its year")
    if year.startswith("令和"):
        year = str(_BEFORE_REIWA + int(year[2:].replace("元", "1")))
    return f"{year}-{month:0>2}-{day:0>2}"


def list_items(text: str) -> list[str]:
    return re.split("[,，、､]", text)
