from datetime import date, timedelta

import numpy as np
import pytest

from benchmarks.sentinel import chances
from mitooshi.analyses.shared.sentinel.calendar import holiday_warnings, same_weeks
from mitooshi.models.sentinel.alerts import ALERT_LEVELS, count_boundary
from mitooshi.models.sentinel.chance import chance_of_reaching

from tests.datasets.weekly import week_text
from tests.entry_points import column, components, text_of


def diseases(site, query=""):
    return {row["series"]: row for row in site.result(f"this-week?{query}")["tables"]["diseases"]}


def links(page):
    return [part["props"].get("href", "") for part in components(page) if part["type"] == "A"]


def own_file(rates, sites=20):
    first = date(2024, 1, 7)
    rows = [
        f"{first + timedelta(weeks=week)},North,インフルエンザ,{round(rate * sites)},{sites}"
        for week, rate in enumerate(rates)
    ]
    return "\n".join(["date,region,disease,cases,sites", *rows]).encode()


def test_tokyo_in_week_46_is_as_published(official):
    result = official.result("this-week?as_of=2025-11-19")
    rows = diseases(official, "as_of=2025-11-19")
    first = result["tables"]["diseases"][0]
    assert (result["summary"]["week"], len(rows)) == (46, 19)
    assert (first["series"], first["level"], first["direction"]) == (
        "influenza",
        "warning",
        "rising",
    )
    assert (round(first["rate"], 2), first["cases"], first["sites"]) == (44.75, 18_707, 418)
    assert first["rate_last_year"] == diseases(official, "as_of=2024-11-17")["influenza"]["rate"]
    for name in ("covid-19", "rsv"):
        assert (rows[name]["level"], rows[name]["warning_chance"]) == (None, None)


def test_covid_is_missing_before_it_was_collected(official):
    rows = diseases(official, "as_of=2023-05-07")
    assert (rows["covid-19"]["rate"], list(rows)[-1]) == (None, "covid-19")
    assert diseases(official, "as_of=2023-05-14")["covid-19"]["rate"] > 0


def test_the_chance_comes_from_the_forecast_that_a_click_opens(official):
    query = "region=Kansai&as_of=2025-10-26"
    row = diseases(official, query)["influenza"]
    link = next(
        href for href in links(official.page(f"this-week?{query}")[0]) if "series=influenza" in href
    )
    quantiles = np.reshape(column(official.result(link), "quantiles", "value"), (4, -1))
    expected = chance_of_reaching(quantiles, count_boundary(30, np.array(row["sites"])))
    assert 0.01 < row["warning_chance"] == pytest.approx(expected)


def test_the_stated_chances_beat_the_base_rate_in_2025(official):
    counts = official.runner.library.cases((), "influenza")
    stated, happened = np.hstack(list(chances(counts, ALERT_LEVELS["influenza"], "2025")))
    assert np.mean((stated - happened) ** 2) < 0.6 * happened.var()


def test_nothing_after_the_day_is_used(fresh):
    rates = [9, 4, 2, 1, *np.geomspace(0.5, 9, 16)]
    whole, cut = (fresh.upload(own_file(values)).json["id"] for values in ([*rates, 80, 0], rates))
    row = diseases(fresh, f"dataset={cut}")["インフルエンザ"]
    assert diseases(fresh, f"dataset={whole}&as_of=2024-05-25&model=blend")["インフルエンザ"] == row
    assert row["advisory_chance"] > 0.5 > row["warning_chance"]


def test_levels_can_be_edited_and_go_with_the_link(bare):
    usual = diseases(bare)["sample-influenza"]
    raised = diseases(bare, "influenza_levels=90,10,50")["sample-influenza"]
    assert raised["warning_chance"] < usual["warning_chance"]
    assert diseases(bare, "influenza_levels=1,0.5")["sample-influenza"]["level"] == "warning"
    assert any(
        "alert_levels=90,10" in href
        for href in links(bare.page("this-week?influenza_levels=90,10")[0])
    )
    for bad in ("30", "10,30", "30,10,40"):
        assert bare.refusal(f"this-week?influenza_levels={bad}")["parameter"] == "influenza_levels"


def test_one_weeks_file_says_what_it_cannot_know(fresh):
    upload = fresh.upload(week_text(2025, 8, インフルエンザ=750).encode()).json["id"]
    result = fresh.result(f"this-week?dataset={upload}")
    (row,) = result["tables"]["diseases"]
    assert (row["level"], row["direction"], row["warning_chance"]) == ("advisory", None, None)
    assert any("could still stand" in warning for warning in result["warnings"])
    assert "Advisory" in text_of(fresh.page(f"this-week?dataset={upload}")[0])


def test_a_real_place_never_gets_the_sample(bare):
    assert bare.result("this-week")["data"]["origin"] == "sample"
    assert bare.refusal("this-week?region=Tokyo")["parameter"] == "region"
    assert bare.refusal("this-week?dataset=public")["parameter"] == "dataset"


def test_it_leads_the_home_page_only_with_data_and_rt_keeps_the_navigation(bare, official):
    def order(site):
        names = [part["props"].get("className") for part in components(site.page("")[0])]
        return [name for name in names if name in ("home-week", "welcome")]

    assert (order(official), order(bare)) == (["home-week", "welcome"], ["welcome", "home-week"])
    assert {"this-week", "rt"} <= set(links(official.page("")[0]))


def test_week_53_is_set_beside_week_52_and_holidays_are_named():
    dates = np.arange("2025-12-21", "2027-01-11", 7, dtype="datetime64[D]")
    rates = np.arange(len(dates), dtype=float)
    assert same_weeks(rates, dates, dates[-3:], 1).tolist() == [1, 1, 2]
    warned = [day for day in dates[:6].tolist() if list(holiday_warnings(day))]
    assert warned == [date(2026, 1, 4), date(2026, 1, 11)]


def test_the_page_says_how_old_the_newest_report_is_but_not_in_a_replay(official):
    age = f"ended {(date.today() - date(2025, 12, 28)).days} days ago"
    assert age in text_of(official.page("this-week")[0])
    assert "days ago" not in text_of(official.page("this-week?as_of=2025-11-19")[0])
