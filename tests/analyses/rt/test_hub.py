"""`mitooshi hub`."""

import copy
import io
import json

import numpy as np
import pandas as pd
import pytest

from tests.analyses.rt.files import series
from tests.support import reference_file

SATURDAYS = [str(day.date()) for day in pd.date_range("2024-01-06", periods=12, freq="7D")]
TASK = {
    "task_ids": {
        "origin_date": {"optional": SATURDAYS},
        "target": {"required": ["cases"]},
        "horizon": {"required": [1], "optional": [2]},
        "location": {"optional": ["01", "02"]},
        "age_group": {"required": ["all"]},
    },
    "output_type": {
        "quantile": {
            "output_type_id": {"required": [0.25, 0.5, 0.75]},
            "value": {"type": "integer", "minimum": 0},
        }
    },
}


@pytest.fixture
def submit(bare, tmp_path):
    def run(*more, names=("North", "South"), places="location,name\n01,north\n02,South\n", **ids):
        task = copy.deepcopy(TASK)
        task["task_ids"] |= ids
        (tmp_path / "tasks.json").write_text(json.dumps({"rounds": [{"model_tasks": [task]}]}))
        (tmp_path / "places.csv").write_text(places)
        counts = (series([100 * k] * 20, 7, last="2024-01-13") for k in (1, 10))
        frames = (frame.assign(region=name) for frame, name in zip(counts, names, strict=True))
        pd.concat(frames).to_csv(tmp_path / "counts.csv", index=False)
        files = (tmp_path / name for name in ("tasks.json", "places.csv"))
        return bare.command("hub", *files, "--file", tmp_path / "counts.csv", *more)

    return run


def test_it_writes_the_hubs_columns_and_no_other(submit):
    rows = pd.read_csv(io.StringIO(submit().stdout), dtype={"location": str})
    assert list(rows) == [*TASK["task_ids"], "output_type", "output_type_id", "value"]
    assert len(rows) == 2 * 2 * 3
    assert set(rows.origin_date) == {"2024-01-13"}
    assert rows.value.dtype == np.int64
    medians = rows.query("output_type_id == 0.5 and horizon == 1").set_index("location").value
    assert medians.to_dict() == pytest.approx({"01": 100, "02": 1000}, rel=0.1)


@pytest.mark.parametrize(
    ("more", "changes", "cause"),
    [
        ((), {"names": ("North", "West")}, "no location for these regions: West"),
        (("as_of=2023-12-30",), {}, "no round on that day"),
        (("--target", "deaths"), {}, "by horizon are: cases"),
        ((), {"horizon": {"required": [1, 5]}}, "requires the horizons 1, 5"),
        ((), {"age_group": {"optional": ["0-4", "5+"]}}, "“age_group”"),
        ((), {"location": {"required": ["01", "02", "03"]}}, "no forecast: 03"),
        ((), {"horizon": 4}, "is not a hub’s tasks.json"),
        ((), {"places": "code,name\n01,North\n"}, "“location”"),
        ((), {"places": "location,a,b\n01,North,South\n"}, "More than one region"),
    ],
)
def test_what_a_hub_would_reject_is_refused(submit, more, changes, cause):
    refused = submit(*more, **changes)
    assert (refused.exit_code, refused.stdout) == (2, "")
    assert cause in refused.stderr


def test_a_region_that_is_skipped_is_named(submit):
    done = submit("--skip-unknown", names=("North", "West"))
    assert ",02," not in done.stdout
    assert "Left out, with no forecast or no location at the hub: West" in done.stderr


def test_flusight_gets_the_forecast_of_each_state_under_its_own_dates(bare, tmp_path):
    editions = pd.read_csv(reference_file("flusight/editions.csv.gz"))
    counts = editions.query("reference_date == '2024-01-06'").drop(columns="reference_date")
    counts.to_csv(tmp_path / "admissions.csv", index=False)
    own = ("--file", tmp_path / "admissions.csv", "--read", "shape=wide")
    files = (reference_file(f"flusight/{name}") for name in ("tasks.json", "locations.csv"))
    rows = pd.read_csv(io.StringIO(bare.command("hub", *files, *own).stdout), dtype=str)
    assert len(rows) == 52 * 4 * 23
    assert set(zip(rows.reference_date, rows.target, strict=True)) == {
        ("2024-01-06", "wk inc flu hosp")
    }
    ends = dict(zip(rows.horizon, rows.target_end_date, strict=True))
    assert ends == {"0": "2024-01-06", "1": "2024-01-13", "2": "2024-01-20", "3": "2024-01-27"}
    ours = bare.command("run", "forecast", "region=California", *own, "--format", "csv")
    expected = pd.read_csv(io.StringIO(ours.stdout)).value
    assert rows.query("location == '06'").value.astype(float).tolist() == pytest.approx(expected)
