"""The sentence and the cautions of `outbreak`."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from mitooshi.analyses.outbreak.estimates import Estimates
from mitooshi.analyses.outbreak.first_weeks_parameters import OutbreakParameters
from mitooshi.analyses.outbreak.selection import subject
from mitooshi.datasets.events import REPORTS
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import count, fixed, percent, significant
from mitooshi.models.outbreak.growth import FEWEST_CASES, FEWEST_DAYS
from mitooshi.models.outbreak.severity import Share

_FEWEST_DEATHS = 5
_WIDEST_RATIO = 8
_NO_BOUND = 0.9


def answer(
    p: OutbreakParameters, found: Estimates, summary: Mapping[str, Any], death: Share | None
) -> Message:
    return message(
        "outbreak.answer",
        subject=subject(p, found.seen.day),
        growth=_growth(p, found, summary),
        severity=_severity(p, found, death),
    )


def direction(summary: Mapping[str, Any]) -> str:
    if summary["growth_rate"] is None:
        return "too_few"
    if summary["growth_lower"] > 0:
        return "rising"
    return "falling" if summary["growth_upper"] < 0 else "unclear"


def days_to_double(rate: float) -> str:
    """Or to halve."""
    return significant(np.log(2) / abs(rate), 2)


def severity_status(share: Share | None) -> str:
    if share is None:
        return "no_data"
    if share.events == 0:
        return "none_yet" if share.upper < _NO_BOUND else "nothing_yet"
    if np.isnan(share.estimate):
        return "at_least"
    wide = share.events < _FEWEST_DEATHS or share.upper > _WIDEST_RATIO * share.lower
    return "too_early" if wide else "estimate"


def _growth(p: OutbreakParameters, found: Estimates, summary: Mapping[str, Any]) -> Message:
    words: dict[str, object] = {"first": summary["window_start"], "last": summary["window_end"]}
    if not (growth := found.growth):
        return message("outbreak.growth.too_few", days=FEWEST_DAYS, cases=FEWEST_CASES, **words)
    words |= {name: fixed(summary[name]) for name in ("r", "r_lower", "r_upper")}
    words["generation"] = f"{p.generation_mean:g}"
    if (way := direction(summary)) != "unclear":
        slow, fast = sorted((growth.lower, growth.upper), key=abs)
        rates = {"days": growth.rate, "shortest": fast, "longest": slow}
        words |= {name: days_to_double(rate) for name, rate in rates.items()}
    finding, delay = message(f"outbreak.growth.{way}", **words), found.delay("report")
    if found.curve.by_onset and delay and delay.upper > 2 * max(delay.lower, 1):
        return message("outbreak.growth.leaning", finding=finding)
    return finding


def _severity(p: OutbreakParameters, found: Estimates, death: Share | None) -> Message:
    if death is None:
        return message("outbreak.severity.no_data")
    status, (mean, sd) = severity_status(death), p.death_delay(found)
    followed = found.followed("death")
    if followed and followed.has_unplaced:
        status = "undated"
    condition: Message | str = ""
    if not found.delay("death") or (mean, sd) != found.usual_delay("death"):
        condition = message("outbreak.severity.if_delay", days=f"{mean:g}")
    sentence = message(
        f"outbreak.severity.{status}",
        cfr=percent(death.estimate) if status == "estimate" else "",
        lower=percent(float(f"{death.lower:.2g}")),
        upper=percent(float(f"{death.upper:.2g}")),
        deaths=count(death.events),
        cases=count(death.cases),
        condition=condition,
    )
    if any(note.key == "data.note.events.no_outcome" for note in found.notes()):
        return message("outbreak.severity.lost", sentence=sentence)
    return sentence


def cautions(p: OutbreakParameters, found: Estimates, death: Share | None) -> Iterator[Message]:
    cases = found.seen.cases
    if found.growth:
        yield message("outbreak.warning.testing")
    if cases.by_onset and found.curve.reported[:, -1].min() < 0.95:
        yield message("outbreak.warning.assumed_reporting", days=f"{p.report_delay:g}")
    if REPORTS not in found.seen.listed:
        yield message("outbreak.warning.counts_only")
    elif not found.curve.by_onset:
        yield message("outbreak.warning.few_onsets")
    if found.seen.day > cases.last_day:
        yield message("outbreak.warning.no_new_cases", day=cases.last_day)
    if death:
        yield message("outbreak.warning.reported_cases")
        fit = found.delay("death")
        if not (fit and fit.is_settled) and p.death_delay(found) == found.usual_delay("death"):
            yield message("outbreak.warning.assumed_delay")
