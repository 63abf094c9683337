"""Answers that once looked right and were wrong, and their relatives. All counts are invented."""

from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mitooshi.models.beds.faults import find_false_zeros
from mitooshi.models.vaccine_pass import TOKYO
from mitooshi.models.vaccine_pass.projection import still_severe
from mitooshi.models.vaccine_pass.refit import fit_severe

from tests.entry_points import by_id, column, text_of

LAST = date(2023, 5, 7)


def dataset(site, step=1, regions=None, **columns):
    """Upload columns that end on `LAST`; with `regions`, each column is a list for each."""
    lines = [",".join(["date", *(["region"] if regions else []), *columns])]
    for at, region in enumerate(regions or [None]):
        rows = list(zip(*(v[at] if regions else v for v in columns.values()), strict=True))
        for back, row in zip(range(len(rows) - 1, -1, -1), rows, strict=True):
            cells = [LAST - timedelta(step * back), *filter(None, [region]), *row]
            lines.append(",".join(map(str, cells)))
    return "dataset=" + site.upload("\n".join(lines).encode()).json["id"]


def flat(value, *ending):
    return [value] * (90 - len(ending)) + list(ending)


def ward(site, **changes):
    usual = {"hospitalised": 100, "severe": 10, "beds": 200, "severe_beds": 20, "cases": 100}
    return dataset(site, **{name: flat(value) for name, value in usual.items()} | changes)


def doubling(first, days=42):
    return [round(first * 2 ** (day / 7)) for day in range(days)]


def mentions(result, words):
    return any(words in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    ("changes", "day"),
    [
        ({"cases": flat(100, 0, 0, 0)}, "5 May"),
        ({"cases": flat(100, 1000, *[100] * 9)}, "28 April"),
        ({"hospitalised": flat(100, 0), "severe": flat(10, 0)}, "7 May"),
        ({"hospitalised": flat(100, 0, 0, 0), "severe": flat(10, 0, 0, 0)}, "5 May"),
        ({"hospitalised": flat(100, 0, *[100] * 7), "severe": flat(10, 0, *[10] * 7)}, "30 April"),
    ],
)
def test_a_fault_of_reporting_moves_no_hospital_page(fresh, changes, day):
    data = ward(fresh, **changes)
    forecast, beds, severity = (
        fresh.result(f"{page}?{data}") for page in ("bed-forecast", "beds", "severity")
    )
    assert forecast["summary"]["hospitalised_median"] == pytest.approx(100, rel=0.02)
    assert forecast["summary"]["severe_median"] == pytest.approx(10, rel=0.02)
    assert (beds["summary"]["hospitalised"], beds["summary"]["severe"]) == (100, 10)
    assert all(mentions(result, day) for result in (forecast, beds, severity))


@given(st.integers(0, 2**32 - 1), st.sampled_from([1, 7]))
def test_a_ward_that_empties_by_discharges_has_no_false_zero(seed, step):
    rng, patients = np.random.default_rng(seed), [200]
    while len(patients) < 90:
        patients.append(rng.binomial(patients[-1], 0.9))
    assert not find_false_zeros(np.array(patients[::step], dtype=float), step).any()


def test_a_week_of_zeros_is_believed():
    assert find_false_zeros(np.array([50.0] + [0] * 7), 1).sum() == 7
    assert not find_false_zeros(np.array([50.0] + [0] * 8), 1).any()


def test_a_backlog_is_no_fall_on_any_page(fresh):
    spiked = flat(20, 1000, *[20] * 9)
    one = dataset(fresh, cases=spiked)
    rt, ratio = fresh.result(f"rt?{one}"), fresh.result(f"week-ratio?{one}")
    assert (rt["summary"]["trend"], rt["summary"]["halving_days"]) == ("unclear", None)
    assert "about 1.00 times" in ratio["answer"]
    assert "28 April" in ratio["answer"]
    both = dataset(fresh, regions=["Spike", "Flat"], cases=[spiked, flat(20)])
    regions = fresh.result(f"regions?{both}")
    assert regions["summary"]["falling"] == 0
    assert any("Spike" in text and "28 April" in text for text in regions["warnings"])


