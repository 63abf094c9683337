import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mitooshi.models.beds.course import HOSPITAL
from mitooshi.models.beds.matrix import OSAKA_NEXT_GENERATION, mix_keeping_susceptibility, scaled_to
from mitooshi.models.beds.onsets import completed_onsets, history_from_weeks, onsets_from_reports
from mitooshi.models.beds.scenario import (
    expected_patients,
    first_day_at,
    project_demand,
    start_from_totals,
)
from mitooshi.models.beds.tokyo import AUGUST, report_serial_interval_pmf

RATES = np.array(AUGUST.admission_rates), np.array(AUGUST.severe_rates)
SHARES = np.array([0.2, 0.4, 0.3, 0.1])


def project(start, r, **sliders):
    kept = mix_keeping_susceptibility(OSAKA_NEXT_GENERATION, start.onsets[:, -1])
    matrices = scaled_to(np.array(r), OSAKA_NEXT_GENERATION, kept)
    return project_demand(start, matrices, report_serial_interval_pmf(), 120, **sliders)


def test_a_steady_epidemic_keeps_rate_times_stay_in_bed():
    """Little's law. A stay counted in whole days is half a day longer than its mean."""
    onsets = np.full((4, 100), 100.0)
    steady = (100 * RATES[0] * 11.5).sum()
    assert expected_patients(onsets, RATES[0], HOSPITAL).sum() == pytest.approx(steady, rel=1e-3)
    start = start_from_totals(onsets, steady, 0, RATES[0], RATES[1] / 1e6)
    assert project(start, [1.0]).hospitalised.sum(axis=1) == pytest.approx(steady, rel=1e-3)
    longer = project(start, [1.0], stay=2, severity=0.5).hospitalised[0, :, -1].sum()
    assert longer == pytest.approx(steady * 0.5 * 22.5 / 11.5, rel=2e-3)


@given(
    weeks=st.tuples(st.integers(0, 10**6), st.integers(0, 10**6)),
    patients=st.integers(0, 10**5),
    severe_share=st.floats(0, 1),
    r=st.floats(0.1, 3),
    stay=st.floats(0.25, 2),
)
def test_day_0_is_the_census_and_severe_stays_within_hospital(
    weeks, patients, severe_share, r, stay
):
    severe = int(patients * severe_share)
    start = start_from_totals(history_from_weeks(*weeks, SHARES), patients, severe, *RATES)
    demand = project(start, [r], stay=stay)
    assert demand.hospitalised[..., 0].sum() == pytest.approx(patients)
    assert demand.severe[..., 0].sum() == pytest.approx(severe)
    assert ((demand.severe >= 0) & (demand.severe <= demand.hospitalised)).all()


def test_no_cases_breed_no_cases():
    assert not project(
        start_from_totals(np.zeros((4, 100)), 0, 0, *RATES), [3.0]
    ).hospitalised.any()


def test_scenarios_run_together_as_they_do_alone():
    together = project(AUGUST.start(), [0.8, 1.7], population=1e6).severe
    assert together[1] == pytest.approx(project(AUGUST.start(), [1.7], population=1e6).severe[0])


def test_more_severe_than_hospitalised_is_refused():
    with pytest.raises(ValueError, match="outnumber"):
        start_from_totals(np.ones((4, 100)), 3, 4, *RATES)


def test_a_line_is_reached_when_it_is_met():
    days = first_day_at(np.array([[1.0, 2, 3], [1, 1, 1]]), 2)
    np.testing.assert_array_equal(days, [1, np.nan])


def test_onsets_lead_steadily_growing_reports_by_four_days():
    reports = np.exp(0.03 * np.arange(60))
    onsets = onsets_from_reports(reports, 0.03, days_ahead=2)
    assert onsets == pytest.approx(np.exp(0.03 * (np.arange(62) + 4)), rel=2e-3)


def test_the_last_five_days_of_onsets_are_the_mean_of_the_five_before():
    onsets = np.array([9.0, 1, 2, 3, 4, 5, 0, 0, 0, 0, 0])
    assert completed_onsets(onsets).tolist() == [9, 1, 2, 3, 4, 5, 3, 3, 3, 3, 3]
