"""`bed-forecast`: the patients likely to be in beds one to three weeks ahead."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Annotated, Any

import numpy as np

from analyses.beds import forecast_tables as tables
from analyses.beds.census import (
    BEDS_OF,
    Census,
    definition_note,
    families,
    file_notes,
    no_census,
    place_names,
    refuse_more_severe,
)
from analyses.beds.incidence import DailyCases
from analyses.beds.inputs import (
    UNLESS_TYPED,
    FormParameters,
    People,
    definition_choice,
    resolve_census,
    resolve_typed,
)
from analyses.beds.panel import CasePanel, WardForecast, WardPanel, separate_regions
from analyses.combining import data_used
from analyses.core import Analysis, Choice, Context, DataUsed, Domain, Result, Table, known, where
from datasets.library import Library
from datasets.regions import WHOLE, region_label
from errors import InputError
from locales import Message, message
from locales.numbers import count
from models.beds.occupancy import (
    FEWEST_ROWS,
    HORIZON_DAYS,
    WARDS,
    Outlook,
    Record,
    Weeks,
    fit_occupancy,
    predict,
)

EVERY_REGION = ("all",)
_FEW_PATIENTS = 5
_FAST_RISE = 1.5


class BedForecastParameters(FormParameters):
    hospitalised_last_week: People = None
    severe_last_week: People = None
    horizon: Annotated[str, Choice(tuple(map(str, HORIZON_DAYS)))] = "14"
    severe_definition: Annotated[str, definition_choice(UNLESS_TYPED)] = "auto"
    case_forecast: Annotated[
        str, Choice(("severe", "both", "neither"), place="advanced", only_when=UNLESS_TYPED)
    ] = "severe"

    @property
    def is_typed(self) -> bool:
        weeks = ("cases_this_week", "cases_last_week", "hospitalised_last_week", "severe_last_week")
        return any(getattr(self, name) is not None for name in (*weeks, *WARDS))

    @property
    def every_region(self) -> bool:
        return self.region == EVERY_REGION and not self.is_typed


@dataclass(frozen=True)
class _Found:
    """`chosen` are the forecasts asked for, and `everywhere` those of each separate region."""

    chosen: list[WardForecast]
    data: DataUsed
    notes: list[Message]
    everywhere: list[WardForecast] = field(default_factory=list)
    records: dict[tuple[str, str], Record] = field(default_factory=dict)


def resolve(
    p: BedForecastParameters, library: Library
) -> tuple[BedForecastParameters, dict[str, Domain]]:
    if p.is_typed:
        p.require("cases_this_week", "cases_last_week")
        p.require(*(name for name in WARDS if getattr(p, f"{name}_last_week") is not None))
        p.require("hospitalised" if p.severe is None else "severe")
        return resolve_typed(p)
    # Elsewhere "all" is the ministry's name for the nation.
    every = tuple(name.strip().lower() for name in p.region or ()) == EVERY_REGION
    resolved, domains = resolve_census(p.but(region=None) if every else p, library)
    if len(separate_regions(resolved.counts(library))) > 1:
        choices = {"all": message("bed-forecast.every_region"), **domains["region"].choices}
        domains["region"] = replace(domains["region"], choices=choices)
    for name in BEDS_OF.values():
        if every and getattr(p, name) is not None:
            raise InputError(message("bed-forecast.error.whose_beds"), name)
    return resolved.but(region=EVERY_REGION) if every else resolved, domains


def compute(p: BedForecastParameters, context: Context) -> Result:
    found = _typed(p) if p.is_typed else _from_data(p, context.library)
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
    summary = _overview(ahead) if p.every_region else _summary(ahead)
    summary["stored_coefficients"] = any(bool(one.fit.stored.any()) for one in chosen)
    warnings = (*_warnings(p, chosen), *found.notes)
    return Result(_answer(p, summary), summary, held, warnings, found.data)


def _typed(p: BedForecastParameters) -> _Found:
    assert p.as_of is not None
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
        chosen.append(WardForecast((WHOLE,), target, p.as_of, now, None, named, outlook, fit))
    notes = _surge(cases[0, 1], cases[0, 0])
    notes += [message("hospitals.note.typed_alone")] if p.region or p.dataset else []
    return _Found(chosen, DataUsed("upload"), notes)


def _from_data(p: BedForecastParameters, library: Library) -> _Found:
    assert p.region is not None
    assert p.as_of is not None
    counts = p.counts(library)
    census = Census(library, p.dataset or (), counts)
    cases = CasePanel(counts, None if p.every_region else p.region, p.as_of)
    asked = cases.regions if p.every_region else [p.region]
    notes = []
    if not p.every_region:
        daily = DailyCases.up_to(counts, p.region, p.as_of)
        notes = [*_surge(*daily.last_two_weeks()), *daily.notes]
        notes += [message("bed-forecast.warning.onsets")] if daily.by_onset else []
    found, used = _Found([], DataUsed(), notes), []
    for target in WARDS:
        if panel := _panel(p, cases, census, target, asked):
            _add_ward(found, panel, cases, asked)
            used.append(panel.pooled)
    if not found.chosen:
        raise _nothing(census, asked[0], p.as_of)
    _refuse_impossible([] if p.every_region else found.chosen)
    counted = (
        part for one in (*found.chosen, *found.everywhere) for part in (one.count, one.bed_count)
    )
    used += [part.records for part in counted if part]
    notes += file_notes(counts, used)
    return replace(found, data=data_used([counts, *used], p.as_of))


def _panel(
    p: BedForecastParameters,
    cases: CasePanel,
    census: Census,
    target: str,
    asked: Sequence[tuple[str, ...]],
) -> WardPanel | None:
    """One family of definitions serves every region, so that no table sets one beside the other."""
    for family in families(p.severe_definition, asked[0]) if target == "severe" else ("auto",):
        sources = census.sources(target, family)
        if any(census.latest(target, place, cases.as_of, sources) for place in asked):
            return WardPanel(cases, census, target, sources, p.case_forecast in (target, "both"))
    return None


def _add_ward(
    found: _Found, panel: WardPanel, cases: CasePanel, asked: Sequence[tuple[str, ...]]
) -> None:
    made = {place: one for place in cases.places if (one := panel.forecast(place))}
    chosen = [made[place] for place in asked if place in made]
    found.chosen.extend(chosen)
    found.everywhere.extend(made[place] for place in cases.regions if place in made)
    if chosen and cases.chosen:
        found.records["region", chosen[0].target] = panel.record(chosen[0])
    if chosen and (len(panel.pooled.regions) > 1 or not cases.chosen):
        found.records["all", chosen[0].target] = panel.record(None)


def _nothing(census: Census, place: tuple[str, ...], as_of: date) -> InputError:
    recent = (census.latest(target, place, as_of) for target in WARDS)
    if not (latest := next(filter(None, recent), None)):
        return no_census(census, tuple(WARDS), place, as_of)
    return InputError(message("bed-forecast.error.nothing", day=latest.day), "as_of")


def _refuse_impossible(chosen: Sequence[WardForecast]) -> None:
    if len(chosen) == len(WARDS):
        hospital, severe = chosen
        if hospital.origin == severe.origin:
            refuse_more_severe(hospital.patients, severe.patients, severe.origin, "severe")


def _surge(this_week: float, last_week: float) -> list[Message]:
    rising = this_week + 10 > _FAST_RISE * (last_week + 10)
    return [message("bed-forecast.warning.surge")] if rising else []


def _summary(ahead: Table) -> dict[str, Any]:
    summary: dict[str, Any] = {"severe_definition": ahead["severe_definition"][-1]}
    figures = (
        "patients_now",
        "median",
        "lower",
        "upper",
        "beds",
        "chance_half_full",
        "chance_full",
    )
    for target in WARDS:
        row = where(ahead, target=target)
        held = row["date"].size
        summary[f"{target}_date"] = row["date"][0].item() if held else None
        summary |= {f"{target}_{name}": known(row[name][0]) if held else None for name in figures}
    return summary


def _overview(ahead: Table) -> dict[str, Any]:
    """Of the ward whose beds are known in the most regions."""
    wards = [where(ahead, target=target) for target in WARDS]
    rows = max(wards, key=lambda rows: (np.isfinite(rows["beds"]).sum(), rows["beds"].size))
    compared = np.isfinite(rows["occupancy"])
    top = int(np.argmax(np.where(compared, rows["occupancy"], -1)))
    return {
        "target": str(rows["target"][0]),
        "date": rows["date"][top].item(),
        "regions": len(compared),
        "regions_with_beds": int(compared.sum()),
        "likely_half_full": int((rows["occupancy"] >= 0.5).sum()) if compared.any() else None,
        "likely_full": int((rows["occupancy"] >= 1).sum()) if compared.any() else None,
        "fullest": str(rows["region"][top]) if compared.any() else None,
        "fullest_occupancy": known(rows["occupancy"][top]),
    }


def chance_text(chance: float) -> str:
    """Whole percents, since the tails of the forecast are not known any better."""
    return "<1%" if chance < 0.01 else ">99%" if chance > 0.99 else f"{chance:.0%}"


def _answer(p: BedForecastParameters, summary: dict[str, Any]) -> Message:
    if p.every_region:
        if summary["fullest"] is None:
            return message("bed-forecast.answer.all_no_beds", **summary)
        fullest = {
            "place": region_label(summary["fullest"]),
            "share": f"{summary['fullest_occupancy']:.0%}",
        }
        beds = message(f"bed-forecast.beds.{summary['target']}")
        return message("bed-forecast.answer.all", beds=beds, **fullest, **summary)
    target = "hospitalised" if summary["hospitalised_date"] else "severe"
    names = ("median", "lower", "upper", "beds")
    about = {name: count(_whole(summary[f"{target}_{name}"])) for name in names}
    chance = summary[f"{target}_chance_full"]
    return message(
        "bed-forecast.answer." + ("no_beds" if chance is None else "beds"),
        place=place_names(None if p.is_typed else p.region),
        day=summary[f"{target}_date"],
        who=message(f"bed-forecast.who.{target}"),
        chance=chance_text(chance or 0),
        **about,
    )


def _whole(value: float | None) -> float | None:
    return None if value is None else round(value)


def _warnings(p: BedForecastParameters, chosen: Sequence[WardForecast]) -> Iterator[Message]:
    for target in WARDS:
        ward = [one for one in chosen if one.target == target]
        if any(one.fit.stored.any() for one in ward):
            who = message(f"hospitals.column.{target}")
            yield message("bed-forecast.warning.stored", who=who, rows=FEWEST_ROWS)
        if not ward:
            yield message(f"hospitals.note.no_{target}")
        elif any(one.beds is None for one in ward):
            yield message(f"hospitals.note.no_{BEDS_OF[target]}")
    if any(one.target == "hospitalised" and one.patients < _FEW_PATIENTS for one in chosen):
        yield message("bed-forecast.warning.few", patients=_FEW_PATIENTS)
    if definitions := {one.definition for one in chosen if one.definition}:
        definition = definitions.pop() if len(definitions) == 1 else "prefectural"
        yield definition_note(definition, () if p.every_region else chosen[0].place)
    yield message("bed-forecast.warning.occupancy")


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
