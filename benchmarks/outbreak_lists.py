"""Simulated lists of cases as files, for the benchmarks and the tests of a new outbreak."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from mitooshi.models.delays import Gamma, LogNormal
from mitooshi.models.outbreak.simulate import CaseDays, Truth, simulate_cases

FIRST_DAY = date(2024, 3, 4)


def as_csv(days: CaseDays) -> bytes:
    columns = [
        np.where(
            np.isnan(at), "", (np.datetime64(FIRST_DAY) + np.nan_to_num(at).astype(int)).astype(str)
        )
        for at in vars(days).values()
    ]
    rows = (",".join(cells) for cells in zip(*(column.tolist() for column in columns), strict=True))
    heading = "case_id," + ",".join(f"{name}_date" for name in vars(days))
    return "\n".join([heading, *(f"P{at},{row}" for at, row in enumerate(rows))]).encode()


@dataclass(frozen=True)
class Trial:
    """A list cut while the outbreak grows, and the day after that on which `beds` really filled."""

    truth: Truth
    listed: CaseDays
    beds: int
    full_day: int


def trial(number: int, days: int = 21) -> Trial:
    """Each has its own R, superspreading, delays and severity. Beds are three doublings away."""
    rng = np.random.default_rng([19, number])

    def delay(low: float, high: float) -> Gamma | LogNormal:
        mean, family = rng.uniform(low, high), Gamma if rng.random() < 0.5 else LogNormal
        return family.from_moments(mean, mean * rng.uniform(0.4, 0.8))

    truth = Truth(
        r=rng.uniform(1.5, 2.2),
        dispersion=float(np.exp(rng.uniform(np.log(0.2), np.log(2)))),
        report=delay(2, 5),
        admission=delay(3, 7),
        death=delay(8, 16),
        stay=delay(6, 12),
        admission_share=rng.uniform(0.1, 0.4),
        fatality=rng.uniform(0.03, 0.15),
    )
    doubling = np.log(2) / truth.growth_rate
    unnoticed = round(2 * doubling)
    cut, end = unnoticed + days - 1, unnoticed + days + round(4 * doubling) + 5
    while True:  # Until one takes off.
        cases = simulate_cases(truth, 20, end, rng)
        patients = np.array(
            [((cases.admission <= at) & (cases.discharge > at)).sum() for at in range(cut, end)]
        )
        listed, beds = cases.as_listed(unnoticed, days), 8 * int(patients[0])
        if len(listed.report) >= 100 and patients.max() >= beds > 0:
            return Trial(truth, listed, beds, int(np.argmax(patients >= beds)))
