"""Cases over those of the same weekday a week before (今週先週比), and their projection."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..renewal import lagged


@dataclass(frozen=True)
class WeekRatio:
    """c_t/c_(t−7), and that `ratio` over its own value a week before, both [..., step].

    They are NaN where a count is missing or negative, or the divisor is zero.
    """

    ratio: Floats
    acceleration: Floats


def week_ratio(cases: Floats, step_days: int = 1) -> WeekRatio:
    """For `cases` [..., step], daily or weekly, with regions or ages on the leading axes."""

    def over_week_before(values: Floats) -> Floats:
        before = lagged(values, 7 // step_days)
        return values / np.where(before > 0, before, np.nan)

    ratio = over_week_before(np.where(cases < 0, np.nan, cases))
    return WeekRatio(ratio, over_week_before(ratio))


def project_week_ratio(cases: Floats, ratios: Floats, weeks: int, step_days: int = 1) -> Floats:
    """c_(t+7) = ratio × c_t, as [ratio, ..., step] for the `weeks` after `cases` [..., step].

    A missing or negative day of the last week is itself projected from the week before.
    """
    steps = 7 // step_days
    padding = [(0, 0)] * (cases.ndim - 1) + [(2 * steps, 0)]
    known = np.pad(np.where(cases < 0, np.nan, cases), padding, constant_values=np.nan)
    before, last = known[..., -2 * steps : -steps], known[..., -steps:]
    ratios = np.reshape(ratios, (-1, *[1] * cases.ndim))
    base = np.where(np.isnan(last), before * ratios, last)
    return np.concatenate([base * ratios**week for week in range(1, weeks + 1)], axis=-1)


def doubling_days(ratio: Floats) -> Floats:
    """7/log₂ of a week's ratio. Negative for the days to halve; NaN if cases do neither."""
    return np.asarray(7 / np.log2(np.where(ratio == 1, np.nan, ratio)))


def daily_growth_rate(ratio: float) -> float:
    """The exponential rate r for which exp(7 r) is a week's ratio."""
    return float(np.log(ratio) / 7)
