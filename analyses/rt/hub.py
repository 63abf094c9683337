"""A forecast as a hubverse hub takes it: the hub's own dates, horizons, target and locations."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np
from pydantic import BaseModel, Field, ValidationError

from mitooshi.analyses.core import Table, long_table
from mitooshi.datasets.regions import canonical_region
from mitooshi.errors import InputError
from mitooshi.locales import message
from mitooshi.models.forecast.scores import QUANTILE_LEVELS
from mitooshi.models.forecast.weeks import HORIZONS

_ROUND_DATES = ("reference_date", "origin_date", "forecast_date")
_END_DATES = ("target_end_date", "target_date")
_NAMED = 10


class _Values(BaseModel):
    required: list[str | int | float] | None = None
    optional: list[str | int | float] | None = None

    @property
    def allowed(self) -> list[Any]:
        return [*(self.required or ()), *(self.optional or ())]


class _Limits(BaseModel):
    type: str = "double"
    minimum: float = -np.inf
    maximum: float = np.inf


class _Quantile(BaseModel):
    output_type_id: _Values
    value: _Limits = _Limits()


class _OutputTypes(BaseModel):
    quantile: _Quantile | None = None


class _Target(BaseModel):
    time_unit: str | None = None


class _ModelTask(BaseModel):
    task_ids: dict[str, _Values]
    output_type: _OutputTypes
    target_metadata: list[_Target] = []

    def allowed(self, name: str) -> list[Any]:
        return self.task_ids.get(name, _Values()).allowed


class _Round(BaseModel):
    model_tasks: list[_ModelTask]


class Hub(BaseModel):
    """The parts of a hub's tasks.json that bear on quantiles by horizon."""

    rounds: list[_Round] = Field(min_length=1)

    @classmethod
    def parse(cls, content: bytes, path: str) -> "Hub":
        try:
            return cls.model_validate_json(content.removeprefix(b"\xef\xbb\xbf"))
        except ValidationError:
            raise InputError(message("hub.error.tasks", path=path), "tasks") from None

    def tasks_by_target(self) -> Iterator[tuple[str, _ModelTask, _Quantile]]:
        for task in (task for each in self.rounds for task in each.model_tasks):
            if task.output_type.quantile and task.allowed("horizon"):
                for target in task.allowed("target") or [""]:
                    yield str(target), task, task.output_type.quantile


@dataclass(frozen=True)
class Submission:
    table: Table
    left_out: tuple[str, ...]
    """Regions with no forecast, or no location at the hub."""


def location_codes(rows: Sequence[Mapping[str, str]], path: str) -> dict[str, str]:
    """The hub's code under every name that its row gives. A column of numbers names nothing."""
    if not rows or "location" not in rows[0]:
        raise InputError(message("hub.error.locations", path=path), "locations")
    codes = {_spelling(row["location"]): row["location"].strip() for row in rows}
    for row in rows:
        for name in row.values():
            if any(map(str.isalpha, name)):
                codes.setdefault(_spelling(name), row["location"].strip())
    return codes


def submission(
    quantiles: Table,
    hub: Hub,
    codes: Mapping[str, str],
    target: str | None = None,
    *,
    skip_unknown: bool = False,
) -> Submission:
    """From the `quantiles` table of `forecast`."""
    origin: date = quantiles["origin"][0].item()
    target, task, output = _task(hub, target, origin)
    first = _first_horizon(task)
    regions = list(dict.fromkeys(quantiles["region"].tolist()))
    values = quantiles["value"].reshape(len(regions), len(HORIZONS), len(QUANTILE_LEVELS))
    has_forecast = [not np.isnan(own).any() for own in values]
    located = _locations(task, regions, has_forecast, codes, skip_unknown)
    weeks, levels = _weeks(task, origin), _levels(output)
    values = _checked(values[np.ix_(list(located), weeks, list(levels))], output.value)
    filled: dict[str, object] = {
        **dict.fromkeys(_ROUND_DATES, str(_round_date(task, origin))),
        **dict.fromkeys(_END_DATES, np.array([[_week_end(origin, week)] for week in weeks])),
        "target": target,
        "horizon": first + np.array(weeks)[:, None],
        "location": np.array(list(located.values()))[:, None, None],
    }
    table = long_table(
        **{name: filled[name] if name in filled else _only(task, name) for name in task.task_ids},
        output_type="quantile",
        output_type_id=np.array(list(levels.values())),
        value=values,
    )
    return Submission(table, tuple(name for at, name in enumerate(regions) if at not in located))


def _spelling(name: str) -> str:
    name = name.strip()
    return (name.lstrip("0") if name.isdigit() else canonical_region(name) or name).casefold()


