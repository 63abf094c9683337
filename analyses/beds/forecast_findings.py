"""What a bed forecast says: its summary, its answer and its cautions."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from mitooshi.analyses.beds.forecast_parameters import BedForecastParameters
from mitooshi.analyses.beds.panel import WardForecast
from mitooshi.analyses.beds.wording import definition_note
from mitooshi.analyses.core import Table, known, where
from mitooshi.analyses.inputs import BEDS_OF, place_names
from mitooshi.datasets.regions import region_label
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import count
from mitooshi.models.beds.occupancy import FEWEST_ROWS, WARDS

_FEW_PATIENTS = 5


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
    )
    for target in WARDS:
        row = where(ahead, target=target)
        held = row["date"].size
        summary[f"{target}_date"] = row["date"][0].item() if held else None
        summary |= {f"{target}_{name}": known(row[name][0]) if held else None for name in figures}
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


def answer(p: BedForecastParameters, summary: dict[str, Any]) -> Message:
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
    if any(one.target == "hospitalised" and one.patients < _FEW_PATIENTS for one in chosen):
        yield message("bed-forecast.warning.few", patients=_FEW_PATIENTS)
    if definitions := {one.definition for one in chosen if one.definition}:
        definition = definitions.pop() if len(definitions) == 1 else "prefectural"
        yield definition_note(definition, () if p.every_region else chosen[0].place)
    yield message("bed-forecast.warning.occupancy")
