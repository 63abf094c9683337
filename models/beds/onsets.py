"""Onsets by age up to today, from two weekly totals or from daily counts."""

import numpy as np

from ..arrays import Floats
from ..renewal import lagged, trailing_sum

HISTORY_DAYS = 100
FASTEST_GROWTH = 0.15
INCOMPLETE_ONSET_DAYS = 5
# Reports lag onsets by four days, and a weekly mean lags its last day by three more.
REPORT_LAG = 7


def weekly_growth(this_week: float, last_week: float) -> float:
    """r = ln((C₁ + 1)/(C₀ + 1))/7 a day, held within `FASTEST_GROWTH`."""
    rate = np.log((this_week + 1) / (last_week + 1)) / 7
    return float(np.clip(rate, -FASTEST_GROWTH, FASTEST_GROWTH))


def compact_history(today: Floats, growth_rate: float) -> Floats:
    """i_a(t) = n_a exp(r max(t, −21)) for the `HISTORY_DAYS` to t = 0."""
    days = np.maximum(np.arange(1 - HISTORY_DAYS, 1), -21)
    return np.outer(today, np.exp(growth_rate * days))


def history_from_weeks(this_week: float, last_week: float, age_shares: Floats) -> Floats:
    rate = weekly_growth(this_week, last_week)
    return compact_history(age_shares * this_week / 7 * np.exp(REPORT_LAG * rate), rate)


def onsets_from_reports(reports: Floats, growth_rate: float, days_ahead: int = 0) -> Floats:
    """i(t) = m(t + 7), where m is the trailing weekly mean of `reports` [..., day].

    Past the last report m grows at `growth_rate`. The result is `days_ahead` longer.
    """
    mean = np.maximum(np.nan_to_num(trailing_sum(reports, 7)) / 7, 0)
    growth = np.exp(growth_rate * np.arange(1, REPORT_LAG + days_ahead + 1))
    extended = np.concatenate([mean, mean[..., -1:] * growth], axis=-1)
    return lagged(extended, -REPORT_LAG)[..., :-REPORT_LAG]


def completed_onsets(onsets: Floats, days_ahead: int = 0) -> Floats:
    """Counts by onset date, with the last five days replaced by the mean of the five before."""
    settled = np.maximum(onsets[..., :-INCOMPLETE_ONSET_DAYS], 0)
    level = settled[..., -INCOMPLETE_ONSET_DAYS:].mean(axis=-1, keepdims=True)
    filled = np.repeat(level, INCOMPLETE_ONSET_DAYS + days_ahead, axis=-1)
    return np.concatenate([settled, filled], axis=-1)
