"""Words for the codes in a table's cells, such as `half` or `Tokyo`."""

from bisect import bisect
from collections.abc import Iterator, Mapping
from functools import cache

from mitooshi.analyses.vaccination.effectiveness_parameters import stratum_label
from mitooshi.analyses.vaccination.published import STRATA
from mitooshi.datasets.diseases import SIMULATED, series_label
from mitooshi.datasets.sources import SAMPLE
from mitooshi.datasets.table import DAILY_COVID
from mitooshi.layouts.parts.translator import Translator
from mitooshi.locales import Language, texts

# Columns whose codes have their words under another name.
_BORROWED = {
    "attention": "level.",
    "basis": "refit.basis.",
    "curve": "column.",
    "input": "refit.input.",
    "location": "region.",
    "measure": "column.",
    "outcome": "column.",
    "peak": "forecast.peak.time.",
    "peak_came": "forecast.peak.time.",
    "target": "column.",
    "reason": "regions.reason.",
    "severe_definition": "data.severe.",
}


@cache
def cell_words(
    owners: tuple[str, str | None], column: str, language: Language
) -> Mapping[str, str]:
    """For every code that the column can hold, since its cells change while a page is open.

    `owners` are an analysis's id and its family. A code's word is the first text found of
    `cell.COLUMN.CODE`, `COLUMN.CODE` and `parameter.COLUMN.choice.CODE`.
    """
    t = Translator(language)
    if column == "series":
        diseases = [name for name, _ in _texts_under("disease.", language)]
        names = [DAILY_COVID, SAMPLE, *diseases, *(SIMULATED + name for name in diseases)]
        return {name: t.name(series_label(name)) for name in names}
    words = {name: t.name(stratum_label(name)) for name in STRATA if column == "stratum"}
    areas = [f"cell.{column}.", f"{column}.", f"parameter.{column}.choice."]
    areas += [_BORROWED[column]] if column in _BORROWED else []
    for area in areas:
        for code, word in _owned(owners, area, language).items():
            words.setdefault(code.removesuffix(".label"), word)
    return {code: word for code, word in words.items() if "." not in code}


@cache
def choice_words(owners: tuple[str, str | None], language: Language) -> Mapping[str, str]:
    """By `PARAMETER.CHOICE`, for tables in which each row is about one parameter."""
    found = _owned(owners, "parameter.", language)
    return {key.replace(".choice.", "."): word for key, word in found.items() if ".choice." in key}


def _owned(owners: tuple[str, str | None], area: str, language: Language) -> dict[str, str]:
    """The analysis's own text wins over its family's, and that over the shared one."""
    prefixes = ["", *(f"{name}." for name in reversed(owners) if name)]
    return {key: text for at in prefixes for key, text in _texts_under(at + area, language)}


def _texts_under(prefix: str, language: Language) -> Iterator[tuple[str, str]]:
    keys = _sorted_keys()
    for key in keys[bisect(keys, prefix) : bisect(keys, prefix + "\uffff")]:
        if "{" not in (text := texts(language)[key]):
            yield key.removeprefix(prefix), text


@cache
def _sorted_keys() -> list[str]:
    return sorted(texts("en"))
