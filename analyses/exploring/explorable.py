"""An analysis that also answers the exploring parameters, through every entry point."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import partial
from typing import Any

from mitooshi.analyses.core import Analysis, Context, Request, Result
from mitooshi.analyses.core.declaration import P
from mitooshi.analyses.core.specs import link_text
from mitooshi.analyses.exploring import pins
from mitooshi.analyses.exploring.declaration import Exploration, Metric
from mitooshi.analyses.exploring.parameters import ExploreOptions, with_exploring
from mitooshi.analyses.exploring.question import Question
from mitooshi.analyses.exploring.ranges import over_ranges
from mitooshi.analyses.exploring.threshold import threshold
from mitooshi.analyses.exploring.tornado import tornado
from mitooshi.analyses.exploring.wording import figure_label
from mitooshi.errors import InputError
from mitooshi.locales import message


@dataclass(frozen=True, kw_only=True)
class Explorable(Analysis[P]):
    exploration: Exploration[P]


@dataclass(frozen=True, kw_only=True)
class Explored(Result):
    """A result with what its charts need beyond the tables."""

    asked: ExploreOptions
    outcome: Metric
    limit: float | None
    scenarios: tuple[pins.PinnedRun, ...]
    """The pins, then the settings on the controls unless a pin has them too."""


def explorable(analysis: Analysis[P], exploration: Exploration[P]) -> Explorable[P]:
    declared = {field.name: getattr(analysis, field.name) for field in fields(analysis)}
    declared |= {
        "parameters": with_exploring(analysis.parameters, exploration),
        "compute": partial(_explore, analysis, exploration),
        "composite": True,
    }
    return Explorable(**declared, exploration=exploration)


def _explore(analysis: Analysis[P], exploration: Exploration[P], p: P, context: Context) -> Result:
    """Each part is cached alone, so that a slider recomputes no pin, and a pin no band."""
    asked, own = ExploreOptions.of(p, exploration), analysis.parameters.model_fields
    plain = analysis.parameters.model_construct(**{name: getattr(p, name) for name in own})
    result = pins.run(analysis, plain, context)
    if not (asked.pins or asked.sweeps):
        return result
    outcome = next(figure for figure in exploration.outcomes if figure.name == asked.outcome)
    question = Question(analysis, exploration, plain, result, context, outcome, asked.limit)
    current = pins.PinnedRun(pins.CURRENT, "current", plain, result)
    pinned = [pins.run_pin(analysis, pin, current, context) for pin in asked.pins]
    is_new = pinned and all(pins.differing_inputs([current, pin]) for pin in pinned)
    scenarios = (*pinned, current) if is_new else tuple(pinned)
    parts = {"compare": pins.compare(analysis, exploration, scenarios, outcome)} if pinned else {}
    parts |= dict(_sweeps(question, asked))

    summary, tables, warnings = dict(result.summary), dict(result.tables), list(result.warnings)
    for part in parts.values():
        summary |= part.summary
        tables |= part.tables
        warnings += part.warnings
    return Explored(
        pins.headline(analysis, scenarios, current) if pinned else result.answer,
        summary | ({"limit": question.limit} if asked.sweeps else {}),
        tables,
        (*warnings, *pins.own_warnings(pinned, result)),
        pins.all_data(pinned, result.data),
        {name: part.answer for name, part in parts.items()},
        asked=asked,
        outcome=outcome,
        limit=question.limit,
        scenarios=scenarios,
    )


def _sweeps(question: Question, asked: ExploreOptions) -> Iterator[tuple[str, Result]]:
    if not asked.sweeps:
        return
    _check(question, asked)
    request = Request(question.analysis, question.parameters, {})

    def kept(tool: Any, *arguments: object) -> Result:
        also = [tool.__name__, asked.outcome, asked.limit, repr(arguments)]
        return question.context.remember(request, also, partial(tool, question, *arguments))

    if asked.solve_for:
        yield "threshold", kept(threshold, asked.solve_for)
    if asked.tornado:
        yield "tornado", kept(tornado, asked.ranges)
    if asked.ranges:
        yield "ranges", kept(over_ranges, asked.ranges, asked.runs)


def _check(question: Question, asked: ExploreOptions) -> None:
    label = figure_label(question.analysis, question.outcome)
    if question.result.summary[question.outcome.name] is None:
        raise InputError(message("exploring.error.no_outcome", label=label), "outcome")
    if question.outcome.form == "share" and (asked.limit or 0) > 1:
        raise InputError(message("exploring.error.share", label=label), "limit")
    for name, (low, _) in asked.ranges.items():
        if low < (least := question.allowed(name, "ranges")[0]):
            cause = message("exploring.error.too_low", name=name, least=link_text(least))
            raise InputError(cause, "ranges")
