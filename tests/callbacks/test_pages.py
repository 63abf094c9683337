import numpy as np
import pytest

from mitooshi.callbacks.running import update_page
from mitooshi.layouts.parts.figures import band, line
from mitooshi.layouts.parts.markup import as_json

from tests.entry_points import by_id, components, text_of


def test_a_link_with_several_faults_names_each_and_keeps_the_rest(bare):
    page, facts = bare.page("omicron?rel_brn=1&rel_severity=1&rel_ve=7&colour=red&lang=fr")
    notice = text_of(by_id(page, "notices"))
    assert all(name in notice for name in ("rel_ve", "colour", "lang"))
    assert "152" in text_of(by_id(page, "answer"))
    assert facts["pinned"] == "rel_brn=1&rel_severity=1"


def test_values_that_clash_are_left_out_too(bare):
    page, facts = bare.page("omicron?emergency_start=20&emergency_end=30")
    assert "emergency_start" in text_of(by_id(page, "notices"))
    assert facts["pinned"] == ""


def test_an_update_sends_figures_alone_while_the_charts_stay_the_same(bare):
    _, facts = bare.page("omicron")
    sent = {"page": "omicron", "search": "rel_brn=1.3", "blocks": facts["blocks"]}
    assert "body-severe" in update_page(bare.runner, sent)["updates"]
    assert "blocks" in update_page(bare.runner, sent | {"blocks": ""})["updates"]


def test_a_bad_setting_marks_the_result_as_stale(bare):
    reply = as_json(update_page(bare.runner, {"page": "omicron", "search": "rel_brn=9"}))
    assert reply["stale"]
    assert list(reply["updates"]) == ["notices"]


@pytest.mark.parametrize(("link", "suffix"), [("?lang=ja", "lang=ja"), ("", "")])
def test_links_keep_the_language_only_if_it_was_chosen(bare, link, suffix):
    page, _ = bare.page(link, "ja")
    addresses = [part["props"].get("href") for part in components(page) if part["type"] == "A"]
    assert f"omicron?{suffix}".rstrip("?") in addresses


def test_every_chart_of_simulated_data_says_so(bare):
    page, _ = bare.page("rt")
    figures = [part["props"]["figure"] for part in components(page) if part["type"] == "Graph"]
    assert len(figures) >= 2
    assert all(f["layout"]["annotations"][-1]["text"] == "Simulated sample" for f in figures)


def test_a_chart_label_is_never_markup():
    assert line(np.ones(2), np.ones(2), "<img src=x>", "#000000")["name"] == "&lt;img src=x&gt;"


def test_a_band_does_not_bridge_a_gap():
    days = np.arange(5).astype("datetime64[D]")
    lower = np.array([1, 1, np.nan, 1, 1])
    assert "1970-01-03" not in band(days, lower, lower + 1, "", "#000000")["x"]
