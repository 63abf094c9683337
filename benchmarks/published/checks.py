"""One published figure against ours, under a stated tolerance."""

from dataclasses import dataclass, replace
from datetime import date
from enum import Enum
from fractions import Fraction

from mitooshi.locales.numbers import UNKNOWN, fixed

NEAR, NEAR_DAYS = 0.1, 7
_ROUNDING = 0.51
Limits = tuple[float | None, float | None]


class Verdict(Enum):
    AGREES = "yes"
    DIFFERS = "**no**"
    FITTED = "fitted"
    NOT_COMPUTED = "not computed"


@dataclass(frozen=True)
class Check:
    published: str
    ours: str
    tolerance: str
    verdict: Verdict

    def fitted(self) -> "Check":
        """Our model was made to give this figure, so agreeing with it shows nothing."""
        return replace(self, verdict=Verdict.FITTED) if self.verdict is Verdict.AGREES else self

    def beside(self, theirs: Limits, ours: Limits) -> "Check":
        """With both intervals shown. They are not judged."""
        published, found = self.published + _interval(*theirs), self.ours + _interval(*ours)
        return replace(self, published=published, ours=found)


def as_printed(published: str, ours: float) -> Check:
    """For a model that runs on the authors' own inputs. `published` is written as `37`, `85.7%`,
    `2/3`, `< 2%`, `> 50%`, `56–57` or `≈ 30%`."""
    sign, _, figure = published.rpartition(" ")
    if sign == "≈":
        return replace(near(figure, ours), published=published, ours=_written(ours, figure))
    if sign:
        holds = {"<": ours < _value(figure), ">": ours > _value(figure)}[sign]
        return _check(published, _written(ours, figure), "bound", holds)
    if "–" in figure:
        low, high = figure.split("–")
        return _check(published, _written(ours, low), "bound", _value(low) <= ours <= _value(high))
    unit = 10.0 ** -_decimals(figure) / (100 if figure.endswith("%") else 1)
    rounds = abs(ours - _value(figure)) <= _ROUNDING * unit
    return _check(published, _written(ours, figure), "digits", rounds)


def near(published: str, ours: float | None) -> Check:
    """For a model that has to stand in for inputs that are not public."""
    if ours is None:
        return not_computed(published)
    close = abs(ours - _value(published)) <= NEAR * abs(_value(published))
    return _check(published, _written(ours, published, more=0), f"{NEAR:.0%}", close)


def near_day(published: date, ours: date) -> Check:
    close = abs((ours - published).days) <= NEAR_DAYS
    return _check(day_text(published), day_text(ours), f"{NEAR_DAYS} days", close)


def claim(published: str, ours: str, *, holds: bool, test: str) -> Check:
    """A conclusion in words. `test` says what we take it to require."""
    return _check(published, ours, test, holds)


def not_computed(published: str) -> Check:
    return Check(published, UNKNOWN, UNKNOWN, Verdict.NOT_COMPUTED)


def day_text(day: date) -> str:
    return f"{day.day} {day:%b}"


def _check(published: str, ours: str, tolerance: str, agrees: bool) -> Check:
    return Check(published, ours, tolerance, Verdict.AGREES if agrees else Verdict.DIFFERS)


def _interval(low: float | None, high: float | None) -> str:
    return "" if low is None else f" ({fixed(low)}–{fixed(high)})"


def _value(figure: str) -> float:
    number = float(Fraction(figure.replace(",", "").replace("−", "-").removesuffix("%")))
    return number / 100 if figure.endswith("%") else number


def _decimals(figure: str) -> int:
    """A fraction is exact, and is held to three."""
    return 3 if "/" in figure else len(figure.removesuffix("%").partition(".")[2])


def _written(ours: float, like: str, more: int = 1) -> str:
    """In the published figure's form. A whole number of days gains no decimal."""
    decimals = 0 if isinstance(ours, int) else _decimals(like) + more
    return format(ours, f",.{decimals}{'%' if like.endswith('%') else 'f'}").replace("-", "−")
