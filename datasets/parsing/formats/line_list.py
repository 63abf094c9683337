"""Lists with one row for each case."""

import re
from collections.abc import Callable
from dataclasses import replace

from mitooshi.datasets.ages import UNKNOWN, coarse_age
from mitooshi.datasets.parsing.formats.header import Header
from mitooshi.datasets.parsing.reading.plan import Plan
from mitooshi.datasets.spelling import fold, tidy_label
from mitooshi.datasets.table import Key
from mitooshi.locales import message


def lists_people(header: Header) -> bool:
    """Any column of numbers but an age or an id might be a count, and then rows are not cases."""
    if not header.has("person") and (header.unknown() or not _repeats_rows(header)):
        return False
    counted = [n for role in ("cases", "count", "positive", "doses") for n in header.columns(role)]
    if not all(map(header.has_words, counted)):
        return False
    harmless = {"person", "age", "date", "onset_date", "year", "month", "day", "week", "ignore"}
    others = [
        column
        for column in range(header.width)
        if (column not in header.roles or header.roles[column].name not in harmless)
        and not re.search("code|phone|zip|コード|電話|郵便", fold(header.text(column)))
    ]
    return not any(map(header.is_numeric, others))


def _repeats_rows(header: Header) -> bool:
    """Several people on one day. A list of days whose counts were left out has each once."""
    roles = ("date", "onset_date", "region")
    columns = [header.samples(column) for role in roles for column in header.columns(role)]
    rows = list(zip(*columns, strict=True))
    return len(set(rows)) < len(rows)


def line_list(header: Header, base: Plan) -> Plan:
    """Nothing but the date, the region, the disease and a ten-year age band is ever read."""
    readers: dict[str, Callable[[str], str]] = {
        "region": lambda text: tidy_label(text) or UNKNOWN,
        "series": lambda text: tidy_label(text) or UNKNOWN,
        "age": coarse_age,
    }
    labels = tuple(
        replace(label, read=readers[label.dimension])
        for label in base.labels
        if label.dimension in readers
    )
    key = Key("deaths") if header.page.options.kind == "deaths" else base.key
    notes = (message("data.note.line_list"),)
    return replace(base, layout="line_list", labels=labels, key=key, notes=notes)
