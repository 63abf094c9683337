"""`districts`: the parts of a region by alert level, and the region's level by its own rule."""

from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np

from mitooshi.analyses.core import (
    Analysis,
    Choice,
    Context,
    Domain,
    Number,
    Resolved,
    Result,
    Table,
    known,
    long_table,
    stack,
)
from mitooshi.analyses.inputs import Snapshot, data_used, place_names
from mitooshi.analyses.sentinel.parts import LEVEL_NAMES, Parts, changes, parts_of
from mitooshi.analyses.sentinel.selection import chosen_disease, resolve_disease
from mitooshi.analyses.shared.selection import CaseParameters
from mitooshi.analyses.shared.sentinel.calendar import holiday_warnings, sites_changed, week_number
from mitooshi.analyses.shared.sentinel.levels import LEVELS, as_levels, check_levels, usual_levels
from mitooshi.datasets.diseases import series_label
from mitooshi.datasets.outlines import Outline
from mitooshi.datasets.regions import PREFECTURES, region_label
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import fixed
from mitooshi.models.arrays import Floats, Integers
from mitooshi.models.sentinel.alerts import reaches
from mitooshi.models.sentinel.districts import (
    ADVISORY,
    UNKNOWN,
    WARNING,
    first_crossing,
    level_by_share,
)

_SHOWN_WEEKS = 26
_NAMED = 8
Rule = Annotated[str, Choice(("mean", "any", "share"), carried=True)]
RuleShare = Annotated[
    float,
    Number(0.05, 0.95, step=0.05, unit="zero_to_one", carried=True, only_when={"rule": ("share",)}),
]


class DistrictsParameters(CaseParameters):
    rule: Rule = "mean"
    share: RuleShare = 0.3
    alert_levels: Annotated[tuple[float, ...] | None, LEVELS] = None

    def check(self) -> None:
        if self.alert_levels:
            check_levels(self.alert_levels, "alert_levels")


def resolve(p: DistrictsParameters, data: Snapshot) -> Resolved[DistrictsParameters]:
    counts = chosen_disease(data)
    usual = counts.default_region
    p, domains = resolve_disease(
        p, data, usual if parts_of(counts, (usual,)) else counts.tree.whole
    )
    levels = usual_levels(p.series)
    return p.replace(alert_levels=p.alert_levels or levels), domains | {
        "alert_levels": Domain(levels)
    }


def compute(p: DistrictsParameters, context: Context) -> Result:
    data, counts = context.data, chosen_disease(context.data)
    parts = Parts.of(counts, data.place, data.day, as_levels(p.alert_levels))
    people = (
        data.by_region("population", parts.names) if parts.names and p.rule == "share" else None
    )
    weights = (
        people[0] if people else np.fmax.reduce(parts.sites[:-1, -_SHOWN_WEEKS:], axis=1, initial=0)
    )
    codes = _region_codes(p, parts, weights)
    table, day = _this_week(parts), parts.dates[-1].item()
    has_levels = bool(parts.names and parts.levels and not np.isnan(table["rate"]).all())
    summary = {
        "date": day,
        **dict(zip(("year", "week"), week_number(day), strict=True)),
        "rate": known(parts.rates[-1, -1]),
        "districts": len(parts.names),
        "at_warning": parts.number_at(WARNING) if has_levels else None,
        "at_advisory": parts.number_at(ADVISORY) if has_levels else None,
        "new_warnings": int(np.equal(table["change"], "new_warning").sum()) if has_levels else None,
        "level": LEVEL_NAMES[codes[-1]],
        "change": changes(codes[None])[0],
        "share_of": ("population" if people else "sites") if p.rule == "share" else None,
        **_against_last_season(parts, codes),
    }
    others = (
        parts
        if name == counts.series
        else Parts.of(other, data.place, data.day, as_levels(usual_levels(name)))
        for name, other in data.districts.items()
    )
    recent = np.s_[:-1, -_SHOWN_WEEKS:]
    tables = {
        "districts": {**table, **_places(data, parts)},
        "weeks": long_table(
            region=np.array(parts.names, dtype=str)[:, None],
            date=parts.dates[-_SHOWN_WEEKS:],
            rate=parts.rates[recent],
            level=LEVEL_NAMES[parts.codes[recent]],
        ),
        "by_disease": stack(*map(_this_week, others)),
    }
    if outlines := data.outlines(parts.names):
        tables["outlines"] = _outline_table(outlines)
    used = data_used([counts, *(people[1:] if people else ())], day)
    warnings = (*_unplaced(data, parts), *_warnings(parts, summary))
    return Result(_answer(p, parts, summary), summary, tables, warnings, used)


def _region_codes(p: DistrictsParameters, parts: Parts, weights: Floats) -> Integers:
    """The whole region's level in each week, by the chosen rule."""
    if p.rule == "mean" or not parts.names:
        return np.asarray(parts.codes[-1])
    if p.rule == "any":
        return level_by_share(parts.codes[:-1], np.ones(len(weights)), 0)
    return level_by_share(parts.codes[:-1], weights, p.share)


def _this_week(parts: Parts) -> dict[str, Any]:
    now = np.s_[:-1, -1]
    return dict(
        long_table(
            region=np.array(parts.names, dtype=str),
            cases=parts.cases[now],
            sites=parts.sites[now],
            rate=parts.rates[now],
            level=LEVEL_NAMES[parts.codes[now]],
            change=changes(parts.codes[:-1]),
            series=parts.source.series,
            date=parts.dates[-1],
        )
    )


