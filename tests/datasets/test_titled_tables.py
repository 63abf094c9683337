"""Invented tables whose week or day is in the title, and years by weeks."""

import re
from datetime import date
from io import BytesIO

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mitooshi
from mitooshi.datasets.combining.merging import merge_files
from mitooshi.datasets.library import Library
from mitooshi.datasets.library.description import describe
from mitooshi.datasets.parsing.formats.official import official_layout
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.parsing.reader import read_content
from mitooshi.datasets.parsing.reading.grid import delimited_grid
from mitooshi.datasets.parsing.reading.sheet import Sheet
from mitooshi.errors import MissingDataError
from mitooshi.settings import Settings

from tests.datasets.files import cause, lines, noted, read, refusal, same, workbook
from tests.datasets.weekly import week_text

HEADER = ["", "インフルエンザ", "RSウイルス感染症", "インフルエンザ/COVID-19定点", "小児科定点"]
DISTRICTS = [["あおば", 20, 7, 5, 3], ["みどり", 38, 11, 8, 5], ["さくら", 15, 3, 4, 2]]
TOTAL = ["合計", 73, 21, 17, 10]
NOTIFIED = """報告数・累積報告数、疾病・都道府県別,,,,
2024年10週(03月04日～03月10日),2024年03月13日作成,,,
,百日咳,,麻しん,
,報告,累積,報告,累積
総数,12,80,1,3
北海道,5,30,0,1
青森県,3,20,1,1
岩手県,4,30,-,1
"""
SURVEY = """,,病床の調査（3月6日0時時点）,令和6年3月8日公表
都道府県名,入院者数,確保病床数,うち重症者数
01 北海道,120,500,4
02 青森県,30,150,1
03 岩手県,25,140,0
"""
YEARS = "インフルエンザ,,,,\n,週,,,\n,1,2,3,4\n23年,3.1,4.2,5.5,6.1\n24年,7.0,8.4,9.9,11.2\n"


@pytest.fixture(autouse=True)
def today(monkeypatch):
    monkeypatch.setenv("MITOOSHI_TODAY", "2026-12-24")


def block(rows=(*DISTRICTS, TOTAL), week=10, sex="男女合計", header=HEADER, place="東京都"):
    title = [["定点報告疾患 週報告分"], [place], ["集計期間開始週", f"2024年{week}週"]]
    return lines(
        *title, ["集計期間終了週", f"2024年{week}週"], ["性別", sex], [], header, *rows, []
    )


def library(folder, *texts, names=(), **options):
    paths = [folder / name for name in names or (f"{at}.csv" for at in range(len(texts)))]
    for path, text in zip(paths, texts, strict=True):
        path.write_bytes(text.encode("cp932"))
    if options:
        return Library(Settings(home=folder / "home"), paths, ReadOptions().updated(options))
    return Library(Settings(home=folder / "home", data=folder))


