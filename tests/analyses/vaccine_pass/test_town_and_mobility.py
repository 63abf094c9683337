import numpy as np
import pytest

from tests.analyses.vaccine_pass.files import DAYS, from_files, refusal_of, write
from tests.entry_points import column


def test_rt_falls_at_every_level_and_by_a_quarter_at_the_last(bare):
    result = bare.result("town")
    change = np.array(column(result, "restrictions", "rt_change"))
    assert (np.diff(change) < 0).all()
    assert change[-1] == pytest.approx(-0.25, abs=0.03)
    assert result["summary"]["rt_without_pass"] == pytest.approx(1.146, abs=0.03)
    singles = column(result, "single_places", "rt_change")
    assert change[-1] < min(singles) == result["summary"]["best_place_rt_change"]


def test_a_pass_does_exactly_nothing_when_everyone_is_vaccinated(bare):
    result = bare.result("town?trials=50&coverage_adults=1&coverage_elderly=1&coverage_children=1")
    for name in ("rt_change", "lower", "upper"):
        assert set(column(result, "restrictions", name)) == {0}
    assert (result["summary"]["best_place"], "changes nothing" in result["answer"]) == (None, True)


@pytest.mark.parametrize(
    "change",
    [
        *("coverage_adults=0.3", "coverage_elderly=0.1", "coverage_children=0", "ve=0.4"),
        *("hazard_work=0.1", "hazard_dining=1", "hazard_event=0.02"),
    ],
)
def test_each_slider_of_the_town_raises_rt(bare, change):
    before, after = (bare.result(f"town?trials=50&{q}")["summary"] for q in ("", change))
    assert after["rt_without_pass"] > before["rt_without_pass"]


def test_the_quietest_town_still_gives_numbers(bare):
    quiet = "ve=0.95&coverage_adults=1&coverage_elderly=1&coverage_children=1&hazard_dining=0"
    assert (
        0 <= bare.result(f"town?trials=20&{quiet}&hazard_work=0")["summary"]["rt_without_pass"] < 1
    )


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("", (196, 1.0092, 4.77, 6.92, 0.518, 2.75)),
        ("days=255", (255, 1.0029, 7.63, 6.04, 0.597, 2.31)),
    ],
)
def test_tokyos_additive_model(official, query, expected):
    summary = official.result(f"mobility?{query}")["summary"]
    names = ("n", "intercept", "edf_mobility", "edf_transit", "adjusted_r2", "vif")
    assert [summary[name] for name in names] == pytest.approx(expected, rel=0.002)


def test_the_true_lead_of_movement_fits_a_users_files_best(bare, tmp_path):
    movement = np.random.default_rng(0).normal(0, 20, len(DAYS)).round()
    cases = 5000 * np.exp(np.cumsum(np.roll(movement, 9) / 1000))
    files = [
        write(tmp_path / "cases.csv", cases=cases.round().astype(int)),
        write(tmp_path / "drivers.csv", mobility=movement),
    ]
    fits = {lag: from_files(bare, "mobility", files, lag=lag) for lag in (5, 9)}
    assert fits[9]["summary"]["adjusted_r2"] > 0.95 > fits[5]["summary"]["adjusted_r2"]
    assert (np.diff(column(fits[9], "terms", "effect")) > 0).all()
    assert any("one series" in warning for warning in fits[9]["warnings"])
    write(files[1], mobility=np.full(len(DAYS), -10))
    assert "hardly varies" in refusal_of(bare, "mobility", files)


def test_days_with_no_cases_are_left_out_and_counted(official):
    result = official.result("mobility?region=Tottori")
    assert (
        result["summary"]["n"] == sum(v is not None for v in column(result, "fit", "fitted")) < 196
    )
    assert any("left out" in warning for warning in result["warnings"])


def test_a_town_that_runs_out_of_people_is_described_by_infections_not_rt(bare):
    result = bare.result("town?trials=20&ve=0&hazard_work=0.1&hazard_dining=1&hazard_event=0.02")
    assert result["summary"]["rt_change"] > 0
    assert "is infected within 30 days" in result["answer"]
