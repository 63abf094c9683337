"""`ages`: one disease's cases by age, and how the shares are moving."""

from datetime import timedelta
from typing import Any

import numpy as np

from mitooshi.analyses.core import Analysis, Context, Result, known, long_table
from mitooshi.analyses.inputs import data_used, place_names
from mitooshi.analyses.inputs.days import days_until, on_dates
from mitooshi.analyses.sentinel.selection import chosen_disease, resolve_disease
from mitooshi.analyses.shared.age_labels import age_words
from mitooshi.analyses.shared.selection import CaseParameters
from mitooshi.analyses.shared.sentinel.calendar import week_number
from mitooshi.datasets.diseases import series_label
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import count

_SHOWN_WEEKS = 12
_FEW_CASES = 20


def compute(p: CaseParameters, context: Context) -> Result:
    data, counts = context.data, chosen_disease(context.data)
    day = data.day - timedelta((data.day - counts.period[0]).days % 7)
    dates, ages = days_until(day, 7 * _SHOWN_WEEKS)[6::7], np.array(counts.ages, dtype=str)
    cases = np.zeros((0, len(dates)))
    if counts.by_age is not None:
        cases = on_dates(counts.dates, counts.by_age[counts.rows(data.place)].sum(axis=0), dates)
    # A band that this disease is not reported in has no count in any week.
    ages, cases = (values[~np.isnan(cases).all(axis=1)] for values in (ages, cases))
    total = cases.sum(axis=0) if ages.size else np.full(len(dates), np.nan)
    shares = cases / np.where(total > 0, total, np.nan)
    top = int(np.argmax(cases[:, -1])) if total[-1] > 0 else None
    summary = {
        "date": day,
        **dict(zip(("year", "week"), week_number(day), strict=True)),
        "cases": known(total[-1]),
        "top_age": None if top is None else str(ages[top]),
        "top_share": None if top is None else float(shares[top, -1]),
        "top_share_last_week": None if top is None else known(shares[top, -2]),
    }
    tables = {
        "ages": long_table(
            age=ages,
            cases=cases[:, -1],
            share=shares[:, -1],
            cases_last_week=cases[:, -2],
            share_last_week=shares[:, -2],
            series=counts.series,
            region=",".join(data.place),
            date=dates[-1],
        ),
        "weeks": long_table(age=ages[:, None], date=dates, cases=cases, share=shares),
    }
    tied = [] if top is None else ages[cases[:, -1] == cases[top, -1]].tolist()
    warnings = (*counts.notes, message("ages.warning.bands"))
    return Result(_answer(p, summary, tied), summary, tables, warnings, data_used([counts], day))


def _answer(p: CaseParameters, summary: dict[str, Any], top: list[str]) -> Message:
    about = {name: summary[name] for name in ("year", "week")}
    about |= {"place": place_names(p.region), "disease": series_label(p.series or "")}
    cases = summary["cases"]
    key = (
        "none" if cases is None else "zero" if not cases else "few" if cases < _FEW_CASES else "top"
    )
    share = f"{summary['top_share'] or 0:.0%}"
    finding = message(
        f"ages.answer.{key}", cases=count(cases), ages=list(map(age_words, top)), share=share
    )
    return message("districts.answer.sentence", finding=finding, **about)


AGES = Analysis(
    id="ages",
    kind="estimate",
    parameters=CaseParameters,
    compute=compute,
    citation="idwr",
    family="this-week",
    resolve=resolve_disease,
    reads=("sentinel",),
)