def test_missing_days_are_named_and_not_taken_for_few_cases(fresh):
    data = dataset(fresh, regions=["A", "B"], cases=[flat(100), flat(1000, *[""] * 5)])
    result = fresh.result(f"week-ratio?{data}&region=A,B")
    assert "missing from 3 May 2023 to 7 May 2023" in result["answer"]
    assert not mentions(result, "few cases")


@pytest.mark.parametrize(
    ("tested", "positive", "words"),
    [
        ([100] * 8, [100] * 8, "has taken over"),
        ([100] * 8, [95, 93, 90, 86, 80, 75, 70, 64], "is falling"),
        ([100] * 8, [5] * 8, "not clearly taking over"),
        ([2] * 8, [2] * 8, "too few"),
    ],
)
def test_a_variant_is_described_as_it_stands(fresh, tested, positive, words):
    data = dataset(fresh, step=7, tested=tested, positive=positive)
    assert words in fresh.result(f"variants?{data}")["answer"]


def test_a_doubling_outbreak_leads_both_hospital_pages(fresh):
    patients = doubling(2)
    data = dataset(fresh, cases=doubling(4), hospitalised=patients, beds=[3 * patients[-1]] * 42)
    beds, forecast = fresh.result(f"beds?{data}"), fresh.result(f"bed-forecast?{data}")
    first = beds["answer"].split(". ")[0]
    assert f"its current {beds['summary']['current_r']:.2f}" in first
    assert "1.2" not in first
    # Three times the patients is log₂3 weeks, or 11 days, away.
    assert abs((date.fromisoformat(beds["summary"]["current_beds_full"]) - LAST).days - 11) <= 2
    assert "beds fill on 19 May 2023" in forecast["answer"]
    summary = forecast["summary"]
    assert summary["hospitalised_at_this_pace"] == pytest.approx(4 * patients[-1], rel=0.02)
    assert (summary["hospitalised_chance_full"], summary["hospitalised_median"]) == (None, None)
    assert "If the surge keeps its pace" in text_of(fresh.page(f"bed-forecast?{data}")[0])


def test_a_chosen_r_above_the_current_one_is_set_beside_it(bare):
    link = "beds?cases_this_week=1000&cases_last_week=1000&hospitalised=300&beds=600"
    assert "if R stayed at 1.5 (it is now about 1.00)" in bare.result(f"{link}&r=1.5")["answer"]
    assert "its current 1.00" in bare.result(f"{link}&r=0.8&other_r=2")["answer"]


def test_no_scenario_has_more_patients_than_people(official):
    result = official.result("beds?r=3&days=120&region=Tottori&as_of=2021-08-20")
    summary = result["summary"]
    assert summary["peak_hospitalised"] < summary["population"]
    assert summary["final_hospitalised"] is None
    assert max(column(result, "scenarios", "population_share")) == pytest.approx(1)
    typed = "beds?r=3&days=120&cases_this_week=100&cases_last_week=100&hospitalised=30"
    assert "beyond what the model can give" in official.result(typed)["answer"]


def test_a_short_outbreak_gets_the_rt_that_can_be_had_and_a_doubling_time(fresh):
    link = f"{dataset(fresh, cases=doubling(10, 21))}&si_mean=8"
    found, cori = fresh.result(f"rt?{link}"), fresh.result(f"rt?{link}&method=cori")
    assert found["summary"]["rt"] == cori["summary"]["rt"] == pytest.approx(2.16, abs=0.05)
    assert "Cori’s method" in found["answer"]
    assert "doubles them in 7 days" in found["answer"]
    assert "by day of the count" in text_of(fresh.page(f"rt?{link}")[0])
    assert fresh.result(f"regions?{link}")["summary"]["highest_rt"] == found["summary"]["rt"]


def test_with_no_rt_at_all_the_growth_is_drawn(fresh):
    link = f"rt?{dataset(fresh, cases=doubling(10, 15))}&si_mean=14"
    assert "no Rt can be given" in (answer := fresh.result(link)["answer"])
    assert "doubles them in 7 days" in answer
    assert by_id(fresh.page(link)[0], "title-growth")