def figures(content, measure="sentinel_cases", series="influenza"):
    table = read(content).table
    return {
        key.region if key.age == "all" else key.age: value
        for key, value in zip(table.keys, table.values[:, 0].tolist(), strict=True)
        if (key.measure, key.series) == (measure, series)
    }


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.integers(0, 2**32 - 1),
    st.sampled_from([["both"], ["男性", "女性"], ["男性", "女性", "both"], ["both", "女", "男"]]),
    st.sampled_from([None, "合計", "総数", "県計", "全県", "福岡県", "管内"]),
    st.lists(st.booleans(), min_size=5, max_size=5),
)
def test_one_week_in_many_layouts_gives_the_true_counts(seed, sexes, total, traits):
    total_first, with_subtotal, with_last_week, coded, in_a_workbook = traits
    rng = np.random.default_rng(seed)
    names, sites = ["福岡", "粕屋", "宗像", "糸島"], rng.integers(1, 9, (4, 2))
    men, women = rng.integers(1, 60, (2, 4, 2))
    order, rows = [0, *(1 + rng.permutation(4))], []
    for sex in sexes:
        counts = {"both": men + women, "男": men, "女": women}[sex.removesuffix("性")]
        body = [
            [name, *row] for name, row in zip(names, np.c_[counts, sites].tolist(), strict=True)
        ]
        whole = [[total, *np.c_[counts, sites].sum(axis=0).tolist()]] if total else []
        body[2:2] = [["北部計", *np.c_[counts, sites][:2].sum(axis=0).tolist()]] * with_subtotal
        body = [*whole, *body] if total_first else [*body, *whole]
        body += [["前週", 999, 999, 9, 9]] * with_last_week
        table = [[row[at] for at in order] for row in (["保健所", *HEADER[1:]], *body)]
        table = [[at or "番号", *row] for at, row in enumerate(table)] if coded else table
        rows += [[f"福岡県 令和6年第10週 {sex.replace('both', '男女合計')}"], *table, [""]]
    content = workbook(memo=[["メモ"]], week=rows) if in_a_workbook else lines(*rows)
    for column, series in enumerate(("influenza", "rsv")):
        for measure, true in ("sentinel_cases", men + women), ("sentinel_sites", sites):
            parts = dict(zip(names, true[:, column].tolist(), strict=True))
            assert figures(content, measure, series) == {"Fukuoka": true[:, column].sum(), **parts}
    assert read(content).dates.tolist() == [date(2024, 3, 10)]


def test_diseases_may_run_down_and_have_several_columns():
    turned = lines(["2024年第10週"], *zip(["疾病", *HEADER[1:]], *DISTRICTS, TOTAL, strict=True))
    assert figures(turned) == {"Total": 73, "あおば": 20, "みどり": 38, "さくら": 15}
    assert figures(turned, "sentinel_sites", "rsv")["Total"] == 10
    paired = "2024年第10週\n,インフルエンザ,\n,報告数,定点当たり\n"
    paired += "あおば,20,4.0\nみどり,38,4.75\n計,58,4.46\n"
    assert figures(paired, "sentinel_rate") == {"Total": 4.46, "あおば": 4, "みどり": 4.75}


@pytest.mark.parametrize("total_sites", [17, 51, ""])
def test_sites_on_each_ages_row_are_not_added(total_sites):
    rows = [["0～4歳", 9, 17], ["5～14歳", 30, 17], ["15歳以上", 4, 17], ["合計", 43, total_sites]]
    text = block(rows, header=["", "インフルエンザ", "定点数"])
    assert figures(text) == {"Tokyo": 43, "0-4": 9, "5-14": 30, "15+": 4}
    assert figures(text, "sentinel_sites") == {"Tokyo": 17}


def test_a_band_with_no_start_follows_the_one_before():
    labels = ["～5ヶ月", "～11ヶ月", "1歳", "～9歳", "～14歳", "15歳～", "不明"]
    rows = [*([label, 1] for label in labels), ["定点数", 5]]
    found = figures(block(rows, header=["", "インフルエンザ"]))
    assert list(found) == ["Tokyo", "0-5m", "6-11m", "1", "2-9", "10-14", "15+", "unknown"]
    assert found["Tokyo"] == 7


def test_a_week_or_a_district_in_which_no_site_reported_is_missing(tmp_path):
    empty = [[row[0], 0, 0, 0, 0] for row in (*DISTRICTS, TOTAL)]
    closed = [empty[0], *DISTRICTS[1:], ["合計", 53, 14, 12, 7]]
    weeks = block(), block(empty, 11), block(closed, 12), block(empty, 13)
    counts = library(tmp_path, *weeks).cases()
    same(counts.counts[:2], [[73, np.nan, 53], [20, np.nan, np.nan]])
    assert counts.awaited == date(2024, 3, 31)
    with pytest.raises(MissingDataError):
        library(tmp_path, weeks[1], step="weekly").sentinel()


