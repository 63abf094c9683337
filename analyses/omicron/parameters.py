"""The settings of `omicron`, for its three starts: published, refitted and typed in."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Annotated, Any

from mitooshi.analyses.core import Day, Integer, Number, Preset, Switch
from mitooshi.analyses.omicron.shared import (
    DELTA_BRNS,
    END_OF_MARCH,
    SEVERE_RULE,
    AdvancedSwitch,
    RelativeBrn,
    RelativeSeverity,
    RelativeVe,
    Weeks,
)
from mitooshi.analyses.shared.refit import RefitRegion
from mitooshi.analyses.shared.selection import CaseParameters
from mitooshi.errors import InputError
from mitooshi.locales import message
from mitooshi.models.arrays import Floats
from mitooshi.models.omicron import TOKYO, Calibration, EmergencyRule, Projection, project

PRESETS: Mapping[str, Mapping[str, object]] = {
    "middle": {},
    "evasive": {"rel_brn": 1.0, "rel_ve": 0.6, "rel_severity": 1.0},
    "transmissible": {"rel_brn": 1.25, "rel_ve": 1.0, "rel_severity": 1.0},
    "mildest": {"rel_brn": 1.0, "rel_ve": 1.0, "rel_severity": 0.25},
    "worst": {"rel_brn": 1.5, "rel_ve": 0.2, "rel_severity": 1.0},
    "none": {"omicron_seed": 0.0},
}

TYPED_ONLY = ("cases_this_week", "cases_last_week", "immune_share", "hospitalised", "severe")
SIZES = ("population", "beds", "severe_beds")
"""Part of a typed-in start, and in a refit they replace the data's."""

_START, _RESTRICTED = float(SEVERE_RULE.start), float(SEVERE_RULE.transmission)

_NONE: Mapping[str, Floats] = {}
_When = Mapping[str, tuple[str, ...]]
_RULE_ON: _When = {"emergency": ("true",)}
_REFITTED: _When = {"region": ("*",)}
_NO_REGION: _When = {"region": ("",)}
_NOT_TYPED: _When = {"cases_this_week": ("",)}
_PUBLISHED: _When = {**_NO_REGION, **_NOT_TYPED, "as_of": ("",)}
_PUBLISHED_RULE: _When = {**_RULE_ON, **_PUBLISHED}


def _advanced(low: float, high: float, step: float, unit: str, mark: float, when: _When) -> Number:
    return Number(
        low, high, step=step, unit=unit, marks=(mark,), place="advanced", source="beppu",
        only_when=when,
    )  # fmt: skip


def _typed(low: int, high: int, unit: str, when: _When | None = None) -> Integer:
    return Integer(
        low, high, unit=unit, place="form", source="data", only_when=when,
        belongs_to=("series", "region"),
    )  # fmt: skip


_BedShare = Annotated[
    float | None,
    Number(0, 2, unit="of_severe_beds", place="advanced", source="beppu", only_when=_RULE_ON),
]


