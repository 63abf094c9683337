"""Files with one column for each region or each age band, and files with no header."""

import re
from dataclasses import replace
from datetime import date

import numpy as np

from mitooshi.datasets.ages import UNKNOWN, age_bounds, canonical_age, overlapping
from mitooshi.datasets.parsing.formats.header import Header
from mitooshi.datasets.parsing.formats.published import COVID
from mitooshi.datasets.parsing.formats.rates import as_rates
from mitooshi.datasets.parsing.formats.roles import UNUSED, is_no_count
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
from mitooshi.datasets.parsing.formats.words import is_sex, stratum
from mitooshi.datasets.parsing.problems import ReadingChoice, problem
from mitooshi.datasets.parsing.reading.dates import parse_day
from mitooshi.datasets.parsing.reading.labels import name_regions
from mitooshi.datasets.parsing.reading.numbers import parse_number
from mitooshi.datasets.parsing.reading.plan import Plan, Value
from mitooshi.datasets.parsing.reading.sheet import cell
from mitooshi.datasets.regions import NATION, PREFECTURES, SAMPLE_REGIONS, canonical_region
from mitooshi.datasets.spelling import fold, is_total
from mitooshi.datasets.table import ALL
from mitooshi.datasets.totals import UNASSIGNED, names_a_total, share_of, total_among
from mitooshi.locales import message
from mitooshi.models.arrays import Floats

_NOT_A_PLACE = re.compile(
    r"test|case|death|dead|hospital|patient|positive|negative|recover|active|male|^(wo)?men$"
    r"|count$|num|value|dose|vaccin|flu|covid|rsv|^col(umn)?\d*$"
    r"|^[a-z]\d*$|cum|数|者|性$|[男女]|検査|死亡|入院|退院|接種"
)
_PLACE = re.compile(
    r"[市区町村郡都道府県圏部島]$|保健所|地[域区方]|管内|^[県道]?[東西南北央]+$|^中央$"
    r"|^(north|south|east|west|central)|(?<!capa)city$|^(ward|district|region|area)\w{0,4}$"
    r"|(town|ward|county|district|region|area|shire|ville)$"
)
_ODD_AGE = re.compile(
    r"\d+([ヶかカケヵ箇]月|歳|才|months?|years?)(未満|以下|以上|old)?$|^(乳児|未就学児)$"
)
_BESIDE_PLACES = re.compile(
    r"その他|不[明詳]|調査中|[都道府県市区]外|^others?$|^unknown$|unassigned"
)
_TOKYO_FIRST_ONSET = date(2020, 1, 14)
_FLOWS = ("cases", "onsets", "deaths")


def by_age(header: Header, base: Plan) -> Plan | None:
    if not re.search(r"\d", "".join(header.page.opening.get(header.row, []))):
        return None
    ages = {
        column: age
        for column in sorted(header.unknown() + header.columns("age_counts"))
        if header.text(column) and (age := canonical_age(header.text(column)))
    }
    # Such as 6か月未満, which is kept under its own name.
    others = [
        n
        for n in header.unknown()
        if _ODD_AGE.search(fold(header.text(n))) and header.is_numeric(n)
    ]
    for column in others + header.columns("age_counts"):
        ages.setdefault(column, header.text(column) or UNKNOWN)
    # A bare number could be a prefecture's code or a year.
    bands = [age for age in ages.values() if age_bounds(age) and not age.isdigit()]
    if len(bands) < 2 and not (ages and header.has("age_counts")):
        return None
    named = [
        n
        for role in ("cases", "count")
        for n in header.columns(role)
        if not header.roles[n].cumulative
    ]
    if named and (
        len(named) > 1
        or ALL in ages.values()
        or overlapping(bands)
        or any(map(header.has_words, ages))
    ):
        return None
    if ALL not in ages.values():
        ages |= dict.fromkeys(named or _sums_of(header, list(ages)), ALL)
    if named and header.has("cases"):
        header = replace(header, subject=header.subject or "cases")
    cumulative = hints_cumulative(header)
    values = [Value(column, None, age=age, cumulative=cumulative) for column, age in ages.items()]
    return _counts_or_rates(header, replace(base, layout="by_age", values=tuple(values)))


def by_sex(header: Header, base: Plan) -> Plan | None:
    headings = {column: header.text(column) for column in header.unknown()}
    sexes = {column: text for column, text in headings.items() if is_sex(text)}
    sexes |= {n: stratum(header.text(n) or str(n)) for n in header.columns("sex_counts")}
    if len(sexes) < 2 or any(map(header.has_words, sexes)):
        return None
    if ALL not in sexes.values():
        sexes |= dict.fromkeys([n for n, text in headings.items() if names_a_total(text)][:1], ALL)
    cumulative = hints_cumulative(header)
    values = [Value(n, None, stratum=sex, cumulative=cumulative) for n, sex in sexes.items()]
    return _counts_or_rates(header, replace(base, values=tuple(values)))


