"""Every page gets its figures from the one snapshot, so no two can disagree."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mitooshi
from mitooshi.analyses.inputs import Snapshot
from mitooshi.datasets.region_tree import RegionTree

from tests.entry_points import column
from tests.support import reference_file

DAYS = pd.date_range("2021-03-01", periods=70)


def ledger(result, name):
    return next(row["value"] for row in result["tables"]["inputs"] if row["input"] == name)


def test_all_pages_agree_on_tokyo(official):
    at = "dataset=public&region=Tokyo&as_of=2021-08-01"
    names = "rt week-ratio forecast beds bed-forecast omicron vaccine-pass immunity"
    page = {name: official.result(f"{name}?{at}") for name in names.split()}
    of = {name: result["summary"] for name, result in page.items()}
    file = reference_file("official/newly_confirmed_cases_daily.csv")
    week = pd.read_csv(file, index_col=0, parse_dates=True).Tokyo["2021-07-26":"2021-08-01"].sum()

    assert [
        of["rt"]["cases_this_week"],
        of["week-ratio"]["cases_this_week"],
        of["forecast"]["last_week"],
        column(page["omicron"], "fit", "cases")[-1],
        7 * ledger(page["vaccine-pass"], "cases_per_day"),
    ] == pytest.approx([week] * 5)
    for ward in ("hospitalised", "severe"):
        counted = {of["beds"][ward], of["bed-forecast"][f"{ward}_patients_now"]}
        assert counted == {column(page["omicron"], "fit", f"observed_{ward}")[-1]}
    assert column(page["vaccine-pass"], "fit", "observed_severe")[-1] == of["beds"]["severe"] == 101
    beds = {of["bed-forecast"]["hospitalised_beds"], of["omicron"]["hospitalised_beds"]}
    assert beds == {of["beds"]["beds"]} != {None}
    # As Nishiura's June report prints them. December's 346 were not known yet.
    with_severe_beds = ("beds", "bed-forecast", "omicron", "vaccine-pass")
    assert {of[name]["severe_beds"] for name in with_severe_beds} == {332}
    assert all("16 June 2021" in " ".join(page[name]["warnings"]) for name in with_severe_beds)
    people = [of["beds"]["population"], of["immunity"]["population"]]
    people += [ledger(page[name], "population") for name in ("omicron", "vaccine-pass")]
    assert people == pytest.approx([14_047_594] * 4)


def test_beds_from_another_source_lapse_after_eight_weeks(official):
    def beds(day):
        return official.result(f"beds?region=Tokyo&as_of={day}")["summary"]["severe_beds"]

    assert [beds("2021-10-25"), beds("2021-10-26")] == [392, None]


def test_a_refit_with_no_count_of_beds_says_what_it_assumes(official):
    result = official.result("omicron?region=Tokyo&as_of=2021-02-01")
    assert any("346 of 19 December 2021 are assumed" in text for text in result["warnings"])


@pytest.mark.parametrize(("days", "count"), [([-10], 1000), ([-3, -2, -1], 0), ([-5], -40)])
def test_every_page_repairs_a_faulty_day_and_names_it(days, count):
    frame = pd.DataFrame({"date": DAYS, "cases": 100, "hospitalised": 100, "beds": 200})
    frame.loc[frame.index[days], "cases"] = count
    named = DAYS[days[-1]].strftime("%-d %B %Y")
    for analysis, name, right in (
        ("bed-forecast", "hospitalised_median", 100),
        ("beds", "current_r", 1),
        ("forecast", "median", 700),
        ("rt", "rt", 1),
        ("rt?method=cori", "rt", 1),
    ):
        result = mitooshi.run(analysis, files=frame)
        assert result.summary[name] == pytest.approx(right, rel=0.03), analysis
        assert any(named in warning for warning in result.warnings), analysis


@pytest.mark.parametrize("others", [{}, {"Shibuya": 200}, {"Osaka": 250}])
def test_a_ward_is_not_added_to_its_own_prefecture(others):
    counts = {"Tokyo": 300, **others, "Shinjuku": 100}
    frame = pd.concat(
        pd.DataFrame({"date": DAYS, "region": r, "cases": n}) for r, n in counts.items()
    )
    result = mitooshi.run("week-ratio", files=frame, region="Tokyo,Shinjuku")
    assert result.summary["cases_this_week"] == 2100
    assert any("counted once" in warning for warning in result.warnings)


@given(st.integers(0, 10**6), st.integers(2, 6), st.booleans())
def test_leaves_add_up_to_the_true_total_whatever_the_totals_are_called(seed, districts, named):
    rng = np.random.default_rng(seed)
    parts = rng.poisson(rng.uniform(5, 50, (districts, 1)), (districts, 30)).astype(float)
    curves = {f"District {at}": part for at, part in enumerate(parts)}
    assert RegionTree(list(curves), lambda: parts).is_leaf.all()

    curves["Fukuoka" if named else "Whole area"] = parts.sum(axis=0)
    names = [str(name) for name in rng.permutation(list(curves))]
    tree = RegionTree(names, lambda: np.array([curves[name] for name in names]))
    assert sum(curves[name] for name in np.array(names)[tree.is_leaf]).sum() == parts.sum()
    assert sum(curves[name] for name in tree.resolve(names)).sum() == parts.sum()


def test_a_snapshot_holds_nothing_after_its_day_and_cannot_be_moved_later(official):
    day = date(2021, 8, 1)
    data = Snapshot.of(official.runner.library).select(place=("Tokyo",), day=day)
    assert data.select(day=day + timedelta(9)).day == day
    held = [data.counts, data.cases, data.panel, data.doses(), data.cases_by_age()]
    held += [*data.census.files, *data.find("deaths"), *data.require("positive")]
    assert {part.dates[-1] <= np.datetime64(day) for part in held} == {True}
    assert data.hindsight.cases.last_day == date(2023, 5, 8)


def test_counts_have_an_age_axis(bare):
    counts = bare.runner.data.select(day=date(2021, 1, 1)).counts
    assert counts.ages == ("0-19", "20-39", "40-59", "60+")
    assert (counts.by_age.sum(axis=1) == counts.counts).all()
