"""Japan's prefectures, and the ways in which people and publishers spell them."""

import re
import unicodedata
from collections.abc import Sequence

from mitooshi.errors import InputError
from mitooshi.locales import Message, message, texts

NATION = "Japan"
WHOLE = "Total"  # the one region of a file that names none
SUM = "All regions"  # stands for the sum in a file that has no total of its own
PREFECTURES = (
    "Hokkaido", "Aomori", "Iwate", "Miyagi", "Akita", "Yamagata", "Fukushima", "Ibaraki",
    "Tochigi", "Gunma", "Saitama", "Chiba", "Tokyo", "Kanagawa", "Niigata", "Toyama", "Ishikawa",
    "Fukui", "Yamanashi", "Nagano", "Gifu", "Shizuoka", "Aichi", "Mie", "Shiga", "Kyoto", "Osaka",
    "Hyogo", "Nara", "Wakayama", "Tottori", "Shimane", "Okayama", "Hiroshima", "Yamaguchi",
    "Tokushima", "Kagawa", "Ehime", "Kochi", "Fukuoka", "Saga", "Nagasaki", "Kumamoto", "Oita",
    "Miyazaki", "Kagoshima", "Okinawa",
)  # fmt: skip
GROUPS = {
    "Kanto": ("Saitama", "Chiba", "Tokyo", "Kanagawa"),
    "Kansai": ("Kyoto", "Osaka", "Hyogo"),
}
SAMPLE_REGIONS = ("Amberport", "Birchvale", "Cedarhill", "Dunmere", "Elmwick", "Fernisle")

_OTHER_SPELLINGS = {
    NATION: ("all", "日本", "全国計"),
    "Gunma": ("gumma",),
    "Hyogo": ("hyougo",),
    "Kochi": ("kouchi",),
    "Oita": ("ooita",),
    "Kanto": ("一都三県",),
    "Kansai": ("二府一県",),
}
_SUFFIX = re.compile(r"[ -](prefecture|pref|metropolis|ken|fu|to)$")
_MACRONS = str.maketrans("ōūôû", "ouou")


def canonical_region(text: str) -> str | None:
    """The ministry's English spelling of a prefecture, a group or the nation; else None."""
    return _SPELLINGS.get(_SUFFIX.sub("", _fold(text).rstrip(".")).replace(" ", ""))


def region_label(name: str) -> Message | str:
    """A translatable name for a known region. Any other is the user's own text, and stays so."""
    return message(f"region.{name}") if f"region.{name}" in texts("en") else name


def default_region(held: Sequence[str]) -> str:
    return "Tokyo" if "Tokyo" in held else held[0]


def regions_named(text: str, held: Sequence[str]) -> tuple[str, ...]:
    """The held region that a name means in any spelling, or those that make it up."""
    if text in held:
        return (text,)
    name = canonical_region(text)
    if name and name in held:
        return (name,)
    if name is None:
        folded = _fold(text)
        if alike := [region for region in held if folded in _own_spellings(region)]:
            return (alike[0],)
    elif name in (NATION, *GROUPS):
        members = GROUPS.get(name, PREFECTURES)
        if set(members) <= set(held):
            return members
    examples = [region_label(region) for region in held[:5]]
    raise InputError(message("data.region.unknown", region=text[:60], held=examples), "region")


def _own_spellings(region: str) -> tuple[str, str]:
    return _fold(region), _fold(texts("ja").get(f"region.{region}", region))


def _fold(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip().casefold().translate(_MACRONS)


def _all_spellings() -> dict[str, str]:
    spellings = {}
    for name in (NATION, *GROUPS, *PREFECTURES):
        japanese = texts("ja")[f"region.{name}"]
        short = re.sub("[都府県]$", "", japanese) if name in PREFECTURES else japanese
        for spelling in (name.lower(), japanese, short, *_OTHER_SPELLINGS.get(name, ())):
            spellings[spelling] = name
    for code, name in enumerate(PREFECTURES, start=1):
        for spelling in (f"{code}", f"{code:02}", f"jp-{code:02}"):
            spellings[spelling] = name
    return spellings


_SPELLINGS = _all_spellings()