def test_an_empty_file_gives_way_and_a_later_download_wins_with_a_note(tmp_path):
    empty = block([[row[0], 0, 0, 0, 0] for row in (*DISTRICTS, TOTAL)])
    revised = block().replace("あおば,20", "あおば,22").replace("合計,73", "合計,75")
    names = ["a.csv", "a (2).csv", "a (1).csv", "a (3).csv"]
    counts = library(tmp_path, block(), revised, block(), empty, names=names).cases()
    assert (counts.counts[0, 0], counts.sites[0, 0], noted(counts)) == (75, 17, {"weeks_differ"})


def test_two_prefectures_districts_of_one_name_stay_apart(tmp_path):
    counts = library(tmp_path, block(), block(place="大阪府")).cases()
    assert counts.tree.parents["あおば (Osaka)"] == "Osaka"
    assert counts.total(["Osaka", "あおば (Osaka)", "あおば (Tokyo)"]) == 73 + 20


@pytest.mark.parametrize(
    ("old", "new", "why"),
    [
        ("終了週,2024年10週", "終了週,2024年12週", "titled.several_weeks"),
        ("2024年10週", "2024年53週", "sentinel.week"),
        ("2024年10週", "2027年10週", "titled.future"),
        ("男女合計", "女性", "sentinel.partial"),
        ("あおば,20", "あおば,多数", "titled.number"),
        ("あおば,20", "あおば,2.5", "titled.number"),
        ("あおば,20", ",20", "titled.unlabelled"),
        ("あおば,20", "あおば,21", "titled.excess"),
        ("あおば", "みどり", "sentinel.repeated"),
    ],
)
def test_a_doubtful_week_is_refused(old, new, why):
    assert cause(refusal(block().replace(old, new))) == why


def test_a_first_column_of_figures_is_not_taken_for_districts():
    text = block([row[::-1] for row in (*DISTRICTS, TOTAL)], header=HEADER[::-1])
    assert cause(refusal(text)) == "titled.unlabelled"


def test_remarks_and_other_columns_are_listed_as_unused():
    rows = [[row[0], 1.5, *row[1:], "確認済"] for row in (*DISTRICTS, TOTAL)]
    text = block(rows, header=["", "面積", *HEADER[1:], "備考"])
    assert figures(text) == figures(block())
    assert read(text).notes[0].values["names"] == ["面積", "備考"]
    remarked = NOTIFIED.replace("累積\n", "累積,備考\n").replace("0,1\n", "0,1,再掲\n")
    assert figures(remarked, "notifiable_cases", "measles")["Japan"] == 1


def test_counts_with_no_sites_get_no_rates():
    records = read(block([row[:3] for row in (*DISTRICTS, TOTAL)], header=HEADER[:3]))
    assert (records.measures, noted(records)) == (("cases",), {"no_sites"})


def test_a_table_with_its_own_dates_is_not_one_weeks():
    text = "2024年第10週まで\ndate,インフルエンザ\n2024-02-25,4\n2024-03-03,5\n2024-03-10,6\n"
    assert official_layout(Sheet(delimited_grid(text), "", ReadOptions())) is None


def test_a_description_counts_a_lone_case_once_and_names_its_diseases():
    rare = block([["あおば", 1, 0, 5, 3], ["みどり", 0, 0, 8, 5], ["合計", 1, 0, 13, 8]])
    both = merge_files([read_content(text.encode(), "a.csv") for text in (rare, NOTIFIED)])
    described = describe(both)
    assert (described.previews[0].regions, described.previews[0].total) == (("Tokyo",), 1)
    assert "Influenza, Pertussis" in described.notes[-1].text("en")


