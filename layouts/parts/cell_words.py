"""Words for the codes in a table's cells, such as `half` or `Tokyo`. Downloads keep the codes."""

from collections.abc import Iterator, Mapping
from functools import cache

from analyses.vaccination.effectiveness_parameters import stratum_label
from analyses.vaccination.published import STRATA
from datasets.diseases import SIMULATED, series_label
from layouts.parts.reader import Reader
from locales import Language, texts

# Columns whose codes have their words under another name.
_BORROWED = {
    "attention": "level.",
    "location": "region.",
    "measure": "column.",
    "outcome": "column.",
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
    reader = Reader(language)
    if column == "series":
        diseases = [name for name, _ in _texts_under("disease.", language)]
        names = [*diseases, *(SIMULATED + name for name in diseases)]
        return {name: reader.name(series_label(name)) for name in names}
    words = {name: reader.name(stratum_label(name)) for name in STRATA if column == "stratum"}
    areas = [f"cell.{column}.", f"{column}.", f"parameter.{column}.choice."]
    areas += [_BORROWED[column]] if column in _BORROWED else []
    for area in areas:
        for owner in (*(f"{name}." for name in owners if name), ""):
            for code, word in _texts_under(owner + area, language):
                words.setdefault(code.removesuffix(".label"), word)
    return {code: word for code, word in words.items() if "." not in code}


def _texts_under(prefix: str, language: Language) -> Iterator[tuple[str, str]]:
    for key, text in texts(language).items():
        if key.startswith(prefix) and "{" not in text:
            yield key.removeprefix(prefix), text
