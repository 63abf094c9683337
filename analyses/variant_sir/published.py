"""The figures that the paper prints, beside ours at its settings."""

from functools import cache
from typing import Any

from mitooshi.analyses.core import Comparison
from mitooshi.analyses.variant_sir.parameters import (
    FAST_PACE,
    FASTEST_PACE,
    JAPANS_PACE,
    LONGEST_RUN,
    SirParameters,
)
from mitooshi.analyses.variant_sir.summary import summarise
from mitooshi.locales import message
from mitooshi.locales.numbers import percent, significant
from mitooshi.models.screening import screening_effectiveness


@cache
def comparisons() -> tuple[Comparison, ...]:
    def at(**changes: float) -> dict[str, Any]:
        parameters = SirParameters().replace(**changes)
        return summarise(parameters, parameters.solve(LONGEST_RUN))

    base, alone, japan, fast = at(), at(i2=0), at(a_v=JAPANS_PACE), at(a_v=FAST_PACE)
    figures = {
        "peak_i1_day": ("37", base["peak_i1_day"]),
        "peak_i1": ("< 2%", percent(base["peak_i1"])),
        "peak_i2_day": ("41", base["peak_i2_day"]),
        "peak_i2": ("> 50%", percent(base["peak_i2"])),
        "share_90_day": ("31", base["share_90_day"]),
        "share_95_day": ("35", base["share_95_day"]),
        "alone_day": ("72", alone["peak_day"]),
        "alone": ("≈ 30%", percent(alone["peak"])),
        "threshold": ("85.7%", percent(base["herd_threshold"])),
        "threshold_days": ("357", round(japan["days_to_threshold"])),
        "japan_day": ("43", japan["peak_day"]),
        "japan": ("< 50%", percent(japan["peak"])),
        "emptied": ("56–57", f"{japan['vaccination_end']:.2f}"),
        "critical_1": ("0.005", significant(base["critical_a_v_1"])),
        "critical_2": ("0.012", significant(base["critical_a_v_2"])),
        "fast": ("< 10%", percent(fast["peak"])),
        "fast_spared": ("≈ 80%", percent(1 - fast["final_size"])),
        "fastest": ("< 1%", percent(at(a_v=FASTEST_PACE)["peak"])),
    }
    return tuple(
        Comparison(message(f"variant-sir.published.{name}"), published, str(ours))
        for name, (published, ours) in figures.items()
    )


def effectiveness_from_the_papers_counts() -> tuple[float, float]:
    """After one dose and two: Japan's cases of 10–12 August 2021, over that month's coverage."""
    unvaccinated_cases, one_dose_cases, two_dose_cases = 47_132, 2_956, 1_768
    any_dose, two_doses = 0.432, 0.314
    unvaccinated, one_dose = 1 - any_dose, any_dose - two_doses
    return (
        screening_effectiveness(one_dose_cases, unvaccinated_cases, one_dose, unvaccinated),
        screening_effectiveness(two_dose_cases, unvaccinated_cases, two_doses, unvaccinated),
    )
