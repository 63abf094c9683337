"""Lists with one row for each case."""

import re
from dataclasses import replace

from mitooshi.datasets.ages import UNKNOWN, coarse_age, merged_bands
from mitooshi.datasets.measures import MOST_DOSES
from mitooshi.datasets.parsing.formats.event_columns import dates_events, event_columns
from mitooshi.datasets.parsing.formats.header import DATE_ROLES, PERSONAL_ROLES, Header
from mitooshi.datasets.parsing.formats.imported import origin_label
from mitooshi.datasets.parsing.formats.roles import UNUSED, is_no_count, role_of
from mitooshi.datasets.parsing.limits import LIMITS
from mitooshi.datasets.parsing.reading.numbers import is_number, parse_number, without_decimals
from mitooshi.datasets.parsing.reading.plan import Label, Plan
from mitooshi.datasets.spelling import fold, tidy_label
from mitooshi.datasets.table import Key
from mitooshi.locales import message

_KEPT = ("region", "series", "age", "part")
_TELLING_ROWS = 10
_OF_A_PERSON = {
    *PERSONAL_ROLES, *DATE_ROLES, "age", "year", "month", "region", "region_code", "tile_row",
    UNUSED,
}  # fmt: skip
_NUMBERS_CASES = re.compile("case|patient|症例|患者|事例|例目")


def lists_people(header: Header) -> bool:
    """Any other column of whole numbers might be a count, and then rows are not cases."""
    if dates_events(header):
        return True
    is_personal = any(map(header.has, PERSONAL_ROLES))
    if not is_personal and (header.unknown() or not _repeats_rows(header)):
        return False
    counted = [n for role in ("cases", "count") for n in header.columns(role)]
    if not all(map(header.has_words, counted)):
        return False
    numeric = _numeric_columns(header)
    if not numeric:
        return all(map(header.has_words, header.columns("positive") + header.columns("doses")))
    # "No" may number any table's rows, where "case_id" numbers cases.
    if any(_NUMBERS_CASES.search(fold(header.text(n))) for n in header.columns("case_id")):
        return True
    return _describes_people(header) and all(_is_attribute(header, n) for n in numeric)


def could_list_people(header: Header) -> bool:
    return any(map(header.has, PERSONAL_ROLES)) or _repeats_rows(header)


def measures_are_attributes(header: Header) -> bool:
    """Whether "hospitalised" and the like say yes or no of a person, and count nobody."""
    named = [column for column in _numeric_columns(header) if column in header.roles]
    is_list = header.has("case_id") and _describes_people(header) and _repeats_rows(header)
    counts = header.has("cases") or header.has("count")
    return is_list and not counts and all(_is_attribute(header, column) for column in named)


def _describes_people(header: Header) -> bool:
    return sum(map(header.has, (*PERSONAL_ROLES, "age", "onset_date"))) >= 3 - header.has("case_id")


def _numeric_columns(header: Header) -> list[int]:
    return [
        column
        for column in range(header.width)
        if header.role(column) not in _OF_A_PERSON
        and not re.search("code|phone|zip|コード|電話|郵便", fold(header.text(column)))
        and header.is_numeric(column)
    ]


def _is_attribute(header: Header, column: int) -> bool:
    """Whether its numbers are a person's own, such as a temperature or a yes or no."""
    if header.role(column) in ("rate", "per_site", "per_100k"):
        return False
    if is_no_count(header.text(column)):
        return True
    numbers = {parse_number(text) for text in header.samples(column) if is_number(text)}
    most = MOST_DOSES if header.role(column) in ("doses", "dose") else 1
    is_code = numbers <= set(range(most + 1)) and len(header.samples(column)) >= _TELLING_ROWS
    fractional = any(number is None or number % 1 for number in numbers)
    return header.has("case_id") and (is_code or fractional)


def _repeats_rows(header: Header) -> bool:
    """Several people on one day. A list of days whose counts were left out has each once."""
    roles = ("date", "onset_date", "region")
    columns = [header.samples(column) for role in roles for column in header.columns(role)]
    rows = list(zip(*columns, strict=True))
    return len(set(rows)) < len(rows)


def line_list(header: Header, base: Plan) -> Plan:
    """Nothing but dates, the outcome, the region, the disease and a ten-year age band is read."""
    labels = tuple(_of_person(header, label) for label in base.labels if label.dimension in _KEPT)
    for column in header.columns("origin") + header.unknown()[:30]:
        hinted = any(map(role_of, set(header.samples(column))))
        if (
            hinted
            and header.page.options.kind != "deaths"
            and (origin := origin_label(header, base, column))
        ):
            labels = (*labels, origin)
            break
    key = Key("deaths") if header.page.options.kind == "deaths" else base.key
    notes = (*base.notes, message("data.note.line_list"))
    case_id = next(iter(header.columns("case_id")[::-1]), None)
    base = replace(base, events=tuple(event_columns(header).items()))
    return replace(base, layout="line_list", labels=labels, key=key, notes=notes, case_id=case_id)


def _of_person(header: Header, label: Label) -> Label:
    """A case whose region or disease is blank still counts."""
    if label.dimension == "part":
        return label
    if label.dimension == "age":
        texts = header.texts(int(label.columns[0])).values[: LIMITS["groups"]]
        wider = merged_bands(map(coarse_age, map(without_decimals, texts)))
        return replace(label, read=lambda text: wider.get(band := coarse_age(text), band))
    return replace(
        label, read=lambda *texts: label.read(*texts) if tidy_label("".join(texts)) else UNKNOWN
    )
