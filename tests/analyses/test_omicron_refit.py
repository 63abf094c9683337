from datetime import date

import numpy as np
import pytest

from mitooshi.analyses.core import Context
from mitooshi.analyses.core.links import link
from mitooshi.analyses.omicron.projection import OMICRON
from mitooshi.analyses.omicron.refit import refitted
from mitooshi.models.omicron import TOKYO

from tests.analyses.vaccine_pass.files import (
    CASES,
    DAYS,
    bases,
    census,
    doses,
    from_files,
    refusal_of,
    write,
)
from tests.entry_points import by_id, column, text_of

TYPED = {
    **{"cases_this_week": 1200, "cases_last_week": 1000, "immune_share": 0.6},
    **{"hospitalised": 150, "severe": 8, "beds": 900, "severe_beds": 60, "population": 2_000_000},
}


def typed(**changes):
    return link("omicron", **TYPED | changes)


def test_the_published_start_reads_no_data():
    class NoData:
        has_own_files = False

    parameters, _ = OMICRON.resolve(OMICRON.parameters(), NoData())
    assert OMICRON.compute(parameters, Context(NoData(), print)).data.origin == "published"


def test_tokyos_refit_against_the_stored_preset(official):
    request = official.runner.prepare(OMICRON, {"region": "Tokyo"})
    place = refitted(request.parameters, request.parameters.snapshot(official.runner.data)).place
    assert (place.last_day, place.shock, place.season_offset) == (TOKYO.last_day, 0.55, 9)
    for kind in ("severe", "severe_national", "hospitalised"):
        ours, theirs = getattr(place, kind), getattr(TOKYO, kind)
        assert (ours.patients, ours.beds) == (theirs.patients, theirs.beds)
        assert ours.entry_rate == pytest.approx(theirs.entry_rate, rel=0.1)
    assert (place.active, place.recovered) == pytest.approx(
        (TOKYO.active, TOKYO.recovered), rel=0.03
    )
    # The records leave out health workers' doses, which is most of the difference.
    share = place.susceptible / place.population
    assert share / (TOKYO.susceptible / TOKYO.population) == pytest.approx(1.063, abs=0.005)


def test_patients_are_set_against_beds_of_their_own_definition(official):
    osaka = official.result("omicron?region=Osaka&as_of=2021-09-12")
    assert set(column(osaka, "weekly", "severe_definition")) == {"national"}
    assert column(osaka, "weekly", "severe") == column(osaka, "weekly", "severe_national")
    assert osaka["summary"]["emergency_start"] == osaka["summary"]["severe_national_beds"] / 2
    assert "Tokyo’s definition" not in text_of(
        by_id(official.page("omicron?region=27")[0], "title-severe")
    )
    # After the national survey ends, Osaka's own count has no beds to go with it.
    assert official.refusal("omicron?region=Osaka&as_of=2022-01-16")["parameter"] == "severe_beds"
    own = official.result("omicron?region=Osaka&as_of=2022-01-16&severe_beds=600")["summary"]
    assert (own["severe_definition"], own["peak_severe_national"]) == ("prefectural", None)


def test_it_is_refused_beyond_the_dose_records(official):
    assert "dose records end" in official.refusal("omicron?region=Tokyo&as_of=2022-03-06")["error"]


def test_a_brn_that_recent_cases_contradict_is_in_the_answer_and_can_be_replaced(official):
    query = "omicron?region=Tokyo&as_of=2021-06-06&omicron_seed=0"
    assumed, matched = official.result(query), official.result(f"{query}&match_growth=true")
    assert ["recent cases suggest" in r["answer"] for r in (assumed, matched)] == [True, False]
    reported = column(matched, "what_happened", "cases_per_day")[0]
    assert column(matched, "weekly", "cases_per_day")[0] == pytest.approx(reported, rel=0.2)
    assert column(assumed, "weekly", "cases_per_day")[0] > 2 * reported


