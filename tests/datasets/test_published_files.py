"""The publishers' own files, against pandas and against the totals that their sources state."""

import json
from functools import cache

import numpy as np
import pandas as pd
import pytest

from mitooshi.datasets.catalogue import catalogue
from mitooshi.datasets.library import Library
from mitooshi.datasets.measures import measures_of
from mitooshi.datasets.regions import PREFECTURES
from mitooshi.errors import MissingDataError
from mitooshi.settings import Settings

from tests.datasets.files import cause, noted, read, refusal, same
from tests.support import reference_file


@cache
def published(name):
    """Under a name that gives nothing away."""
    return read(reference_file(name).read_bytes(), "file")


def frame(name, **options):
    return pd.read_csv(reference_file(name), **options)


def on(records, day, measure, *regions, **parts):
    return records.curve(measure, regions, **parts)[records.dates == np.datetime64(day)].item()


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return Library(Settings(tmp_path_factory.mktemp("home"), reference_file("official")))


def own_files(tmp_path, *names):
    return Library(Settings(tmp_path), [reference_file(name) for name in names])


def test_every_public_file_is_read_as_the_catalogue_says(library):
    inventory = library.inventory()
    held = {holding.name: holding for holding in inventory.holdings}
    for file in catalogue():
        description = held[file.name].description
        assert (
            held[file.name].passed_over if file.kind is None else description.kinds == (file.kind,)
        )
        assert file.kind is None or description.source.publisher == file.publisher
    assert (inventory.lacking, inventory.absent_files) == (("regions", "notifiable", "events"), ())


def test_wide_cases(library):
    expected = frame("official/newly_confirmed_cases_daily.csv", index_col=0)
    cases = library.cases()
    assert cases.regions == ("Japan", *PREFECTURES)
    same(cases.counts, expected.T)
    assert (cases.series, cases.origin, cases.notes) == ("covid-19-daily", "public", ())


def test_long_cases():
    name = "mhlw/long_layout_2021/newly_confirmed_cases_daily.csv"
    totals = frame(name).groupby("Prefecture")["Newly confirmed cases"].sum()
    same([published(name).curve("cases", [p]).sum() for p in PREFECTURES], totals[[*PREFECTURES]])


def test_nhk_adds_up_to_its_own_running_totals():
    name = "nhk/nhk_news_covid19_prefectures_daily_data.csv"
    totals = frame(name).groupby("都道府県コード")["各地の感染者数_累計"].last()
    same([published(name).curve("cases", [p]).sum() for p in PREFECTURES], totals)
    assert published(name).curve("cases", ["Japan"]).sum() == totals.sum()


def test_toyo_keizai_gives_back_its_published_rt():
    name = "toyokeizai/as_of_2021-01/prefectures.csv"
    cases = published(name).curve("cases", ["Tokyo"])
    rt = frame(name).query("prefectureNameE == 'Tokyo'").effectiveReproductionNumber.iloc[-1]
    assert (cases[-7:].sum() / cases[-14:-7].sum()) ** (5 / 7) == pytest.approx(
        float(rt), abs=0.005
    )
    assert "hospitalised" not in published(name).measures


@pytest.mark.parametrize(
    "name",
    ["severe_cases_daily", "number_of_deaths_daily", "deaths_cumulative_daily",
     "as_of_2023-02/severe_cases_daily", "requiring_inpatient_care_etc_daily"],
)  # fmt: skip
@pytest.mark.parametrize("new_name", ["x.csv", "newly_confirmed_cases_daily.csv"])
def test_renamed_files_are_never_new_cases(name, new_name):
    resaved = reference_file(f"mhlw/{name}.csv").read_bytes() + b"\n"
    assert cause(refusal(resaved, new_name)) in ("subject", "active_cases")


def test_cut_to_other_dates_the_ministrys_files_are_still_told_apart():
    cases, severe, deaths = (
        frame(f"mhlw/{name}_daily.csv").iloc[400:600].to_csv(index=False)
        for name in ("newly_confirmed_cases", "severe_cases", "number_of_deaths")
    )
    assert read(cases, "cases.csv").measures == ("cases",)
    assert read(deaths, "deaths.csv").measures == ("deaths",)
    assert cause(refusal(severe, "cases.csv")) == cause(refusal(deaths, "x.csv")) == "subject"