def by_region(header: Header, base: Plan) -> Plan | None:
    headings = {column: header.text(column) for column in _region_columns(header)}
    if not headings or any(label.dimension == "region" for label in base.labels):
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
        return _counts_or_rates(header, plan)
    if rates := as_rates(header, plan):
        return rates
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
    return replace(plan, notes=notes).then(refuse_if_smooth)


def could_be_places(header: Header, columns: list[int]) -> bool:
    """In a long row of places, a few names will happen to hold a word such as "test"."""
    return sum(_is_no_place(header.text(column)) for column in columns) <= len(columns) // 10


def _counts_or_rates(header: Header, plan: Plan) -> Plan:
    return as_rates(header, plan) or with_subject(header, plan)


def _sums_of(header: Header, parts: list[int]) -> list[int]:
    """The first other unknown column that is the sum of these."""
    curves = _sampled(header, parts)
    others = [column for column in header.unknown()[:50] if column not in parts]
    shares = ((n, share_of(curves, _sampled(header, [n])[0])) for n in others)
    return [column for column, share in shares if share >= 1 - UNASSIGNED][:1]


def _sampled(header: Header, columns: list[int]) -> Floats:
    numbers = [[parse_number(text) for text in header.samples(column)] for column in columns]
    return np.nan_to_num(np.array(numbers, dtype=np.float64), nan=np.nan, posinf=np.nan)


def _region_columns(header: Header) -> list[int]:
    """Those that their headings, their total or the user show to be regions."""
    headings = {column: header.text(column) for column in header.unknown() if header.text(column)}
    places = header.columns("region_counts")
    places += [column for column, text in headings.items() if canonical_region(text)]
    numeric = {
        column: text
        for column, text in headings.items()
        if not canonical_region(text)
        and (header.is_numeric(column) or _is_blank(header, column, text))
    }
    if header.page.options.shape == "wide":
        return sorted([*places, *numeric])
    numeric = {column: text for column, text in numeric.items() if not _is_no_place(text)}
    places += [
        n for n, text in numeric.items() if _PLACE.search(fold(text)) or text in SAMPLE_REGIONS
    ]
    beside = [
        n for n, text in numeric.items() if names_a_total(text) or _BESIDE_PLACES.search(fold(text))
    ]
    sure = {*places, *beside} if places else set()
    doubtful = [column for column in numeric if column not in sure and header.is_numeric(column)]
    every = sorted([*sure, *doubtful])
    if not doubtful or _add_up(header, every):
        return every
    if len(doubtful) > len(places):
        return []
    unused = ",".join(f"#{column + 1}:{UNUSED}" for column in doubtful)
    names = list(map(header.text, doubtful))[:10]
    choices = [
        ReadingChoice(message("data.choice.unused", headings=names), {"columns": unused}),
        ReadingChoice(
            message("data.choice.places", headings=names),
            {"columns": unused.replace(UNUSED, "region_counts")},
        ),
    ]
    raise problem("places", choices, place=header.place(doubtful[0]))


def _is_no_place(heading: str) -> bool:
    folded = fold(heading)
    if is_total(heading) or re.search("[市区町村郡]$|保健所$", folded):
        return False
    return is_no_count(heading) or (
        bool(_NOT_A_PLACE.search(folded)) and not re.search("(city|town|county|district)$", folded)
    )


def _add_up(header: Header, columns: list[int]) -> bool:
    """Whether one of these is the sum of the others, which then count one thing."""
    if len(columns) < 3:
        return False
    curves = _sampled(header, columns)
    return total_among([str(column) for column in columns], curves) is not None


def _is_blank(header: Header, column: int, heading: str) -> bool:
    """A region may begin to report late; a column of remarks is mostly blank too."""
    remarks = re.search("note|comment|remark|memo|備考|メモ|注", fold(heading))
    return not remarks and not header.has_words(column)


def _first_day(header: Header, base: Plan) -> date | None:
    """At the top, or at the bottom if the newest comes first."""
    grid, column = header.page.grid, base.index(header.page, base.dates[0])
    last = range(max(header.row + 1, len(grid.lines) - 12), len(grid.lines))
    texts = header.samples(column)[:3] + [cell(grid.row(row), column) for row in last]
    order = header.page.options.date_order or "dmy"
    days = (parse_day(text, order, from_1904=header.page.from_1904) for text in texts)
    return min((day.date for day in days if day), default=None)
