"""The analyses of Rt on sentinel counts."""

import json
import re
from datetime import date, timedelta

import numpy as np
import plotly.graph_objects as go
import pytest

from benchmarks.sentinel import backtest
from mitooshi.datasets.sample.weekly import WEEKS, true_rates
from mitooshi.locales import LANGUAGES
from mitooshi.models.forecast.record import track_record

from tests.entry_points import by_id, column, components, text_of

TABS = ("rt", "regions", "week-ratio", "forecast")


def figures(page):
    return [part["props"]["figure"] for part in components(page) if part["type"] == "Graph"]


def labels(figure):
    return [shape.get("label", {}).get("text") for shape in figure["layout"]["shapes"]]


def halved_sites(fresh, with_sites=True):
    """A steady 10 cases per site, while the sites go from 52 to 25."""
    sites = [52] * 14 + [25] * 8
    rows = [
        f"{date(2025, 1, 5) + timedelta(weeks=week)},influenza,{10 * n}" + f",{n}" * with_sites
        for week, n in enumerate(sites)
    ]
    header = "date,series,cases" + ",sites" * with_sites
    return fresh.upload("\n".join([header, *rows]).encode()).json["id"]


@pytest.mark.parametrize("method", ["renewal", "cori", "ratio"])
def test_halving_the_sites_is_no_fall_in_rt(fresh, method):
    def lowest(upload):
        rows = fresh.result(f"rt?dataset={upload}&method={method}")["tables"]["rt"]
        return min(
            row["rt"] for row in rows if row["rt"] and "2025-03-20" < row["date"] < "2025-05"
        )

    assert lowest(halved_sites(fresh)) == pytest.approx(1, abs=0.02)
    assert lowest(halved_sites(fresh, with_sites=False)) < 0.85


def test_akitas_rt_follows_its_rate_and_not_its_count(official):
    result = official.result("rt?series=covid-19&region=Akita&as_of=2025-04-13&method=ratio")
    before, after = result["tables"]["cases"][-2:]
    assert (before["sites"], after["sites"]) == (52, 25)
    expected = (after["cases"] / before["cases"]) ** (3.5 / 7)
    assert result["summary"]["rt"] == pytest.approx(expected)
    assert result["summary"]["sites_changed"] == "2025-04-13"


def test_every_tab_gives_the_published_rate_under_the_japanese_name(official):
    query = "?series=インフルエンザ&pathogen=influenza&as_of=2025-11-16"
    assert official.result("rt?series=covid-19")["parameters"]["pathogen"] == "omicron"
    rt, regions, ratio, forecast = (official.result(tab + query) for tab in TABS)
    tokyo = next(row for row in regions["tables"]["regions"] if row["region"] == "Tokyo")
    rates = [column(rt, "cases", "cases")[-1], column(ratio, "ratio", "cases")[-1]]
    rates += [tokyo["cases_this_week"], forecast["summary"]["last_week"]]
    assert np.round(rates, 2).tolist() == [44.75] * 4
    assert column(ratio, "projection", "cases")[0] == pytest.approx(0.8 * rates[0])
    assert (rt["parameters"]["series"], rt["parameters"]["pathogen"]) == ("influenza", "influenza")
    assert "delays of Influenza" in rt["answer"]
    infected = sum(filter(None, column(rt, "infections", "infections")))
    assert infected == pytest.approx(sum(column(rt, "cases", "cases")), rel=0.2)


def test_a_disease_with_no_preset_has_growth_and_no_rt_until_one_is_entered(bare):
    link = f"?series=sample-hand-foot-mouth&as_of={WEEKS[160]}"
    result, rates = bare.result("rt" + link), true_rates("hand-foot-mouth")[0]
    assert set(column(result, "rt", "rt")) == {None}
    doubling = 7 / np.log2(rates[160] / rates[159])
    assert result["summary"]["doubling_days"] == pytest.approx(doubling, rel=0.4)
    regions = bare.result("regions" + link)
    assert set(column(regions, "regions", "rt")) == {None}
    assert column(regions, "regions", "week_ratio")[0] == result["summary"]["week_ratio"]
    assert "extended_rt" not in bare.result("forecast" + link)["tables"]
    shorter, longer = (bare.result(f"rt{link}&si_mean={days}") for days in (3, 6))
    assert 1 < shorter["summary"]["rt"] < longer["summary"]["rt"]
    assert "serial interval of 6 days" in longer["answer"]
    assert "truth" not in longer["tables"]


@pytest.mark.parametrize("tab", [*TABS, "backtest"])
@pytest.mark.parametrize("series", ["sample-influenza", "sample-chickenpox"])
def test_each_page_draws_and_labels_weekly_diseases(bare, tab, series):
    link = f"{tab}?series={series}" + "&start=2021-08-01" * (tab == "backtest")
    result = bare.result(link)
    assert (result["summary"]["per_site"], result["data"]["origin"]) == (True, "sample")
    assert bare.get(link, "xlsx").status_code == 200
    for language in LANGUAGES:
        page, _ = bare.page(link, language)
        assert not re.search(r"\bnan\b|None[^ ]|[{}]", text_of(by_id(page, "answer")))
        assert all(go.Figure(figure).data for figure in figures(page))


def test_the_control_lists_the_diseases_in_the_readers_language(official):
    page = json.dumps(official.page("rt", "ja")[0], ensure_ascii=False)
    assert '{"value": "hand-foot-mouth", "label": "手足口病"}' in page
    assert official.result("rt")["parameters"]["series"] == "covid-19-daily"


def test_the_forecast_draws_alert_lines_earlier_seasons_and_the_change_of_sites(official):
    link = "forecast?series=influenza&as_of=2025-05-04"
    chart = figures(official.page(link)[0])[0]
    assert {"Advisory 10", "Warning 30", "Sites changed"} <= set(labels(chart))
    assert {"A year before", "Two years before"} <= {trace["name"] for trace in chart["data"]}
    seasons = official.result(link)["tables"]["earlier_seasons"]
    then = official.result("rt?series=influenza&as_of=2024-05-05")["summary"]["cases_this_week"]
    same_week = [row for row in seasons if (row["years_back"], row["date"]) == (1, "2025-05-04")]
    assert same_week[0]["cases"] == pytest.approx(then)
    assert "Warning 50" in labels(figures(official.page(f"{link}&alert_levels=50,20")[0])[0])
    assert "alerts" not in official.result("forecast?series=rsv")["tables"]
    assert official.refusal("forecast?alert_levels=5,2")["parameter"] == "alert_levels"


def test_the_backtest_page_gives_the_benchmarks_scores(official):
    link = "backtest?series=rsv&start=2025-06-01&end=2025-11-30&detail=record"
    record = track_record(backtest(official.runner.library.cases((), "rsv"), "2025 from June"))
    scores = column(official.result(link), "scores", "relative_wis")
    assert scores == pytest.approx(record.relative_wis[:4])


@pytest.mark.parametrize(
    "analysis", ["omicron", "vaccine-pass", "beds", "bed-forecast", "severity"]
)
def test_the_bed_and_scenario_refits_refuse_sentinel_counts(official, analysis):
    refusal = official.refusal(f"{analysis}?series=covid-19&region=Tokyo")
    assert "sentinel" in refusal["error"].lower()


def test_screening_from_before_the_reports_began_is_shown_without_them(official):
    assert "rt" not in official.result("variants?series=influenza")["tables"]
