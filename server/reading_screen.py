"""What assets/reading.js shows of files that have not been stored yet."""

from typing import Any

from mitooshi.datasets.combining.batch import Batch
from mitooshi.datasets.library.description import Description
from mitooshi.datasets.parsing.preview import preview, role_label
from mitooshi.datasets.spelling import tidy_label
from mitooshi.layouts.data.uploads import curve_figure
from mitooshi.layouts.parts.translator import Translator
from mitooshi.locales import Language
from mitooshi.runtime.overview import understood


def first_rows(batch: Batch, at: int, language: Language) -> dict[str, Any]:
    """The opening of one file, with the role of each column. It goes only to the file's sender."""
    at = min(at, len(batch.files) - 1)
    shown = preview(*batch.files[at], batch.options_for(at))
    return {
        "at": at,
        "names": [tidy_label(file.name.rpartition("/")[2]) for file in batch.files],
        "columns": shown.columns,
        "rows": shown.rows,
        "more_columns": shown.more_columns,
        "roles": {role: role_label(role).text(language) for role in shown.roles},
    }


def read_so_far(description: Description, language: Language) -> dict[str, Any]:
    t = Translator(language)
    facts = [(t(label), t(fact)) for label, fact in understood(description)]
    return {"facts": facts, "figure": curve_figure(description, t)}
