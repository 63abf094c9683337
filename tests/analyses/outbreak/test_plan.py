from datetime import date, timedelta

import numpy as np
import pytest

import mitooshi
from mitooshi.analyses.outbreak.plan import PLAN
from mitooshi.layouts.site import VIEWS

from tests.analyses.exploring.starts import run
from tests.support import growing_cases

PLAIN = "plan?mixing=uniform&ascertainment=1&seed=1&r0=2"


def plan(site, address, **more):
    result = run(site, address, **more)[1]
    return result.summary, result.tables["daily"]


def test_the_check_values(bare):
    summary, daily = plan(bare, PLAIN)
    assert summary["attack_rate"] == pytest.approx(0.797, abs=5e-4)
    assert daily["infections"].sum() == pytest.approx(summary["attack_rate"] * 1e6)
    assert daily["hospitalised"].sum() == pytest.approx(12 * daily["admissions"].sum(), rel=1e-4)
    assert daily["admissions"].sum() == pytest.approx(0.15 * daily["cases"].sum())
    assert summary["days_under_measures"] == 0
    assert plan(bare, PLAIN, measure_cut=0.25)[0]["attack_rate"] == pytest.approx(0.583, abs=5e-4)
    _, daily = plan(bare, PLAIN, r0=2.2, generation_mean=8, generation_sd=4, seed=0.01)
    assert np.log(daily["infections"][61] / daily["infections"][60]) == pytest.approx(
        0.109, abs=5e-4
    )


MEASURES, RULE = "measure_cut=0.5&measure_start=30&measure_days=60", "trigger_on=0.4"
VACCINE, VARIANT = "doses_per_day=10000&vaccine_start=5", "variant_day=150&r0=1.8"
# The other settings, the parameter, its lower and higher value, and what must rise or fall.
EFFECTS = [
    ("", "r0", 1.5, 2, "+attack_rate"),
    ("", "preset", "flu_2009", "flu_1918", "+total_deaths"),
    ("", "generation_mean", 4, 6, "+peak_day"),
    ("", "generation_sd", 1, 4, "-peak_day"),
    ("", "seed", 1, 100, "-peak_day"),
    ("", "population", 1e5, 1e6, "+total_deaths"),
    ("", "days", 60, 120, "+total_deaths"),
    ("", "mixing", "japan", "uniform", "+attack_rate"),
    ("", "ascertainment", 0.2, 0.4, "+peak_hospitalised"),
    ("", "admission_share", 0.1, 0.2, "+peak_hospitalised"),
    ("", "severe_share", 0.01, 0.02, "+peak_severe"),
    ("", "fatality", 0.01, 0.02, "+total_deaths"),
    ("", "age_profile", "flat", "rising", "+total_deaths"),
    ("", "stay_days", 5, 15, "+peak_hospitalised"),
    ("", "incubation_mean", 2, 8, "+peak_day"),
    ("", "admission_delay", 2, 8, "+beds_full_day"),
    ("", "report_delay", 2, 8, "+peak of cases"),
    ("", "death_delay_mean", 12, 24, "+peak of deaths"),
    ("days=60", "death_delay_sd", 3, 12, "+total_deaths"),
    ("", "beds", 100, "0:100,7:900", "+beds_full_day"),
    ("", "severe_beds", 10, 90, "+severe_beds_full_day"),
    ("", "lead_days", 7, 21, "-order"),
    ("", "start_date", date(2025, 1, 1), date(2025, 2, 1), "+beds_full_date"),
    ("", "measure_cut", 0.2, 0.4, "-attack_rate"),
    ("measure_cut=0.7", "measure_start", 10, 24, "+peak_hospitalised"),
    (MEASURES, "measure_days", 30, 60, "+days_under_measures"),
    (MEASURES, "measures", "200:10:0.2", "200:10:0.2,300:10:0.2", "+days_under_measures"),
    ("", "trigger_on", 0.2, 0.8, "+peak_hospitalised"),
    (RULE, "trigger_off", 0.1, 0.9, "+total_deaths"),
    (RULE, "trigger_cut", 0.4, 0.8, "-peak_hospitalised"),
    (VACCINE, "doses_per_day", 2000, 10000, "-attack_rate"),
    (VACCINE, "vaccine_start", 5, 40, "+total_deaths"),
    (VACCINE, "ve", 0.3, 0.8, "-attack_rate"),
    (VACCINE, "ve_severe", 0, 0.8, "-total_deaths"),
    (VACCINE, "uptake", 0.3, 0.8, "-total_deaths"),
    (VACCINE, "vaccine_order", "oldest", "alike", "+total_deaths"),
    (VACCINE, "build_up_days", 0, 40, "+total_deaths"),
    ("", "waning_days", 100, 400, "-total_infections"),
    ("season_peak=60", "season", 0, 0.3, "+attack_rate"),
    ("season=0.3", "season_peak", 0, 90, "+attack_rate"),
    ("r0=1.8&variant_escape=0&variant_brn=2", "variant_day", 5, 120, "-attack_rate"),
    (VARIANT, "variant_brn", 1.2, 2.5, "+attack_rate"),
    (VARIANT, "variant_escape", 0.2, 0.8, "+total_infections"),
    (VARIANT, "variant_severity", 1, 2, "+total_deaths"),
    ("dataset=sample", "as_of", date(2024, 1, 28), date(2024, 2, 4), "-beds_full_day"),
    ("dataset=sample&population=1e9&beds=20000", "window", 10, 30, "-beds_full_day_upper"),
]


