"""Pinned scenarios, each run as its own link would be, and set beside the first."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from mitooshi.analyses.core import Analysis, Context, Parameters, Request, Result, Table, stack
from mitooshi.analyses.core.specs import link_text
from mitooshi.analyses.exploring.declaration import Exploration, Metric
from mitooshi.analyses.exploring.parameters import Pin, within
from mitooshi.analyses.exploring.wording import (
    difference_text,
    figure_label,
    figure_text,
    parameter_label,
    setting_text,
)
from mitooshi.analyses.inputs import DataUsed
from mitooshi.errors import InputError
from mitooshi.locales import Message, message

CURRENT = 0
"""The number of the settings on the controls, among the pins."""
_INPUTS_IN_A_SENTENCE = 4
_VALUES_IN_A_HEADLINE = 6


@dataclass(frozen=True)
class PinnedRun:
    number: int
    name: str
    parameters: Any
    result: Result

    @property
    def label(self) -> Message:
        if self.number == CURRENT:
            return message("exploring.compare.current")
        return message("exploring.quoted", name=self.name)


def run(analysis: Analysis[Any], parameters: Parameters, context: Context) -> Result:
    request = Request(analysis, parameters, {})
    return context.remember(request, None, lambda: analysis.compute(parameters, context))


def run_pin(analysis: Analysis[Any], pin: Pin, current: PinnedRun, context: Context) -> PinnedRun:
    """A pin is drawn as the page is, so it takes the page's chart options and nothing else."""
    kinds, key = analysis.parameters.specs(), f"pin{pin.number}"
    drawn = {name: value for name, value in current.parameters if kinds[name].place == "charts"}
    try:
        parameters = analysis.parameters.parse(pin.given).replace(**drawn)
        parameters = analysis.prepare(parameters, context.data).parameters
        result = run(analysis, parameters, replace(context, data=parameters.snapshot(context.data)))
    except InputError as error:
        raise within(key, error) from None
    if (result.data.origin == "sample") != (current.result.data.origin == "sample"):
        raise InputError(message("exploring.error.simulated", name=key), key)
    return PinnedRun(pin.number, pin.name, parameters, result)


def differing_inputs(scenarios: Sequence[PinnedRun]) -> list[str]:
    kinds = scenarios[0].parameters.specs()
    return [
        name
        for name, kind in kinds.items()
        if kind.place != "charts" and len({getattr(s.parameters, name) for s in scenarios}) > 1
    ]


def change(figure: Metric, scenario: PinnedRun, first: PinnedRun) -> tuple[Any, float | None]:
    """The difference, in days for a date, and the ratio where one means something."""
    value, base = (each.result.summary.get(figure.name) for each in (scenario, first))
    if value is None or base is None:
        return None, None
    if isinstance(value, date):
        return (value - base).days, None
    return value - base, value / base if base and figure.form != "day" else None


def compare(
    analysis: Analysis[Any],
    exploration: Exploration[Any],
    scenarios: Sequence[PinnedRun],
    outcome: Metric,
) -> Result:
    first, *others = scenarios
    sentences = [_sentence(analysis, outcome, other, first) for other in others]
    finding = message("exploring.compare.alone", name=first.label)
    tables = {
        "pinned": _figures((*exploration.outcomes, *exploration.other_figures), scenarios),
        "pinned_inputs": _inputs(scenarios),
        **dict(_curves(exploration.tables, scenarios)),
    }
    warnings = tuple(_unlike(exploration, scenarios))
    return Result(joined(sentences) if others else finding, {}, tables, warnings)


def headline(
    analysis: Analysis[Any], scenarios: Sequence[PinnedRun], current: PinnedRun
) -> Message:
    """The answer, with which of the scenarios it describes.

    It quotes no figure of the others, since each may be one that its own answer withholds.
    """
    shown = next(each for each in scenarios if not differing_inputs([each, current]))
    names = differing_inputs(scenarios)

    def described(scenario: PinnedRun) -> Message:
        if not 0 < len(names) * len(scenarios) <= _VALUES_IN_A_HEADLINE:
            return scenario.label
        inputs = [
            message(
                "exploring.headline.input",
                label=parameter_label(analysis, name),
                value=setting_text(analysis, name, getattr(scenario.parameters, name)),
            )
            for name in names
        ]
        return message("exploring.headline.described", name=scenario.label, inputs=inputs)

    values = {"name": described(shown), "answer": current.result.answer}
    if others := [described(scenario) for scenario in scenarios if scenario is not shown]:
        return message("exploring.headline.beside", others=others, **values)
    return message("exploring.headline.of", **values)