def test_renamed_cases_are_still_cases():
    assert published("mhlw/as_of_2023-02/newly_confirmed_cases_daily.csv").measures == ("cases",)


def test_cumulative_deaths_lose_their_partial_last_row(tmp_path):
    deaths = own_files(tmp_path, "mhlw/deaths_cumulative_daily.csv").find(["deaths"])[0]
    assert np.nansum(deaths.curve("deaths", ["Japan"])) == 74_688 - 620
    assert {"partial", "cumulative", "negative"} <= noted(deaths)


def test_each_census_keeps_its_definition_of_severe(library):
    sources = library.find(["severe"], regions=["Tokyo"])
    severe = {held.severe_definition: on(held, "2021-08-25", "severe", "Tokyo") for held in sources}
    assert severe == {"tokyo": 277, "prefectural": 277, "national": 1142}
    assert on(sources[0], "2021-08-25", "hospitalised") == 4154


def test_shifted_columns_of_the_bed_survey_are_left_out(library):
    (survey,) = library.find(["beds"], regions=["Saitama"])
    assert str(survey.dates[-1]) == "2021-12-15"
    assert np.isnan(on(survey, "2021-08-25", "hospitalised", "Saitama"))
    assert np.isnan(on(survey, "2021-08-25", "home", "Tokyo"))
    assert on(survey, "2021-08-25", "beds", "Tokyo") == 5967


def test_weekly_ages_keep_hidden_counts_apart(library):
    ages = library.cases_by_age()
    where = (ages, "2020-09-08", "cases")
    assert on(*where, "Japan", age="20-29") == 366 + 384
    assert np.isnan(on(*where, "Hokkaido", age="30-39"))
    assert on(*where, "Hokkaido", age="30-39", suppressed=2.5) == 7.5
    assert np.isnan(ages.curve("cases", ["Aomori"], suppressed=2.5)).all()
    assert (len(ages.dates), len(ages.by_age("cases"))) == (107, 10)


def test_later_weekly_layout():
    name = "mhlw/as_of_2023-01/newly_confirmed_cases_detail_weekly.csv"
    expected = frame(name, skiprows=1).iloc[:, -10:].sum(axis=1)
    same(published(name).curve("cases_of_known_age", ["Okinawa"]), expected)


def test_onsets(library):
    expected = frame("official/positive_developed.csv", header=None)[1]
    same(library.cases(dated_by="onset").total(["Tokyo"]), expected)


@pytest.mark.parametrize(
    ("name", "measure", "column"),
    [("summary", "cases", "陽性人数"), ("onset", "onsets", "人数")],
)
def test_osaka(name, measure, column):
    expected = frame(f"osaka/{name}.csv", encoding="cp932")[column]
    same(published(f"osaka/{name}.csv").curve(measure), expected)


def test_osaka_line_list_and_beds(tmp_path):
    assert published("osaka/patients.csv").curve("cases").sum() == 15_421
    library = own_files(tmp_path, "osaka/severe-bed-usage.csv", "osaka/mild-moderate-bed-usage.csv")
    (beds,) = library.find(measures_of("census"))
    assert beds.curve("severe").max() == 372
    same(beds.curve("hospitalised"), beds.curve("severe") + beds.curve("mild"))


def test_doses(library):
    vrs, kayano = library.find(["dose_1"], regions=["Japan"])
    assert (
        vrs.curve("dose_1", ["Japan"])[vrs.dates <= np.datetime64("2021-08-29")].sum() == 67_401_510
    )
    assert kayano.curve("dose_1").sum() == 101_234_818


def test_vrs_ndjson():
    name = "vaccination/vrs_prefecture_asof_2021-07-15.ndjson"
    rows = pd.read_json(reference_file(name), lines=True)
    expected = rows.query("prefecture == 13 and age == '65-' and status == 2")["count"].sum()
    assert published(name).curve("dose_2", ["Tokyo"], age="65+").sum() == expected


def test_israel_gives_the_known_effectiveness(library):
    israel = library.find(["unvaccinated_cases"])[0]
    days = (israel.dates >= np.datetime64("2021-02-15")) & (
        israel.dates <= np.datetime64("2021-03-15")
    )
    cases, people = (
        [
            israel.curve(f"{group}_{what}", stratum="60+")[days]
            for group in ("unvaccinated", "two_dose")
        ]
        for what in ("cases", "population")
    )
    effectiveness = 1 - cases[1].sum() / (cases[0] * people[1] / people[0]).sum()
    assert effectiveness == pytest.approx(0.9368, abs=0.00005)


