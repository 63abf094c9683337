"""One outcome of one scenario, ready to be run at other values of its assumptions."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mitooshi.analyses.core import Analysis, Context, Parameters, Result
from mitooshi.analyses.exploring.declaration import Exploration, Metric, Runs, Span, Sweep, Varied
from mitooshi.analyses.exploring.wording import figure_label, figure_text, parameter_label
from mitooshi.errors import InputError
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import count
from mitooshi.models.arrays import Floats


def assumptions(
    exploration: Exploration[Any], parameters: Parameters
) -> dict[str, Span | tuple[object, ...]]:
    """Those that have an effect here. Each is within its limits, and holds the value now set."""
    found: dict[str, Span | tuple[object, ...]] = {}
    for name, values in exploration.plausible(parameters).items():
        if not parameters.has_effect(name):
            continue
        now = getattr(parameters, name)
        if isinstance(values, Span):
            least, most = allowed(parameters, name, values)
            low, high = max(min(values.low, now), least), min(max(values.high, now), most)
            found[name] = Span(float(low), float(high), values.at_least)
        else:
            found[name] = values if now is None else tuple(dict.fromkeys((*values, now)))
    return found


def allowed(parameters: Parameters, name: str, span: Span) -> tuple[float, float]:
    limits = parameters.specs()[name].limits()
    return float(max(limits["minimum"], span.at_least)), float(limits["maximum"])


def capacity(figure: Metric, values: Mapping[str, Any]) -> Any:
    """From a summary, or from runs."""
    return values.get(figure.capacity) if isinstance(figure.capacity, str) else figure.capacity


@dataclass(frozen=True)
class Question:
    analysis: Analysis[Any]
    exploration: Exploration[Any]
    parameters: Parameters
    result: Result
    context: Context
    outcome: Metric
    given_limit: float | None

    @cached_property
    def assumptions(self) -> dict[str, Span | tuple[object, ...]]:
        return assumptions(self.exploration, self.parameters)

    @cached_property
    def _sweep(self) -> Sweep:
        return self.exploration.sweep(self.parameters, self.context)

    def run(self, given: Mapping[str, Floats]) -> Runs:
        return self._sweep(Varied(self.parameters, given))

    def run_with(self, name: str, value: object) -> Runs:
        other = self.parameters.replace(**{name: value})
        return self.exploration.sweep(other, self.context)(Varied(other, {}))

    def allowed(self, name: str, asked_by: str) -> tuple[float, float]:
        span = self.assumptions.get(name)
        if not isinstance(span, Span):
            label = parameter_label(self.analysis, name)
            cause = message("exploring.error.no_effect", name=asked_by, label=label)
            raise InputError(cause, asked_by)
        return allowed(self.parameters, name, span)

    @property
    def limit(self) -> float | None:
        """At the values now set."""
        usual = capacity(self.outcome, self.result.summary)
        return usual if self.given_limit is None else self.given_limit

    def limits(self, runs: Runs, figure: Metric | None = None) -> Floats:
        """For each run, since the beds can be among the assumptions. NaN if there is none."""
        figure = figure or self.outcome
        limit = capacity(figure, runs.values)
        if figure is self.outcome and self.given_limit is not None:
            limit = self.given_limit
        return np.full_like(runs.values[figure.name], np.nan if limit is None else limit)

    @property
    def subject(self) -> Message:
        """The outcome with the last day that it covers, since a later peak could be higher."""
        label = figure_label(self.analysis, self.outcome)
        if self.exploration.horizon is None:
            return message("exploring.subject.whole", label=label)
        day = self.result.summary[self.exploration.horizon]
        day = message("exploring.day", day=day) if isinstance(day, int) else day
        return message("exploring.subject.until", label=label, day=day)

    def limit_words(self, limit: float | None) -> Message:
        """`limit` is None where it differs from run to run."""
        beds = self.given_limit is None and self.outcome.form == "count"
        if limit is None:
            return message("exploring.limit.varying")
        key = "exploring.limit.beds" if beds else "exploring.limit.given"
        return message(key, limit=self.text(limit))

    def text(self, value: Any) -> Message:
        return figure_text(self.outcome, None if value is None or np.isnan(value) else float(value))

    def cautions(self, tool: str, *all_runs: Runs) -> Iterator[Message]:
        values = np.concatenate([runs.values[self.outcome.name] for runs in all_runs])
        about = {"tool": message(f"exploring.{tool}.name"), "runs": count(len(values))}
        if unknown := int(np.isnan(values).sum()):
            yield message("exploring.warning.unknown", number=count(unknown), **about)
        for name, (why, _) in all_runs[0].doubts.items():
            if doubted := sum(int(runs.doubts[name][1].sum()) for runs in all_runs):
                yield message("exploring.warning.doubted", number=count(doubted), why=why, **about)