@pytest.mark.parametrize(
    ("others", "name", "low", "high", "effect"), EFFECTS, ids=[at[1] for at in EFFECTS]
)
def test_each_parameter_moves_its_outcome_the_right_way(bare, others, name, low, high, effect):
    def figure(value):
        result = run(bare, f"plan?{others}", **{name: value})[1]
        peaks = {f"peak of {at}": result.tables["daily"][at].argmax() for at in ("cases", "deaths")}
        order = result.tables["stages"]["order_by_day"][1]
        return (result.summary | peaks | {"order": order})[effect[1:]]

    assert figure(high) > figure(low) if effect[0] == "+" else figure(high) < figure(low)


def test_no_parameter_is_left_unmoved():
    specs = PLAN.parameters.specs()
    own = {name for name, spec in specs.items() if spec.place not in ("explore", "charts")}
    assert own - {effect[1] for effect in EFFECTS} == {"dataset", "series", "region"}


def test_a_stage_is_ordered_its_lead_time_before_the_last_one_fills(bare):
    result = run(bare, "plan?beds=0:100,7:270,180:600&lead_days=10")[1]
    daily, stages = result.tables["daily"], result.tables["stages"]
    assert daily["beds"][[0, 6, 7, 179, 180]].tolist() == [100, 100, 270, 270, 600]
    needed = [int(np.argmax(daily["hospitalised"] >= beds)) for beds in (100, 270)]
    assert stages["order_by_day"][1:3].tolist() == [day - 10 for day in needed]
    assert stages["too_late"][1:3].tolist() == [False, True]
    assert result.summary["beds_full_day"] == needed[1]
    assert f"the 270 beds open by then fill on day {needed[1]}" in result.answer.text("en")
    assert "illustration only: the beds" not in result.answer.text("en")


def test_overlapping_measures_count_each_day_once(bare):
    summary, daily = plan(bare, f"plan?{MEASURES}&measures=80:20:0.2")
    assert summary["days_under_measures"] == 70
    assert daily["cut"][[29, 30, 89, 90, 99, 100]].tolist() == [0, 0.5, 0.5, 0.2, 0.2, 0]


@pytest.mark.parametrize(
    "given",
    ["beds=7:270", "beds=0:100,50:200,50:300", "beds=0:0", "beds=1:2:3", "beds=many",
     "measures=30:60", "measures=30:60:50", "seed=5000&population=1000", "region=Osaka",
     "as_of=2024-01-10"],
)  # fmt: skip
def test_what_cannot_be_planned_is_refused_by_name(bare, given):
    assert bare.refusal(f"plan?{given}")["parameter"] == given.partition("=")[0]


