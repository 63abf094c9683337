import numpy as np
import pytest

from benchmarks.beds_sweep import WEDNESDAYS, faults
from mitooshi.datasets.regions import PREFECTURES

from tests.entry_points import column

TYPED = "beds?cases_this_week=1400&cases_last_week=1000&hospitalised=300&severe=20"
CASES = {"cases": lambda day: 100 + day % 3}


def on_day(result, day, *names):
    return [result["tables"]["census"][day][name] for name in names]


def warned(result, words):
    return any(words in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    ("preset", "r", "day_30", "day_60", "full", "severe_full"),
    [
        ("june", 1.2, (1570, 2329, 38.6), (8200, 123.6), "2021-08-04", None),
        ("june", 1.4, (5200, 5353, 74.3), (57803, 759.3), "2021-07-16", "2021-08-05"),
        ("june", 1.6, (15253, 11804, 146.7), (348782, 4206), "2021-07-09", "2021-07-24"),
        ("august", 1.2, (13602, 8495, 498.2), (30047, 1711), "2021-09-21", "2021-09-23"),
        ("august", 0.9, (1633, 2288, 195.0), (1133, 102.8), None, None),
        ("august", 0.7, (287, 967, 120.0), (102, 20.9), None, None),
    ],
)
def test_the_presets_match_a_separate_calculation(
    bare, preset, r, day_30, day_60, full, severe_full
):
    result = bare.result(f"beds?preset={preset}&r={r}")
    ours = on_day(result, 30, "cases", "hospitalised", "severe")
    ours += on_day(result, 60, "hospitalised", "severe")
    for value, expected in zip(ours, day_30 + day_60, strict=True):
        assert value == pytest.approx(
            expected, rel=1e-3, abs=0.5 if isinstance(expected, int) else 0.1
        )
    assert [result["summary"][name] for name in ("beds_full", "severe_beds_full")] == [
        full,
        severe_full,
    ]


def test_home_depletion_and_the_reports_conclusions(bare):
    august = bare.result("beds?preset=august&r=0.9")
    assert on_day(august, 30, "hospital_and_home") == pytest.approx([14324], rel=1e-3)
    depleted = bare.result("beds?r=1.6&depletion=true")
    assert on_day(depleted, 60, "hospitalised") == pytest.approx([251962], rel=1e-3)
    june = bare.result("beds")
    assert june["summary"]["beds_half_full"] == "2021-07-18"
    last = [row for row in june["tables"]["by_age"] if row["date"] == "2021-08-15"]
    for measure in "hospitalised", "severe":
        assert max(last, key=lambda row, name=measure: row[name])["age"] == "40-59"


def test_typed_figures(bare):
    result = bare.result(TYPED)
    assert result["summary"]["current_r"] == pytest.approx(1.284, abs=5e-4)
    assert on_day(result, 30, "hospitalised", "severe") == pytest.approx([916.2, 53.4], rel=1e-3)
    assert warned(result, "Stored rates")
    assert result["parameters"]["as_of"] == result["summary"]["start"]


def test_osaka_from_the_files_and_its_estimated_matrix(official):
    link = "beds?region=Osaka&as_of=2021-04-07"
    result = official.result(link)
    factors = [result["summary"][name] for name in ("admission_factor", "severe_factor")]
    assert factors == pytest.approx([1.440, 4.612], abs=1e-3)
    assert on_day(result, 30, "hospitalised", "severe") == pytest.approx([4024, 857], rel=1e-3)
    assert min(column(result, "happened", "date")) > "2021-04-07"
    fit = official.result(f"{link}&matrix=estimated")
    expected = [0.0576, 0.1163, 0.0987, 0.2284]
    assert column(fit, "susceptibility", "susceptibility") == pytest.approx(expected, abs=5e-5)
    assert [fit["summary"][name] for name in ("estimated_r", "dispersion")] == pytest.approx(
        [1.371, 10.95], rel=1e-3
    )


@pytest.mark.parametrize(
    "start", ["beds?preset=june", "beds?preset=august", TYPED, "beds?dataset=sample"]
)
@pytest.mark.parametrize(
    ("slider", "sign"),
    [
        ("r=1.3", 1),
        ("immune_share=0.1", -1),
        ("immune_share=0.3&immune_ages=60_up", -1),
        ("severity=1.2", 1),
        ("severity=0.8", -1),
        ("stay=1.2", 1),
        ("stay=0.8", -1),
    ],
)
def test_each_slider_moves_demand_the_right_way_and_never_day_0(bare, start, slider, sign):
    before, after = bare.result(start), bare.result(f"{start}&{slider}")
    for measure in "hospitalised", "severe":
        change = np.subtract(column(after, "census", measure), column(before, "census", measure))
        assert change[0] == 0
        assert (sign * change[2:] > 0).all()


def test_more_beds_fill_later_and_added_immunity_lowers_r(bare):
    days = [bare.result(f"beds?r=1.4&bed_scale={n}")["summary"]["beds_full"] for n in (0.5, 1, 2)]
    assert days == sorted(set(days))
    assert bare.result("beds?immune_share=0.25")["summary"]["effective_r"] == pytest.approx(0.9)


