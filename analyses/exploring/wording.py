"""Settings and figures as they are written in a sentence or a table."""

from datetime import date
from typing import Any

from analyses.core import Analysis, Choice
from analyses.core.kinds import link_text
from analyses.exploring.declaration import Figure
from datasets.regions import region_label
from locales import Message, message
from locales.numbers import UNKNOWN, count, fixed, percent, significant


def parameter_label(analysis: Analysis[Any], name: str) -> Message:
    """With its unit: away from its slider, 1.1 times Delta's BRN would read as a BRN of 1.1."""
    label = message(analysis.text_key(f"parameter.{name}.label"))
    unit = analysis.parameters.kinds()[name].unit
    if unit in ("", "zero_to_one"):  # The second only says how to type it.
        return label
    return message("exploring.with_unit", label=label, unit=message(f"unit.{unit}"))


def figure_label(analysis: Analysis[Any], figure: Figure) -> Message:
    return message(analysis.text_key(f"figure.{figure.name}"))


def setting_text(analysis: Analysis[Any], name: str, value: Any) -> Message:
    kind, spelt = analysis.parameters.kinds()[name], link_text(value)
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


def figure_text(figure: Figure, value: Any) -> Message:
    if figure.form == "date":
        return as_it_is(value) if value else message("exploring.never")
    if figure.form == "day" and value is not None:
        return message("exploring.day", day=count(value))
    if figure.form == "share":
        return as_it_is(percent(value))
    return as_it_is(fixed(value) if figure.form == "ratio" else count(value))


def difference_text(figure: Figure, difference: float | None, ratio: float | None) -> Message:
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
    return message("exploring.change.share", change=change, share=sign + percent(abs(ratio - 1)))


def as_it_is(value: object) -> Message:
    """A date, a list or a number already written, as a message."""
    return message("exploring.value", value=value)
