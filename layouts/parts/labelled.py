"""Downloads for people to read: words in place of the codes in headings and cells."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mitooshi.analyses.core import Analysis, Table
from mitooshi.analyses.core.exports import Export
from mitooshi.layouts.parts.cell_words import cell_words, choice_words
from mitooshi.locales import Language, texts, translate


def labelled(export: Export) -> Export:
    return replace(export, relabel=partial(_in_words, export.request.analysis, export.language))


def column_labels(
    analysis: Analysis[Any], columns: Iterable[str], language: Language
) -> dict[str, str]:
    keys = {column: analysis.text_key(f"column.{column}") for column in columns}
    return {column: translate(language, key) for column, key in keys.items() if key in texts("en")}


def _in_words(analysis: Analysis[Any], language: Language, table: Table) -> Table:
    labels, owners = column_labels(analysis, table, language), (analysis.id, analysis.family)
    uses = Counter(labels.values())

    def heading(name: str) -> str:
        label = labels.get(name, name)
        return f"{label} ({name})" if uses[label] > 1 else label

    columns = {
        name: _cells(column, cell_words(owners, name, language), language)
        for name, column in table.items()
    }
    if "parameter" in table and "setting" in table:
        choices = choice_words(owners, language)
        pairs = zip(table["parameter"], table["setting"], strict=True)
        settings = [choices.get(f"{name}.{code}", code) for name, code in pairs]
        columns["setting"] = np.array(settings, dtype=object)
    return {heading(name): column for name, column in columns.items()}


def _cells(column: NDArray[Any], words: Mapping[str, str], language: Language) -> NDArray[Any]:
    if column.dtype.kind not in "UOb":
        return column

    def word(cell: object) -> object:
        if isinstance(cell, bool):
            return translate(language, "script.true" if cell else "script.false")
        return words.get(cell, cell) if isinstance(cell, str) else cell

    return np.array(list(map(word, column.tolist())), dtype=object)
