import json

import numpy as np
import pytest

from mitooshi.analyses.beds.age_groups import common_bands

from tests.entry_points import column
from tests.support import reference_file

TOKYO = "severity?region=Tokyo&as_of=2021-08-31&breaks=2021-04-28,2021-05-26,2021-06-23,2021-07-27"


def percents(result, age, name="rate", table="rates"):
    return [100 * row[name] for row in result["tables"][table] if row["age"] == age]


@pytest.mark.parametrize(
    ("outcome", "rates", "interval", "digit"),
    [
        ("severe", [0.81, 0.64, 0.80, 0.41, 0.47], [0.43, 0.52], 0.01),
        ("hospitalised", [30.2, 25.8, 31.8, 17.5, 7.8], [7.6, 8.0], 0.1),
    ],
)
def test_tokyo_matches_a_separate_calculation(official, outcome, rates, interval, digit):
    result = official.result(f"{TOKYO}&outcome={outcome}")
    assert percents(result, "all") == pytest.approx(rates, abs=0.51 * digit)
    limits = [percents(result, "all", name)[-1] for name in ("lower", "upper")]
    assert limits == pytest.approx(interval, abs=digit)


def test_the_stored_fit_is_labelled_and_is_what_tokyos_census_by_age_gives(official):
    stored = official.result(TOKYO)
    assert any("stored fit" in warning for warning in stored["warnings"])
    path = reference_file("tokyo/derived/severe_by_age_weekly.csv")
    fitted = json.loads(official.command("run", TOKYO, "--file", path, "--format", "json").stdout)
    assert "stored_rates" not in fitted["tables"]
    assert percents(fitted, "70-79") == pytest.approx([4.51, 5.07, 11.04, 5.41, 2.65], abs=0.005)
    for age in set(column(stored, "stored_rates", "age")):
        for name in "rate", "lower", "upper":
            expected = percents(stored, age, name, "stored_rates")
            assert percents(fitted, age, name) == pytest.approx(expected, abs=0.0051)
    refused = official.command("run", "severity", "--file", path)
    assert (refused.exit_code, "names no region" in refused.stderr) == (2, True)


@pytest.mark.parametrize(
    ("outcome", "truth"), [("severe", 3), ("hospitalised", 39), ("admissions", 39)]
)
def test_the_samples_true_rate_is_recovered(bare, outcome, truth):
    result = bare.result(f"severity?outcome={outcome}&draws=100")
    assert np.mean(percents(result, "60+")) == pytest.approx(truth, rel=0.05)
    assert np.mean(percents(result, "60+", table="admissions")) == pytest.approx(39, rel=0.05)


def test_weekly_admissions_alone_give_rates(own):
    files = {"cases": lambda day: 100, "admissions": lambda day: "" if day % 7 else 35}
    result = own("severity", files)
    assert result["parameters"]["outcome"] == "admissions"
    assert percents(result, "all")[-1] == pytest.approx(5, rel=1e-3)
    assert percents(result, "all", table="admissions")[-1] == pytest.approx(5, rel=1e-3)


def test_an_empty_ward_has_no_upper_limit(own):
    summary = own("severity", {"cases": lambda day: 9, "severe": lambda day: 0})["summary"]
    assert (summary["rate"], summary["upper"]) == (0, None)


@pytest.mark.parametrize(
    "breaks", ["2021-08-01,2021-07-01", "2021-10-30", "2030-01-01", "1950-01-01"]
)
def test_breaks_must_be_in_order_and_within_the_data(bare, breaks):
    assert bare.refusal(f"severity?breaks={breaks}")["parameter"] == "breaks"


def test_bands_are_merged_until_the_two_files_agree():
    cases = [(0, 10), (10, 20), (20, 40), (40, 65), (65, 100)]
    assert common_bands([(0, 20), (20, 50), (50, 65), (65, 100), (100, 101)], cases) == [
        (0, 20),
        (20, 65),
        (65, 100),
    ]
    assert common_bands([(0, 20), (40, 65)], cases) == [(0, 20), (40, 65)]
    assert common_bands([(0, 50), (50, 100)], cases) == []
