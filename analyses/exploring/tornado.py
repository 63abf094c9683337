"""What matters: the outcome over each assumption's range, with the others left as set."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mitooshi.analyses.core import Result
from mitooshi.analyses.core.specs import link_text
from mitooshi.analyses.exploring.declaration import Span
from mitooshi.analyses.exploring.question import Question
from mitooshi.analyses.exploring.wording import parameter_label
from mitooshi.locales import message
from mitooshi.models.arrays import Floats

_NO_EFFECT = 1e-6
_COLUMNS = ("parameter", "values_tried", "lowest", "highest", "lowest_at", "highest_at", "swing")


def tornado(question: Question, ranges: Mapping[str, tuple[float, float]]) -> Result:
    spans = {
        name: ranges.get(name, (span.low, span.high))
        for name, span in question.assumptions.items()
        if isinstance(span, Span)
    }
    points = question.exploration.points
    tried: dict[str, Sequence[Any]] = {name: _points(*span, points) for name, span in spans.items()}
    all_runs = [question.run(_one_at_a_time(question, tried))]
    outcomes = dict(
        zip(tried, all_runs[0].values[question.outcome.name].reshape(-1, points), strict=True)
    )
    for name, options in question.assumptions.items():
        if isinstance(options, tuple):
            all_runs += (runs := [question.run_with(name, option) for option in options])
            tried[name] = options
            outcomes[name] = np.concatenate([each.values[question.outcome.name] for each in runs])
    rows = [_row(name, tried[name], outcomes[name], name in spans) for name in tried]
    rows.sort(key=lambda row: -np.nan_to_num(row[-1]))
    table = {
        name: np.array(column)
        for name, column in zip(_COLUMNS, zip(*rows, strict=True), strict=True)
    }
    top, _, lowest, highest, *_, swing = rows[0]
    finding = message(
        "exploring.tornado.finding" if swing > 0 else "exploring.tornado.nothing",
        subject=question.subject,
        label=parameter_label(question.analysis, top),
        lowest=question.text(lowest),
        highest=question.text(highest),
    )
    warnings = tuple(question.cautions("tornado", *all_runs))
    return Result(
        finding, {"matters_most": top if swing > 0 else None}, {"tornado": table}, warnings
    )


def _points(low: float, high: float, points: int) -> list[float]:
    """An outcome need not be highest at an end. Each is short enough to be typed back in."""
    inside = (float(f"{value:.4g}") for value in np.linspace(low, high, points)[1:-1])
    return [low, *(min(max(value, low), high) for value in inside), high]


def _one_at_a_time(question: Question, tried: Mapping[str, Sequence[float]]) -> dict[str, Floats]:
    varied = {}
    for place, (name, points) in enumerate(tried.items()):
        values = np.full((len(tried), len(points)), getattr(question.parameters, name), dtype=float)
        values[place] = points
        varied[name] = values.ravel()
    return varied


def _row(name: str, tried: Sequence[Any], outcomes: Floats, is_span: bool) -> tuple[Any, ...]:
    spelt = list(map(link_text, tried))
    values = f"{spelt[0]}..{spelt[-1]}" if is_span else ",".join(spelt)
    if np.isnan(outcomes).all():
        return name, values, np.nan, np.nan, None, None, np.nan
    low, high = np.nanargmin(outcomes), np.nanargmax(outcomes)
    swing = outcomes[high] - outcomes[low]
    swing *= swing > _NO_EFFECT * outcomes[high]
    return name, values, outcomes[low], outcomes[high], spelt[low], spelt[high], swing
