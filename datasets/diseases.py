"""The diseases of the weekly sentinel reports: their names, and which clinics report them."""

from datetime import date
from functools import cache

from mitooshi.datasets.spelling import fold
from mitooshi.datasets.table import DAILY_COVID
from mitooshi.locales import LANGUAGES, Message, message, texts

SIMULATED = "sample-"  # before a disease's name, so that no link can take the sample for it
# The end of week 15 of 2025, the first with about 3,000 sites in place of 5,000.
SITES_CHANGED = date(2025, 4, 13)
# Diseases that the same sites report, in the publisher's order within each.
NETWORKS = (
    ("influenza", "covid-19", "ari"),
    (
        "rsv", "pharyngoconjunctival-fever", "strep-a", "gastroenteritis", "chickenpox",
        "hand-foot-mouth", "erythema-infectiosum", "exanthem-subitum", "herpangina", "mumps",
    ),
    ("haemorrhagic-conjunctivitis", "keratoconjunctivitis"),
    ("bacterial-meningitis", "aseptic-meningitis", "mycoplasma", "chlamydia", "rotavirus"),
)  # fmt: skip
DISEASES = tuple(name for network in NETWORKS for name in network)

_OTHER_SPELLINGS = {
    "influenza": ("flu", "インフル"),
    "covid-19": ("covid", "新型コロナ", "新型コロナウイルス感染症"),
    "rsv": ("RSウイルス",),
    "strep-a": ("溶連菌", "A群溶連菌咽頭炎"),
    "chickenpox": ("varicella", "水ぼうそう"),
    "hand-foot-mouth": ("hfmd",),
    "exanthem-subitum": ("突発性発疹",),
    "mumps": ("おたふくかぜ",),
}


def disease_of(series: str | None) -> str | None:
    """The disease that a series is of, in any spelling, simulated or not."""
    return _spellings().get(fold((series or "").removeprefix(SIMULATED)))


def series_label(series: str) -> Message | str:
    """A translatable name for a known series. Any other is the user's own text, and stays so."""
    if series in (DAILY_COVID, "sample"):
        return message(f"data.series.{series}")
    if (disease := disease_of(series)) is None:
        return series
    name = message(f"disease.{disease}")
    return message("data.series.simulated", name=name) if series.startswith(SIMULATED) else name


def in_usual_order(names: set[str]) -> tuple[str, ...]:
    return (*(name for name in DISEASES if name in names), *sorted(names - set(DISEASES)))


@cache
def _spellings() -> dict[str, str]:
    return {
        fold(spelling): name
        for name in DISEASES
        for spelling in (
            name,
            *(texts(language)[f"disease.{name}"] for language in LANGUAGES),
            *_OTHER_SPELLINGS.get(name, ()),
        )
    }


def is_overdue(newest: date, today: date) -> bool:
    """The next week's report is due 16 days after this one ends, and holidays can add 7."""
    return (today - newest).days > 23
