"""The settings of `vaccine-pass`."""

from collections.abc import Mapping
from datetime import date
from typing import Annotated

from mitooshi.analyses.core import Choice, Day, Integer, Number, Switch
from mitooshi.analyses.shared.refit import RefitRegion
from mitooshi.analyses.shared.selection import CaseParameters
from mitooshi.models.vaccine_pass import Scenario
from mitooshi.models.vaccine_pass.calibration import (
    AUTUMN_LEVEL,
    INFLOW,
    MEASURES_START,
    PASS_EFFECT,
)
from mitooshi.models.vaccine_pass.protection import EFFICACY, WANING, coverage_targets

_REFITTED: Mapping[str, tuple[str, ...]] = {"region": ("*",)}


def _override(of: str) -> Number:
    return Number(0, 1, unit="zero_to_one", place="advanced", source="kurahashi", belongs_to=(of,))


def _anchored(low: float, high: float, symbol: str, solved: float) -> Number:
    return Number(
        low, high, step=0.001, symbol=symbol, marks=(solved,), place="advanced", source="anchored"
    )


def _share(low: float, high: float, *marks: float) -> Number:
    return Number(low, high, step=0.01, unit="zero_to_one", marks=marks, source="kurahashi")


class PassParameters(CaseParameters):
    region: RefitRegion = None
    as_of: Annotated[date | None, Day(source="data", only_when=_REFITTED)] = None
    pass_rate: Annotated[float, _share(0, 1, 0, 0.5, 0.7)] = 0.0
    waning: Annotated[str, Choice(WANING, source="kurahashi")] = "waning"
    coverage: Annotated[float, _share(0.72, 0.85, 0.72, 0.8, 0.85)] = 0.72
    ve_level: Annotated[str, Choice(tuple(EFFICACY), source="kurahashi")] = "medium"
    lift_date: Annotated[date | None, Day(source="kurahashi", belongs_to=("series", "region"))] = (
        None
    )
    mobility_rise: Annotated[float, _share(0, 1, 0.25)] = 0.25
    relevel: Annotated[bool, Switch(place="advanced")] = False
    ve_dose_1: Annotated[float | None, _override("ve_level")] = None
    ve_dose_2: Annotated[float | None, _override("ve_level")] = None
    coverage_0_39: Annotated[float | None, _override("coverage")] = None
    coverage_40_59: Annotated[float | None, _override("coverage")] = None
    coverage_60_plus: Annotated[float | None, _override("coverage")] = None
    inflow: Annotated[float, _anchored(0, 5, "φ", INFLOW)] = INFLOW
    autumn_level: Annotated[float, _anchored(0.2, 1.2, "m", AUTUMN_LEVEL)] = AUTUMN_LEVEL
    pass_effect: Annotated[float, _anchored(0, 1, "π", PASS_EFFECT)] = PASS_EFFECT
    population: Annotated[
        int | None,
        Integer(
            10_000, 2e9, unit="people", place="advanced", source="data", only_when=_REFITTED,
            belongs_to=("region",),
        ),
    ] = None  # fmt: skip
    random_seed: Annotated[int, Integer(0, 1_000_000, place="link")] = 0
    log: Annotated[bool, Switch(place="charts")] = False

    def scenario(self, day_zero: date) -> Scenario:
        first, second = _overridden(EFFICACY[self.ve_level], self.ve_dose_1, self.ve_dose_2)
        by_age = (self.coverage_0_39, self.coverage_40_59, self.coverage_60_plus)
        return Scenario(
            lift_day=(self.lift_date - day_zero).days if self.lift_date else MEASURES_START,
            mobility_rise=self.mobility_rise,
            efficacy=(first, second),
            waning=self.waning,
            targets=_overridden(coverage_targets(self.coverage), *by_age),
            pass_rate=self.pass_rate,
            relevel=self.relevel,
            inflow=self.inflow,
            autumn_level=self.autumn_level,
            pass_effect=self.pass_effect,
        )


def _overridden(usual: tuple[float, ...], *given: float | None) -> tuple[float, ...]:
    return tuple(old if new is None else new for old, new in zip(usual, given, strict=True))