def joined(sentences: Sequence[Message]) -> Message:
    first, *rest = sentences
    return message("exploring.then", first=first, second=joined(rest)) if rest else first


def own_warnings(pins: Sequence[PinnedRun], current: Result) -> Iterator[Message]:
    """Those that the result on the controls does not already give, once each."""
    said = list(current.warnings)
    for warning in (warning for pin in pins for warning in pin.result.warnings):
        if warning not in said:
            said.append(warning)
            names = [pin.label for pin in pins if warning in pin.result.warnings]
            yield message("exploring.compare.warning", names=names, warning=warning)


def all_data(scenarios: Sequence[PinnedRun], current: DataUsed) -> DataUsed:
    used = [current, *(scenario.result.data for scenario in scenarios)]
    return replace(current, sources=tuple(dict.fromkeys(s for u in used for s in u.sources)))


def _sentence(
    analysis: Analysis[Any], outcome: Metric, other: PinnedRun, first: PinnedRun
) -> Message:
    names = differing_inputs([first, other])
    if not names:
        return message("exploring.compare.same", name=other.label, first=first.label)
    inputs = [
        message(
            "exploring.compare.input",
            label=parameter_label(analysis, name),
            before=setting_text(analysis, name, getattr(first.parameters, name)),
            after=setting_text(analysis, name, getattr(other.parameters, name)),
        )
        for name in names[:_INPUTS_IN_A_SENTENCE]
    ]
    if more := len(names) - len(inputs):
        inputs.append(message("exploring.compare.more", number=more))
    return message(
        "exploring.compare.sentence",
        name=other.label,
        first=first.label,
        inputs=inputs,
        outcome=figure_label(analysis, outcome),
        before=figure_text(outcome, first.result.summary[outcome.name]),
        after=figure_text(outcome, other.result.summary[outcome.name]),
        change=difference_text(outcome, *change(outcome, other, first)),
    )


def _unlike(exploration: Exploration[Any], scenarios: Sequence[PinnedRun]) -> Iterator[Message]:
    """What makes figures that stand side by side not quite comparable."""

    def differs(name: str | None) -> bool:
        return len({s.result.summary.get(name or "") for s in scenarios} - {None}) > 1

    if differs("severe_definition"):
        yield message("exploring.warning.definitions")
    if differs(exploration.horizon):
        yield message("exploring.warning.periods")
    if len({scenario.result.data.origin for scenario in scenarios}) > 1:
        yield message("exploring.warning.origins")


def _named(scenario: PinnedRun, table: Table) -> Table:
    rows = len(next(iter(table.values())))
    name = np.full(rows, scenario.name, dtype=object)
    return {"pin": np.full(rows, scenario.number), "pin_name": name, **table}


def _figures(figures: Sequence[Metric], scenarios: Sequence[PinnedRun]) -> Table:
    def rows(scenario: PinnedRun) -> Table:
        values = [scenario.result.summary.get(figure.name) for figure in figures]
        days = [value if isinstance(value, date) else None for value in values]
        numbers = [None if isinstance(value, date) else value for value in values]
        changes = np.array([change(figure, scenario, scenarios[0]) for figure in figures], float)
        return {
            "figure": np.array([figure.name for figure in figures]),
            "value": np.array(numbers, dtype=float),
            "date": np.array(days, dtype="datetime64[D]"),
            "difference": changes[:, 0],
            "times_first": changes[:, 1],
        }

    return stack(*(_named(scenario, rows(scenario)) for scenario in scenarios))


def _inputs(scenarios: Sequence[PinnedRun]) -> Table:
    names = differing_inputs(scenarios)

    def rows(scenario: PinnedRun) -> Table:
        values = [link_text(getattr(scenario.parameters, name)) or None for name in names]
        return {"parameter": np.array(names, dtype=str), "setting": np.array(values, dtype=object)}

    return stack(*(_named(scenario, rows(scenario)) for scenario in scenarios))


def _curves(names: Sequence[str], scenarios: Sequence[PinnedRun]) -> Iterator[tuple[str, Table]]:
    """Starts of different kinds have different columns. Those that all have are kept."""
    for name in names:
        held = [_named(s, s.result.tables[name]) for s in scenarios if name in s.result.tables]
        if held:
            shared = [column for column in held[0] if all(column in table for table in held)]
            yield f"pinned_{name}", stack(*({c: table[c] for c in shared} for table in held))
