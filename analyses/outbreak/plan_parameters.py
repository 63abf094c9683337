"""The parameters of `plan`. Those of the pathogen are left open for a preset or the data."""

from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Annotated, Any, ClassVar

from pydantic_core import CoreSchema, core_schema

from mitooshi.analyses.core import Choice, Day, Integer, Name, Number, Several, Switch
from mitooshi.analyses.core.specs import ParameterSpec, link_text
from mitooshi.analyses.outbreak.selection import OutbreakSelection, duration
from mitooshi.errors import InputError
from mitooshi.locales import Message, message
from mitooshi.models.outbreak.presets import PRESETS
from mitooshi.models.outbreak.scenario import AGE_PROFILES

LAST_DAY = 730
_FROM_DATA, _NO_DATA = {"dataset": ("*",)}, {"dataset": ("",)}
_RULE, _VARIANT = {"trigger_on": ("*",)}, {"variant_day": ("*",)}


@dataclass(frozen=True, eq=False)
class _Numbers(ParameterSpec):
    """Numbers joined by colons, each within its range. `form` names the text that explains them."""

    type: ClassVar[str] = "string"

    form: str
    ranges: tuple[tuple[float, float], ...]

    def read(self, text: str) -> object:
        numbers = [float(part) for part in str(super().read(text)).split(":")]
        # Beds may come without their day. `PlanParameters.check` allows that only of the first.
        ranges = self.ranges[1:] if self.form == "stage" and len(numbers) == 1 else self.ranges
        pairs = zip(numbers, ranges, strict=True)
        whole = all(at.is_integer() for at in numbers[:2])
        if not whole or not all(low <= at <= high for at, (low, high) in pairs):
            raise ValueError("out of range")
        return ":".join(map(link_text, numbers))

    def schema(self) -> CoreSchema:
        return core_schema.str_schema()

    def expected(self) -> Message:
        return message(f"plan.expected.{self.form}")


def numbers(items: tuple[str, ...] | None) -> tuple[tuple[float, ...], ...]:
    """Stages or periods. Beds with no day are those of day 0."""
    spelt = (item if ":" in item else f"0:{item}" for item in items or ())
    return tuple(tuple(map(float, item.split(":"))) for item in spelt)


def _share(most: float = 1, step: float = 0.01, least: float = 0, **more: Any) -> Number:
    more.setdefault("place", "advanced")
    return Number(least, most, step=step, unit="zero_to_one", **more)


def _day(**more: Any) -> Number:
    more.setdefault("place", "advanced")
    return Number(0, LAST_DAY, step=1, **more)


_STAGE = _Numbers("stage", ((0, LAST_DAY), (1, 1e8)))
_PERIOD = _Numbers("period", ((0, LAST_DAY), (0, LAST_DAY), (0, 1)))
_OPEN = {"source": "preset_or_data"}
_Texts = tuple[str, ...] | None


