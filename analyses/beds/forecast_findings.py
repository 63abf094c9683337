"""What a bed forecast says: its summary, its answer and its cautions."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta
from typing import Any

import numpy as np

from mitooshi.analyses.beds.forecast_parameters import BedForecastParameters
from mitooshi.analyses.beds.panel import WardForecast
from mitooshi.analyses.beds.wording import definition_note
from mitooshi.analyses.core import Table, known, where
from mitooshi.analyses.inputs import BEDS_OF, place_names
from mitooshi.analyses.shared.wording import led_by_disease, place_with_disease, with_provisos
from mitooshi.datasets.regions import region_label
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import count, fixed
from mitooshi.models.beds.occupancy import FEW_PATIENTS, FEWEST_ROWS, WARDS

_WIDEST = 10  # A range that reaches this many times the forecast tells nobody anything.
_NAMED = 5
_WORTH_SAYING = 0.2


def one_region(ahead: Table) -> dict[str, Any]:
    summary: dict[str, Any] = {"severe_definition": ahead["severe_definition"][-1]}
    figures = (
        "patients_now",
        "median",
        "lower",
        "upper",
        "beds",
        "chance_half_full",
        "chance_full",
        "at_this_pace",
    )
    for target in WARDS:
        row = where(ahead, target=target)
        held = row["date"].size
        summary[f"{target}_date"] = row["date"][0].item() if held else None
        summary |= {f"{target}_{name}": known(row[name][0]) if held else None for name in figures}
        summary[f"{target}_applies"] = bool(row["applies"][0]) if held else None
        if held and not row["applies"][0]:
            summary |= {f"{target}_{name}": None for name in ("median", "lower", "upper")}
    return summary


def overview(ahead: Table) -> dict[str, Any]:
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


def is_too_wide(summary: Mapping[str, Any], target: str) -> bool:
    median, upper = summary[f"{target}_median"], summary[f"{target}_upper"]
    return median is not None and bool(upper > _WIDEST * max(median, 1))


def answer(
    p: BedForecastParameters, series: str, summary: dict[str, Any], chosen: Sequence[WardForecast]
) -> Message:
    if p.every_region:
        return led_by_disease(series, _overview_answer(summary, chosen))
    one = chosen[0]
    names = ("patients_now", "median", "lower", "upper", "beds")
    about = {
        "place": place_with_disease(series, one.place),
        "day": summary[f"{one.target}_date"],
        "who": message(f"bed-forecast.who.{one.target}"),
        **{name: count(_whole(summary[f"{one.target}_{name}"])) for name in names},
    }
    pace = _pace(one, summary) if one.growth else None
    if not one.applies:
        return message("bed-forecast.answer.surge", pace=pace, **about)
    chance = summary[f"{one.target}_chance_full"]
    key = "few" if is_too_wide(summary, one.target) else "no_beds" if chance is None else "beds"
    found = message(f"bed-forecast.answer.{key}", chance=chance_text(chance or 0), **about)
    provisos = [message("bed-forecast.answer.but", pace=pace)] if pace else []
    for other in chosen[1:]:  # Severe beds can fill while the rest hold.
        worse = summary[f"{other.target}_chance_full"]
        if worse is not None and worse >= max(_WORTH_SAYING, chance or 0):
            figures = {"beds": count(other.beds), "chance": chance_text(worse)}
            provisos.append(message("bed-forecast.answer.severe_too", **figures))
    return with_provisos(found, *provisos)


def _pace(one: WardForecast, summary: dict[str, Any]) -> Message:
    """Where the patients would be if they kept growing as in the last week."""
    growth, day = one.growth or np.nan, summary[f"{one.target}_date"]
    patients = summary[f"{one.target}_at_this_pace"]
    about = {"growth": fixed(growth, 1), "patients": count(round(patients)), "day": day}
    if not one.beds or not one.patients < one.beds <= patients:
        return message("bed-forecast.answer.pace", **about)
    full = one.origin + timedelta(np.ceil(7 * np.log(one.beds / one.patients) / np.log(growth)))
    return message("bed-forecast.answer.pace_fills", beds=count(one.beds), full=full, **about)


def _overview_answer(summary: dict[str, Any], chosen: Sequence[WardForecast]) -> Message:
    if summary["fullest"] is None:
        found = message("bed-forecast.answer.all_no_beds", **summary)
    else:
        found = message(
            "bed-forecast.answer.all",
            beds=message(f"bed-forecast.beds.{summary['target']}"),
            place=region_label(summary["fullest"]),
            share=f"{summary['fullest_occupancy']:.0%}",
            **summary,
        )
    surging = list(dict.fromkeys(one.place[0] for one in chosen if one.growth))
    if not surging:
        return found
    about = {"number": len(surging), "places": place_names(surging[:_NAMED])}
    return with_provisos(found, message("bed-forecast.answer.surging", **about))


def _whole(value: float | None) -> float | None:
    return None if value is None else round(value)


def cautions(p: BedForecastParameters, chosen: Sequence[WardForecast]) -> Iterator[Message]:
    for target in WARDS:
        ward = [one for one in chosen if one.target == target]
        if any(one.fit.stored.any() for one in ward):
            who = message(f"hospitals.column.{target}")
            yield message("bed-forecast.warning.stored", who=who, rows=FEWEST_ROWS)
        if not ward:
            yield message(f"hospitals.note.no_{target}")
        elif any(one.beds is None for one in ward):
            yield message(f"hospitals.note.no_{BEDS_OF[target]}")
    if any(one.target == "hospitalised" and one.patients < FEW_PATIENTS for one in chosen):
        yield message("bed-forecast.warning.few", patients=FEW_PATIENTS)
    if definitions := {one.definition for one in chosen if one.definition}:
        definition = definitions.pop() if len(definitions) == 1 else "prefectural"
        yield definition_note(definition, () if p.every_region else chosen[0].place)
    yield message("bed-forecast.warning.occupancy")
