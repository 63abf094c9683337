"""The diseases of the weekly reports: their names, and which clinics report the sentinel ones."""

import re
from datetime import date
from functools import cache, lru_cache
from unicodedata import normalize

from mitooshi.datasets.notifiable import NOTIFIABLE
from mitooshi.datasets.spelling import LONGEST_LABEL, fold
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
        "pertussis-sentinel", "unexplained-rash", "kawasaki",
    ),
    ("haemorrhagic-conjunctivitis", "keratoconjunctivitis"),
    ("bacterial-meningitis", "aseptic-meningitis", "mycoplasma", "chlamydia", "rotavirus"),
    ("influenza-admissions", "covid-19-admissions"),
)  # fmt: skip
_, PAEDIATRIC, EYE, HOSPITAL, ADMISSIONS = NETWORKS
SENTINEL = tuple(name for network in NETWORKS for name in network)
_ELSEWHERE = ("pertussis-sentinel", "unexplained-rash", "kawasaki", *ADMISSIONS)
DISEASES = tuple(name for name in SENTINEL if name not in _ELSEWHERE)
"""Those of today's national sentinel reports."""
# A sample of clinics and a count of all cases are never one series, so each has its own name.
AS_SENTINEL = {"pertussis": "pertussis-sentinel"}
AS_NOTIFIABLE = {"covid-19": "covid-19-notifiable"}
DISCONTINUED = ("pertussis-sentinel", "meningococcal-meningitis", "covid-19-notifiable")

_OTHER_SPELLINGS = {
    "influenza": ("flu", "インフル"),
    "covid-19": ("covid", "新型コロナ", "新型コロナウイルス", "新型コロナウイルス感染症"),
    "rsv": ("RSウイルス",),
    "strep-a": ("溶連菌", "A群溶連菌咽頭炎", "A群溶血性連鎖球菌咽頭炎"),
    "chickenpox": ("varicella", "水ぼうそう"),
    "hand-foot-mouth": ("hfmd",),
    "mumps": ("おたふくかぜ",),
    "rotavirus": ("感染性胃腸炎(ロタウイルスに限る)", "ロタウイルス胃腸炎"),
    "kawasaki": ("MCLS",),
    "mpox": ("サル痘", "monkeypox"),
    "other-avian-influenza": (
        "鳥インフルエンザ(H5N1を除く)",
        "鳥インフルエンザ(H5N1およびH7N9を除く)",
    ),
    "cre": ("カルバペネム耐性腸内細菌感染症", "カルバペネム耐性腸内細菌科細菌感染症"),
    "chickenpox-hospitalised": ("水痘(入院例に限る)",),
    "pertussis": ("百日せき", "whooping cough"),
    "measles": ("はしか",),
    "tuberculosis": ("TB",),
}
# An abbreviation, or what the legal definition leaves out or takes in. Any other remark, such as
# (入院例), makes it another series.
_REMARK = re.compile(r"\((?:[A-Z]{3,4}|COVID-19|[^()]*(?:除く|含む)。?)\)\s*$")


@lru_cache(maxsize=1024)
def disease_of(series: str | None) -> str | None:
    """The disease that a series is of, in any spelling, simulated or not."""
    text = normalize("NFKC", (series or "")[:LONGEST_LABEL]).removeprefix(SIMULATED)
    return _spellings().get(_folded(text)) or _spellings().get(_folded(_REMARK.sub("", text)))


def series_label(series: str) -> Message | str:
    """A translatable name for a known series. Any other is the user's own text, and stays so."""
    if series in (DAILY_COVID, "sample"):
        return message(f"data.series.{series}")
    if (disease := disease_of(series)) is None:
        return series
    name = message(f"disease.{disease}")
    return message("data.series.simulated", name=name) if series.startswith(SIMULATED) else name


def in_usual_order(names: set[str]) -> tuple[str, ...]:
    known = (*SENTINEL, *NOTIFIABLE)
    return (*(name for name in known if name in names), *sorted(names - set(known)))


def _folded(text: str) -> str:
    return fold(text).replace("疹", "しん")


@cache
def _spellings() -> dict[str, str]:
    return {
        _folded(spelling): name
        for name in (*SENTINEL, *NOTIFIABLE)
        for spelling in (
            name,
            *(texts(language)[f"disease.{name}"] for language in LANGUAGES),
            *_OTHER_SPELLINGS.get(name, ()),
        )
    }


def is_overdue(newest: date, today: date) -> bool:
    """The next week's report is due 16 days after this one ends, and holidays can add 7."""
    return (today - newest).days > 23
