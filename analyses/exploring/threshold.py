"""Ask backwards: every value of one assumption at which the outcome meets a limit."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from itertools import pairwise

import numpy as np

from mitooshi.analyses.core import Result, Table, stack, where
from mitooshi.analyses.exploring.declaration import Runs
from mitooshi.analyses.exploring.question import Question
from mitooshi.analyses.exploring.wording import parameter_label, setting_text
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Floats
from mitooshi.models.crossings import Crossings, crossings, scan

_DIGITS = (3, 4, 5, 6, 7, 9)
_CLOSE, _JUMP = 0.001, 0.005
_SPANS_IN_A_SENTENCE = 4


def threshold(question: Question, name: str) -> Result:
    seen: list[Table] = []

    def excess(values: Floats) -> Floats:
        seen.append(rows := _outcomes(question, question.run({name: values}), values))
        return np.asarray(rows["outcome"] - rows["limit"])

    x, y = scan(excess, *question.allowed(name, "solve_for"))
    curve = stack(*seen)
    curve = {key: column[np.argsort(curve["value"])] for key, column in curve.items()}
    found = _rounded(question, name, crossings(excess, x, y), x[0], x[-1])
    status = _status(question, curve, found)
    values = tuple(found["value"].tolist())
    spans = _spans(x[0], x[-1], found) if values else [(x[0], x[-1])] * (status == "always")
    summary = {
        "threshold_status": status,
        "threshold": values[0] if len(values) == 1 else None,
        "thresholds": values,
    }
    starts, ends = np.reshape(spans, (-1, 2)).T
    tables = {
        "thresholds": found,
        "under_limit": {"value_from": starts, "value_to": ends},
        "response": curve,
    }
    finding = _finding(question, name, status, curve, found, spans)
    if _still_rising(question, name, found):
        finding = message("exploring.threshold.still_rising", finding=finding)
    return Result(finding, summary, tables, tuple(_cautions(question, name, curve, found)))


def _outcomes(question: Question, runs: Runs, values: Floats) -> Table:
    outcome = runs.values[question.outcome.name]
    beyond = np.zeros(len(values), dtype=bool)
    for _, doubted in runs.doubts.values():
        beyond |= doubted
    limit = question.limits(runs)
    return {"value": values, "outcome": outcome, "limit": limit, "beyond_model": beyond}


def _rounded(question: Question, name: str, at: Crossings, low: float, high: float) -> Table:
    """The shortest number on the safe side of each crossing that still gives the limit."""
    below = at.under < at.over
    if not below.size:
        rows: Table = dict.fromkeys(("value", "outcome", "limit", "beyond_model"), np.empty(0))
    else:
        pairs = zip(at.under.tolist(), below.tolist(), strict=True)
        tried = np.clip([_roundings(value, down) for value, down in pairs], low, high)
        every = _outcomes(question, question.run({name: tried.ravel()}), tried.ravel())
        short = (every["limit"] - every["outcome"]).reshape(tried.shape)
        # At a jump no number gives the limit, so one that gives what the longest does will do.
        enough = short[:, -1:] + _CLOSE * every["limit"].reshape(tried.shape)
        good = (short > 0) & (short <= enough)
        good[:, -1] = True
        chosen = np.arange(len(tried)) * tried.shape[1] + good.argmax(axis=1)
        rows = {key: column[chosen] for key, column in every.items()}
    jump = ~(abs(rows["outcome"] - rows["limit"]) <= _JUMP * rows["limit"])
    return {**rows, "holds": np.where(below, "below", "above"), "jump": jump}


def _roundings(value: float, down: bool) -> list[float]:
    towards = ROUND_FLOOR if down else ROUND_CEILING
    return [*(float(Context(n, towards).create_decimal(repr(value))) for n in _DIGITS), value]


def _status(question: Question, curve: Table, found: Table) -> str:
    if np.isnan(curve["outcome"]).all():
        return "unknown"
    if question.limit is None:
        return "no_limit"
    if found["value"].size:
        return "found"
    return "always" if (curve["outcome"] < curve["limit"]).any() else "never"


def _spans(low: float, high: float, found: Table) -> list[tuple[float, float]]:
    """Where the limit holds."""
    between = list(pairwise([low, *found["value"].tolist(), high]))
    return between[0 if found["holds"][0] == "below" else 1 :: 2]


def _finding(
    question: Question,
    name: str,
    status: str,
    curve: Table,
    found: Table,
    spans: list[tuple[float, float]],
) -> Message:
    def text(value: float) -> Message:
        return setting_text(question.analysis, name, float(value))

    if status == "no_limit" and not curve["beyond_model"].all():
        curve = where(curve, beyond_model=False)
    fixed_limit = np.ptp(curve["limit"]) == 0
    words: dict[str, object] = {
        "label": parameter_label(question.analysis, name),
        "subject": question.subject,
        "limit": question.limit_words(question.limit if fixed_limit else None),
        "low": text(curve["value"][0]),
        "high": text(curve["value"][-1]),
        "lowest": question.text(np.fmin.reduce(curve["outcome"])),
        "highest": question.text(np.fmax.reduce(curve["outcome"])),
    }
    if len(found["value"]) == 1:
        status = "largest" if found["holds"][0] == "below" else "lowest"
        words["value"] = text(found["value"][0])
    elif status == "found":
        listed = [
            message("exploring.threshold.span", low=text(low), high=text(high))
            for low, high in spans[:_SPANS_IN_A_SENTENCE]
        ]
        if more := len(spans) - len(listed):
            listed.append(message("exploring.threshold.more", number=more))
        words |= {"spans": listed, "number": len(found["value"])}
    return message(f"exploring.threshold.{status}", **words)


def _still_rising(question: Question, name: str, found: Table) -> bool:
    """A limit that is met on the last day holds only because the period ends."""
    values, curve = found["value"][~found["jump"]], question.outcome.curve
    if not (values.size and curve and question.exploration.horizon):
        return False
    curves = question.run({name: values}).curves()[curve]
    return bool((curves.argmax(axis=-1) == curves.shape[-1] - 1).any())


def _cautions(question: Question, name: str, curve: Table, found: Table) -> Iterator[Message]:
    if found["jump"].any():
        values = [
            setting_text(question.analysis, name, v) for v in found["value"][found["jump"]].tolist()
        ]
        yield message("exploring.warning.jump", values=values)
    if (unknown := curve["value"][np.isnan(curve["outcome"])]).size:
        low, high = (f"{value:.3g}" for value in (unknown[0], unknown[-1]))
        yield message("exploring.warning.gap", low=low, high=high)
    # The far end of a range is always far-fetched. What matters is the answer.
    if found["value"].size:
        for why, doubted in question.run({name: found["value"]}).doubts.values():
            if doubted.any():
                yield message("exploring.warning.doubted_threshold", why=why)