@pytest.mark.parametrize(
    ("name", "low"), [("contact_level", 0.7), ("emergency_contact_level", 0.4)]
)
def test_fewer_contacts_give_fewer_cases(bare, name, low):
    query = "omicron?dataset=sample&emergency_start_share=0.3"
    before, after = (bare.result(query + more)["summary"] for more in ("", f"&{name}={low}"))
    assert after["total_cases"] < before["total_cases"]
    assert after["final_gdp"] is None


def test_a_users_files_with_no_deaths_or_doses(bare, tmp_path):
    files = [write(tmp_path / "cases.csv", cases=CASES), census(tmp_path / "census.csv")]
    assert "severe_beds" in refusal_of(bare, "omicron", files, population=10**6)
    sizes = {"population": 10**6, "severe_beds": 60}
    result = from_files(bare, "omicron", files, **sizes)
    assert result["parameters"]["match_growth"] is True
    assert (result["summary"]["total_deaths"], bases(result)["second_doses"]) == (None, "absent")
    write(files[0], cases=CASES, deaths=np.zeros(len(DAYS), int))
    result = from_files(bare, "omicron", [*files, doses(tmp_path / "doses.csv")], **sizes)
    assert result["summary"]["total_deaths"] == 0
    assert any("0 deaths" in warning for warning in result["warnings"])
    assert "no count of severe patients" in refusal_of(bare, "omicron", files[:1], **sizes)


def test_a_typed_in_start_needs_no_data_and_starts_today(bare):
    result = bare.result(typed(omicron_seed=0))
    assert result["parameters"]["as_of"] == str(date.today())
    week = result["tables"]["weekly"][0]
    assert [7 * week["cases_per_day"], week["severe"]] == pytest.approx([1440, 9.6])
    assert (week["deaths_per_day"], week["severe_national"], week["gdp"]) == (None, None, None)
    assert bare.result(typed(as_of="2024-02-04"))["tables"]["weekly"][0]["week_end"] == "2024-02-11"
    for language in ("en", "ja"):
        assert by_id(bare.page(typed(), language)[0], "body-inputs")


@pytest.mark.parametrize(
    "change",
    [{"cases_this_week": 1300}, {"cases_last_week": 900}, {"severe": 12}, {"rel_ve": 0.3}],
)
def test_each_typed_figure_raises_severe_patients(bare, change):
    before, after = (bare.result(typed(weeks=6, emergency=False, **c)) for c in ({}, change))
    assert after["summary"]["peak_severe"] > before["summary"]["peak_severe"]


@pytest.mark.parametrize(
    ("change", "blamed"),
    [
        ({"immune_share": None}, "immune_share"),
        ({"cases_this_week": 400}, "cases_this_week"),
        ({"population": 10_000}, "cases_this_week"),
        ({"severe": 151}, "severe"),
        ({"region": "Osaka"}, "cases_this_week"),
        ({"delta_brn": 5}, "delta_brn"),
        ({"emergency_start": 100}, "emergency_start"),
        ({"emergency_end_share": 0.6}, "emergency_end_share"),
        ({"contact_level": 0.5}, "contact_level"),
    ],
)
def test_typed_figures_that_do_not_go_together_are_refused(bare, change, blamed):
    refusal = bare.refusal(typed(**change))
    assert (refusal["parameter"], blamed in refusal["error"]) == (blamed, True)


def test_tokyos_own_beds_in_the_early_national_survey_are_not_used(official):
    early, later = (
        official.result(f"omicron?region=Tokyo&as_of=2021-02-{day}")["summary"] for day in (21, 28)
    )
    assert (early["severe_national_beds"], later["severe_national_beds"]) == (None, 1000)
    assert official.refusal("omicron?region=Kanto&as_of=2021-02-21")["parameter"] == "severe_beds"


def test_beds_that_hold_only_under_an_emergency_are_not_just_said_to_hold(bare):
    assert "with an emergency from" in bare.result(typed())["answer"]
    assert "are full by" in bare.result(typed(emergency=False))["answer"]
