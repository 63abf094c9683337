"""The home page's figures, and the links that open on the newest data."""

import re
from datetime import date, timedelta

import numpy as np
import pytest

from mitooshi.analyses.core.links import read_address
from mitooshi.callbacks.home import CARD_CHARTS
from mitooshi.layouts.site import PAGES
from mitooshi.settings import Settings

from tests.entry_points import EntryPoints, by_id, column, components, text_of
from tests.support import growing_cases


def part(site, name, query=""):
    response = site.http.get(f"/_home/{name}?{query}")
    assert response.status_code == 200
    return response.json


def of_class(tree, name):
    return [at for at in components(tree) if name in at["props"].get("className", "").split()]


def test_the_page_itself_runs_no_analysis(official, monkeypatch):
    monkeypatch.setattr(official.runner, "prepare", pytest.fail)
    page, _ = official.page("")
    assert not any(at["type"] == "Graph" for at in components(page))
    assert "this week" in text_of(next(at for at in components(page) if at["type"] == "H1"))


def test_this_week_is_that_of_its_own_page_and_the_map_is_of_the_leading_disease(official):
    panel = part(official, "week", "region=Osaka")["parts"]["home-week"]
    week = official.result("this-week?region=Osaka")
    assert text_of(of_class(panel, "home-answer")) == week["answer"]
    listed = of_class(panel, "leading-diseases")
    rates = [float(text_of(at)) for at in components(listed) if at["type"] == "Strong"]
    assert rates == pytest.approx(column(week, "diseases", "rate")[:6], abs=0.0051)
    regions = official.result(f"districts?series={column(week, 'diseases', 'series')[0]}")
    expected = {row["region"]: row["rate"] for row in regions["tables"]["districts"]}
    tiles = {
        read_address(tile["props"]["href"])[1]["region"]: float(
            text_of(tile["props"]["children"][1])
        )
        for tile in of_class(panel, "tile")
    }
    assert len(tiles) == 47
    assert tiles == pytest.approx(expected, abs=0.0051)


def test_a_remembered_place_that_the_data_lacks_is_named_and_the_sample_is_marked(bare):
    reply = part(bare, "week", "region=Osaka&series=nothing&lang=ja")
    panel = reply["parts"]["home-week"]
    assert "大阪府" in text_of(of_class(panel, "left-behind"))
    assert "大阪府" not in text_of(of_class(panel, "home-answer"))
    assert "模擬" in text_of(of_class(panel, "sample"))
    assert reply["subject"] == {}


def test_an_upload_with_no_weekly_reports_is_not_passed_off_as_them(fresh):
    upload = fresh.upload(growing_cases()).json["id"]
    panel = part(fresh, "week", f"dataset={upload}")["parts"]["home-week"]
    assert "your own file" in text_of(of_class(panel, "left-behind"))
    chart = part(fresh, "cards", f"dataset={upload}")["parts"]["home-chart-rt"]
    assert "Example City" in text_of(chart)
    assert "Your file" in text_of(chart)


@pytest.mark.parametrize("site", ["bare", "official"])
def test_every_card_has_a_chart_that_names_its_data(site, request):
    cards = part(request.getfixturevalue(site), "cards")["parts"]
    assert set(CARD_CHARTS) == {page.name for page in PAGES} - {"week"}
    for name in CARD_CHARTS:
        card = cards[f"home-chart-{name}"]
        paths = [at["props"]["d"] for at in components(card) if at["type"] == "path"]
        assert any(path.count("L") > 10 for path in paths), name
        assert not any("nan" in path for path in paths), name
        assert text_of(of_class(card, "badge")), name


def test_a_cards_curve_read_against_its_axis_gives_the_results_numbers(bare):
    card = part(bare, "cards")["parts"]["home-chart-omicron"]
    curve = max((at["props"]["d"] for at in components(card) if at["type"] == "path"), key=len)
    down = np.array(re.findall(r"[ML]-?\d+ (-?\d+)", curve), float) / 10
    ticks = of_class(card, "tick")
    zero, top = (float(tick["props"]["style"]["top"].rstrip("%")) for tick in ticks)
    read = float(text_of(ticks[1])) * (zero - down) / (zero - top)
    assert read == pytest.approx(column(bare.result("omicron"), "weekly", "severe"), abs=1)


def test_every_first_question_opens_on_the_newest_data_or_says_why_not(official):
    start = of_class(official.page("")[0], "start")
    links = [at["props"]["href"] for at in components(start) if "data-today" in at["props"]]
    assert len(links) == 4
    for link in links:
        page, facts = official.page(f"{link}&region=Osaka")
        name, values = read_address(facts["address"])
        said = text_of(of_class(page, "left-behind"))
        series = "covid-19-daily" if name == "beds" else "influenza"
        assert values == {"series": series, "region": "Osaka"}
        assert ("newest data (Influenza)" in said) if name == "beds" else not said
        assert "Osaka" in text_of(by_id(page, "answer"))


def test_with_no_real_data_they_open_on_the_defaults(bare):
    for name in ("rt", "beds"):
        page, facts = bare.page(f"{name}?open=newest&region=Osaka")
        assert facts["address"] == name
        assert not text_of(by_id(page, "notices"))


@pytest.mark.parametrize(("weekly_start", "is_weekly"), [(2015, False), (2025, True)])
def test_the_newest_is_judged_by_date(tmp_path, weekly_start, is_weekly):
    folder = tmp_path / "data"
    folder.mkdir()
    days = (date(2022, 1, 1) + timedelta(at) for at in range(60))
    weeks = (date.fromisocalendar(weekly_start, at, 7) for at in range(1, 30))
    daily = "".join(f"{day},measles-outbreak,50\n" for day in days)
    weekly = "".join(f"{day},rsv,40,10\n" for day in weeks)
    (folder / "daily.csv").write_text(f"date,series,cases\n{daily}")
    (folder / "weekly.csv").write_text(f"date,series,cases,sites\n{weekly}")
    _, facts = EntryPoints(Settings(home=tmp_path / "home", data=folder)).page("rt?open=newest")
    assert facts["address"] == f"rt?series={'rsv' if is_weekly else 'measles-outbreak'}"
