"""The sentence of `beds`, which leads with the R that the data shows wherever that matters."""

from collections.abc import Mapping
from typing import Any

from mitooshi.analyses.beds.initial_state import InitialState
from mitooshi.analyses.beds.parameters import BedsParameters
from mitooshi.analyses.shared.wording import with_provisos
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import count, fixed

Summary = Mapping[str, Any]
_ALIKE = 0.05


def answer(p: BedsParameters, at: InitialState, summary: Summary, now: Summary | None) -> Message:
    """`now` is the summary at the current R, if there are cases enough to measure one."""
    r: object = f"{p.r:g}"
    if p.immune_share:
        r = message("beds.answer.lowered", r=r, effective=fixed(summary["effective_r"]))
    if now is None or (current := at.measured_r) is None:
        return _scenario(at, r, summary)
    shown: object = fixed(current)
    if at.outruns_the_model:
        shown = message("beds.answer.at_least", r=shown)
    if abs(p.r - current) <= _ALIKE and not at.outruns_the_model:
        return _scenario(at, r, summary)
    # An R that nobody chose, or one that would reassure, must not be what is quoted.
    if p.r >= current and p.r != BedsParameters.defaults()["r"]:
        return _scenario(at, message("beds.answer.not_current", r=r, current=shown), summary)
    key = "current_lowered" if p.immune_share else "current"
    first = _scenario(at, message(f"beds.answer.{key}", r=shown), now)
    second = message("beds.answer.instead", r=r, finding=_finding(at, summary))
    if left := summary["out_of_range"]:
        second = with_provisos(second, message("beds.answer.left_range", left=left))
    return message("beds.answer.two", first=first, second=second)


def _scenario(at: InitialState, r: object, summary: Summary) -> Message:
    about = {"place": at.place, "start": at.day, "r": r, "finding": _finding(at, summary)}
    if left := summary["out_of_range"]:
        return message("beds.answer.out_of_range", left=left, **about)
    return message("beds.answer.in_range", **about)


def _finding(at: InitialState, summary: Summary) -> Message:
    def clause(measure: str, name: str) -> Message:
        full, beds = summary[f"{name}_full"], summary[name]
        state = "already" if full == at.day else "fills" if full else "holds" if beds else "no_beds"
        if state == "no_beds" and summary["out_of_range"]:
            state = "beyond"
        figures = {"beds": count(beds), "patients": count(summary[f"final_{measure}"])}
        return message(f"beds.answer.{measure}.{state}", day=full or summary["end"], **figures)

    finding = clause("hospitalised", "beds")
    if not at.definition:
        return finding
    return message("beds.answer.both", first=finding, second=clause("severe", "severe_beds"))
