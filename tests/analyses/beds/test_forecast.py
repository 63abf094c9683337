import numpy as np
import pytest

from benchmarks.beds_backtest import TRIALS, backtest
from mitooshi.datasets.regions import PREFECTURES

from tests.entry_points import column

TYPED = "bed-forecast?cases_this_week=1400&cases_last_week=1000&hospitalised=300&severe=20"


def limits(result, target):
    return [result["summary"][f"{target}_{name}"] for name in ("median", "lower", "upper")]


def test_tokyo_in_july_2021_matches_a_separate_calculation(official):
    result = official.result("bed-forecast?as_of=2021-07-28&case_forecast=neither")
    assert limits(result, "hospitalised") == pytest.approx([3775, 1970, 7232], abs=0.5)
    assert limits(result, "severe") == pytest.approx([104, 60, 180], abs=0.5)
    later = [row for row in result["tables"]["happened"] if row["date"] == "2021-08-11"]
    assert [row["patients"] for row in later] == [3667, 197]
    assert not result["summary"]["stored_coefficients"]


@pytest.mark.parametrize("trial", TRIALS, ids=lambda trial: trial.name)
def test_the_backtest_meets_its_targets(official, trial):
    plain, informed = (
        backtest(official.runner.library, trial, with_case_forecast=used) for used in (False, True)
    )
    default = informed if trial.target == "severe" else plain
    assert (default.relative_error <= (trial.limits or 1)).all()
    assert 0.90 <= default.coverage.mean() <= 0.98
    assert (default.relative_error <= plain.relative_error).all()


def test_the_track_record_scores_the_forecasts_that_the_page_gave(bare):
    record = bare.result("bed-forecast?dataset=sample&as_of=2021-05-26")["tables"]["record"][0]
    ours = no_change = 0
    for origin in np.datetime64("2021-05-26") - 7 * np.arange(1, record["forecasts"] + 1):
        result = bare.result(f"bed-forecast?dataset=sample&as_of={origin}")
        row, outcome = result["tables"]["outlook"][0], result["tables"]["happened"][6]["patients"]
        ours += abs(row["median"] - outcome)
        no_change += abs(row["patients_now"] - outcome)
    assert record["relative_error"] == pytest.approx(ours / no_change)


def test_all_gives_every_prefecture_the_forecast_that_it_gets_alone(official):
    rows = official.result("bed-forecast?region=all&as_of=2021-08-06")["tables"]["quantiles"]
    assert len(rows) == 47 * 2 * 3 * 23
    assert {row["region"] for row in rows} == set(PREFECTURES)
    alone = official.result("bed-forecast?region=大阪&as_of=2021-08-06")["tables"]["quantiles"]
    assert [row for row in rows if row["region"] == "Osaka"] == alone


def test_chances_use_beds_of_the_patients_own_definition(official):
    link = "bed-forecast?as_of=2021-08-18"
    local, national = (
        official.result(link + end)["summary"] for end in ("", "&severe_definition=national")
    )
    assert (local["severe_definition"], local["severe_chance_full"]) == ("tokyo", None)
    assert (national["severe_definition"], national["severe_beds"]) == ("national", 1207)
    assert 0 < national["severe_chance_full"] < national["severe_chance_half_full"]
    assert official.result(f"{link}&region=Kanto")["summary"]["severe_definition"] == "national"


def test_severe_patients_are_forecast_after_the_bed_survey_ends(official):
    result = official.result("bed-forecast?region=Osaka&as_of=2022-08-03")
    assert set(column(result, "quantiles", "target")) == {"severe"}


def test_typed_figures_use_stored_coefficients_and_say_so(bare):
    result = bare.result(f"{TYPED}&beds=500")
    assert limits(result, "hospitalised")[0] == pytest.approx(302 * (1402 / 1002) ** 0.635 - 2)
    assert "stored coefficients" in result["warnings"][0]
    chance = "hospitalised_chance_full"
    assert bare.result(f"{TYPED}&beds=600")["summary"][chance] < result["summary"][chance]


def test_severe_quantiles_never_pass_hospital_ones(bare):
    result = bare.result(
        "bed-forecast?cases_this_week=50&cases_last_week=900&hospitalised=40&severe=40"
    )
    hospital, severe = np.reshape(column(result, "quantiles", "value"), (2, -1))
    assert (severe <= hospital).all()
    assert bare.refusal(TYPED.replace("severe=20", "severe=301"))["parameter"] == "severe"


def test_a_users_files(own):
    cases = {"cases": lambda day: 100 + day % 3}
    empty = own("bed-forecast", cases | {"hospitalised,severe": lambda day: "0,0"})
    assert limits(empty, "hospitalised")[:2] == pytest.approx([0, 0], abs=0.05)
    assert empty["summary"]["hospitalised_chance_full"] is None
    assert empty["summary"]["stored_coefficients"]
    assert "beds alone" in own("bed-forecast", cases | {"beds": lambda day: 90}, status=2)
    impossible = {"hospitalised,severe": lambda day: "3,4"}
    assert "more severe" in own("bed-forecast", cases | impossible, status=2)


@pytest.mark.parametrize(("region", "warned"), [("Fukui", True), ("Tokyo", False)])
def test_the_wide_range_from_an_empty_ward_is_flagged(region, warned, official):
    warnings = official.result(f"bed-forecast?region={region}&as_of=2021-12-15")["warnings"]
    assert any("far too high" in warning for warning in warnings) == warned
