"""The columns in which a list of cases dates what became of each."""

import re
from datetime import date, timedelta

from mitooshi.datasets.parsing.formats.header import Header
from mitooshi.datasets.spelling import fold
from mitooshi.locales import Language

_DATED = {
    "admission": "入院 admission admit admitted hospitalisation hospitalization hospitalised "
    "hospitalized hospitaladmission hosp 入院開始",
    "discharge": "退院 discharge discharged hospitaldischarge",
    "death": "死亡 death died 死亡確認",
    "outcome_date": "転帰 outcome 転帰確定 転帰確認",
}
_FORMS = ("{}date", "date{}", "dateof{}", "dt{}", "{}dt", "{}on", "{}日", "{}年月日", "{}日付")
_EVENT_OF = {
    form.format(word): event
    for event, words in _DATED.items()
    for word in words.split()
    for form in _FORMS
} | dict.fromkeys(("outcome", "finaloutcome", "vitalstatus", "転帰", "最終転帰", "生死"), "outcome")
_BRACKETS = re.compile(r"[(\[（].*?[)\]）]")

_TEMPLATE_HEADINGS = {
    "en": "case_id,onset_date,report_date,admission_date,discharge_date,death_date",
    "ja": "症例番号,発症日,報告日,入院日,退院日,死亡日",
}
_TEMPLATE_DAYS = ("0,3,4,12,", "2,4,,,", "3,4,6,,13", "5,8,,,", "6,9,9,,")


def event_columns(header: Header) -> dict[str, int]:
    """By event, with `onset` and `outcome` among them."""
    found: dict[str, int] = {}
    for column in range(header.width):
        if event := _EVENT_OF.get(fold(_BRACKETS.sub("", header.text(column)))):
            found.setdefault(event, column)
    if onsets := header.columns("onset_date"):
        found["onset"] = onsets[0]
    return found


def dates_events(header: Header) -> bool:
    """Only a person has an onset or a report, and then an admission or a death too."""
    has_start = header.has("date") or header.has("onset_date")
    has_counts = any(map(header.has, ("cases", "count", "positive", "doses")))
    return has_start and not has_counts and not event_columns(header).keys().isdisjoint(_DATED)


def list_template(first_day: date, language: Language) -> str:
    """A few invented cases, as CSV."""
    rows = [
        ",".join(
            [str(case), *(day and str(first_day + timedelta(int(day))) for day in days.split(","))]
        )
        for case, days in enumerate(_TEMPLATE_DAYS, start=1)
    ]
    return "\r\n".join([_TEMPLATE_HEADINGS[language], *rows, ""])
