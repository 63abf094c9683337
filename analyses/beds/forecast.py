"""`bed-forecast`: the patients likely to be in beds one to three weeks ahead."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import islice

import numpy as np

from mitooshi.analyses.beds import forecast_findings as findings
from mitooshi.analyses.beds import forecast_tables as tables
from mitooshi.analyses.beds.forecast_parameters import BedForecastParameters, resolve
from mitooshi.analyses.beds.incidence import Incidence
from mitooshi.analyses.beds.panel import WardForecast, WardPanel, WeeklyPanel
from mitooshi.analyses.beds.wording import no_census, refuse_more_severe
from mitooshi.analyses.core import Analysis, Context, Result, where
from mitooshi.analyses.inputs import (
    BEDS_OF,
    Census,
    DataUsed,
    Snapshot,
    data_used,
    place_names,
)
from mitooshi.datasets.regions import WHOLE
from mitooshi.datasets.table import UNNAMED
from mitooshi.errors import InputError
from mitooshi.locales import Message, message
from mitooshi.models.beds.occupancy import (
    WARDS,
    Outlook,
    Record,
    Weeks,
    fit_occupancy,
    is_surge,
    predict,
    sustained_growth,
)

_MOST_NOTES = 5


@dataclass(frozen=True)
class _Found:
    """`chosen` are the forecasts asked for, and `everywhere` those of each separate region."""

    chosen: list[WardForecast]
    data: DataUsed
    notes: list[Message]
    everywhere: list[WardForecast] = field(default_factory=list)
    records: dict[tuple[str, str], Record] = field(default_factory=dict)


def compute(p: BedForecastParameters, context: Context) -> Result:
    found = _typed(p, context.data.day) if p.is_typed else _from_data(p, context.data)
    chosen = [
        replace(one, beds=getattr(p, BEDS_OF[one.target]) or one.beds) for one in found.chosen
    ]
    outlook = tables.outlook_table(chosen)
    held = {"quantiles": tables.quantile_table(chosen), "outlook": outlook}
    if not p.every_region:
        held["observed"] = tables.counted_table(chosen, later=False)
        held["happened"] = tables.counted_table(chosen, later=True)
    if len({one.place for one in found.everywhere}) > 1:
        typed = {(one.place, one.target): one for one in chosen}
        everywhere = [typed.get((one.place, one.target), one) for one in found.everywhere]
        held["regions"] = tables.outlook_table(everywhere)
    if found.records:
        held["record"] = tables.record_table(found.records)
    latest = {one.target: one for one in sorted(chosen, key=lambda one: one.origin)}
    held["coefficients"] = tables.coefficient_table(list(latest.values()))
    ahead = where(outlook, horizon_days=int(p.horizon))
    summary = findings.overview(ahead) if p.every_region else findings.one_region(ahead)
    summary["stored_coefficients"] = any(bool(one.fit.stored.any()) for one in chosen)
    warnings = (*findings.cautions(p, chosen), *found.notes)
    series = UNNAMED if p.is_typed else context.data.counts.series
    return Result(findings.answer(p, series, summary, chosen), summary, held, warnings, found.data)


def _typed(p: BedForecastParameters, day: date) -> _Found:
    cases = np.array([[p.cases_last_week, p.cases_this_week]], dtype=np.float64)
    chosen = []
    for target, ward in WARDS.items():
        if (now := getattr(p, target)) is None:
            continue
        patients = np.array([[getattr(p, f"{target}_last_week"), now]], dtype=np.float64)
        weeks = Weeks.from_counts(patients, cases)
        fit = fit_occupancy(weeks, np.array([0]), ward)
        found = predict(patients[0, 1:], weeks.predictors[0, 1:], fit, ward)
        outlook = Outlook(found.centre[0], found.scale[0])
        named = "typed" if target == "severe" else None
        one = WardForecast((WHOLE,), target, day, now, None, named, outlook, fit)
        chosen.append(replace(one, growth=sustained_growth(cases[0], patients[0])))
    notes = _surge(cases[0, 1], cases[0, 0])
    notes += [message("hospitals.note.typed_alone")] if p.region or p.dataset else []
    return _Found(chosen, DataUsed("upload"), notes)


def _from_data(p: BedForecastParameters, data: Snapshot) -> _Found:
    cases = WeeklyPanel(data.panel, data.day)
    census = (data.select(place=cases.regions[0]) if p.every_region else data).census
    asked = cases.regions if p.every_region else [data.place]
    notes = []
    if not p.every_region:
        daily = Incidence.of(data.cases)
        notes = [*_surge(*daily.last_two_weeks()), *daily.notes]
        notes += [message("bed-forecast.warning.onsets")] if daily.by_onset else []
    found, used = _Found([], DataUsed(), notes), []
    for target in WARDS:
        if panel := _panel(p, cases, census, target, asked):
            _add_ward(found, panel, cases, asked)
            used.append(panel.pooled)
    if not found.chosen:
        raise _nothing(census)
    _refuse_impossible([] if p.every_region else found.chosen)
    counted = (
        part for one in (*found.chosen, *found.everywhere) for part in (one.count, one.bed_count)
    )
    used += [part.records for part in counted if part]
    if not p.every_region:
        notes += census.stale_notes(
            one.bed_count for one in found.chosen if not getattr(p, BEDS_OF[one.target])
        )
    notes += _census_notes(census, asked)
    notes += data.panel.notes(*used)
    return replace(found, data=data_used([data.counts, *used], data.day))


def _panel(
    p: BedForecastParameters,
    cases: WeeklyPanel,
    census: Census,
    target: str,
    asked: Sequence[tuple[str, ...]],
) -> WardPanel | None:
    """One family of definitions serves every region, so that no table sets one beside the other."""
    for family in census.definitions(p.severe_definition) if target == "severe" else ("auto",):
        sources = census.sources(target, family)
        if any(census.at(place).latest(target, sources) for place in asked):
            return WardPanel(cases, census, target, sources, p.case_forecast in (target, "both"))
    return None


def _add_ward(
    found: _Found, panel: WardPanel, cases: WeeklyPanel, asked: Sequence[tuple[str, ...]]
) -> None:
    made = {place: one for place in cases.places if (one := panel.forecast(place))}
    chosen = [made[place] for place in asked if place in made]
    found.chosen.extend(chosen)
    found.everywhere.extend(made[place] for place in cases.regions if place in made)
    if chosen and cases.chosen:
        found.records["region", chosen[0].target] = panel.record(chosen[0])
    if chosen and (len(panel.pooled.regions) > 1 or not cases.chosen):
        found.records["all", chosen[0].target] = panel.record(None)


def _census_notes(census: Census, asked: Sequence[tuple[str, ...]]) -> Iterator[Message]:
    notes = (
        note if len(asked) == 1 else message("subject.of_place", place=place_names(at), note=note)
        for at in asked
        for note in census.at(at).fault_notes()
    )
    return islice(notes, _MOST_NOTES)


def _nothing(census: Census) -> InputError:
    recent = (census.latest(target) for target in WARDS)
    if not (latest := next(filter(None, recent), None)):
        return no_census(census, tuple(WARDS))
    return InputError(message("bed-forecast.error.nothing", day=latest.day), "as_of")


def _refuse_impossible(chosen: Sequence[WardForecast]) -> None:
    if len(chosen) == len(WARDS):
        hospital, severe = chosen
        if hospital.origin == severe.origin:
            refuse_more_severe(hospital.patients, severe.patients, severe.origin)


def _surge(this_week: float, last_week: float) -> list[Message]:
    rising = is_surge(np.array([last_week, this_week]))
    return [message("bed-forecast.warning.surge")] if rising else []


BED_FORECAST = Analysis(
    id="bed-forecast",
    kind="forecast",
    parameters=BedForecastParameters,
    compute=compute,
    citation="bed_forecast",
    family="hospitals",
    resolve=resolve,
    reads=("cases", "census"),
)