def test_the_notifiable_table(fresh):
    added = fresh.upload(NOTIFIED.encode("cp932")).json
    assert (added["start"], added["kinds"]) == ("2024-03-10", ["notifiable"])
    held = fresh.runner.library.notifiable([added["id"]])
    assert {name: it.total(["Japan"])[0] for name, it in held.items()} == {
        "pertussis": 12,
        "measles": 1,
    }
    same(held["measles"].year_to_date[:, 0], [3, 1, 1, 1])
    with pytest.raises(MissingDataError):
        fresh.runner.library.sentinel([added["id"]])


def test_a_notifiable_disease_gets_no_rt_without_a_serial_interval(fresh):
    texts = [NOTIFIED.replace("10週", f"{week}週").encode() for week in range(1, 15)]
    form = {"file": [(BytesIO(text), f"{at}.csv") for at, text in enumerate(texts)]}
    link = f"rt?series=百日咳&dataset={fresh.http.post('/api/v1/datasets', data=form).json['id']}"
    assert fresh.result(link)["summary"]["rt"] is None
    assert fresh.result(f"{link}&si_mean=7")["summary"]["rt"] == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize(("usual", "last"), [(1, [1, 0]), (30, [30, 30])])
def test_a_list_of_zeros_is_believed_only_where_weeks_are_quiet(tmp_path, usual, last):
    weeks = [
        f"全数報告\n鳥取県\n2024年{week}週\n疾病名,報告数\n結核,{count}\n麻しん,0\n"
        for week, count in enumerate([usual, usual, 0], start=1)
    ]
    same(library(tmp_path, *weeks).notifiable()["tuberculosis"].counts[0, -2:], last)


def test_the_joined_weeks_are_kept_for_other_processes(tmp_path, monkeypatch):
    texts = [week_text(2024, week, インフルエンザ=week) for week in range(1, 53)]
    first = library(tmp_path, *texts).cases()

    def again():
        return Library(Settings(home=tmp_path / "home", data=tmp_path)).cases()

    with monkeypatch.context() as patched:
        patched.setattr("mitooshi.datasets.storage.file_cache.read_file", None)
        same(again().counts, first.counts)
        assert again().sources == first.sources
    (tmp_path / "51.csv").write_bytes(week_text(2024, 52, インフルエンザ=7).encode("cp932"))
    assert again().counts[1, -1] == 7
    kept = tmp_path / "home" / "cache" / "weekly" / "sentinel.npz"
    kept.write_bytes(kept.read_bytes()[:500])
    assert again().counts[1, -1] == 7


def test_one_days_bed_survey():
    records = read(SURVEY)
    assert (records.dates.tolist(), len(records.regions)) == ([date(2024, 3, 6)], 3)
    totals = {name: records.curve(name, records.regions)[0] for name in records.measures}
    assert totals == {"hospitalised": 175, "beds": 790, "severe": 5}
    turn_of_year = SURVEY.replace("3月6日", "12月27日").replace("3月8日", "1月5日")
    assert read(turn_of_year).dates.tolist() == [date(2023, 12, 27)]
    assert cause(refusal(SURVEY.replace("令和6年3月8日公表", ""))) == "titled.day"
    assert cause(refusal(SURVEY.replace("120", "多数"))) == "titled.number"


def test_surveys_of_several_days_make_one_census(fresh, tmp_path):
    days = {20: 90, 6: 120, 13: 100}
    texts = [
        SURVEY.replace("3月6日", f"3月{day}日")
        .replace("3月8日", f"3月{day + 2}日")
        .replace("120", str(n))
        for day, n in days.items()
    ]
    form = {"file": [(BytesIO(text.encode()), f"{at}.csv") for at, text in enumerate(texts)]}
    upload = fresh.http.post("/api/v1/datasets", data=form).json["id"]
    for found in (
        library(tmp_path, *texts).find(["hospitalised"]),
        library(tmp_path, *texts, encoding="cp932").find(["hospitalised"]),
        fresh.runner.library.find(["hospitalised"], [upload]),
    ):
        curve = found[0].curve("hospitalised", ["Hokkaido"])
        same(curve[~np.isnan(curve)], [120, 100, 90])


