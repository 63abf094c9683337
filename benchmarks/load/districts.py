"""Simulated counts for many districts, as a user would upload them."""

from datetime import date, timedelta

import numpy as np


def district_counts(districts: int, days: int) -> bytes:
    """A CSV with a column for each district, each with waves of its own."""
    chance = np.random.default_rng(0)
    size, phase = chance.uniform(5, 80, districts), chance.uniform(0, 1, districts)
    waves = np.sin(np.arange(days)[:, None] / 25 + phase)
    counts = chance.poisson(size * np.exp(1.5 * waves))
    header = ",".join(["date", *(f"Simulated district {n}" for n in range(1, districts + 1))])
    rows = (
        ",".join(map(str, (date(2021, 1, 1) + timedelta(day), *counts[day]))) for day in range(days)
    )
    return "\n".join([header, *rows]).encode()
