import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mitooshi
from mitooshi.layouts.parts.outline_map import on_page
from mitooshi.models.sentinel.districts import level_by_share
from mitooshi.models.sentinel.seasons import usual_low
from mitooshi.settings import Settings

from tests.entry_points import EntryPoints, column
from tests.support import reference_file


@pytest.fixture(scope="module")
def tokyo(tmp_path_factory):
    return EntryPoints(Settings(tmp_path_factory.mktemp("home"), reference_file("tokyo-idsc")))


def weekly(rates, first="2024-10-06"):
    """Influenza at ten sites in each district. None is a week with no report."""
    rows = [
        (day, name, "influenza", None if rate is None else round(10 * rate), 10)
        for name, curve in rates.items()
        for day, rate in zip(
            pd.date_range(first, periods=len(curve), freq="7D"), curve, strict=True
        )
    ]
    return pd.DataFrame(rows, columns=["date", "region", "disease", "cases", "sites"])


def test_the_week_in_which_tokyo_declared_a_warning(tokyo):
    result = tokyo.result("districts?as_of=2025-11-09")
    summary = result["summary"]
    assert (summary["at_warning"], round(summary["rate"], 2), summary["level"]) == (
        12,
        29.03,
        "advisory",
    )
    assert len(result["tables"]["districts"]) == 31
    for answer in (result["answer"], tokyo.result("this-week?as_of=2025-11-09")["answer"]):
        assert "12 of 31 districts are at the warning level" in answer
    by_share = tokyo.result("districts?as_of=2025-11-09&rule=share")
    assert (by_share["summary"]["level"], by_share["summary"]["change"]) == (
        "warning",
        "new_warning",
    )
    assert "populations are not known" in by_share["answer"]


def test_an_empty_week_is_not_yet_in_and_lifts_nothing(tokyo):
    result = tokyo.result("districts?as_of=2025-11-23")
    assert "not yet in" in result["answer"]
    assert set(column(result, "districts", "change")) == {None}
    assert tokyo.result("districts")["summary"]["week"] == 46


def test_tokyos_ages_add_up_to_its_districts(tokyo):
    ages, districts = (tokyo.result(f"{name}?as_of=2025-11-09") for name in ("ages", "districts"))
    assert sum(column(ages, "ages", "cases")) == sum(column(districts, "districts", "cases"))
    assert sum(column(ages, "ages", "share")) == pytest.approx(1)


def test_changes_are_against_the_last_report():
    rates = {
        "Ash": [1, 5, 31],
        "Box": [1, 31, 12],
        "Cob": [31, None, 9],
        "Dew": [1, 2, 10],
        "Elm": [1, 31, None],
    }
    result = mitooshi.run("districts", files=weekly(rates))
    table = result.tables["districts"].astype(object).fillna("-")
    assert table.level.tolist() == ["warning", "warning", "none", "advisory", "-"]
    assert table.change.tolist() == ["new_warning", "-", "lifted", "new_advisory", "-"]
    assert "districts with no report: 1" in result.answer


def test_data_that_begins_in_mid_wave_does_not_rule_out_a_warning():
    result = mitooshi.run("districts", files=weekly({"Ash": [25, 20, 15], "Box": [9, 5, 2]}))
    assert "may still stand: 1" in result.answer
    assert result.summary["first_reached"] is None


def test_the_share_rule_uses_a_file_of_regions():
    counts = weekly({"Ash": [1, 2, 31], "Box": [1, 1, 1], "Cob": [2, 2, 1]})
    regions = pd.DataFrame(
        {
            "region": ["Ash", "Box", "Cob"],
            "population": [1000, 4000, 5000],
            "row": [1, 1, 2],
            "column": [1, 2, 1],
        }
    )
    assert mitooshi.run("districts", files=counts, rule="share").summary["level"] == "warning"
    result = mitooshi.run("districts", files=[counts, regions], rule="share")
    assert (result.summary["share_of"], result.summary["level"]) == ("population", "none")
    assert result.tables["districts"].tile_row.tolist() == [1, 1, 2]
    assert (
        mitooshi.run("districts", files=[counts, regions], rule="any").summary["level"] == "warning"
    )


def test_a_level_reached_sooner_than_last_season_and_each_seasons_peak():
    curve = np.ones(65)
    curve[[15, 16, 64]] = 35, 50, 40  # Week 36 of 2023 is the first.
    frame = weekly({"Ash": curve, "Box": curve}, first="2023-09-10")
    assert "3 weeks earlier than last season" in mitooshi.run("districts", files=frame).answer
    peaks = mitooshi.run("seasons", files=frame).tables["peaks"]
    assert peaks[["season", "peak_week", "peak_rate"]].to_numpy().tolist() == [
        ["2023/24", 52, 50],
        ["2024/25", 48, 40],
    ]


@given(st.integers(1, 52))
def test_a_season_starts_at_the_usual_low(low):
    weeks = np.tile(np.arange(1, 53), 2)
    assert usual_low(2 - np.cos(2 * np.pi * (weeks - low) / 52), weeks) == low