class PlanParameters(OutbreakSelection):
    series: Annotated[
        str | None, Name(rebuilds=True, carried=True, source="data", only_when=_FROM_DATA)
    ] = None
    as_of: Annotated[date | None, Day(carried=True, source="data", only_when=_FROM_DATA)] = None
    preset: Annotated[str | None, Choice(tuple(PRESETS), rebuilds=True)] = None
    r0: Annotated[
        float | None, Number(0.1, 12, step=0.01, symbol="R₀", source="preset_or_data")
    ] = None
    admission_share: Annotated[float | None, _share(step=0.001, place="main", **_OPEN)] = None
    fatality: Annotated[float | None, _share(step=0.001, place="main", **_OPEN)] = None
    measure_cut: Annotated[float, _share(place="main")] = 0.0
    measure_start: Annotated[float, _day(place="main")] = 0.0
    measure_days: Annotated[float, _day(place="main", unit="days")] = 730.0
    beds: Annotated[_Texts, Several(_STAGE, 12, source="illustrative", belongs_to=("region",))] = (
        None
    )

    population: Annotated[
        float | None,
        Number(1000, 2e9, unit="people", place="advanced", source="data", belongs_to=("region",)),
    ] = None
    severe_beds: Annotated[
        _Texts, Several(_STAGE, 12, place="advanced", source="illustrative", belongs_to=("region",))
    ] = None
    lead_days: Annotated[int, Integer(0, 180, step=1, unit="days", place="advanced")] = 14
    seed: Annotated[
        float, Number(0.001, 100_000, unit="people", place="advanced", only_when=_NO_DATA)
    ] = 10.0
    start_date: Annotated[date | None, Day(place="advanced", only_when=_NO_DATA)] = None

    doses_per_day: Annotated[float, Number(0, 5e6, place="advanced")] = 0.0
    vaccine_start: Annotated[float, _day()] = 180.0
    ve: Annotated[float, _share()] = 0.7
    ve_severe: Annotated[float, _share()] = 0.0
    uptake: Annotated[float, _share()] = 0.8
    vaccine_order: Annotated[str, Choice(("oldest", "alike"), place="advanced")] = "oldest"
    build_up_days: Annotated[int, Integer(0, 90, step=1, unit="days", place="advanced")] = 21

    measures: Annotated[_Texts, Several(_PERIOD, 12, place="advanced")] = None
    trigger_on: Annotated[float | None, Number(0.01, 2, place="advanced", unit="of_beds")] = None
    trigger_off: Annotated[float, _share(least=0.05, only_when=_RULE)] = 0.5
    trigger_cut: Annotated[float, _share(only_when=_RULE)] = 0.7

    variant_day: Annotated[float | None, Number(1, LAST_DAY, place="advanced")] = None
    variant_brn: Annotated[
        float, Number(0.25, 4, step=0.05, unit="times", place="advanced", only_when=_VARIANT)
    ] = 1.5
    variant_escape: Annotated[float, _share(only_when=_VARIANT)] = 0.3
    variant_severity: Annotated[
        float, Number(0, 5, step=0.05, unit="times", place="advanced", only_when=_VARIANT)
    ] = 1.0
    waning_days: Annotated[float | None, Number(30, 3650, unit="days", place="advanced")] = None
    season: Annotated[float, _share(0.5)] = 0.0
    season_peak: Annotated[int, Integer(0, 364, step=1, place="advanced")] = 0

    generation_mean: Annotated[float | None, duration(1.5, 30, **_OPEN)] = None
    generation_sd: Annotated[float | None, duration(0.5, 15, **_OPEN)] = None
    mixing: Annotated[str, Choice(("japan", "uniform"), place="advanced")] = "japan"
    ascertainment: Annotated[float | None, _share(least=0.01, **_OPEN)] = None
    severe_share: Annotated[float | None, _share(step=0.001, **_OPEN)] = None
    age_profile: Annotated[
        str | None, Choice(tuple(AGE_PROFILES), place="advanced", source="preset_or_data")
    ] = None
    stay_days: Annotated[
        float | None,
        Number(1, 90, step=0.1, unit="days", place="advanced", source="preset_or_data"),
    ] = None
    incubation_mean: Annotated[float | None, duration(0.5, 30, **_OPEN)] = None
    report_delay: Annotated[float | None, duration(0.5, 21, **_OPEN)] = None
    admission_delay: Annotated[float | None, duration(0.5, 90, **_OPEN)] = None
    death_delay_mean: Annotated[float | None, duration(0.5, 90, **_OPEN)] = None
    death_delay_sd: Annotated[float | None, duration(0.5, 60, **_OPEN)] = None
    window: Annotated[
        int,
        Integer(7, 60, step=1, unit="days", place="advanced", carried=True, only_when=_FROM_DATA),
    ] = 21
    days: Annotated[int, Integer(14, LAST_DAY, step=1, unit="days", place="advanced")] = LAST_DAY
    log: Annotated[bool, Switch(place="charts")] = False

    def check(self) -> None:
        for name in ("beds", "severe_beds"):
            starts = [day for day, _ in numbers(getattr(self, name))]
            if starts and (starts[0] or any(b <= a for a, b in pairwise(starts))):
                raise InputError(message("plan.error.stages", name=name), name)

    def value(self, name: str) -> float:
        """A number that `resolve` has filled in."""
        return float(getattr(self, name))