@pytest.mark.parametrize("turned", [False, True])
def test_rates_by_year_and_week_stay_as_printed(tmp_path, turned):
    title, _, *rows = (line.split(",") for line in YEARS.splitlines())
    text = lines(title, *zip(["週", *rows[0][1:]], *rows[1:], strict=True)) if turned else YEARS
    counts = library(tmp_path, text, sites=17).cases()
    rates = dict(zip(counts.dates.tolist(), counts.counts[0] / counts.sites[0], strict=True))
    assert (counts.series, np.isfinite(counts.counts).sum()) == ("influenza", 8)
    assert rates[date(2024, 1, 28)] == pytest.approx(11.2)
    assert {"short_years", "assumed_sites"} <= noted(counts)


def test_rates_with_no_sites_are_read_and_no_count_is_made_up(tmp_path):
    (file := tmp_path / "a.csv").write_text(YEARS)
    table = mitooshi.read(file).set_index("date")
    assert (table["rate"].count(), table["rate"]["2024-01-28"]) == (8, 11.2)
    assert table[["cases", "sites"]].isna().all(axis=None)
    week = mitooshi.run("this-week", files=file)
    assert "advisory level: Influenza (11.20 per site)" in week.answer
    assert week.tables["diseases"][["cases", "direction", "warning_chance"]].isna().all(axis=None)
    seasons = mitooshi.run("seasons", files=file).summary
    assert (seasons["rate"], seasons["usual_median"]) == (11.2, 6.1)
    assert mitooshi.run("counts", files=file).figures()["curve"].data[0].name == "Cases per site"
    for analysis in ("rt", "forecast", "week-ratio"):
        with pytest.raises(mitooshi.InputError, match="sites="):
            mitooshi.run(analysis, files=file)


def test_every_page_that_is_offered_for_rates_alone_opens(fresh):
    added = fresh.upload(YEARS.encode()).json
    assert {"counts", "this-week", "seasons", "bulletin"} <= set(added["analyses"])
    for analysis in added["analyses"]:
        link = f"{analysis}?dataset={added['id']}"
        assert not re.search(r"\bnan\b", str(fresh.page(link)) + fresh.get(link, "csv").text)
    assert "Influenza: 11.20 per site." in fresh.get(f"bulletin?dataset={added['id']}", "html").text


def test_seasons_turn_the_year_and_weeks_to_come_are_left_out():
    text = "週,51,52,53,1\n2020/21,1,2,3,4\n2021/22,5,6,,7\n2026/27,8,0,0,0\n5年平均,9,9,9,9\n"
    records = read(text)
    held = dict(zip(records.dates.astype(str), records.curve("cases"), strict=True))
    assert [held[day] for day in ("2021-01-03", "2021-01-10", "2022-01-09")] == [3, 4, 7]
    assert (np.nansum(records.curve("cases")), list(held)[-1]) == (36, "2026-12-20")
    assert {"later_weeks", "titled_unused"} <= noted(records)


@pytest.mark.parametrize(
    ("old", "new", "why"),
    [
        ("23年", "5年", "titled.year"),
        ("23年", "30年", "titled.year"),
        ("23年", "24年", "sentinel.repeated"),
        (",1,2,3,4", ",51,52,1,2", "titled.season"),
        (",1,2,3,4", ",50,51,52,53", "sentinel.week"),
        ("インフルエンザ", "インフルエンザ累積", "titled.not_cases"),
    ],
)
def test_doubtful_years_are_refused(old, new, why):
    assert cause(refusal(YEARS.replace(old, new), sites=10)) == why


def test_years_of_an_era():
    text = YEARS.replace("23年", "令和5年").replace("24年", "R6")
    table = read_content(text.encode(), "a.csv", ReadOptions(sites=10)).table
    assert (table.day(0), table.day(-1)) == (date(2023, 1, 8), date(2024, 1, 28))
