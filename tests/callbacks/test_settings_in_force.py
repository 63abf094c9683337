"""What a page hides has no effect, and what has one is named on the page and in the brief."""

import re
from urllib.parse import urlencode

import pytest

from mitooshi.analyses.core import Choice, Integer, Number, Switch
from mitooshi.analyses.core.links import read_address
from mitooshi.analyses.core.specs import link_text
from mitooshi.analyses.registry import ANALYSES
from mitooshi.callbacks.running import update_page
from mitooshi.layouts.parts.markup import as_json
from mitooshi.locales import LANGUAGES

from tests.analyses.exploring.starts import STARTS
from tests.entry_points import by_id, components, text_of

QUICK = [name for name, analysis in ANALYSES.items() if not analysis.background]
TYPED = "cases_this_week=3000&cases_last_week=2500&hospitalised=400&severe=30&beds=900"


def part(site, link, name, language="en"):
    return text_of(by_id(site.page(link, language)[0], name))


def another(spec, now):
    if isinstance(spec, Choice | Switch):
        return next(choice for choice in spec.limits()["choices"] if choice != now)
    if isinstance(spec, Number):
        value = spec.minimum + 0.37 * (min(spec.maximum, spec.minimum + 1e6) - spec.minimum)
        return round(value) if isinstance(spec, Integer) else value
    return None


@pytest.mark.parametrize("analysis", ANALYSES.values(), ids=list(ANALYSES))
def test_conditions_name_parameters_that_exist(analysis):
    specs = analysis.parameters.specs()
    assert {name for spec in specs.values() for name in spec.only_when or ()} <= set(specs)


@pytest.mark.parametrize("start", [*QUICK, *STARTS, f"bed-forecast?{TYPED}"])
def test_a_hidden_setting_changes_nothing_or_brings_its_control_back(start, official):
    name, given = read_address(start)
    analysis = ANALYSES[name]
    parameters = official.runner.prepare(analysis, given).parameters
    for hidden, spec in parameters.specs().items():
        value = another(spec, getattr(parameters, hidden))
        if parameters.has_effect(hidden) or value is None:
            continue
        changed = given | {hidden: link_text(value)}
        reply = official.get(f"{name}?{urlencode(changed)}")
        if reply.status_code == 200 and reply.json["summary"] != official.result(start)["summary"]:
            assert official.runner.prepare(analysis, changed).parameters.has_effect(hidden), hidden


def test_a_brief_gives_the_values_that_a_preset_sets(official):
    said = part(official, "omicron?preset=worst&region=Osaka&mode=brief", "assumptions")
    assert "No assumption was changed" not in said
    assert all(words in said for words in ("harshest", "Delta] = 1.5", "Delta] = 0.2"))


def test_a_refits_brief_prints_the_inputs_that_its_caution_points_to(official):
    for link in ("omicron?region=Osaka&chart=gdp", "vaccine-pass?region=Osaka"):
        assert part(official, f"{link}&mode=brief", "body-inputs")


def test_typed_figures_are_not_badged_as_public(official):
    link = "beds?region=Osaka&as_of=2021-04-07"
    assert "own figures" not in part(official, link, "badges")
    assert "own figures" in part(official, f"{link}&beds=900", "badges")
    assert "own figures" in part(official, "beds?beds=900&mode=brief", "provenance")


def test_japans_unknown_cases_go_with_japans_counts_alone(bare):
    calculator = "vaccine-effectiveness?series=calculator"
    own = f"{calculator}&unvaccinated_cases=120&one_dose_cases=10&two_dose_cases=8"
    assert bare.result(calculator)["parameters"]["unknown_cases"] == 5437
    assert bare.result(own) == bare.result(f"{own}&unknown_cases=0")
    assert "still Japan’s" in bare.result(own)["warnings"][0]
    whole = bare.result(f"{own}&one_dose_coverage=0.8&two_dose_coverage=0.7")
    assert "still Japan’s" not in str([*whole["warnings"], *bare.result(calculator)["warnings"]])
    _, facts = bare.page(f"{own}&unknown_cases=5437")
    assert "unknown_cases=5437" in facts["pinned"]
    assert facts["parameters"]["unknown_cases"]["default"] == "0"


def test_a_control_is_drawn_again_only_when_its_range_follows_another(official):
    link = "region=Osaka&as_of=2021-09-12"
    shapes = official.page(f"vaccine-pass?{link}")[1]["shapes"]

    def redrawn(search):
        sent = {"page": "vaccine-pass", "search": search, "shapes": shapes}
        return list(update_page(official.runner, sent)["controls"])

    assert redrawn(f"{link}&pass_rate=0.5") == []
    assert redrawn("region=Osaka&as_of=2021-08-01") == ["lift_date"]


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize(
    "link",
    [
        "omicron?rel_brn=9",
        "omicron?emergency_start=20",
        "omicron?cases_this_week=5",
        f"omicron?{TYPED}&severe_beds=9&population=20000&immune_share=0.9",
        "omicron?region=Osaka&emergency_start=200",
        "omicron?ranges=rel_ve:0.9..0.1",
        "omicron?pin1=rel_ve:7",
        "beds?cases_this_week=5",
        "beds?age_shares=1,2",
        "rt?as_of=1999-01-01",
        "vaccine-effectiveness?two_dose_coverage=0.9",
    ],
)
def test_a_page_words_an_error_with_labels_and_the_api_with_names(link, language, bare):
    page, _, search = link.partition("?")
    sent = {"page": page, "search": search, "languages": language}
    reply = as_json(update_page(bare.runner, sent))
    said = text_of(reply["updates"]["notices"]["children"])
    assert reply["stale"]
    assert not re.search(r"[a-z]_[a-z]|pin\d", said), said
    assert not re.search(r"[“「]([^”」]+)[”」] ?[(（][“「]?\1", said), said
    refusal = bare.refusal(f"{link}&lang={language}")
    assert refusal["parameter"] in refusal["error"]


def test_a_users_own_words_and_the_spelling_of_a_link_stay_as_they_are(bare):
    said = part(bare, "omicron?rel_ve=rel_brn&rel_bn=1", "notices")
    assert "not “rel_brn”" in said
    assert "Did you mean rel_brn?" in said


def test_the_one_disease_on_offer_is_still_named(official):
    page, _ = official.page("beds?region=Osaka")
    control = next(at for at in components(page) if at["props"].get("data-control") == "series")
    assert "COVID-19" in text_of(control)


def test_a_comparisons_answer_names_each_scenario(bare):
    assert bare.result("beds?r=1.4&pin1=defaults&pin1_name=As now")["answer"] == (
        "In the current scenario (Reproduction number 1.4), compared with “As now” "
        f"(Reproduction number 1.2): {bare.result('beds?r=1.4')['answer']}"
    )
    assert bare.result("beds?r=1.4&pin1=defaults&pin2=r:1.4")["answer"].startswith("In “B”")
