import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mitooshi.models.omicron import (
    NOVEMBER_TRANSMISSION,
    TOKYO,
    EmergencyRule,
    brn_for_ern,
    identity_ern,
    project,
    project_from_november,
)

from tests.support import reference_file

RULE = EmergencyRule("severe", 173, 86.5, 0.25)
CASE_RULE = EmergencyRule("cases_per_day", 5000, 200, 1.2)
COLUMNS = (
    "cases_per_day",
    "severe",
    "severe_national",
    "hospitalised",
    "deaths_per_day",
    "ern",
    "omicron_share",
)


def run(rho, v, sigma, weeks=26, rule=RULE, **more):
    return project(rel_brn=rho, rel_ve=v, rel_severity=sigma, rule=rule, weeks=weeks, **more)


@pytest.mark.parametrize(
    ("scenario", "week", "printed"),
    [
        ((1, 0.6, 1), 1, "42.18 2.064 8.786 43.83 0.124 1.992 0.000"),
        ((1, 0.6, 1), 2, "64.15 2.181 9.802 37.53 0.201 1.868 0.037"),
        ((1, 0.6, 1), 15, "4846.5 152.39 708.6 2520.5 16.39 1.730 0.689"),
        ((1.25, 1, 1), 15, "2160.6 84.91 394.8 1380.2 8.69 1.454 0.295"),
        ((1.25, 0.6, 0.5), 15, "3823.5 464.45 2159.7 7888.9 53.95 0.221 0.966"),
        ((1.5, 0.2, 1), 26, "498.8 255.75 1189.2 3542.5 14.99 0.195 1.000"),
    ],
)
def test_the_authors_calculation(scenario, week, printed):
    result = run(*scenario)
    for column, text in zip(COLUMNS, printed.split(), strict=True):
        half_digit = 0.51 * 10.0 ** -len(text.partition(".")[2])
        expected = pytest.approx(float(text), rel=2e-4, abs=half_digit)
        assert getattr(result, column)[week - 1] == expected, column


def test_without_omicron():
    result = run(1.5, 0.2, 1, omicron_seed=0)
    ours = [getattr(result, column)[14] for column in COLUMNS[:4]]
    assert ours == pytest.approx([1529.0, 65.95, 306.6, 1064.6], rel=2e-4)
    assert not result.omicron_share.any()


def test_an_emergency_ends_and_returns():
    weeks = np.flatnonzero(run(1.5, 0.2, 1).emergency) + 1
    assert weeks.tolist() == [*range(10, 18), 24, 25, 26]


def test_exhausting_the_susceptible_gives_no_negative_cases():
    assert run(1.95, 0.6, 1, weeks=52, rule=None).cases_per_day.min() >= 0


def delta_only():
    return project(delta_brn=[3, 3.75, 5, 6], omicron_seed=0, boosters=0, rule=CASE_RULE, weeks=52)


def test_the_delta_only_outlook_in_week_15():
    assert delta_only().cases_per_day[:, 14].round().tolist() == [182, 1803, 1858, 759]
    assert delta_only().severe[:, 14].round().tolist() == [10, 72, 227, 96]


@pytest.mark.parametrize(
    ("column", "first", "tolerance"),
    [
        ("cases_per_day", 1, 1.3),
        ("gdp", 5, 0.051),
        ("ern", 9, 0.0051),
        ("severe_national", 13, 1.3),
        ("severe", 17, 1.3),
        ("hospitalised", 25, 1.3),
    ],
)
def test_a_year_of_the_authors_saved_table(column, first, tolerance):
    saved = pd.read_excel(
        reference_file("omicron/2021-12-23/BackData_MainResultsTokyo.xls"), engine="calamine"
    )
    theirs = saved.iloc[8:60, first : first + 4].to_numpy(float).T
    assert np.abs(getattr(delta_only(), column) - theirs).max() <= tolerance


