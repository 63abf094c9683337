import csv
import io
import json
from base64 import b64decode
from datetime import date

import numpy as np
import openpyxl
import plotly.graph_objects as go
import pytest

from tests.analyses.exploring.starts import EXPLORABLE, STARTS, every_start, everything
from tests.entry_points import by_id, column, components, text_of

TWO = "beds?r=1.3&pin1=r:1.2&pin1_name=Now&pin2=r:1.4,bed_scale:1.5"


def rows(result, table, **values):
    return [r for r in result["tables"][table] if all(r[k] == v for k, v in values.items())]


def as_pin(start):
    return start.partition("?")[2].replace("=", ":").replace("&", ",") or "defaults"


@every_start
def test_a_pin_gives_the_numbers_of_its_own_link_whatever_else_is_set(start, official):
    alone, analysis = official.result(start), start.partition("?")[0]
    other = next(at for at in STARTS if at.startswith(analysis) and at != start)
    result = official.result(f"{other}&pin3={as_pin(start)}")
    for row in rows(result, "pinned", pin=3):
        assert (row["date"] or row["value"]) == alone["summary"][row["figure"]]
    name, table = next(iter(alone["tables"].items()))
    pinned = rows(result, f"pinned_{name}", pin=3, pin_name="C")
    assert len(pinned) == len(table)
    assert all(a[key] == b[key] for a, b in zip(pinned, table, strict=True) for key in list(a)[2:])


def test_differences_are_from_the_first(bare):
    result = bare.result(TWO)
    first, second = (bare.result(f"beds?{q}")["summary"] for q in ("r=1.2", "r=1.4&bed_scale=1.5"))
    assert list(dict.fromkeys(column(result, "pinned", "pin_name"))) == ["Now", "B", "current"]
    (peak,) = rows(result, "pinned", pin=2, figure="peak_hospitalised")
    assert peak["difference"] == second["peak_hospitalised"] - first["peak_hospitalised"]
    (full,) = rows(result, "pinned", pin=2, figure="beds_full")
    days = date.fromisoformat(second["beds_full"]) - date.fromisoformat(first["beds_full"])
    assert full["difference"] == days.days < 0
    assert set(column(result, "pinned_inputs", "parameter")) == {"r", "bed_scale"}
    sentence = result["findings"]["compare"]
    assert "“Reproduction number” (1.4 against 1.2), “Beds [times]” (1.5 against 1)" in sentence
    assert (
        f"{second['peak_hospitalised']:,.0f} against {first['peak_hospitalised']:,.0f}" in sentence
    )


def test_settings_that_a_pin_has_too_are_not_listed_twice(bare):
    result = bare.result("beds?r=1.4&log=true&pin1=defaults&pin2=r:1.4")
    assert set(column(result, "pinned", "pin")) == {1, 2}


def test_a_list_within_a_pin(official):
    result = official.result("beds?pin1=region:Tokyo,Chiba,as_of:2021-07-21")
    expected = official.result("beds?region=Tokyo,Chiba&as_of=2021-07-21")["summary"]
    assert rows(result, "pinned", pin=1)[0]["value"] == expected["peak_hospitalised"]


def test_unlike_scenarios_are_flagged_and_a_pins_own_warnings_and_sources_are_kept(official):
    result = official.result("beds?r=0.9&pin1=region:Osaka,as_of:2021-04-07,r:2")
    warnings = "\n".join(result["warnings"])
    for words in ("different definitions", "different days", "different data", "In “A”: At R"):
        assert words in warnings
    assert len(result["data"]["sources"]) > 1
    assert "different" not in "\n".join(official.result(TWO)["warnings"])


def test_simulated_and_real_scenarios_are_never_compared(bare):
    assert "simulated" in bare.refusal("beds?pin1=dataset:sample")["error"]
    assert bare.refusal("beds?dataset=sample&pin2=defaults")["parameter"] == "pin2"


@pytest.mark.parametrize(
    "pin", ["r:9", "rr:1", "r=1", "pin2:defaults", "r:1,r:2", "region:Nowhere"]
)
def test_a_bad_pin_is_refused_and_leaves_no_default_scenario_under_its_name(pin, bare):
    assert bare.refusal(f"beds?pin1={pin}")["parameter"] == "pin1"
    page, _ = bare.page(f"beds?pin1={pin}&pin1_name=Strict")
    assert "pin1" in text_of(by_id(page, "notices"))
    assert by_id(page, "body-compare") is None


def test_a_name_stays_text(bare):
    address = "beds?pin1=r:1&pin1_name==1%2B1<b>{x}"
    lines = csv.DictReader(io.StringIO(bare.get(f"{address}&table=pinned", "csv").text))
    assert next(lines)["pin_name"] == "'=1+1<b>{x}"
    cell = openpyxl.load_workbook(io.BytesIO(bare.get(address, "xlsx").data))["pinned"]["B2"]
    assert (cell.value, cell.data_type) == ("=1+1<b>{x}", "s")
    page, _ = bare.page(address)
    for graph in (part for part in components(page) if part["type"] == "Graph"):
        assert "<b>" not in json.dumps(graph["props"]["figure"])


@pytest.mark.parametrize("analysis", EXPLORABLE, ids=lambda analysis: analysis.id)
def test_the_three_doors_agree_and_every_chart_shows_every_pin(analysis, bare):
    address = everything(analysis)
    result = bare.result(address)
    assert json.loads(bare.command("run", address, "--format", "json").stdout) == result
    printed = bare.command("run", address).stdout
    page, _ = bare.page(address)
    assert list(result["findings"]) == ["compare", "threshold", "tornado", "ranges"]
    for name, finding in result["findings"].items():
        assert finding in text_of(by_id(page, f"note-{name}"))
        assert finding in printed
    for graph in (part["props"] for part in components(page) if part["type"] == "Graph"):
        groups = {trace.legendgroup for trace in go.Figure(graph["figure"]).data}
        if graph["id"] not in ("body-threshold", "body-tornado", "body-matrix", "body-timeline"):
            assert {"pin1", "pin2", "pin4"} <= groups, graph["id"]


def test_what_is_drawn_for_a_pin_is_its_table_with_its_own_beds(bare):
    figure = by_id(bare.page(TWO)[0], "body-hospitalised")["props"]["figure"]
    drawn = next(trace for trace in figure["data"] if trace["name"] == "B")
    expected = [row["hospitalised"] for row in rows(bare.result(TWO), "pinned_census", pin=2)]
    assert np.frombuffer(b64decode(drawn["y"]["bdata"])).tolist() == expected
    labels = [shape["label"]["text"] for shape in figure["layout"]["shapes"]]
    assert "Beds in B: 7,572" in labels
    assert figure["layout"]["yaxis"]["range"][1] > 7572


def test_the_point_that_a_pin_reaches_is_in_the_legend(bare):
    page, _ = bare.page("immunity?pin1=ve:0.6&pin1_name=Weak")
    traces = by_id(page, "body-herd")["props"]["figure"]["data"]
    listed = [trace["name"] for trace in traces if trace.get("showlegend", True)]
    assert "Weak: End of this rollout" in listed


def test_a_pin_that_runs_off_the_chart_is_noted(bare):
    def note(address):
        return text_of(by_id(bare.page(address)[0], "note-hospitalised"))

    assert "pinned scenario runs off" in note("beds?r=1&pin1=r:1.4")
    assert note("beds?r=1&pin1=r:1.1") == ""