@given(st.lists(st.integers(0, 2), min_size=1, max_size=9), st.floats(0, 0.95))
def test_a_larger_share_never_gives_a_higher_level_than_any_one_district(codes, share):
    codes, weights = np.array(codes)[:, None], np.arange(1.0, len(codes) + 1)
    assert (
        codes.min()
        <= level_by_share(codes, weights, share)[0]
        <= level_by_share(codes, weights, 0)[0]
        == codes.max()
    )


def test_the_samples_districts_add_up_to_its_released_regions(bare):
    own = next(
        row
        for row in bare.result("this-week")["tables"]["diseases"]
        if "influenza" in row["series"]
    )
    assert sum(column(bare.result("districts"), "districts", "cases")) == own["cases"]


def test_every_regions_row_equals_its_own_page(bare):
    rows = bare.result("alerts")["tables"]["alerts"]
    for own in bare.result("this-week?region=Cedarhill")["tables"]["diseases"]:
        (row,) = (it for it in rows if (it["region"], it["series"]) == ("Cedarhill", own["series"]))
        assert all(
            row[name] == own[name]
            for name in ("rate", "level", "advisory_chance", "warning_chance")
        )


def geojson(path, places, key="保健所"):
    features = [
        {
            "properties": {key: name},
            "geometry": {"coordinates": [[[x, y], [x + 0.1, y], [x, y + 0.1]]]},
        }
        for name, (x, y) in places.items()
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def test_geojson_places_each_district_where_it_lies(tmp_path):
    places = {"Ash": (139, 36), "Box": (140, 36), "Cob": (139, 35), "Dew": (140, 35)}
    counts = weekly({name: [at, 2 * at, 5 - at] for at, name in enumerate(places, 1)})
    table = mitooshi.run(
        "districts", files=[counts, geojson(tmp_path / "a.geojson", places)]
    ).tables["districts"]
    assert table[["tile_row", "tile_column"]].to_numpy().tolist() == [
        [1, 1],
        [1, 2],
        [2, 1],
        [2, 2],
    ]
    with pytest.raises(mitooshi.InputError, match="have no names"):
        mitooshi.run("districts", files=[counts, geojson(tmp_path / "b.geojson", places, "code")])


def area(ring):
    x, y = ring.T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def test_geojson_keeps_each_districts_shape_in_few_points_and_names_any_that_it_lacks(tmp_path):
    turn = np.linspace(0, 2 * np.pi, 30_000)

    def disc(x, radius):
        return np.column_stack([x + radius * np.cos(turn), 35 + radius * np.sin(turn)]).tolist()

    shapes = [
        ("Ash", {"type": "Polygon", "coordinates": [disc(139, 0.2), disc(139, 0.1)]}),
        ("Box", {"type": "GeometryCollection", "geometries": [{"coordinates": [disc(139, 0.1)]}]}),
        ("Box", {"type": "MultiPolygon", "coordinates": [[disc(139.5, 0.05)]]}),
    ]
    features = [{"properties": {"name": name}, "geometry": shape} for name, shape in shapes]
    (path := tmp_path / "map.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    counts = weekly({"Ash": [1, 40], "Box": [2, 3], "Cob": [7, 5]})
    result = mitooshi.run("districts", files=[counts, path])
    rings = result.tables["outlines"].groupby(["region", "ring"])
    radii = {key: np.sqrt(area(ring[["x", "y"]].to_numpy()) / np.pi) for key, ring in rings}
    expected = {("Ash", 1): 0.2, ("Ash", 2): 0.1, ("Box", 1): 0.1, ("Box", 2): 0.05}
    assert radii == pytest.approx(expected, rel=0.01)
    assert len(result.tables["outlines"]) < 1000
    assert "no place on the map for 1 of these, such as Cob" in result.warnings[0]


def test_a_map_has_north_at_the_top_true_proportions_and_no_far_island():
    def square(x, y):
        return np.array([[x, y], [x + 0.2, y], [x + 0.2, y + 0.1], [x, y + 0.1]])

    placed = on_page(
        {
            "North": [square(10, 60)],
            "South": [square(10, 59.9), square(28, 100) / 2],
            "Isle": [square(12, 55)],
        }
    )
    [north], [south] = placed.pop("North"), placed.pop("South")
    assert not placed
    assert north[:, 1].max() == pytest.approx(south[:, 1].min())
    width, height = np.ptp(north, axis=0)
    assert width == pytest.approx(height, rel=0.01)  # cos 60° is a half.


def test_a_summer_diseases_season_is_named_by_its_year():
    names = {
        series: mitooshi.run("seasons", series=series, dataset="sample").summary["season"]
        for series in ("sample-hand-foot-mouth", "sample-influenza")
    }
    assert names == {"sample-hand-foot-mouth": "2021", "sample-influenza": "2021/22"}
