import json
import pickle
import re
from datetime import date

import numpy as np
import pandas as pd
import pytest
from flask import Flask
from flask_caching import Cache

import mitooshi
from mitooshi.analyses.registry import ANALYSES
from mitooshi.errors import ForbiddenError
from mitooshi.runtime.job import BusyError, JobFailedError

from tests.support import ROOT, growing_cases, reference_file

QUICK = [name for name, analysis in ANALYSES.items() if not analysis.background]


@pytest.mark.parametrize("name", QUICK)
def test_it_gives_the_commands_numbers_and_its_charts_after_pickling(name, bare):
    printed = json.loads(bare.command("run", name, "--format", "json").stdout)
    result = pickle.loads(pickle.dumps(mitooshi.run(name)))
    assert (result.answer, result.warnings) == (printed["answer"], printed["warnings"])
    assert json.loads(json.dumps(result.summary, default=str)) == printed["summary"]
    for table, rows in printed["tables"].items():
        frame, expected = result.tables[table], pd.DataFrame(rows)
        assert len(frame) == len(rows)
        for key in expected.select_dtypes("number"):
            np.testing.assert_array_equal(frame[key].astype(float), expected[key].astype(float))
        assert "date" not in frame or pd.api.types.is_datetime64_any_dtype(frame["date"])
    assert mitooshi.run(result.link).summary == result.summary
    assert all(figure.data for figure in result.figures().values())


def test_pythons_values_equal_a_links_text():
    data = reference_file("official")
    linked = mitooshi.run("http://localhost:8050/rt?region=Osaka,Kyoto&as_of=2021-06-28", data=data)
    for day in (date(2021, 6, 28), pd.Timestamp("2021-06-28"), np.datetime64("2021-06-28")):
        own = mitooshi.run(
            "rt", region=["Osaka", "Kyoto"], as_of=day, window=np.int64(7), data=data
        )
        assert own.summary == linked.summary
    assert "大阪" in mitooshi.run(linked.link, data=data, lang="ja").answer


def test_a_frame_equals_its_file_however_it_is_indexed(tmp_path):
    (path := tmp_path / "cases.csv").write_bytes(growing_cases())
    frame = pd.read_csv(path, parse_dates=["date"])
    expected = mitooshi.run("rt", files=[path])
    for given in (frame, frame.set_index("date"), frame.set_index("date").rename_axis(None)):
        assert mitooshi.run("rt", files=[given]).summary == expected.summary
    assert expected.link is None


def test_changing_a_table_changes_no_later_result():
    weekly = mitooshi.run("omicron").tables["weekly"]
    weekly.loc[:, "severe"] = 0
    assert mitooshi.run("omicron").tables["weekly"].severe.min() > 0


def test_read_gives_rows_whose_parts_add_up():
    days = pd.date_range("2024-01-01", periods=10)
    rows = [
        (day, region, age, n)
        for day in days
        for region, n in (("Tokyo", 9), ("Shinjuku", 2))
        for age in ("0-19", "20+")
    ]
    counts = mitooshi.read(pd.DataFrame(rows, columns=["date", "region", "age", "cases"]))
    assert list(counts) == ["date", "region", "series", "age", "cases", "sites", "rate", "is_total"]
    assert counts[~counts.is_total].cases.sum() == 10 * 2 * 9
    assert counts.query("region == 'Tokyo' and age == 'all'").cases.sum() == 10 * 2 * 9


@pytest.mark.parametrize(
    ("analysis", "given", "parameter"),
    [
        ("omicron", {"rel_brn": 99}, "rel_brn"),
        ("omicron", {"rel_bnr": 1}, "rel_bnr"),
        ("nothing", {}, "analysis"),
        ("rt", {"files": ["absent.csv"]}, "file"),
        ("rt", {"read": {"step": "weekly"}}, "read"),
        ("rt", {"data": "absent"}, "data"),
        ("town", {"files": pd.DataFrame({"cases": [1]})}, "file"),
    ],
)
def test_bad_input_raises_an_input_error_that_names_it(analysis, given, parameter):
    with pytest.raises(mitooshi.InputError) as refusal:
        mitooshi.run(analysis, **given)
    assert refusal.value.parameter == parameter


@pytest.mark.parametrize("error", [BusyError, JobFailedError, ForbiddenError])
def test_the_servers_own_trouble_is_not_bad_input(error):
    assert not issubclass(error, mitooshi.InputError)


def test_a_notebook_shows_a_users_text_as_text(tmp_path):
    (path := tmp_path / "cases.csv").write_bytes(growing_cases("<b>City</b>"))
    assert "&lt;b&gt;City" in mitooshi.run("rt", files=path)._repr_html_()


def test_results_are_cached_through_flask_caching(fresh, monkeypatch):
    stored, store = [], Cache.set
    monkeypatch.setattr(Cache, "set", lambda *given: stored.append(given[0]) or store(*given))
    assert fresh.result("omicron?rel_brn=1.11") == fresh.result("omicron?rel_brn=1.110")
    assert len(stored) == 1
    assert stored[0] in fresh.http.application.extensions["cache"]
    with Flask("theirs").app_context():
        assert mitooshi.run("omicron?rel_brn=1.11").answer


def test_the_analysts_guide_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    guide = (ROOT / "docs/guides/analyst.md").read_text(encoding="utf-8")
    exec("\n".join(re.findall(r"```python\n(.*?)```", guide, flags=re.DOTALL)), names := {})
    assert names["rt"].summary["lower"] > 1
    assert names["rt"].answer in guide
    assert (tmp_path / "forecast.csv").exists()