def test_the_last_day_on_which_acting_keeps_the_beds(bare):
    address = "plan?beds=0:100,7:270,180:600&measure_cut=0.7"
    last = int(plan(bare, address, solve_for="measure_start")[0]["threshold"])
    assert plan(bare, address, measure_start=last)[0]["beds_full_day"] is None
    assert plan(bare, address, measure_start=last + 1)[0]["beds_full_day"] is not None


def test_from_data_it_carries_the_estimates_on(bare):
    found = run(bare, "outbreak?")[1]
    request, result = run(bare, "plan?dataset=sample&population=1e9")
    p, summary, cases = request.parameters, result.summary, result.tables["daily"]["cases"]
    assert p.r0 == round(found.summary["r"], 2)
    assert p.fatality == pytest.approx(found.summary["cfr"], rel=0.005)
    assert p.admission_share == pytest.approx(found.summary["admission_share"], rel=0.005)
    assert np.diff(np.log(cases[:40])) == pytest.approx(found.summary["growth_rate"], abs=0.012)
    assert (
        summary["beds_full_day_lower"] < summary["beds_full_day"] < summary["beds_full_day_upper"]
    )
    assert summary["beds_full_date"] == p.as_of + timedelta(summary["beds_full_day"])
    _, typed = plan(bare, "plan?dataset=sample&population=1e9&r0=0.8")
    assert typed["cases"][0] == pytest.approx(cases[0])
    assert typed["cases"][60] < typed["cases"][20]


def test_from_data_a_range_of_generation_times_keeps_the_growth_as_a_link_would(bare):
    address = "plan?dataset=sample&days=90"
    swept = run(bare, address, ranges="generation_mean:4..7", runs=100)[1].tables["runs"]
    assert swept["total_deaths"][-1] == pytest.approx(
        plan(bare, address, generation_mean=7)[0]["total_deaths"]
    )


def test_a_region_gives_its_population_and_with_data_its_patients_and_beds(official):
    assert run(official, "plan?region=大阪府")[0].parameters.population == pytest.approx(
        8.84e6, rel=1e-3
    )
    _, daily = plan(official, "plan?region=Osaka&as_of=2021-03-31")
    counted = run(official, "beds?region=Osaka&as_of=2021-03-31")[1]
    assert daily["hospitalised"][0] == pytest.approx(counted.tables["census"]["hospitalised"][0])
    assert daily["beds"][0] == counted.summary["beds"]


def test_own_cases_never_borrow_covids_deaths_or_patients(official):
    own = official.upload(growing_cases("Osaka", 21)).json["id"]
    assert official.result(f"outbreak?dataset={own}")["summary"]["deaths"] is None
    answer = official.result(f"plan?dataset={own}")["answer"]
    assert answer.endswith("illustration only: the beds, the share admitted, the fatality.")


def test_the_ready_links_answer_their_questions(bare):
    results = {name: run(bare, "plan?", **at)[1] for name, at in VIEWS["plan"].examples.items()}
    assert results["beds"].summary["beds_full_day"] > 0
    assert results["last_day"].summary["threshold_status"] == "found"
    now, later = (pin.result.summary for pin in results["now_or_later"].scenarios)
    assert later["peak_hospitalised"] > 2 * now["peak_hospitalised"]
    without, vaccinated = (pin.result.summary for pin in results["vaccine"].scenarios)
    assert vaccinated["days_under_measures"] < without["days_under_measures"]


def test_a_presets_severity_is_called_illustrative_until_it_is_typed():
    assert mitooshi.run("plan").answer.endswith("the beds, the share admitted, the fatality.")
    typed = mitooshi.run("plan", beds=200, admission_share=0.1, fatality=0.01)
    assert "illustration" not in typed.answer
