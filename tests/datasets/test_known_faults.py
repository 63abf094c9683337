"""Invented files in real layouts that were once misread, and others of the same kinds."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

from mitooshi.datasets.cases import CaseCounts
from mitooshi.datasets.parsing.reading.dates import week_end

from tests.datasets.files import COUNTS, DAYS, cases_text, cause, lines, noted, read, refusal, same

CASES = Path(__file__).parent / "cases"
NAN = np.nan


@pytest.fixture(autouse=True)
def _today(monkeypatch):
    monkeypatch.setenv("MITOOSHI_TODAY", "2026-12-24")


def case(name):
    return next(CASES.glob(f"{name}.*")).read_bytes()


def opening_total(records):
    counts = CaseCounts.from_records(records)
    return np.nansum(counts.total([counts.default_region]))


def offered(error):
    return [dict(choice.options) for choice in error.choices]


def note(records, name):
    return next(note.text("en") for note in records.notes if note.key == f"data.note.{name}")


@pytest.mark.parametrize(
    ("name", "options", "total", "opens_on", "facts"),
    [
        ("fips_codes", {}, 6816, "All regions", {"regions": ("California", "Georgia", "New York")}),
        (
            "new_cases_by_age_with_running_total",
            {},
            3585,
            "Total",
            {"ages": ("0-19", "20-59", "60+")},
        ),
        ("districts_with_prefecture_row", {}, 1908, "Fukuoka", {"step_days": 7}),
        ("line_list_repeated_case_numbers", {}, 384, "Nagano", {}),
        ("line_list_one_wrong_year", {}, 383, "Nagano", {"edition": date(2021, 5, 12)}),
        ("mmwr_weeks_2026", {"weeks": "mmwr"}, 42211, "Total", {"edition": date(2026, 4, 11)}),
        ("week_start_heading", {}, 3578, "Total", {"edition": date(2021, 4, 8)}),
        ("local_and_imported", {}, 1109, "Total", {"regions": ("Total",)}),
        ("all_ages_row_00plus", {}, 2333, "Deutschland", {"ages": ("0-14", "15-59", "60+")}),
        (
            "all_ages_row_00plus",
            {"columns": "cases:#4", "duplicates": "sum"},
            2333,
            "Deutschland",
            {},
        ),
        (
            "indicator_column",
            {"duplicates": "first"},
            838,
            "All regions",
            {"regions": ("Aland", "Beland")},
        ),
        ("line_list_with_temp_column", {}, 74, "Total", {"measures": ("onsets",)}),
        ("standard_patient_list_confirmed_date", {}, 67, "Nagano", {"edition": date(2021, 4, 21)}),
        ("ilinet_rate_before_count", {"weeks": "mmwr"}, 42083, "Total", {}),
        ("weekly_in_daily_rows_blank", {"step": "weekly"}, 8391, "Total", {"step_days": 7}),
        ("weekly_in_daily_rows_blank", {}, 8391, "Total", {"step_days": 7}),
        ("twice_weekly", {"step": "weekly"}, 8446, "Total", {"step_days": 7}),
        ("twice_weekly", {"step": "spread"}, 8446, "Total", {"step_days": 1}),
        ("standard_patient_list_age", {}, 67, "Nagano", {"ages": ("20-29", "40-49", "70-79")}),
        ("first_region_is_default", {}, 10260, "All regions", {}),
        ("wards_with_city_total", {}, 21563, "市計", {}),
    ],
)
def test_the_true_total_is_what_opens(name, options, total, opens_on, facts):
    records = read(case(name), **options)
    assert opening_total(records) == pytest.approx(total)
    assert CaseCounts.from_records(records).default_region == opens_on
    assert {fact: getattr(records, fact) for fact in facts} == facts


def test_a_description_names_the_total_and_lists_ages_in_order(fresh):
    city, ages = (
        fresh.command("data", "add", "--preview", CASES / f"{name}.csv").output
        for name in ("wards_with_city_total", "standard_patient_list_age")
    )
    assert "21,563 in all (市計)" in city
    assert "20-29, 40-49, 70-79" in ages


def test_what_was_left_out_is_named():
    assert "102" in note(read(case("line_list_one_wrong_year")), "far_date")
    assert "510" in note(read(case("line_list_repeated_case_numbers")), "repeated_cases")
    assert "positivity" in note(read(case("indicator_column")), "only_rows")
    assert "found_cum" in note(read(case("new_cases_by_age_with_running_total")), "unused")
    assert "temp" in note(read(case("line_list_with_temp_column")), "unused")
    assert opening_total(read(case("line_list_one_wrong_year"), far_dates="keep")) == 384


def test_beds_are_no_regions():
    records = read(case("bed_capacity"), kind="census")
    assert (records.curve("beds")[-1], records.curve("severe_beds")[-1]) == (440, 40)


def test_rates_in_a_column_for_each_region():
    records = read(case("year_dash_week"), columns="week:#1", shape="wide", sites=100)
    assert (len(records.dates), records.dates[0]) == (30, date(2023, 1, 8))
    for region, rate in ("Total", 4.03), ("Iwate", 7.61):
        assert records.curve("cases", [region])[0] / records.curve("sites", [region])[
            0
        ] == pytest.approx(rate)


def test_a_columns_number_is_not_looked_for_among_the_cells():
    options = {"columns": "week:#1", "shape": "wide", "fractions": "true", "kind": "cases"}
    records = read(case("column_number_matches_a_cell"), **options)
    assert (len(records.dates), records.regions) == (28, ("Hokkaido", "Aomori", "Iwate"))


@pytest.mark.parametrize(
    "content", [case("wastewater"), "date,flow_m3,viral_load\n2021-06-01,5,90\n"]
)
def test_measurements_are_never_offered_as_cases(content):
    assert offered(refusal(content)) == []


def test_an_unknown_numeric_column_is_no_region_unless_said_to_be():
    rows = list(zip(DAYS, COUNTS, COUNTS[::-1], strict=True))
    assert offered(refusal(lines(("date", "Aoba", "Midori"), *rows)))[0] == {"shape": "wide"}
    beside_a_place = lines(("date", "Tokyo", "Staff"), *rows)
    leave_out, keep = offered(refusal(beside_a_place))
    assert read(beside_a_place, **leave_out).regions == ("Tokyo",)
    assert read(beside_a_place, **keep).regions == ("Tokyo", "Staff")


def test_a_count_beside_a_rate_is_offered():
    text = "date,% positive,visits\n2021-06-01,2.1,30\n"
    same(read(text, **offered(refusal(text))[0]).curve("cases"), [30])


def test_week_53():
    assert "Row 11, column 2 (“week”): 2022 has no ISO week 53" in str(
        refusal(case("week_53_local"))
    )
    american = "year,week,cases\n2025,52,5\n2025,53,7\n2026,1,6\n"
    assert offered(refusal(american)) == [{"weeks": "mmwr"}]
    assert read(american, weeks="mmwr").dates.tolist() == [
        date(2025, 12, 27),
        date(2026, 1, 3),
        date(2026, 1, 10),
    ]
    assert cause(refusal(case("mmwr_weeks_2026"))) == "weeks"


def test_weeks_agree_with_the_standard_library():
    """A CDC week, Sunday to Saturday, belongs to the year that holds its Wednesday."""
    for day in (date(1999, 12, 1) + timedelta(offset) for offset in range(11_000)):
        if day.weekday() == 6:
            assert week_end(*day.isocalendar()[:2]) == day
        if day.weekday() == 2:
            week = (day.timetuple().tm_yday - 1) // 7 + 1
            assert week_end(day.year, week, "mmwr") == day + timedelta(3)
    assert week_end(2025, 53) is week_end(2026, 53, "mmwr") is None


@pytest.mark.parametrize(
    "heading", ["start_date", "Week starting", "period_start", "週の開始日", "from"]
)
def test_a_start_moves_weeks_and_never_days(heading):
    weeks = read(cases_text((heading, "cases"), DAYS[::7], COUNTS[:3]))
    assert weeks.dates[0] == DAYS[6]
    assert read(cases_text((heading, "cases")), step="daily").dates[0] == DAYS[0]


def test_reiwa_years():
    text = "日付,感染者数\n08.10.8,5\n08.10.9,6\n"
    assert {read(text, **options).dates[0].item() for options in offered(refusal(text))[:2]} == {
        date(2026, 10, 8),
        date(2008, 10, 8),
    }
    assert read(text.replace("08.", "8.")).dates[0] == date(2026, 10, 8)
    for year in ("8", "R8", "令和8年", "８"):
        assert read(f"年,週,報告数\n{year},2,5\n").dates[0] == date(2026, 1, 11)
        assert read(f"年,月,日,報告数\n{year},10,15,5\n").dates[0] == date(2026, 10, 15)
    assert "reiwa" in noted(read("年,週,報告数\n8,2,5\n"))
    assert (
        cause(refusal("年,週,報告数\n08,2,5\n"))
        == cause(refusal("年,週,報告数\n24,2,5\n"))
        == "era"
    )
    assert read("年,週,報告数\n24,2,5\n", date_order="heisei").dates[0] == date(2012, 1, 15)


def test_dates_after_today_are_left_out(monkeypatch):
    monkeypatch.setenv("MITOOSHI_TODAY", "2021-06-18")
    records = read(cases_text())
    same(records.curve("cases"), COUNTS[:18])
    assert "19 June 2021 (rows: 20, 21)" in note(records, "future")
    # The week that began on the 15th has not ended.
    assert len(read(cases_text(("week_start", "cases"), DAYS[::7], COUNTS[:3])).dates) == 2
    monkeypatch.setenv("MITOOSHI_TODAY", "2021-05-31")
    assert cause(refusal(cases_text())) == "future"


def test_a_new_season_is_no_stray_date():
    days = DAYS[:10] + [day + timedelta(200) for day in DAYS[10:12]]
    assert "far_date" not in noted(read(cases_text(days=days, counts=COUNTS[:12])))
    slips = [DAYS[0] - timedelta(3653), *DAYS[1:19], DAYS[19] + timedelta(365)]
    same(read(cases_text(days=slips)).curve("cases"), COUNTS[1:19])


def test_case_numbers_that_start_again():
    header = ("No", "公表日", "都道府県", "年代")
    by_region = lines(header, (1, DAYS[0], "東京都", "20代"), (1, DAYS[0], "大阪府", "20代"))
    assert opening_total(read(by_region)) == 2
    revised = lines(header, (1, DAYS[0], "東京都", "20代"), (1, DAYS[1], "東京都", "20代"))
    assert [opening_total(read(revised, **options)) for options in offered(refusal(revised))] == [
        1,
        1,
        2,
    ]
    assert opening_total(read(lines(header, *[("-", DAYS[0], "東京都", "20代")] * 3))) == 3


@pytest.mark.parametrize(
    ("heading", "groups"), [("年齢", ("0-9", "10-19")), ("性別", ("男", "女"))]
)
def test_sites_are_counted_once(heading, groups):
    rows = [(DAYS[5], group, 4, 12) for group in groups]
    records = read(lines(("日付", heading, "報告数", "定点数"), *rows))
    assert (records.curve("cases")[0], records.curve("sites")[0]) == (8, 12)


def test_a_week_in_which_no_site_reported_is_missing():
    rows = zip(DAYS[::7], (5, 0, 0), (3, 0, 3), strict=True)
    same(read(lines(("date", "cases", "sites"), *rows)).curve("cases"), [5, NAN, 0])


def test_weekly_totals_among_zeros_raise_a_question():
    days = [DAYS[0] + timedelta(day) for day in range(28)]
    text = cases_text(days=days, counts=[700 * (day % 7 == 6) for day in range(28)])
    assert offered(refusal(text))[0] == {"step": "weekly"}
    same(read(text, step="weekly").curve("cases"), [700] * 4)


def test_running_totals_twice_a_week_are_not_added_up():
    days = [DAYS[0] + timedelta(7 * week + day) for week in range(4) for day in (0, 3)]
    text = cases_text(
        ("date", "cumulative cases"), days, [10 * (day - DAYS[0]).days + 5 for day in days]
    )
    same(read(text, step="weekly").curve("cases"), [70] * 3)
    same(read(text, step="spread").curve("cases"), [10] * 24)


def test_codes_are_prefectures_only_if_nothing_says_otherwise():
    def regions(header, *rows):
        return read(
            lines(("date", *header, "cases"), *((day, *row, 1) for row in rows for day in DAYS[:2]))
        ).regions

    assert regions(["保健所"], [1], [2]) == ("1", "2")
    assert regions(["region", "label"], [6, "Hill"], [13, "Vale"]) == ("Hill", "Vale")
    assert regions(["保健所"], ["長野"], ["諏訪"], ["長野県"]) == ("長野", "諏訪", "Nagano")
    namesakes = regions(
        ["都道府県", "市区町村"], ["東京都", "府中市"], ["広島県", "府中市"], ["広島県", "呉市"]
    )
    assert namesakes == ("東京都 府中市", "広島県 府中市", "呉市")


def test_rows_can_be_chosen_by_a_value():
    text = lines(("date", "版", "cases"), (DAYS[0], "速報", 5), (DAYS[0], "確定", 7))
    assert [read(text, **options).curve("cases")[0] for options in offered(refusal(text))] == [5, 7]
    assert cause(refusal(text, rows="版:暫定")) == "no_such_value"
    kinds = lines(("date", "項目", "値"), (DAYS[0], "陽性者数", 5), (DAYS[0], "死亡者数", 1))
    same(read(kinds).curve("cases"), [5])
    same(read(kinds, kind="deaths").curve("deaths"), [1])


def test_a_fault_in_a_turned_table_is_placed_where_it_stands():
    text = lines(("region", "age", *DAYS[:3]), ("A", "0-9", 1, 2, 3), ("B", "0-9", 1, "six", 3))
    assert "Row 3, column 4" in str(refusal(text))


@pytest.mark.parametrize(
    "headings",
    [
        "男性,女性,計,累計",
        "中区,西区,合計,累計",
        "6か月未満,1歳,2歳以上,備考",
        "a_b,c_d,total,total_cum",
    ],
)
def test_parts_beside_their_totals(headings):
    parts = "未満" in headings
    rows = [
        (
            day,
            a,
            b,
            0 if parts else a + b,
            "" if parts else sum(COUNTS[: at + 1]) + sum(COUNTS[::-1][: at + 1]),
        )
        for at, (day, a, b) in enumerate(zip(DAYS, COUNTS, COUNTS[::-1], strict=True))
    ]
    text = lines(("日付", headings.replace("1歳,", "1～1歳,")), *rows)
    assert opening_total(read(text)) == 2 * sum(COUNTS)


def test_a_persons_numbers_do_not_make_a_list_into_counts():
    rows = [(n, DAYS[n // 3], 20 + n, "男", 20 + n % 9, n % 2, n % 4) for n in range(30)]
    header = ("ID", "報告日", "年齢", "性別", "Ct値", "入院", "接種回数")
    assert opening_total(read(lines(header, *rows))) == 30
    unknown = lines((*header[:4], "foo", *header[5:]), *rows)
    assert {"shape": "line_list"} in offered(refusal(unknown))
    assert opening_total(read(unknown.replace("ID", "case_id"))) == 30


def test_a_lists_overlapping_ages_are_merged():
    ages = ("20代", "80代", "80代以上", "90代")
    records = read(
        lines(
            ("No", "公表_年月日", "患者_年代"), *((n, DAYS[0], age) for n, age in enumerate(ages))
        )
    )
    assert {age: curve[0] for age, curve in records.by_age("cases").items()} == {
        "20-29": 1,
        "80+": 3,
    }


def test_other_spellings_change_nothing():
    text = case("indicator_column").decode()
    for old, new in ("Influenza", "INFLUENZA."), ("Aland", "Ａland."), ("detections", "Detections"):
        records = read(text.replace(old, new, 1))
        assert (opening_total(records), len(records.table.keys)) == (838, 2)
    assert read("date,age 00 19,age 20 59\n2021-06-01,1,2\n").ages == ("0-19", "20-59")
    same(read(lines((*DAYS[:3], "region"), (1, 2, 3, "A"))).curve("cases", ["A"]), [1, 2, 3])
