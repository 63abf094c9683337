import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mitooshi.analyses.core.links import link
from mitooshi.analyses.inputs.population import population_of
from mitooshi.analyses.vaccination.immunity_parameters import CEILINGS

from tests.analyses.vaccination.files import day, write
from tests.entry_points import column
from tests.support import reference_file

SOURCES = ["", "dataset=sample"]


def warned(result, words):
    return any(words in warning for warning in result["warnings"])


def doses_file(folder, ages=("12-39", "40-64", "65+"), daily=500, more=()):
    rows = [(day(n), age, 1, daily + n % 3) for n in range(40) for age in ages]
    return write(folder, "date,age,dose,count", [*rows, *more])


def test_with_no_files_it_runs_on_stored_curves_to_30_november(bare):
    result = bare.result("immunity")
    dates = np.array(column(result, "eigenvalue", "date"), dtype="datetime64[D]")
    assert (np.diff(dates).astype(int) == 1).all()
    assert (str(dates[-1]), result["data"]["origin"]) == ("2021-11-30", "published")
    assert result["parameters"]["doses_per_day"] == 600_000


def test_a_link_made_without_files_holds_on_a_server_that_has_them(bare, official):
    assert official.result("immunity?doses_from=stored") == bare.result("immunity")
    assert official.result("immunity")["data"]["origin"] == "public"


@pytest.mark.parametrize("query", ["dataset=public", "doses_from=files", "region=Tokyo"])
def test_stored_curves_never_stand_in_for_named_data(bare, query):
    assert bare.refusal(f"immunity?{query}")["parameter"] in ("dataset", "region")


@settings(max_examples=15)
@given(st.lists(st.floats(0, 1), min_size=4, max_size=4), st.integers(0, 2_000_000))
def test_doses_are_conserved_ceilings_hold_and_the_eigenvalue_never_rises(bare, tops, pace):
    result = bare.result(
        link("immunity", doses_per_day=pace, **dict(zip(CEILINGS, tops, strict=True)))
    )
    doses, coverage, people = (
        np.reshape(column(result, "rollout", name), (5, -1))
        for name in ("doses", "coverage", "population")
    )
    start = coverage[:, 0] - doses[:, 0] / people[:, 0]
    limit = np.maximum([*tops, 0], start)
    supply = np.minimum(pace * np.arange(1, 94), (limit - start) @ people[:, 0])
    assert doses.sum(axis=0).cumsum() == pytest.approx(supply, abs=0.01)
    assert (coverage <= limit[:, None] + 1e-12).all()
    assert (np.diff(column(result, "eigenvalue", "relative")) <= 1e-12).all()
    summary = result["summary"]
    given_in_all = summary["first_doses"] + doses.sum()
    assert summary["end_coverage"] * summary["population"] == pytest.approx(given_in_all)


@pytest.mark.parametrize("source", SOURCES)
def test_uptake_2_ends_below_uptake_1_and_each_is_the_others_comparison(bare, source):
    first, second = (bare.result(f"immunity?uptake={n}&{source}") for n in (1, 2))
    ends = {row["scenario"]: row["relative"] for row in first["tables"]["scenarios"]}
    assert ends["uptake_2"] < ends["uptake_1"] < ends["no_more_doses"]
    assert ends["uptake_2"] == pytest.approx(second["summary"]["end_relative"])


@pytest.mark.parametrize(
    ("setting", "figure", "sign"),
    [
        ("ve=0.9", "end_relative", -1),
        ("doses_per_day=50000", "end_relative", 1),
        *((f"{name}=0.95", "end_relative", -1) for name in (*CEILINGS, "ceiling_65")),
        ("build_up_scale=30", "relative", 1),
        ("build_up_shape=0.7", "end_relative", 1),
        ("workplace_doses=3000000", "relative", -1),
        ("as_of=2021-08-01", "relative", 1),
        ("end=2021-09-15", "end_relative", 1),
        ("r0=6", "herd_threshold", 1),
    ],
)
def test_each_slider_moves_the_result_the_right_way(bare, setting, figure, sign):
    usual, moved = (bare.result(f"immunity?{query}")["summary"][figure] for query in ("", setting))
    assert np.sign(moved - usual) == sign


def test_workplace_doses_go_to_working_ages_alone(bare):
    usual, more = (bare.result(f"immunity?doses_per_day=0&workplace_doses={n}") for n in (0, 3e6))
    gained = {
        after["age"]: (after["coverage"] - before["coverage"]) * after["population"]
        for before, after in zip(usual["tables"]["rollout"], more["tables"]["rollout"], strict=True)
    }
    assert (gained["12-14"], gained["65+"], sum(gained.values())) == pytest.approx((0, 0, 3e6))


def test_the_slides_pitfall(bare):
    result = bare.result("immunity?preset=pitfall")
    at_35 = [row["r_even"] for row in result["tables"]["herd"] if row["immune"] == 0.35]
    assert at_35 == pytest.approx([1.95, 3.25])
    assert "from 66.7% to 80%" in result["answer"]


