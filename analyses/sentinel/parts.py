"""One disease in a region and in each of its parts, week by week."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from mitooshi.analyses.inputs import Cases, Place
from mitooshi.analyses.inputs.days import on_dates
from mitooshi.analyses.shared.sentinel.calendar import week_number
from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.diseases import disease_of
from mitooshi.datasets.regions import NATION, PREFECTURES
from mitooshi.datasets.table import Dates
from mitooshi.errors import InputError
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Floats, Integers
from mitooshi.models.sentinel.alerts import Levels, under_warning
from mitooshi.models.sentinel.districts import (
    ADVISORY,
    NONE,
    UNKNOWN,
    WARNING,
    carried,
    level_codes,
)
from mitooshi.models.sentinel.seasons import INFLUENZA_FIRST_WEEK, usual_low

LEVEL_NAMES = np.array(["none", "advisory", "warning", None], dtype=object)
"""By code, UNKNOWN being the last."""


def parts_of(counts: CaseCounts, place: Place) -> list[int]:
    """The rows directly within a region, or those of a sum. There may be none."""
    if len(rows := counts.rows(place)) > 1:
        return rows
    whole, parents = counts.regions[rows[0]], counts.tree.parents
    within = [row for row, name in enumerate(counts.regions) if parents.get(name) == whole]
    return [
        row for row in within if whole != NATION or counts.regions[row] in PREFECTURES
    ] or within


@dataclass(frozen=True)
class Parts:
    """`cases` and `sites` are [row, week], with the whole region in the last row."""

    source: CaseCounts
    levels: Levels | None
    names: tuple[str, ...]
    """Of the parts alone."""
    dates: Dates
    cases: Floats
    sites: Floats
    bare_rates: Floats | float = np.nan

    @classmethod
    def of(cls, source: CaseCounts, place: Place, day: date, levels: Levels | None) -> Self:
        """The weeks end with the one on show, even if it has no report."""
        weeks = (day - source.period[0]).days // 7 + 1
        dates = np.datetime64(source.period[0]) + np.timedelta64(7, "D") * np.arange(
            min(0, weeks - 2), weeks
        )
        with suppress(InputError):  # A file may have some diseases for some regions only.
            rows, whole = parts_of(source, place), Cases.of(source, place)
            if source.sites is not None and whole.sites is not None:
                cases = np.vstack([source.counts[rows], whole.reported])
                sites = np.vstack([source.sites[rows], whole.sites])
                unreported = ~((sites > 0) & (cases >= 0))
                both = (
                    on_dates(source.dates, np.where(unreported, np.nan, it), dates)
                    for it in (cases, sites)
                )
                names = tuple(source.regions[row] for row in rows)
                parts = cls(source, levels, names, dates, *both)
                if source.bare_rates is None:
                    return parts
                bare = np.vstack([source.bare_rates[rows], source.bare_rates_of(place)])
                return replace(parts, bare_rates=on_dates(source.dates, bare, dates))
        nothing = np.full((1, len(dates)), np.nan)
        return cls(source, levels, (), dates, nothing, nothing)

    @cached_property
    def rates(self) -> Floats:
        return np.fmax(self.cases / self.sites, self.bare_rates)

    @cached_property
    def codes(self) -> Integers:
        return level_codes(self.rates, self.levels)

    @cached_property
    def seasons(self) -> tuple[Integers, Integers]:
        """For each week, the year in which its season began, and its number in its own year."""
        years, weeks = np.array(list(map(week_number, self.dates.tolist()))).T
        return years - (weeks < self.first_week(weeks)), weeks

    def first_week(self, weeks: Integers) -> int:
        if disease_of(self.source.series) == "influenza":
            return INFLUENZA_FIRST_WEEK
        return usual_low(self.rates[-1], weeks)

    def number_at(self, code: int) -> int:
        return int((self.codes[:-1, -1] == code).sum())

    @property
    def undecided(self) -> int:
        """The parts that would be under a warning, had one begun in a week that the data lacks."""
        if self.levels is None:
            return 0
        highest = np.nan_to_num(self.rates[:-1], nan=self.levels.warning)
        possible = under_warning(highest, self.levels, at_first=True)[:, -1]
        return int((possible & np.isin(self.codes[:-1, -1], (NONE, ADVISORY))).sum())

    @property
    def noun(self) -> Message:
        prefectures = set(self.names) <= set(PREFECTURES)
        return message("districts.noun." + ("prefectures" if prefectures else "districts"))

    def tally(self) -> Message | None:
        """As in "12 of 31 districts are at the warning level". None if no part is at a level."""
        warning, advisory = self.number_at(WARNING), self.number_at(ADVISORY)
        if not (warning or advisory):
            return None
        key = "both" if warning and advisory else "warning" if warning else "advisory"
        verb = message("districts.verb." + ("one" if (warning or advisory) == 1 else "many"))
        figures = {"warning": warning, "advisory": advisory, "parts": len(self.names)}
        return message(f"districts.tally.{key}", noun=self.noun, verb=verb, **figures)


def changes(codes: Integers) -> NDArray[Any]:
    """What is new in the last week of `codes` [row, week]. A first report changes nothing."""
    now, before = codes[:, -1], carried(codes)[:, -2]
    known = (now != UNKNOWN) & (before != UNKNOWN)
    new = np.where(now == WARNING, "new_warning", "new_advisory")
    return np.where(known & (now != before), np.where(now > before, new, "lifted"), np.array(None))
