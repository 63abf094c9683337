"""The data set, disease, region and date, taken along by a tab or the top menu."""

import pytest

from mitooshi.analyses.core.links import read_address
from mitooshi.callbacks.opening import open_page
from mitooshi.layouts.site import VIEWS

from tests.entry_points import by_id, components, text_of
from tests.support import growing_cases

QUICK = [name for name, view in VIEWS.items() if not view.analysis.background]
INFLUENZA = {"series": "influenza", "region": "Osaka", "as_of": "2025-01-26"}
IN_WORDS = {"series": "Influenza", "region": "Osaka", "as_of": "26 January 2025"}


def arrive(site, link, subject):
    name, _, search = link.partition("?")
    page, facts = open_page(site.runner, {"page": name, "search": search, "follow": subject})
    said = [at for at in components(page) if at["props"].get("className") == "left-behind"]
    return page, read_address(facts["address"])[1], text_of(said)


@pytest.mark.parametrize("name", QUICK)
def test_each_choice_follows_or_the_page_says_that_it_did_not(name, official):
    page, values, said = arrive(official, name, INFLUENZA)
    answer = text_of(by_id(page, "answer"))
    assert answer or any(at["type"] == "Form" for at in components(page))
    for key, words in IN_WORDS.items():
        if key in values:
            assert values[key] == INFLUENZA[key]
        else:
            is_listed = key == "series" and words in text_of(by_id(page, "blocks"))
            assert words in said or is_listed, key


def test_what_cannot_follow_takes_its_own_settings_with_it_and_gives_the_cause(official):
    assert arrive(official, "forecast?si_mean=3", INFLUENZA)[1:] == (
        INFLUENZA | {"si_mean": "3"},
        "",
    )
    _, values, said = arrive(official, "drivers?si_mean=3&weeks=2", INFLUENZA)
    assert values == {"region": "Osaka", "weeks": "2"}
    _, values, said = arrive(official, "beds", INFLUENZA)
    assert values == {"region": "Osaka"}
    assert "sentinel" in said


def test_this_week_hands_on_the_disease_that_leads_it(official):
    link = "this-week?region=Osaka&as_of=2024-12-29"
    assert official.page(link)[1]["implied"] == {"series": "influenza"}
    assert arrive(official, "this-week", INFLUENZA)[2] == ""


@pytest.mark.parametrize("name", QUICK)
def test_an_upload_never_turns_into_the_sample(name, fresh):
    upload = fresh.upload(growing_cases()).json["id"]
    page, values, said = arrive(fresh, name, {"dataset": upload})
    if "dataset" not in values:
        assert "your own file" in said
        assert "Published figures" in text_of(by_id(page, "badges"))


@pytest.mark.parametrize("subject", ["text", {"region": ["a"], "as_of": "soon", "x": 1}])
def test_nonsense_is_left_behind(subject, bare):
    page, values, _ = arrive(bare, "rt", subject)
    assert (values, bool(text_of(by_id(page, "answer")))) == ({}, True)
