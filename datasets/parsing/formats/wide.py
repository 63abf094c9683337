"""Files with one column for each region or each age band, and files with no header."""

import re
from dataclasses import replace
from datetime import date

from mitooshi.datasets.ages import age_bounds, canonical_age
from mitooshi.datasets.parsing.formats.header import Header
from mitooshi.datasets.parsing.formats.published import COVID
from mitooshi.datasets.parsing.formats.subject import (
    FIRST_OF_OTHER_FILES,
    ask_subject,
    hinted_subject,
    hints_cumulative,
    ministry_subject,
    name_notes,
    refuse_if_smooth,
    refuse_if_unlike_japan,
)
from mitooshi.datasets.parsing.reading.dates import parse_day
from mitooshi.datasets.parsing.reading.labels import name_regions
from mitooshi.datasets.parsing.reading.plan import Plan, Value
from mitooshi.datasets.parsing.reading.sheet import cell
from mitooshi.datasets.regions import NATION, PREFECTURES, canonical_region
from mitooshi.datasets.spelling import fold
from mitooshi.locales import message

_NOT_A_PLACE = re.compile(
    r"test|case|death|dead|hospital|patient|positive|negative|recover|active|male|men$|count$|num"
    r"|value|dose|vaccin|flu|covid|rsv|^col|^[a-z]\d*$|数|者|性$|[男女]|検査|死亡|入院|退院|接種"
)
_TOKYO_FIRST_ONSET = date(2020, 1, 14)
_FLOWS = ("cases", "onsets", "deaths")


def by_age(header: Header, base: Plan) -> Plan | None:
    if not re.search(r"\d", "".join(header.page.opening.get(header.row, []))):
        return None
    ages = {
        column: age
        for column in header.unknown() + header.columns("age_counts")
        if header.text(column) and (age := canonical_age(header.text(column)))
    }
    # A bare number could be a prefecture's code or a year.
    bands = [age for age in ages.values() if age_bounds(age) and not age.isdigit()]
    if len(bands) < 2 and not (ages and header.has("age_counts")):
        return None
    cumulative = hints_cumulative(header)
    values = [Value(column, None, age=age, cumulative=cumulative) for column, age in ages.items()]
    return with_subject(header, replace(base, layout="by_age", values=tuple(values)))


def by_region(header: Header, base: Plan) -> Plan | None:
    stated = header.columns("region_counts")
    headings = {n: header.text(n) for n in sorted(header.unknown() + stated) if header.text(n)}
    known = {n for n, text in headings.items() if n in stated or canonical_region(text)}
    headings = {
        column: text
        for column, text in headings.items()
        if column in known or header.is_numeric(column) or _is_blank(header, column, text)
    }
    if not headings or header.has("region") or not _are_regions(header, headings, known):
        return None
    names = name_regions(headings.values())
    cumulative = hints_cumulative(header)
    values = tuple(
        Value(column, None, names[text], cumulative=cumulative) for column, text in headings.items()
    )
    plan = replace(base, layout="by_region", values=values)
    first_day, held = _first_day(header, base), set(names.values())
    if held <= {NATION, *PREFECTURES}:
        plan = replace(plan, notes=(*plan.notes, *name_notes(header, first_day)))
    if held != {NATION, *PREFECTURES} or base.labels:
        # Some columns cut from one of the ministry's files are as open to doubt as the whole.
        if held <= {NATION, *PREFECTURES} and first_day == FIRST_OF_OTHER_FILES:
            ministry_subject(header, first_day)
        return with_subject(header, plan)
    subject = ministry_subject(header, first_day)
    doubted = subject in _FLOWS and not header.page.options.kind
    return replace(
        plan,
        layout="mhlw_wide",
        key=COVID._replace(measure=subject),
        severe_definition="prefectural",
        finish=refuse_if_unlike_japan if doubted else None,
    )


def headless(header: Header, base: Plan) -> Plan | None:
    """A date and a count on each row. Tokyo's cases by onset date come so."""
    if header.row >= 0 or [n for n in header.unknown() if any(header.samples(n))] != [1]:
        return None
    plan = replace(base, layout="headless", values=(Value(1, None, cumulative=None),))
    subject = hinted_subject(header)
    if _first_day(header, base) == _TOKYO_FIRST_ONSET and header.page.options.kind in (
        None,
        "onsets",
    ):
        return replace(
            plan, layout="tokyo_onsets", key=COVID._replace(measure="onsets", region="Tokyo")
        )
    if subject is None:
        raise ask_subject()
    return replace(plan, key=base.key._replace(measure=subject))


def with_subject(header: Header, plan: Plan) -> Plan:
    """Counts that nothing names are taken for cases, with a note, unless they do not look it."""
    subject = hinted_subject(header)
    if subject in (None, "cases") and plan.key.measure == "onsets":
        return plan
    if subject:
        return replace(plan, key=plan.key._replace(measure=subject))
    notes = (*plan.notes, message("data.note.assumed_cases"))
    return replace(plan, notes=notes, finish=refuse_if_smooth)


def _is_blank(header: Header, column: int, heading: str) -> bool:
    """A region may begin to report late; a column of remarks is mostly blank too."""
    remarks = re.search("note|comment|remark|memo|備考|メモ|注", fold(heading))
    return not remarks and not header.has_words(column)


def _are_regions(header: Header, headings: dict[int, str], known: set[int]) -> bool:
    if header.page.options.shape == "wide" or known == headings.keys():
        return True
    others = [fold(text) for column, text in headings.items() if column not in known]
    return len(headings) > 1 and not any(map(_NOT_A_PLACE.search, others))


def _first_day(header: Header, base: Plan) -> date | None:
    """At the top, or at the bottom if the newest comes first."""
    grid, column = header.page.grid, base.index(header.page, base.dates[0])
    last = range(max(header.row + 1, len(grid.lines) - 12), len(grid.lines))
    texts = header.samples(column)[:3] + [cell(grid.row(row), column) for row in last]
    days = (parse_day(text, header.page.options.date_order or "dmy") for text in texts)
    return min((day.date for day in days if day), default=None)