def test_japans_cases_by_status_are_joined_to_their_coverage(library):
    japan = library.find(["unvaccinated_cases"], series="japan")[0]
    assert japan.step_days == 7
    assert np.isfinite(japan.curve("two_dose_cases") * japan.curve("two_dose_coverage")).sum() == 25
    assert np.isnan(on(japan, "2021-10-31", "two_dose_cases"))


def test_cdc_gives_its_own_rate_ratio(tmp_path):
    name = "breakthrough/cdc_rates_by_vaccination_status.csv"
    cdc = own_files(tmp_path, name).find(["unvaccinated_cases"], series="cdc")[0]
    rates = [
        cdc.curve(f"{group}_cases") / cdc.curve(f"{group}_population")
        for group in ("unvaccinated", "two_dose")
    ]
    rows = frame(name).query(
        "outcome == 'case' and `Age group` == 'all_ages_adj' and `Vaccine product` == 'all_types'"
    )
    assert rates[0] / rates[1] == pytest.approx(rows["Crude IRR"].to_numpy())
    assert str(cdc.dates[0]) == "2021-04-10"


def test_screening(library):
    delta = library.find(["positive"])[0]
    same(delta.curve("positive")[:7], [1, 2, 8, 3, 15, 32, 127])
    same(delta.curve("tested")[:7], [121, 103, 139, 372, 309, 1002, 1516])
    name = "variants/tokyo_variant_N501Y.json"
    weeks = json.loads(reference_file(name).read_text())["datasets"]
    same(published(name).curve("positive"), [w["data"]["variant_positive_count"] for w in weeks])


def test_mobility_joins_across_years(library):
    years = [frame(f"official/{year}_JP_Region_Mobility_Report.csv") for year in (2020, 2021)]
    tokyo = pd.concat(years).query("sub_region_1 == 'Tokyo'")
    same(library.find(["mobility"])[0].curve("mobility"), tokyo.filter(like="retail").squeeze())


def test_the_weather_agencys_download_equals_its_conversion(library, tmp_path):
    years = [f"weather/jma_tokyo_{year}1020-{year + 1}1019.csv" for year in (2019, 2020, 2021)]
    raw = own_files(tmp_path, *years).find(["temperature"])[0]
    converted = library.find(["temperature"])[0]
    same(
        raw.curve("temperature")[np.isin(raw.dates, converted.dates)],
        converted.curve("temperature"),
    )
    with pytest.raises(MissingDataError):
        library.find(["mobility"], regions=["Atlantis"])[0]


def test_population(library):
    people = library.find(["population"])[0]
    assert people.curve("population", PREFECTURES) == 126_146_099
    ages = people.by_age("population", ["Japan"])
    assert (ages["unknown"], sum(ages.values())) == (2_931_838, 126_146_099)


def ministry_cut(name, first_day, days):
    header, *rows = reference_file(f"official/{name}_daily.csv").read_text("utf-8-sig").splitlines()
    start = next(at for at, row in enumerate(rows) if row.startswith(f"{first_day},"))
    return "\n".join([header, *rows[start : start + days]])


@pytest.mark.parametrize(
    ("first_day", "days"), [("2020/6/1", 400), ("2021/3/8", 1), ("2021/9/1", 90), ("2023/1/1", 30)]
)
def test_a_cut_of_deaths_or_cases_under_the_others_name_raises_a_question(first_day, days):
    cases = ministry_cut("newly_confirmed_cases", first_day, days)
    deaths = ministry_cut("number_of_deaths", first_day, days)
    assert cause(refusal(deaths, "cases.csv")) == cause(refusal(cases, "deaths.csv")) == "subject"
    assert read(cases, "cases.csv").measures == ("cases",)
    assert read(deaths, "deaths.csv").measures == ("deaths",)
    assert read(deaths, "cases.csv", kind="deaths").measures == ("deaths",)


def test_between_waves_the_reading_says_that_it_trusted_the_name():
    deaths = ministry_cut("number_of_deaths", "2021/10/10", 14)
    assert "from_name" in noted(read(deaths, "cases.csv"))
