"""Which of the real counts in view are the newest, for links that are to open on today."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Any

from mitooshi.analyses.core import Analysis
from mitooshi.analyses.inputs import Snapshot
from mitooshi.datasets.diseases import disease_of
from mitooshi.errors import InputError
from mitooshi.runtime.runner import Runner


@dataclass(frozen=True)
class NewestSeries:
    """All three are None where there are no real counts."""

    usable: str | None = None
    """The newest series that the analysis can read."""
    passed_over: str | None = None
    """A newer one that it cannot."""
    cause: InputError | None = None


def newest_series(
    runner: Runner, analysis: Analysis[Any], preferred: str | None = None
) -> NewestSeries:
    """`preferred` wins among series that end on the same day."""
    passed_over, cause = None, None
    for series in _newest_first(runner.data, preferred):
        try:
            runner.prepare(analysis, {"series": series})
        except InputError as error:
            passed_over, cause = passed_over or series, cause or error
        else:
            return NewestSeries(series, passed_over, cause)
    return NewestSeries(None, passed_over, cause)


def _newest_first(data: Snapshot, preferred: str | None) -> list[str]:
    """One disease stands for all of the weekly reports, so that the notifiable are not read."""
    names = [preferred] if preferred else []
    with suppress(InputError):
        usual, *others = data.all_series
        names += [usual, *(name for name in others if not disease_of(name))]
    with suppress(InputError):
        names += list(data.diseases)[:1]
    ends: dict[str, date] = {}
    for name in dict.fromkeys(names):
        with suppress(InputError):
            if (counts := data.select(series=name).counts).origin != "sample":
                ends[counts.series] = counts.period[1]
    return sorted(ends, key=lambda name: ends[name], reverse=True)