def test_immunity_of_the_old_alone_does_not_stop_the_spread(bare):
    result = bare.result("immunity?r0=3")
    assert result["summary"]["r_if_only_old_immune"] > 2.5
    assert all(row["r_oldest_first"] > row["r_even"] for row in result["tables"]["herd"][1:-1])


def test_the_correction_for_late_entry_comes_closer_to_the_final_count(on_files):
    then = reference_file("vaccination/vrs_prefecture_asof_2021-08-30.csv")
    summary = on_files("immunity", then)["summary"]
    assert summary["recorded_first_doses"] == 60_972_070
    assert abs(summary["first_doses"] - 67_401_510) < (67_401_510 - 60_972_070) / 5
    longer = on_files("immunity?entry_mean=15", then)["summary"]
    assert longer["first_doses"] > summary["first_doses"]


def test_a_later_edition_is_not_corrected_again(official):
    result = official.result("immunity?region=東京")
    assert 1 < result["summary"]["first_doses"] / result["summary"]["recorded_first_doses"] < 1.005
    assert warned(result, "as revised up to 23 January 2022")
    assert result["parameters"]["doses_per_day"] == 67_000


def test_later_doses_appear_only_as_what_happened(on_files, tmp_path):
    query = f"immunity?population=200000&as_of={day(39)}"
    cut = on_files(query, doses_file(tmp_path))
    later = [(day(n), age, 1, 900) for n in range(40, 60) for age in ("12-39", "40-64", "65+")]
    whole = on_files(query, doses_file(tmp_path, more=later))
    assert whole["tables"].pop("what_happened")[0]["date"] == str(day(40))
    assert (whole["tables"], whole["summary"]) == (cut["tables"], cut["summary"])


def test_a_users_equal_coverage_gives_one_minus_ve_times_it(on_files, tmp_path):
    people = population_of(None, (), 1e7).by_age
    bands = {"0-11": people[:12], "12-59": people[12:60], "60+": people[60:]}
    rows = [(day(0), band, 1, round(0.5 * sizes.sum())) for band, sizes in bands.items()]
    path = write(tmp_path, "date,age,dose,count", rows)
    result = on_files("immunity?population=10000000&doses_per_day=0&ve=0.7", path)
    assert result["summary"]["end_relative"] == pytest.approx(1 - 0.7 * 0.5, abs=1e-5)


def test_weekly_doses_are_spread_over_their_days(on_files, tmp_path):
    path = write(
        tmp_path, "date,dose,count", [(day(7 * n), 1, 700 - 7 * (n % 2)) for n in range(6)]
    )
    result = on_files("immunity?population=50000", path)
    assert result["tables"]["doses"][0] | {"planned": None} == pytest.approx(
        {"date": str(day(-6)), "recorded": 100, "estimated": 100, "planned": None}
    )
    assert warned(result, "have no ages")


def test_a_place_outside_the_census_needs_its_population(on_files, tmp_path):
    assert "population=250000" in on_files("immunity", doses_file(tmp_path))


def test_coverage_over_100_percent_is_capped_with_a_warning(on_files, tmp_path):
    result = on_files("immunity?population=20000", doses_file(tmp_path))
    assert warned(result, "capped at 100%")
    assert "far outnumber" in result["answer"]
    assert max(column(result, "ages", "coverage")) == pytest.approx(1)


def test_no_doses_leave_transmission_as_it_was(on_files, tmp_path):
    path = write(tmp_path, "date,dose,count", [(day(n), 1, 0) for n in range(9)])
    result = on_files("immunity?population=20000&doses_per_day=0", path)
    assert column(result, "eigenvalue", "relative") == pytest.approx([1] * 214)
    assert "by 0% on" in result["answer"]


def test_second_doses_above_first_are_named(on_files, tmp_path):
    path = doses_file(tmp_path, ("12+",), more=[(day(n), "12+", 2, 900 + n % 2) for n in range(40)])
    assert warned(on_files("immunity?population=90000", path), "more second doses than first")


def test_unknown_ages_and_gaps_are_named_and_lose_no_doses(on_files, tmp_path):
    more = [(day(n), "unknown", 1, 10) for n in range(40)]
    more += [(day(n), "40-64", 1, 20 + n % 2) for n in range(40) if n != 5]
    result = on_files("immunity?population=200000", doses_file(tmp_path, ("65+",), more=more))
    assert result["summary"]["first_doses"] == pytest.approx(40 * 500 + 39 + 400 + 799)
    assert warned(result, "400 first doses of unknown age")
    assert warned(result, "missing count of first doses: 1")


def test_overlapping_ages_are_refused(on_files, tmp_path):
    refusal = on_files("immunity?population=200000", doses_file(tmp_path, ("12-64", "60+")))
    assert "12-64" in refusal
    assert "60+" in refusal


@pytest.mark.parametrize(
    "setting",
    ["ve=80", "ceiling_15_29=55", "as_of=2021-09-05", "end=2021-08-29", "population=5000"],
)
def test_a_bad_setting_is_refused_by_name(bare, setting):
    assert bare.refusal(f"immunity?{setting}")["parameter"] == setting.partition("=")[0]