def test_vaccination_changes_the_ages_and_is_not_taken_off_r(bare, official):
    for site, link in (
        (bare, "beds?preset=august"),
        (official, "beds?region=Osaka&as_of=2021-08-04"),
    ):
        usual, dosed = site.result(link), site.result(f"{link}&immunity=vaccination")
        assert dosed["summary"]["effective_r"] == pytest.approx(1.2)
        assert column(dosed, "matrix", "infections") != column(usual, "matrix", "infections")
        assert dosed["data"]["origin"] != "sample"
    assert len(dosed["data"]["sources"]) > len(usual["data"]["sources"])
    assert (
        official.refusal(f"{link}&immunity=vaccination&matrix=estimated")["parameter"] == "immunity"
    )


def test_a_scenario_says_when_it_leaves_the_models_range(bare):
    result = bare.result("beds?r=1.6")
    passed = np.cumsum(column(result, "census", "cases")[1:]) >= 0.03 * 14e6
    assert (
        result["summary"]["out_of_range"] == column(result, "census", "date")[1 + passed.argmax()]
    )
    assert "left the model’s range" in result["answer"]
    assert not warned(bare.result("beds?preset=august&r=0.9&other_r=0.7"), "model’s range")


def test_a_sample_of_prefectures_and_days_has_no_faults(official):
    days = zip(PREFECTURES, np.resize(WEDNESDAYS[::3], 47) + np.arange(47) % 7, strict=True)
    assert [fault for name, day in days for fault in faults(official.runner, name, day)] == []


def test_severe_patients_and_beds_share_one_definition(official):
    link = "beds?region=Tokyo&as_of=2021-08-25"
    names = ("severe_definition", "severe", "severe_beds")
    local, national = official.result(link), official.result(f"{link}&severe_definition=national")
    assert [local["summary"][name] for name in names] == ["tokyo", 277, None]
    assert [national["summary"][name] for name in names] == ["national", 1142, 1207]
    assert warned(local, "follows Tokyo’s definition")
    assert warned(national, "follows the national definition")
    assert official.result(f"{link}&severe=277")["summary"]["severe_beds"] is None


def test_an_old_census_is_asked_for(official):
    link = "beds?region=Osaka&as_of=2022-02-01"
    assert "hospitalised" in official.refusal(link)["error"]
    assert on_day(official.result(f"{link}&hospitalised=2500"), 0, "date", "hospitalised") == [
        "2022-02-01",
        2500,
    ]
    assert (
        official.result("beds?region=Saitama&as_of=2021-08-25")["summary"]["start"] == "2021-08-18"
    )


@pytest.mark.parametrize(
    ("query", "parameter"),
    [
        ("cases_this_week=5&cases_last_week=5&hospitalised=3&severe=4", "severe"),
        ("cases_this_week=5&cases_last_week=5&beds=30", "hospitalised"),
        ("hospitalised=5", "cases_this_week"),
        ("region=Osaka", "region"),
        ("dataset=public", "dataset"),
        ("dataset=sample&hospitalised=5000", "hospitalised"),
        ("matrix=estimated", "matrix"),
        ("age_shares=1,2", "age_shares"),
        ("preset=june&as_of=2021-07-01", "as_of"),
    ],
)
def test_refusals_name_their_cause(bare, query, parameter):
    assert bare.refusal(f"beds?{query}")["parameter"] == parameter


def test_a_users_files(own):
    census = {"hospitalised,severe": lambda day: "80,4"}
    result = own("beds?r=1", CASES | census)
    assert column(result, "census", "hospitalised") == pytest.approx([80] * 61, rel=0.06)
    assert result["summary"]["beds_full"] is None
    assert warned(result, "hospital beds is not known")
    once = {"hospitalised,beds": lambda day: "80," + ("" if day else "80")}
    full = own("beds", CASES | once)
    assert full["summary"]["beds_full"] == full["summary"]["start"]
    assert set(column(full, "census", "severe")) == {None}
    assert "beds alone" in own("beds", CASES | {"beds": lambda day: 90}, status=2)
    impossible = {"hospitalised,severe": lambda day: "3,4"}
    assert "more severe patients (4)" in own("beds", CASES | impossible, status=2)


def test_no_patients_and_no_cases(bare):
    empty = bare.result(
        "beds?cases_this_week=0&cases_last_week=0&hospitalised=0&severe=0&beds=9&r=3"
    )
    assert set(column(empty, "census", "hospitalised")) == {0}
    coming = bare.result("beds?cases_this_week=70&cases_last_week=50&hospitalised=0&home=9")
    assert on_day(coming, 30, "hospitalised")[0] > 0
    assert on_day(coming, 30, "hospital_and_home") == [None]


def test_weekly_counts_give_the_scenario_of_daily_ones(own):
    census = {"hospitalised": lambda day: 80}
    daily = own("beds", {"cases": lambda day: 100} | census)
    weekly = own("beds?as_of=2021-04-30", {"cases": lambda day: "" if day % 7 else 700} | census)
    assert column(weekly, "census", "hospitalised") == pytest.approx(
        column(daily, "census", "hospitalised")
    )


def test_a_census_by_age_sets_each_ages_patients_and_rate(own):
    ages = ("0-19", "20-39", "40-59", "60+")
    files = {
        "age,cases": lambda day: ";".join(f"{age},1000" for age in ages),
        "age,hospitalised": lambda day: ";".join(
            f"{age},{n}" for age, n in zip(ages, (2300, 1150, 575, 1150), strict=True)
        ),
    }
    result = own("beds", files)
    assert column(result, "rates", "admission_rate") == pytest.approx(
        [0.2, 0.1, 0.05, 0.1], rel=0.04
    )
    assert column(result, "by_age", "hospitalised")[::61] == pytest.approx([2300, 1150, 575, 1150])
