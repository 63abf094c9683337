"""What is counted, where the headings do not say.

The ministry's files of cases, severe patients and deaths have identical headers.
"""

import re
from datetime import date

import numpy as np

from mitooshi.datasets.parsing.formats.header import Header
from mitooshi.datasets.parsing.problems import PassedOverError, ReadingError, choices_of, problem
from mitooshi.datasets.regions import NATION
from mitooshi.datasets.spelling import fold
from mitooshi.datasets.table import CurveTable
from mitooshi.locales import Message, message

SUBJECTS = ("cases", "onsets", "severe", "hospitalised", "deaths")
# The first that fits wins: "severe_cases" are not cases.
_HINTS = {
    "active": "requiring|active|療養者|現在陽性|入院治療等",
    "severe": "severe|serious|重症",
    "deaths": "death|fatal|死亡|死者",
    "hospitalised": "hospitali[sz]ed|inpatient|入院",
    "other": "tests|tested|pcr|vaccin|dose|beds|mobility|temperature|検査|接種|病床|人流|気温",
    "onsets": "onset|developed|発症",
    "cases": "case|confirmed|positive|感染者|陽性者|患者数|報告数",
}
_ALSO_CASES = "casesand|andcases|casesdeath|感染者|陽性者"
_FIRST_CASE = date(2020, 1, 16)
FIRST_OF_OTHER_FILES = date(2020, 5, 9)
_LAST_OF_ALL_FILES = date(2023, 5, 9)
# Japan never reported this many deaths in a day, and reported more cases on every day of these.
_MOST_DEATHS = 550
_WAVES = ((date(2020, 11, 3), date(2021, 10, 3)), (date(2022, 1, 3), date(2023, 5, 8)))
# New counts vary from day to day at least as Poisson counts do, which scores 1.
_SMOOTHEST_FLOW = 0.55


def hinted_subject(header: Header) -> str | None:
    """From the option, else from a title above the header, else from the file's name."""
    page = header.page
    if page.options.kind in SUBJECTS:
        return page.options.kind
    if header.subject:
        return header.subject
    hints = [hint for text in (page.title(header.row), page.name) if (hint := _hint(fold(text)))]
    if "active" in hints:
        raise PassedOverError(message("data.problem.active_cases"))
    if "other" in hints or len(set(hints) - {"onsets"}) > 1 or page.options.kind:
        raise ask_subject()
    return "onsets" if "onsets" in hints else next(iter(hints), None)


def hints_cumulative(header: Header) -> bool | None:
    words = fold(header.page.name) + fold(header.page.title(header.row))
    return True if re.search("cumulative|累計|累積", words) else None


def ministry_subject(header: Header, first_day: date | None) -> str:
    """Only the ministry's cases go back to January 2020; its other files all begin on 9 May."""
    subject = hinted_subject(header)
    if header.page.options.kind and subject:
        return subject
    if first_day and _FIRST_CASE <= first_day < FIRST_OF_OTHER_FILES:
        if subject in (None, "cases"):
            return "cases"
    elif subject and not (first_day == FIRST_OF_OTHER_FILES and subject in ("cases", "onsets")):
        return subject
    raise ask_subject()


def name_notes(header: Header, first_day: date | None) -> tuple[Message, ...]:
    """For prefectures' columns that may be cut from any of the ministry's files."""
    cut = first_day and FIRST_OF_OTHER_FILES < first_day <= _LAST_OF_ALL_FILES
    if not cut or header.page.options.kind or not (subject := hinted_subject(header)):
        return ()
    return (message("data.note.from_name", kind=message(f"data.choice.kind.{subject}")),)


def refuse_if_unlike_japan(table: CurveTable) -> CurveTable:
    """The nation's cases and deaths differ too much in size to pass for each other in a wave."""
    [row] = (row for row, key in enumerate(table.keys) if key.region == NATION)
    days, many = table.dates.astype(object), table.values[row] > _MOST_DEATHS
    in_wave = np.any([(first <= days) & (days <= last) for first, last in _WAVES], axis=0)
    in_wave &= ~np.isnan(table.values[row])
    if table.step_days == 1 and in_wave.any():
        looks_like_deaths = not many[in_wave].any()
        if looks_like_deaths != (table.keys[row].measure == "deaths"):
            raise ask_subject()
    return refuse_if_smooth(table)


def refuse_if_smooth(table: CurveTable) -> CurveTable:
    """Patients stay for days, so their number changes too little to be new counts."""
    counts = table.values[table.rows(*SUBJECTS)]
    before, after = counts[:, :-1], counts[:, 1:]
    both = before + after
    usable = both >= 4
    if np.count_nonzero(usable) >= 20:
        noise = np.mean((after - before)[usable] ** 2 / both[usable])
        if 0 < noise < _SMOOTHEST_FLOW:
            raise ask_subject()
    return table


def ask_subject() -> ReadingError:
    return problem("subject", choices_of("kind", *SUBJECTS))


def _hint(folded: str) -> str | None:
    fitting = [name for name, words in _HINTS.items() if re.search(words, folded)]
    # "Cases and deaths" could be either.
    if fitting[:1] not in (["cases"], ["onsets"], ["active"]) and re.search(_ALSO_CASES, folded):
        return "other"
    return next(iter(fitting), None)