def test_the_november_projection():
    published = [
        [27, 22, 19, 18, 18, 19, 20, 22, 26, 31, 38, 48, 63],
        [33, 31, 31, 33, 37, 43, 53, 69, 92, 127, 181, 268, 408],
        [44, 49, 58, 74, 99, 141, 211, 330, 539, 914, 1608, 2921, 5472],
    ]
    ours = project_from_november([NOVEMBER_TRANSMISSION[brn] for brn in (3, 3.75, 5)])
    assert np.abs(ours - published).max() < 0.51


def test_the_identity():
    assert identity_ern(1, 1) == pytest.approx(1)
    assert identity_ern(1.5, 0.2) == pytest.approx(2.5 * 1.5 * (1 - 0.6 * 0.2))
    assert identity_ern(brn_for_ern(2, 0.3), 0.3) == pytest.approx(2)


def longhand(rho, v, sigma, brn, seed, weeks):
    """Cases and severe patients, one variant and one number at a time."""
    gains = [(e * 0.475, e * 0.225, 0.85 - e * 0.7) for e in (1, v)]
    immune = np.dot(gains[1], (10_740_420, 10_560_534, 2_346)) + 0.2 * 379_128
    s, i, u = [5_969_146, 13_822_000 - 3_172 - seed - immune], [252.548, 0], [3, 0]
    emergency, lifted, rows = False, None, []
    for t in range(1, weeks + 1):
        beta = 0.58625 * brn * (1 + 0.1 * math.sin(2 * math.pi * (t + 9) / 52))
        if emergency:
            beta, alpha = 0.25 * 1.0091, 0.063388
        elif lifted:
            alpha = 0.063388 * max(0, 1 - (t - lifted - 1) / 26)
        else:
            beta, alpha = beta * (1 + 0.55 * 0.75 ** (t - 1)), 0.066738 * max(0, 1 - (t - 1) / 26)
        b = beta * (1 - 2.21215 * alpha) ** 2
        n = [min((1, rho)[x] * b * s[x] * i[x] / 13_822_000, s[x]) for x in (0, 1)]
        d = [(1, sigma)[x] * 0.0034315 * i[x] for x in (0, 1)]
        doses = [dose[t - 1] if t <= len(dose) else 0 for dose in TOKYO.doses_taking_effect]
        for x, y in ((0, 1), (1, 0)):
            s[x] = max(0, s[x] - n[x] - (1, 0.2)[x] * n[y] - np.dot(gains[x], doses) - d[y])
            u[x] = max(0, 5 / 12 * u[x] + (1, sigma)[x] * 0.0066559 * i[x] - d[x])
            i[x] += n[x] - 7 / 12 * i[x] - d[x] + (seed if (t, x) == (1, 1) else 0)
        if sum(u) >= 173:
            emergency = True
        elif emergency and sum(u) < 86.5:
            emergency, lifted = False, t
        rows.append((sum(n) / 7, sum(u)))
    return np.array(rows).T


@given(
    st.floats(0.5, 3),
    st.floats(0, 1),
    st.floats(0, 2),
    st.floats(1, 8).filter(lambda brn: brn not in (3, 3.75, 5)),
    st.floats(0, 10_000),
)
def test_settings_between_the_published_ones(rho, v, sigma, brn, seed):
    result = run(rho, v, sigma, weeks=52, delta_brn=brn, omicron_seed=seed)
    cases, severe = longhand(rho, v, sigma, brn, seed, 52)
    assert result.cases_per_day == pytest.approx(cases, rel=1e-7, abs=1e-7)
    assert result.severe == pytest.approx(severe, rel=1e-7, abs=1e-7)
    assert result.hospitalised.min() >= 0


def test_a_grid_equals_its_single_runs():
    grid = run(np.array([[1], [1.5]]), 0.2, np.array([0.25, 0.5, 1]))
    assert grid.severe.shape == (2, 3, 26)
    assert np.array_equal(grid.severe[1, 2], run(1.5, 0.2, 1).severe)
    assert np.array_equal(grid.emergency[0, 1], run(1, 0.2, 0.5).emergency)
