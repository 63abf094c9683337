"""The initial state of a bed scenario: from a preset, or from typed figures."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np

from mitooshi.analyses.beds.incidence import OLDEST, span_name
from mitooshi.analyses.beds.parameters import BedsParameters
from mitooshi.analyses.core import Table
from mitooshi.analyses.inputs import DataUsed, place_names
from mitooshi.analyses.shared.wording import place_with_disease
from mitooshi.datasets.table import DAILY_COVID
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import fixed
from mitooshi.models.arrays import Floats
from mitooshi.models.beds.course import HOSPITAL, SEVERE, Course
from mitooshi.models.beds.matrix import AGE_STARTS, MatrixEstimate
from mitooshi.models.beds.onsets import FASTEST_GROWTH, history_from_weeks, weekly_growth
from mitooshi.models.beds.scenario import Start, expected_patients, rate_factor, start_from_totals
from mitooshi.models.beds.tokyo import AUGUST, POPULATION, PRESETS, report_serial_interval_pmf
from mitooshi.models.pathogens import PATHOGENS
from mitooshi.models.renewal import growth_to_r

BANDS = tuple(zip(AGE_STARTS, (*AGE_STARTS[1:], OLDEST), strict=True))
AGES = np.array([span_name(band) for band in BANDS])
USUAL_AGE_SHARES = (0.2, 0.4, 0.3, 0.1)
_FEW_CASES, _FEW_PATIENTS = 30, 10
# Tokyo's patients in hospital, and the severe among them, 30 and 60 days after each preset.
_FOLLOWED = {"june": ((2224, 3749), (53, 251)), "august": ((1181, 166), (107, 14))}


@dataclass(frozen=True, kw_only=True)
class InitialState:
    """What is unknown is None. `definition` is None where severe patients are unknown."""

    place: Message | list[Message | str]
    day: date
    start: Start
    serial_interval_pmf: Floats
    definition: str | None
    home: float | None
    beds: float | None = None
    severe_beds: float | None = None
    planned_beds: float | None = None
    population: float | None = None
    current_r: float | None = None
    weeks: tuple[float, float] = (0, 0)
    """This week's cases and last week's, which give `current_r`."""
    rate_factors: tuple[float, float] | None = None
    estimate: MatrixEstimate | None = None
    tables: dict[str, Table] = field(default_factory=dict)
    notes: tuple[Message, ...] = ()
    data: DataUsed = field(default_factory=DataUsed)

    @property
    def measured_r(self) -> float | None:
        """`current_r` as it is shown, unless so few cases make it mostly chance."""
        enough = max(self.weeks) >= _FEW_CASES
        return round(self.current_r, 2) if self.current_r is not None and enough else None

    @property
    def outruns_the_model(self) -> bool:
        """Cases grow faster than `current_r` is allowed to show."""
        return bool(weekly_growth(*self.weeks) == FASTEST_GROWTH)


def preset_state(name: str) -> InitialState:
    preset = PRESETS[name]
    hospitalised, severe = np.array(_FOLLOWED[name], dtype=np.float64)
    happened: Table = {
        "date": np.datetime64(preset.day) + np.array([30, 60]),
        "cases": np.full(2, np.nan),
        "hospitalised": hospitalised,
        "severe": severe,
    }
    return InitialState(
        place=place_with_disease(DAILY_COVID, ("Tokyo",)),
        day=preset.day,
        start=preset.start(),
        serial_interval_pmf=report_serial_interval_pmf(),
        definition="tokyo",
        home=preset.home,
        beds=preset.beds,
        severe_beds=preset.severe_beds,
        planned_beds=preset.planned_beds,
        population=POPULATION,
        tables={"happened": happened},
        notes=(message("beds.note.preset"),),
        data=DataUsed(last_day=preset.day),
    )


def typed_state(p: BedsParameters, day: date) -> InitialState:
    weeks = (p.cases_this_week or 0, p.cases_last_week or 0)
    onsets = history_from_weeks(*weeks, age_shares(p))
    rates, factors = local_rates(onsets, p.hospitalised or 0, p.severe or 0)
    notes = [*calibration_notes(weeks, factors, p.hospitalised or 0, p.severe)]
    if p.age_shares is None:
        notes.append(message("beds.note.usual_ages"))
    if p.region or p.dataset:
        notes.append(message("hospitals.note.typed_alone"))
    return InitialState(
        place=place_names(None),
        day=day,
        start=start_from_totals(onsets, p.hospitalised or 0, p.severe or 0, *rates),
        serial_interval_pmf=PATHOGENS["ancestral"].serial_interval_pmf,
        definition=None if p.severe is None else "typed",
        home=p.home,
        current_r=current_r(*weeks),
        weeks=weeks,
        rate_factors=factors,
        notes=tuple(notes),
        data=DataUsed("upload"),
    )


def age_shares(p: BedsParameters) -> Floats:
    shares = np.array(p.age_shares or USUAL_AGE_SHARES)
    return np.asarray(shares / shares.sum())


def current_r(this_week: float, last_week: float) -> float | None:
    if not this_week + last_week:
        return None
    growth = weekly_growth(this_week, last_week)
    return float(growth_to_r(growth, PATHOGENS["ancestral"].serial_interval_pmf))


def local_rates(
    onsets: Floats, hospitalised: float, severe: float
) -> tuple[tuple[Floats, Floats], tuple[float, float]]:
    """Tokyo's rates of August 2021, scaled to explain today's patients; and the two factors."""

    def scaled(rates: Floats, patients: float, course: Course) -> tuple[Floats, float]:
        factor = float(rate_factor(patients, expected_patients(onsets, rates, course).sum()))
        return rates * factor, factor

    admission, first = scaled(np.array(AUGUST.admission_rates), hospitalised, HOSPITAL)
    worsening, second = scaled(np.array(AUGUST.severe_rates), severe, SEVERE)
    return (admission, worsening), (first, second)


def calibration_notes(
    weeks: tuple[float, float],
    factors: tuple[float, float] | None,
    hospitalised: float,
    severe: float | None,
) -> list[Message]:
    notes = []
    if not weeks[0]:
        notes.append(message("beds.note.no_cases"))
    elif weeks[0] < _FEW_CASES or hospitalised < _FEW_PATIENTS:
        notes.append(message("beds.note.few"))
    if abs(weekly_growth(*weeks)) == FASTEST_GROWTH:
        notes.append(message("beds.note.growth_held"))
    if factors is None:
        return [*notes, message("beds.note.fitted_rates")]
    scales = [fixed(factor) for factor in factors[: 1 if severe is None else 2]]
    return [*notes, message("beds.note.stored_rates", factors=scales)]
