"""Choosing a region and a day, shown on `rt` with the ministry's file."""

import pandas as pd
import pytest

from mitooshi.datasets.regions import PREFECTURES

from tests.entry_points import by_id, column, text_of
from tests.support import reference_file

RATIO = "rt?method=ratio&si_mean=5&as_of=2021-08-30"


@pytest.fixture(scope="module")
def ministry():
    path = reference_file("official/newly_confirmed_cases_daily.csv")
    return pd.read_csv(path, index_col=0, parse_dates=True)[:"2021-08-30"]


def by_hand(cases):
    return (cases.iloc[-7:].sum() / cases.iloc[-14:-7].sum()) ** (5 / 7)


def test_every_prefecture_gets_its_own_counts(official, ministry):
    for name in PREFECTURES:
        result = official.result(f"{RATIO}&region={name}")
        assert column(result, "rt", "rt")[-1] == pytest.approx(by_hand(ministry[name]))


@pytest.mark.parametrize(
    ("asked", "reported", "columns"),
    [
        *((spelling, ["Tokyo"], ["Tokyo"]) for spelling in ("tokyo", "東京", "東京都", "13")),
        ("Japan", ["Japan"], ["ALL"]),
        ("Kanto", ["Kanto"], ["Tokyo", "Kanagawa", "Saitama", "Chiba"]),
        ("大阪,26,osaka", ["Osaka", "Kyoto"], ["Osaka", "Kyoto"]),
        ("Kansai,Osaka", ["Kansai", "Osaka"], ["Osaka", "Kyoto", "Hyogo"]),
    ],
)
def test_spellings_groups_and_sums(official, ministry, asked, reported, columns):
    result = official.result(f"{RATIO}&region={asked}")
    assert result["parameters"]["region"] == reported
    assert column(result, "rt", "rt")[-1] == pytest.approx(by_hand(ministry[columns].sum(axis=1)))


def test_the_defaults_are_tokyo_and_the_last_day(official):
    result = official.result("rt")
    assert (result["parameters"]["region"], result["parameters"]["as_of"]) == (
        ["Tokyo"],
        "2023-05-08",
    )
    assert result["data"]["origin"] == "public"


@pytest.mark.parametrize("query", ["region=Atlantis", "as_of=2024-01-01", "as_of=2021-02-30"])
def test_a_region_or_day_that_the_data_lacks_is_refused(official, query):
    assert official.refusal(f"rt?{query}")["parameter"] == query.partition("=")[0]


@pytest.mark.parametrize("query", ["region=Tokyo", "dataset=public", "series=covid-19-daily"])
def test_the_sample_never_stands_in_for_real_data(bare, query):
    assert bare.refusal(f"rt?{query}")["error"]
    page, _ = bare.page(f"rt?{query}")
    assert by_id(page, "answer") is None
    assert "No result can be shown" in text_of(page)


def test_a_copied_link_pins_the_data_and_the_day(official):
    _, facts = official.page("rt")
    assert {"dataset=public", "region=Tokyo", "as_of=2023-05-08"} <= set(facts["pinned"].split("&"))