class OmicronParameters(CaseParameters):
    region: RefitRegion = None
    as_of: Annotated[date | None, Day(source="data", cleared_with=("region",))] = None
    preset: Annotated[str, Preset(PRESETS, "beppu", specialist=True)] = "middle"
    rel_brn: RelativeBrn = 1.25
    rel_ve: RelativeVe = 0.6
    rel_severity: RelativeSeverity = 0.5
    match_growth: Annotated[bool, Switch(only_when=_REFITTED)] = False
    cases_this_week: Annotated[int | None, _typed(1, 10**8, "people", _NO_REGION)] = None
    cases_last_week: Annotated[int | None, _typed(1, 10**8, "people", _NO_REGION)] = None
    immune_share: Annotated[
        float | None, Number(0, 0.95, unit="zero_to_one", place="form", only_when=_NO_REGION)
    ] = None
    hospitalised: Annotated[int | None, _typed(0, 10**7, "people", _NO_REGION)] = None
    severe: Annotated[int | None, _typed(0, 10**6, "people", _NO_REGION)] = None
    beds: Annotated[int | None, _typed(1, 10**7, "")] = None
    severe_beds: Annotated[int | None, _typed(1, 10**6, "")] = None
    population: Annotated[int | None, _typed(10_000, 2 * 10**9, "people")] = None
    delta_brn: Annotated[
        float,
        Number(
            1, 8, step=0.05, marks=DELTA_BRNS, place="advanced", source="beppu",
            only_when={**_NOT_TYPED, "match_growth": ("false",)},
        ),
    ] = 3.75  # fmt: skip
    omicron_seed: Annotated[
        float,
        Number(0, 5000, step=10, unit="people", marks=(10,), place="advanced", source="beppu"),
    ] = 10.0
    boosters: Annotated[bool, Switch(place="advanced", source="beppu", only_when=_NOT_TYPED)] = True
    contact_level: Annotated[float, _advanced(0.3, 1, 0.001, "", 0.852, _REFITTED)] = 0.852
    emergency: AdvancedSwitch = True
    emergency_start: Annotated[float, _advanced(0, 700, 0.5, "people", _START, _PUBLISHED_RULE)] = (
        _START
    )
    emergency_end: Annotated[
        float, _advanced(0, 700, 0.5, "people", SEVERE_RULE.end, _PUBLISHED_RULE)
    ] = SEVERE_RULE.end
    emergency_start_share: _BedShare = None
    emergency_end_share: _BedShare = None
    emergency_transmission: Annotated[
        float, _advanced(0, 1.5, 0.05, "times", _RESTRICTED, _RULE_ON)
    ] = _RESTRICTED
    emergency_contact_level: Annotated[
        float, _advanced(0.3, 1, 0.001, "", 0.86, {**_RULE_ON, **_REFITTED})
    ] = 0.86
    weeks: Weeks = END_OF_MARCH
    log: Annotated[bool, Switch(place="charts")] = False

    def check(self) -> None:
        self.rule(TOKYO)

    def rule(self, place: Calibration) -> EmergencyRule | None:
        """The published thresholds are half and a quarter of the beds, in any place."""
        if not self.emergency:
            return None
        beds = place.severe.beds
        start, end = (
            patients * (beds / TOKYO.severe.beds) if share is None else share * beds
            for patients, share in (
                (self.emergency_start, self.emergency_start_share),
                (self.emergency_end, self.emergency_end_share),
            )
        )
        if end > start:
            raise self._crossed(start / beds, end / beds)
        return EmergencyRule("severe", start, end, self.emergency_transmission)

    def project(
        self,
        place: Calibration = TOKYO,
        brn: float | None = None,
        varied: Mapping[str, Floats] = _NONE,
    ) -> Projection:
        """One run, or one for each value in `varied`. `brn` is the start's own, if it has one."""
        values: dict[str, Any] = dict(self) | {"delta_brn": brn or self.delta_brn, **varied}
        if rule := self.rule(place):
            # Only Tokyo's published start has its trigger in patients, and so can vary it.
            trigger = varied.get("emergency_start", rule.start)
            rule = replace(rule, start=trigger, transmission=values["emergency_transmission"])
        names = (
            "rel_brn",
            "rel_ve",
            "rel_severity",
            "delta_brn",
            "omicron_seed",
            "boosters",
            "weeks",
        )
        return project(**{name: values[name] for name in names}, rule=rule, place=place)

    def _crossed(self, start: float, end: float) -> InputError:
        for name in ("emergency_end_share", "emergency_start_share"):
            if getattr(self, name) is not None:
                return InputError(message("omicron.error.rule_share", start=start, end=end), name)
        cause = message("omicron.error.rule", start=self.emergency_start, end=self.emergency_end)
        moved = "emergency_end" in self.model_fields_set
        return InputError(cause, "emergency_end" if moved else "emergency_start")
