import pytest

from mitooshi.analyses.variant_sir.parameters import PRESETS

from tests.entry_points import column


def test_the_summary_of_set_a(bare):
    summary = bare.result("variant-sir")["summary"]
    days = ("peak_i1_day", "peak_i2_day", "crossover_day", "share_90_day", "share_95_day")
    assert [summary[name] for name in days] == [37, 41, 21, 31, 35]
    assert summary["days_to_threshold"] is None


def test_the_summary_at_japans_pace(bare):
    summary = bare.result("variant-sir?a_v=0.0024")["summary"]
    assert round(summary["days_to_threshold"]) == 357
    assert summary["final_size"] == pytest.approx(0.8637, abs=5e-5)


def test_each_of_the_papers_figures_has_a_preset():
    assert {f"fig{number}" for number in range(1, 15)} <= set(PRESETS)


def test_a_given_value_overrides_the_preset(bare):
    parameters = bare.result("variant-sir?preset=b&mu1=0.2")["parameters"]
    assert (parameters["preset"], parameters["mu1"], parameters["mu2"]) == ("B", 0.2, 0.56)


@pytest.mark.parametrize(
    ("preset", "curve", "day", "peak"),
    [
        ("fig3", "i1_alone", 72, 0.30052),
        ("fig4", "i2_alone", 41, 0.57904),
        ("fig5", "i1_set_b", 26, 0.00158),
        ("fig6", "i2_set_b", 30, 0.61134),
    ],
)
def test_the_compared_curves(bare, preset, curve, day, peak):
    values = column(bare.result(f"variant-sir?preset={preset}"), "comparison", curve)
    assert values[day] == max(values) == pytest.approx(peak, abs=5e-6)


def test_a_short_chart_does_not_move_the_peak(bare):
    short = bare.result("variant-sir?preset=fig2")
    assert column(short, "trajectory", "day")[-1] == 30
    assert short["summary"] == bare.result("variant-sir")["summary"]
    assert "before the peak on day 41" in short["warnings"][0]


def test_an_unfinished_epidemic_has_no_peak_or_final_size(bare):
    result = bare.result("variant-sir?mu1=0.065&mu2=0&i1=0.000001")
    assert result["summary"]["peak"] is result["summary"]["final_size"] is None
    assert "still rising" in result["answer"]


def test_a_variant_that_starts_ahead_overtakes_nothing(bare):
    assert bare.result("variant-sir?i2=0.01")["summary"]["crossover_day"] is None


@pytest.mark.parametrize(
    ("change", "figure", "direction"),
    [
        ("mu1=0.25", "peak_i1", 1),
        ("lambda1=0.1", "peak_i1", -1),
        ("mu2=0.5", "peak_i2", 1),
        ("lambda2=0.1", "peak_i2", -1),
        ("a_v=0.01", "final_size", -1),
        ("breakthrough=0.3", "final_size", 1),
        ("i1=0.004", "peak_i1", 1),
        ("i2=0.0003", "peak_i2_day", -1),
    ],
)
def test_each_slider_moves_the_result_the_right_way(bare, change, figure, direction):
    before, after = (
        bare.result(f"variant-sir?preset=fig9{more}")["summary"][figure]
        for more in ("", f"&{change}")
    )
    assert (after - before) * direction > 0
