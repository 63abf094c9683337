"""What the other analyses of the week find, gathered for the bulletin."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mitooshi.analyses.core import Analysis, Context, Request, Result
from mitooshi.analyses.sentinel.ages import AGES
from mitooshi.analyses.sentinel.bulletin_parameters import BulletinParameters
from mitooshi.analyses.sentinel.districts import DISTRICTS
from mitooshi.analyses.sentinel.notifiable import NOTIFIABLE
from mitooshi.analyses.sentinel.parts import Parts
from mitooshi.analyses.sentinel.seasons import SEASONS
from mitooshi.analyses.sentinel.this_week import THIS_WEEK, ThisWeekParameters
from mitooshi.analyses.shared.sentinel.levels import as_levels
from mitooshi.errors import InputError

ALERTS = ("warning", "advisory")
_MOST_TOPICS = 3


@dataclass(frozen=True)
class Disease:
    """One sentinel disease. `districts` is there if it has alert levels and a report."""

    row: dict[str, Any]
    """Its row of `this-week`, whose level is by the mean."""
    parts: Parts
    districts: Result | None
    seasons: Result | None = None
    ages: Result | None = None

    @property
    def series(self) -> str:
        return str(self.row["series"])

    @property
    def is_reported(self) -> bool:
        return not np.isnan(self.row["rate"])

    def by_rule(self, name: str) -> Any:
        """A value of the summary of `districts`."""
        return self.districts.summary[name] if self.districts else None

    def parts_with(self, change: str) -> list[str]:
        if self.districts is None:
            return []
        table = self.districts.tables["districts"]
        return list(table["region"][np.equal(table["change"], np.array(change))].tolist())

    @property
    def urgency(self) -> tuple[bool | int, ...]:
        """The region's level, then how many of its parts are at one."""
        level, counted = self.by_rule("level"), (self.by_rule(f"at_{it}") or 0 for it in ALERTS)
        return (*(level == name for name in ALERTS), *counted, self.row["level"] in ALERTS)

    @property
    def is_alerted(self) -> bool:
        return any(self.urgency)


@dataclass(frozen=True)
class Findings:
    week: Result
    diseases: list[Disease]
    """The most urgent first."""
    notifiable: Result | None


def gather(p: BulletinParameters, context: Context) -> Findings:
    own = ThisWeekParameters.model_construct(
        **{name: getattr(p, name) for name in ThisWeekParameters.model_fields}
    )
    week = context.remember(
        Request(THIS_WEEK, own, {}), None, lambda: THIS_WEEK.compute(own, context)
    )
    table, day = week.tables["diseases"], week.summary["date"]
    shared = {"dataset": p.dataset, "region": p.region, "as_of": day}

    def run(analysis: Analysis[Any], **values: object) -> Result:
        parameters = analysis.parameters.model_construct(**shared, **values)
        chosen = analysis.prepare(parameters, context.data).parameters
        return analysis.compute(chosen, replace(context, data=chosen.snapshot(context.data)))

    def judged(row: dict[str, Any]) -> Disease:
        series, levels = row["series"], p.levels_of(row["series"])
        parts = Parts.of(context.data.districts[series], context.data.place, day, as_levels(levels))
        if not levels or np.isnan(parts.rates[:, -1]).all():
            return Disease(row, parts, None)
        rule = {"rule": p.rule, "share": p.share, "alert_levels": levels}
        return Disease(row, parts, run(DISTRICTS, series=series, **rule))

    def featured(one: Disease) -> Disease:
        seasons = run(SEASONS, series=one.series, exclude_years=p.exclude_years)
        return replace(one, seasons=seasons, ages=run(AGES, series=one.series))

    rows = (dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True))
    diseases = sorted(map(judged, rows), key=lambda one: one.urgency, reverse=True)
    topics, notifiable = _topics(diseases, p.topic), None
    with suppress(InputError):  # The data has no notifiable diseases of this place and week.
        found = run(NOTIFIABLE, exclude_years=p.exclude_years)
        equally_real = (found.data.origin == "sample") == (week.data.origin == "sample")
        if equally_real and found.summary["diseases"] and found.summary["date"] == day:
            notifiable = found
    diseases = [featured(one) if one.series in topics else one for one in diseases]
    return Findings(week, diseases, notifiable)


def _topics(diseases: list[Disease], asked: str | None) -> list[str]:
    """The most urgent disease, any other for which the region is at a level, and one asked for."""
    reported = [one for one in diseases if one.is_reported]
    urgent = reported[:1] + [one for one in reported[1:] if one.by_rule("level") in ALERTS]
    chosen = urgent[:_MOST_TOPICS] + [one for one in reported if one.series == asked]
    return [one.series for one in chosen]
