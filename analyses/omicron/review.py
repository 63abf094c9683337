"""`omicron-review`: the projection of 2 November 2021, against what was then reported."""

from datetime import date
from functools import cache
from typing import Annotated

import numpy as np

from mitooshi.analyses.core import (
    Analysis,
    Comparison,
    Context,
    Parameters,
    Result,
    Switch,
    long_table,
)
from mitooshi.analyses.omicron.shared import DATA
from mitooshi.locales import message
from mitooshi.locales.numbers import count, fixed
from mitooshi.models.omicron import NOVEMBER_TRANSMISSION, project_from_november

_BRNS = np.array(list(NOVEMBER_TRANSMISSION))
_WEEK_ZERO = np.datetime64(date(2021, 10, 28))
# As the slides print them, in cases a day. They give no figures for a BRN of 6.
_PUBLISHED = np.array(
    [
        [27, 22, 19, 18, 18, 19, 20, 22, 26, 31, 38, 48, 63],
        [33, 31, 31, 33, 37, 43, 53, 69, 92, 127, 181, 268, 408],
        [44, 49, 58, 74, 99, 141, 211, 330, 539, 914, 1608, 2921, 5472],
        [np.nan] * 13,
    ]
)
_OBSERVED_BEFORE, _OBSERVED_AFTER = (115, 60, 31, 25), (20, 25, 17, 14, 16, 17, 24)


class ReviewParameters(Parameters):
    log: Annotated[bool, Switch(place="charts")] = True


def compute(_: ReviewParameters, __: Context) -> Result:
    cases = project_from_november(list(NOVEMBER_TRANSMISSION.values()))
    week = np.arange(1, cases.shape[1] + 1)
    seen = len(_OBSERVED_AFTER)
    observed_week = np.arange(1 - len(_OBSERVED_BEFORE), seen + 1)
    log_error = np.abs(np.log(cases[:, :seen] / _OBSERVED_AFTER)).mean(axis=1)
    closest, baseline = int(log_error.argmin()), _BRNS.tolist().index(3.75)
    summary = {
        "closest_delta_brn": float(_BRNS[closest]),
        "observed_cases_per_day": _OBSERVED_AFTER[-1],
        "closest_cases_per_day": float(cases[closest, seen - 1]),
        "baseline_cases_per_day": float(cases[baseline, seen - 1]),
    }
    tables = {
        "november": long_table(
            week=week,
            delta_brn=_BRNS[:, np.newaxis],
            cases_per_day=cases,
            date=_WEEK_ZERO + 7 * week,
            published_cases_per_day=_PUBLISHED,
        ),
        "observed": long_table(
            week=observed_week,
            date=_WEEK_ZERO + 7 * observed_week,
            cases_per_day=_OBSERVED_BEFORE + _OBSERVED_AFTER,
        ),
    }
    answer = message(
        "omicron-review.answer",
        brn=f"{_BRNS[closest]:g}",
        observed=_OBSERVED_AFTER[-1],
        closest=count(cases[closest, seen - 1]),
        baseline=count(cases[baseline, seen - 1]),
    )
    return Result(answer, summary, tables, (message("omicron-review.warning"),), DATA)


@cache
def comparisons() -> tuple[Comparison, ...]:
    ours = project_from_november(list(NOVEMBER_TRANSMISSION.values()))
    return tuple(
        Comparison(
            message("omicron-review.published", brn=f"{_BRNS[row]:g}", week=week),
            count(_PUBLISHED[row, week - 1]),
            fixed(ours[row, week - 1], 1),
        )
        for row in np.flatnonzero(~np.isnan(_PUBLISHED[:, 0]))
        for week in (2, 7, 13)
    )


OMICRON_REVIEW = Analysis(
    id="omicron-review",
    kind="projection",
    parameters=ReviewParameters,
    compute=compute,
    citation="beppu",
    family="omicron",
    comparisons=comparisons,
)
