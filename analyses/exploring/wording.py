"""Settings and figures as they are written in a sentence or a table."""

from datetime import date
from typing import Any

from mitooshi.analyses.core import Analysis, Choice
from mitooshi.analyses.core.specs import link_text
from mitooshi.analyses.exploring.declaration import Metric
from mitooshi.datasets.regions import region_label
from mitooshi.locales import Message, message
from mitooshi.locales.numbers import UNKNOWN, count, fixed, percent, significant


def parameter_label(analysis: Analysis[Any], name: str) -> Message:
    """With its unit: away from its slider, 1.1 times Delta's BRN would read as a BRN of 1.1."""
    label = message(analysis.text_key(f"parameter.{name}.label"))
    unit = analysis.parameters.specs()[name].unit
    if unit in ("", "zero_to_one"):  # The second only says how to type it.
        return label
    return message("exploring.with_unit", label=label, unit=message(f"unit.{unit}"))


def figure_label(analysis: Analysis[Any], figure: Metric) -> Message:
    return message(analysis.text_key(f"figure.{figure.name}"))


def setting_text(analysis: Analysis[Any], name: str, value: Any) -> Message:
    kind, spelt = analysis.parameters.specs()[name], link_text(value)
    if value is None:
        return message("exploring.not_given")
    if isinstance(value, bool):
        return message(f"exploring.switch.{spelt}")
    if isinstance(kind, Choice):
        return message(analysis.text_key(kind.label_key(name, value)))
    if name == "region":
        return as_it_is(list(map(region_label, value)))
    if isinstance(value, float | int) and abs(value) >= 10_000:
        return as_it_is(f"{value:,.10g}")
    return as_it_is(value if isinstance(value, date) else spelt)


def figure_text(figure: Metric, value: Any) -> Message:
    if figure.form == "date":
        return as_it_is(value) if value else message("exploring.never")
    if figure.form == "day" and value is not None:
        return message("exploring.day", day=count(value))
    if figure.form == "share":
        return as_it_is(percent(value))
    return as_it_is(fixed(value) if figure.form == "ratio" else count(value))


def difference_text(figure: Metric, difference: float | None, ratio: float | None) -> Message:
    if difference is None:
        return as_it_is(UNKNOWN)
    if difference == 0:
        return message("exploring.change.none")
    sign, size = "+" if difference > 0 else "−", abs(difference)
    if figure.form in ("day", "date"):
        days = message(
            "exploring.change.one_day" if size == 1 else "exploring.change.days", days=size
        )
        return message(f"exploring.change.{'later' if difference > 0 else 'sooner'}", days=days)
    if figure.form == "share":
        return message("exploring.change.points", change=sign + significant(100 * size, 2))
    change = sign + (significant(size, 2) if figure.form == "ratio" or size < 1 else count(size))
    if ratio is None:
        return as_it_is(change)
    if ratio >= 2:
        return message("exploring.change.times", change=change, times=significant(ratio, 2))
    if (share := percent(abs(ratio - 1)))[0] in "<>":  # A sign before a bound could not be read.
        return as_it_is(change)
    return message("exploring.change.share", change=change, share=sign + share)


def as_it_is(value: object) -> Message:
    """A date, a list or a number already written, as a message."""
    return message("exploring.value", value=value)