def _places(data: Snapshot, parts: Parts) -> Table:
    """Each part's tile, if a file of regions gives them all, and whether it has parts itself."""
    wholes = set(parts.source.tree.parents.values())
    columns = {"has_parts": np.array([name in wholes for name in parts.names], dtype=bool)}
    found = {
        name: parts.names and data.by_region(name, parts.names)
        for name in ("tile_row", "tile_column")
    }
    return columns | {name: held[0] for name, held in found.items() if held and all(found.values())}


def _outline_table(outlines: dict[str, Outline]) -> Table:
    return stack(
        *(
            long_table(region=name, ring=number, x=ring[:, 0], y=ring[:, 1])
            for name, rings in outlines.items()
            for number, ring in enumerate(rings, 1)
        )
    )


def _unplaced(data: Snapshot, parts: Parts) -> Iterator[Message]:
    """A map's file often spells a district otherwise than the reports do."""
    listed = data.listed_regions()
    missing = [name for name in parts.names if name not in listed]
    spare = sorted(listed - set(parts.source.regions))
    if missing and (spare or len(missing) < len(parts.names)) and missing[0] not in PREFECTURES:
        names = list(map(region_label, missing[:_NAMED]))
        yield message("districts.warning.unplaced", number=len(missing), names=names)


def _against_last_season(parts: Parts, codes: Integers) -> dict[str, Any]:
    """When the level that stands was first reached this season, and how much sooner than last."""
    seasons, weeks = parts.seasons
    first = []
    for season in (seasons[-1], seasons[-1] - 1):
        steps = np.flatnonzero(seasons == season)
        crossing = first_crossing(codes[steps], max(codes[-1], ADVISORY)) if codes[-1] > 0 else None
        # A season whose beginning the data lacks may have crossed before it.
        is_whole = steps.size and weeks[steps[0]] == parts.first_week(weeks)
        first.append((steps[crossing], crossing) if crossing and is_whole else None)
    this, last = first
    return {
        "first_reached": parts.dates[this[0]].item() if this else None,
        "weeks_earlier": last[1] - this[1] if this and last else None,
    }


def _answer(p: DistrictsParameters, parts: Parts, summary: dict[str, Any]) -> Message:
    about = {name: summary[name] for name in ("year", "week")}
    about |= {"place": place_names(p.region), "disease": series_label(parts.source.series)}
    if np.isnan(parts.rates[:, -1]).all():
        awaited = parts.source.awaited == summary["date"]
        return message("districts.answer." + ("awaited" if awaited else "no_report"), **about)
    finding, *more = _clauses(p, parts, summary)
    for clause in more:
        finding = message("districts.answer.joined", first=finding, second=clause)
    return message("districts.answer.sentence", finding=finding, **about)


def _clauses(p: DistrictsParameters, parts: Parts, summary: dict[str, Any]) -> Iterator[Message]:
    rates, noun = parts.rates[:-1, -1], parts.noun
    if summary["at_warning"] is not None:
        yield parts.tally() or message("districts.tally.none", noun=noun, parts=len(parts.names))
        if summary["new_warnings"]:
            yield message("districts.clause.new", number=summary["new_warnings"])
    elif not np.isnan(rates).all():
        top = int(np.nanargmax(rates))
        yield message(
            "districts.clause.highest", name=region_label(parts.names[top]), rate=fixed(rates[top])
        )
    if summary["rate"] is not None:
        yield message("districts.clause.mean", rate=fixed(summary["rate"]))
    if parts.levels is None:
        yield message("districts.clause.no_levels")
    elif summary["level"]:
        rule = p.rule if parts.names else "mean"
        by = message(
            f"districts.rule.{summary['share_of'] if rule == 'share' else rule}",
            share=f"{p.share:.0%}",
        )
        lingers = rule == "mean" and not reaches(parts.rates[-1, -1], parts.levels.warning)
        state = "continuing" if summary["level"] == "warning" and lingers else summary["level"]
        yield message(f"districts.clause.{state}", rule=by)
        yield from _news(summary)
    if not parts.names:
        yield message("districts.clause.no_parts")
    if missing := int(np.isnan(rates).sum()):
        yield message("districts.clause.unreported", number=missing, noun=noun)
    if parts.undecided:
        yield message("districts.clause.undecided", number=parts.undecided, noun=noun)


def _news(summary: dict[str, Any]) -> Iterator[Message]:
    if summary["change"] == "lifted":
        yield message("districts.clause.lifted")
    elif summary["first_reached"]:
        is_new, earlier = summary["first_reached"] == summary["date"], summary["weeks_earlier"]
        when = message(
            "districts.when." + ("now" if is_new else "then"),
            week=week_number(summary["first_reached"])[1],
        )
        unit = message("districts.unit." + ("one" if earlier in (1, -1) else "many"))
        key = (
            "alone"
            if earlier is None
            else "earlier"
            if earlier > 0
            else "later"
            if earlier
            else "same"
        )
        yield message(f"districts.first.{key}", when=when, weeks=abs(earlier or 0), unit=unit)


def _warnings(parts: Parts, summary: dict[str, Any]) -> Iterator[Message]:
    yield from parts.source.notes
    if parts.source.origin != "sample":
        yield from holiday_warnings(summary["date"])
    if summary["share_of"] == "sites":
        yield message("districts.warning.sites")
    if (parts.codes[:-1, -1] != UNKNOWN).any() and np.nanmin(parts.sites[:-1, -1]) < 3:
        yield message("districts.warning.few_sites")
    if sites_changed(parts.source, summary["date"]):
        yield message("this-week.warning.sites")
    yield message("districts.warning.not_declared")


DISTRICTS = Analysis(
    id="districts",
    kind="estimate",
    parameters=DistrictsParameters,
    compute=compute,
    citation="idwr",
    family="this-week",
    resolve=resolve,
    reads=("sentinel",),
)
