"""An example of each tidy kind, with invented numbers, to fill in."""

import csv
import io
from datetime import date, timedelta

from mitooshi.datasets.parsing.formats.event_columns import list_template
from mitooshi.datasets.parsing.formats.roles import SYNONYMS
from mitooshi.locales import Language, translate

_FIRST_DAY = date(2021, 6, 1)
# The roles after the date and the region, the days between rows, and the rows.
_EXAMPLES: dict[str, tuple[str, int, list[tuple[float, ...]]]] = {
    "cases": ("cases", 1, [(12,), (18,), (15,), (21,), (17,), (9,), (6,)]),
    "census": (
        "hospitalised severe home admissions beds severe_beds",
        1,
        [(120, 8, 300, 11, 400, 30), (124, 9, 310, 14, 400, 30), (123, 9, 335, 10, 420, 30)],
    ),
    "doses": ("dose count", 0, [(1, 5200), (2, 3100)]),
    "status": (
        "unvaccinated_cases one_dose_cases two_dose_cases one_dose_coverage two_dose_coverage",
        1,
        [(95, 11, 6, 0.42, 0.3), (102, 9, 8, 0.43, 0.31), (88, 12, 5, 0.44, 0.32)],
    ),
    "variants": ("tested positive", 7, [(120, 4), (135, 11), (128, 23)]),
    "drivers": ("mobility temperature", 1, [(-22, 21.5), (-20, 23.1), (-25, 19.8)]),
}
TEMPLATE_KINDS = (*_EXAMPLES, "events")


def template(kind: str, language: Language = "en") -> bytes:
    """CSV with a byte-order mark, which Excel needs in order to read Japanese."""
    if kind == "events":
        return list_template(_FIRST_DAY, language).encode("utf-8-sig")
    roles, step, rows = _EXAMPLES[kind]
    header = ["date", "region", *roles.split()]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header if language == "en" else [SYNONYMS[role].split()[0] for role in header])
    region = translate(language, "data.template.region")
    for index, row in enumerate(rows):
        writer.writerow([_FIRST_DAY + timedelta(step * index), region, *row])
    return text.getvalue().encode("utf-8-sig")