def _task(hub: Hub, target: str | None, origin: date) -> tuple[str, _ModelTask, _Quantile]:
    offered = list(hub.tasks_by_target())
    targets = list(dict.fromkeys(name for name, *_ in offered))
    if not targets:
        raise InputError(message("hub.error.no_target"), "tasks")
    # A share, such as that of emergency visits, cannot be what counts are.
    counts = {name for name, _, output in offered if output.value.maximum > 1}
    if target is None and len(counts) == 1:
        target = counts.pop()
    if target not in targets:
        raise InputError(message("hub.error.target", targets=targets), "target")
    for name, task, output in offered:
        for unit in {about.time_unit for about in task.target_metadata} - {None, "week"}:
            if name == target:
                raise InputError(message("hub.error.step", unit=unit), "target")
        rounds = (task.allowed(column) for column in _ROUND_DATES if column in task.task_ids)
        if name == target and all(str(_round_date(task, origin)) in dates for dates in rounds):
            return name, task, output
    raise InputError(message("hub.error.date", day=origin), "as_of")


def _first_horizon(task: _ModelTask) -> int:
    """The hub's number for the week after the data: 0 where it has one, as the US hubs do."""
    return 0 if 0 in task.allowed("horizon") else 1


def _round_date(task: _ModelTask, origin: date) -> date:
    return origin + timedelta(weeks=1 - _first_horizon(task))


def _week_end(origin: date, week: int) -> str:
    return str(origin + timedelta(weeks=HORIZONS[week]))


def _weeks(task: _ModelTask, origin: date) -> list[int]:
    """The indices of our horizons that the hub takes."""
    first = _first_horizon(task)
    ends = [task.allowed(column) for column in _END_DATES if column in task.task_ids]
    weeks = [
        week
        for week in range(len(HORIZONS))
        if first + week in task.allowed("horizon")
        and all(_week_end(origin, week) in dates for dates in ends)
    ]
    given, required = [first + week for week in weeks], task.task_ids["horizon"].required or []
    if not set(required) <= set(given):
        raise InputError(message("hub.error.horizons", required=required, given=given), "tasks")
    if not weeks:
        raise InputError(message("hub.error.date", day=origin), "as_of")
    return weeks


def _levels(output: _Quantile) -> dict[int, float]:
    """The hub's levels, by their index among ours."""
    ours = {round(float(level), 6): at for at, level in enumerate(QUANTILE_LEVELS)}
    asked = output.output_type_id
    for level in asked.required or asked.allowed[:1]:
        if level not in ours:
            raise InputError(message("hub.error.levels", level=level), "tasks")
    return {at: level for level, at in ours.items() if level in asked.allowed}


def _locations(
    task: _ModelTask,
    regions: Sequence[str],
    has_forecast: Sequence[bool],
    codes: Mapping[str, str],
    skip_unknown: bool,
) -> dict[int, str]:
    """The hub's code of each region that can be submitted, by the region's index."""
    if "location" not in task.task_ids and len(regions) > 1:
        raise InputError(message("hub.error.one_place"), "region")
    allowed = set(map(str, task.allowed("location"))) or set(codes.values())
    found = {at: codes.get(_spelling(name), "") for at, name in enumerate(regions)}
    unknown = [regions[at] for at, code in found.items() if code not in allowed]
    if unknown and not skip_unknown:
        raise InputError(
            message("hub.error.unknown_regions", regions=unknown[:_NAMED]), "locations"
        )
    located = {at: code for at, code in found.items() if code in allowed and has_forecast[at]}
    given = list(located.values())
    if repeated := [code for code in given if given.count(code) > 1]:
        raise InputError(message("hub.error.repeated", location=repeated[0]), "locations")
    required = task.task_ids.get("location", _Values()).required or []
    if lacking := [code for code in required if str(code) not in given]:
        raise InputError(message("hub.error.missing_locations", locations=lacking[:_NAMED]))
    if not located:
        raise InputError(message("hub.error.nothing"), "locations")
    return located


def _checked(values: Any, limits: _Limits) -> Any:
    for value in (values.min(), values.max()):
        if not limits.minimum <= value <= limits.maximum:
            ends = {"minimum": f"{limits.minimum:g}", "maximum": f"{limits.maximum:g}"}
            raise InputError(message("hub.error.range", value=f"{value:g}", **ends), "target")
    return np.rint(values).astype(np.int64) if limits.type == "integer" else values


def _only(task: _ModelTask, name: str) -> object:
    """A further column, such as an age group, can be filled only if the hub leaves no choice."""
    if len(allowed := task.allowed(name)) > 1:
        raise InputError(message("hub.error.task_id", name=name), "tasks")
    return allowed[0] if allowed else "NA"