def test_2020s_delays_carry_a_caution_in_omicrons_time(official):
    for page in ("rt", "regions", "beds"):
        late, early = (
            official.result(f"{page}?as_of={day}") for day in ("2022-02-09", "2021-08-20")
        )
        assert (mentions(late, "Omicron"), mentions(early, "Omicron")) == (True, False), page
    assert "too far from 1" in official.result("rt?as_of=2022-02-09")["answer"]
    assert "too far" not in official.result("rt?as_of=2022-02-09&pathogen=omicron")["answer"]


def test_a_file_that_contradicts_the_bed_survey_is_passed_over(official):
    for page in ("severity", "bed-forecast"):
        result = official.result(f"{page}?region=Okinawa")
        assert result["summary"]["severe_definition"] == "national"
        assert mentions(result, "34 severe patients in Okinawa")
    assert official.result("severity?region=Okinawa")["summary"]["rate"] < 0.05
    refusal = official.refusal("severity?region=Okinawa&severe_definition=local")
    assert "conflict" in str(refusal)


def test_more_patients_than_cases_is_no_share(fresh):
    result = fresh.result(f"severity?{dataset(fresh, cases=flat(10), hospitalised=flat(900))}")
    assert "more patients than the reported cases" in result["answer"]
    assert set(column(result, "rates", "rate")) == {None}


def test_drivers_starts_from_the_rt_that_it_measured(official):
    result = official.result("drivers?as_of=2021-08-30")
    measured = [rt for rt in column(result, "rt", "observed") if rt is not None][-1]
    assert max(column(result, "projected_rt", "rt")[:14]) < measured
    last_week = sum(column(result, "cases", "cases")[-7:])
    assert sum(column(result, "projected_cases", "cases")[:7]) < 0.8 * last_week


def test_the_record_of_drivers_holds_what_its_page_gave_at_the_time(official):
    result = official.result("drivers?as_of=2021-08-30&weeks=1")
    past = result["tables"]["past_projections"]
    errors = [
        sum(abs(np.log1p(row[name]) - np.log1p(row["observed_cases"])) for row in past)
        for name in ("projected", "no_change")
    ]
    assert result["summary"]["record_relative_error"] == pytest.approx(errors[0] / errors[1])
    assert f"in {len(past)} past trials" in result["answer"]
    # Within a week, the path of mobility has hardly reached the reports.
    then = official.result(f"drivers?as_of={past[-1]['origin']}&weeks=1")
    assert past[-1]["projected"] == pytest.approx(7 * then["summary"]["daily_cases"], rel=0.02)
    assert past[-1]["observed_cases"] == sum(column(then, "later", "cases"))


def test_a_variant_that_has_barely_risen_is_not_extrapolated(official):
    result = official.result("drivers?as_of=2021-06-29")
    assert 0.6 < result["summary"]["lower"] < result["summary"]["upper"] < 2
    assert "leaves out a rising variant" in result["answer"]


def test_an_omicron_answer_names_its_scenario_and_its_fit(official):
    assert "with no new variant" in official.result("omicron?preset=none")["answer"]
    tokyo = official.result("omicron?region=Tokyo&rel_brn=1.4")
    worst = max(tokyo["summary"][f"fit_error_{kind}"] for kind in ("severe", "hospitalised"))
    assert "1.4 times the transmissibility" in tokyo["answer"]
    assert tokyo["answer"].endswith(f"by up to {worst:.0%}.")
    assert "cannot say whether" in official.result("omicron?region=Tottori")["answer"]


def test_ages_that_move_together_keep_tokyos_ratios():
    cases = np.outer([0.6, 0.3, 0.1], 100 + 80 * np.sin(np.arange(196) / 20))
    truth = 3 * np.array(TOKYO.severe_per_case)
    patients = np.append(0, still_severe(truth @ cases[:, 1:], 14))
    fit = fit_severe(cases, patients)
    assert (fit.by_age, fit.stay) == (False, 14)
    assert fit.per_case == pytest.approx(truth)


def test_a_late_peak_does_not_hide_a_higher_start(official):
    answer = official.result("vaccine-pass?region=Osaka&as_of=2021-02-01")["answer"]
    assert "from 23 May 2021, severe patients reach 12" in answer
    assert "177 severe patients" in answer
