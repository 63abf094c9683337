"""`rt`, `regions` and `week-ratio`."""

import json

import numpy as np
import pytest

from mitooshi.datasets.regions import PREFECTURES

from tests.analyses.rt.files import curve, series, upload
from tests.entry_points import by_id, column, components, text_of
from tests.support import reference_file


def test_the_default_finds_the_samples_true_rt(bare):
    result = bare.result("rt")
    settled = curve(result, "provisional") == 0
    truth = curve(result, "true_rt", "truth")[settled]
    rt, lower, upper = (curve(result, name)[settled] for name in ("rt", "lower", "upper"))
    assert result["parameters"]["method"] == "renewal"
    assert (rt - truth).abs().median() < 0.04
    assert truth.between(lower, upper)[rt.notna()].mean() > 0.85
    assert (result["summary"]["date"], (~settled).sum()) == ("2021-10-17", 14)


@pytest.mark.parametrize("method", ["renewal", "infectiousness", "cori", "ratio"])
def test_a_longer_serial_interval_takes_rt_further_from_1(bare, method):
    def rt(setting):
        return bare.result(f"rt?method={method}&as_of=2021-01-10&{setting}")["summary"]["rt"]

    assert 1 < rt("pathogen=omicron") < rt("") < rt("si_mean=8")


def test_smoothing_and_the_window_steady_the_curve_and_delays_date_it(bare):
    def roughness(setting):
        return curve(bare.result(f"rt?region=Dunmere&{setting}")).diff().abs().mean()

    def peak(setting):
        return curve(bare.result(f"rt?{setting}"), "infections", "infections")[:"2021-03"].idxmax()

    assert roughness("smoothing=2") > roughness("") > roughness("smoothing=64")
    assert roughness("method=cori&window=2") > roughness("method=cori")
    assert max(peak("incubation_mean=12"), peak("report_delay=10")) < peak("")
    assert bare.refusal("rt?smoothing=3")["parameter"] == "smoothing"


def test_incubation_far_longer_than_the_serial_interval_still_gives_an_answer(bare):
    assert bare.result("rt?method=infectiousness&si_mean=1.5&incubation_mean=30")["answer"]


def test_the_pathogen_follows_the_series_and_an_unknown_disease_is_warned_of(bare):
    frame = series(np.full(60, 100))
    named, unnamed = (
        bare.result(f"rt?dataset={upload(bare, own)}")
        for own in (frame.assign(series="influenza"), frame)
    )
    assert (named["parameters"]["pathogen"], named["parameters"]["si_mean"]) == ("influenza", 3.6)
    assert "Influenza" in named["answer"]
    assert ["choose its pathogen" in str(r["warnings"]) for r in (named, unnamed)] == [False, True]


@pytest.mark.parametrize(("preset", "rt"), [("june", 1.16), ("august", 1.07)])
def test_with_no_data_a_preset_shows_the_published_value_and_offers_the_download(bare, preset, rt):
    result, (page, _) = bare.result(f"rt?preset={preset}"), bare.page(f"rt?preset={preset}")
    assert (result["data"]["origin"], result["summary"]["rt"]) == ("published", rt)
    assert "ours" not in result["tables"]["published"][0]
    assert "data" in [part["props"].get("href") for part in components(by_id(page, "blocks"))]
    for more in ("dataset=public", "region=Osaka", "as_of=2021-06-01"):
        assert bare.refusal(f"rt?preset={preset}&{more}")["error"]


@pytest.mark.parametrize(
    ("link", "expected"),
    [
        ("preset=june", [1.19, None, 0.98, 1.06, 0.76, 0.85]),
        ("preset=june&smoothing=2", [1.19, None, 0.90, 1.10, 0.98, 0.87]),
        ("preset=august", [0.84]),
    ],
)
def test_with_data_a_preset_sets_ours_beside_the_published(official, link, expected):
    result = official.result(f"rt?{link}")
    assert column(result, "published", "ours") == pytest.approx(expected, abs=0.03)
    assert ("2021-07-12" in column(result, "measures", "date")) == ("august" in link)


def test_an_early_edition_is_corrected_and_the_final_one_is_not(bare, official):
    path = reference_file("tokyo/converted/through_2021-06-23/tokyo_positive_by_onset.csv")

    def early(*more):
        arguments = ("rt", "method=infectiousness", *more, "--file", path, "--format", "json")
        return json.loads(bare.command("run", *arguments).stdout)

    final = official.result("rt?method=infectiousness&as_of=2021-06-23")
    assert (final["summary"]["start"], final["summary"]["date"]) == ("2021-06-10", "2021-06-16")
    assert final["summary"]["rt"] == pytest.approx(1.19, abs=0.01)
    assert final["tables"]["cases"][-1]["corrected"] == 381
    assert "revised data" in str(final["warnings"])
    assert early()["summary"]["rt"] == pytest.approx(1.17, abs=0.04)
    assert early("edition=2022-01-01")["summary"]["rt"] < early()["summary"]["rt"] - 0.1
    link = "rt?dated_by=onset&as_of=2021-06-23&edition=2021-06-01"
    assert official.refusal(link)["parameter"] == "edition"


def test_reports_stand_in_for_onsets_only_with_a_warning(official):
    result = official.result("rt?method=infectiousness&region=Osaka&as_of=2021-06-23")
    assert result["summary"]["dated_by"] == "report"
    assert "no onset dates" in str(result["warnings"])
    assert official.refusal("rt?dated_by=onset&region=Osaka")["parameter"] == "region"


@pytest.mark.parametrize("method", ["renewal", "infectiousness", "cori"])
def test_each_tile_opens_its_prefecture_on_the_same_figure(official, method):
    link = f"regions?as_of=2021-08-04&method={method}&si_mean=6"
    rows = {row["region"]: row for row in official.result(link)["tables"]["regions"]}
    tiles = [p["props"] for p in components(by_id(official.page(link)[0], "body-map"))]
    tiles = {t["title"].split()[0]: t for t in tiles if "href" in t}
    assert set(tiles) == set(PREFECTURES)
    for name in ("Tokyo", "Okinawa", "Tottori"):
        opened = official.result(tiles[name]["href"])
        assert opened["parameters"]["region"] == [name]
        assert opened["summary"]["rt"] == pytest.approx(rows[name]["rt"])
        assert f"{rows[name]['rt']:.2f}" in text_of(tiles[name]["children"])


def test_other_regions_get_the_table_alone(bare):
    page, _ = bare.page("regions")
    assert by_id(page, "body-map") is None
    assert "Fernisle" in text_of(by_id(page, "body-table"))


def test_tokyos_week_ratio_on_29_june_2021(official):
    result = official.result("week-ratio?as_of=2021-06-29&preset=june")
    assert result["tables"]["ratio"][-1]["ratio"] == pytest.approx(476 / 436)
    rows = [row for row in result["tables"]["projection"] if row["date"] == "2021-07-13"]
    assert {row["ratio"]: row["cases"] for row in rows} == pytest.approx(
        {ratio: 476 * ratio**2 for ratio in (1.1, 1.2, 1.3)}
    )
    before, last = [row for row in result["tables"]["ages"] if row["age"] == "20-29"][-2:]
    assert last["ratio"] == pytest.approx(last["cases"] / before["cases"])
    assert len(result["data"]["sources"]) == 3


def test_public_ages_never_stand_beside_a_users_own_counts(official):
    frame = series(np.full(60, 100), last="2021-06-29").assign(region="Tokyo")
    assert "ages" not in official.result(f"week-ratio?dataset={upload(official, frame)}")["tables"]
