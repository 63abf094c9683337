"""However a file is saved, it gives the numbers of the clean one."""

import gzip
import json
from datetime import date, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mitooshi.datasets.ages import canonical_age, coarse_age
from mitooshi.datasets.parsing.reading.dates import ordinal_of_plain, parse_day
from mitooshi.datasets.parsing.reading.numbers import parse_number

from tests.datasets.files import COUNTS, DAYS, cases_text, lines, read, same, workbook

CLEAN = cases_text()
ROWS = list(zip(DAYS, COUNTS, strict=True))
JAPANESE = lines(("日付", "都道府県", "感染者数"), *((day, "東京都", count) for day, count in ROWS))
FULL_WIDTH = {code: code + 0xFEE0 for code in b"0123456789-"}
SAVED = {
    **{
        encoding: JAPANESE.encode(encoding)
        for encoding in (
            "utf-8",
            "utf-8-sig",
            "cp932",
            "euc-jp",
            "utf-16",
            "utf-16-be",
            "iso2022jp",
        )
    },
    "tabs": cases_text(delimiter="\t"),
    "semicolons": cases_text(delimiter=";"),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "spaces": CLEAN.replace(",", " , "),
    "capitals": CLEAN.upper(),
    "title": "Daily report, City office\nDate,2021-06-21\n\n" + CLEAN,
    "notes and total": CLEAN + f"合計,{sum(COUNTS)}\n\n※ Provisional, may change\n",
    "unlabelled total": CLEAN + f",{sum(COUNTS)}\n",
    "empty rows": CLEAN.replace("\n", "\n,\n\n"),
    "repeated header": lines(("date", "cases"), *ROWS[:9], ("date", "cases"), *ROWS[9:]),
    "full width": CLEAN.translate(FULL_WIDTH),
    "thousands": cases_text(counts=[f'"{count:,}"' for count in COUNTS]),
    "thousands and tabs": cases_text(counts=[f"{count:,}" for count in COUNTS], delimiter="\t"),
    "units": cases_text(("日付", "感染者数（人）"), counts=[f"{count}人" for count in COUNTS]),
    "floats": cases_text(counts=map(float, COUNTS)),
    "newest first": cases_text(days=DAYS[::-1], counts=COUNTS[::-1]),
    "dates along the top": lines(("region", *DAYS), ("Tokyo", *COUNTS)),
    "year, month, day": lines(("年", "月", "日", "人数"), *((2021, 6, d.day, n) for d, n in ROWS)),
    "gzip": gzip.compress(CLEAN.encode()),
    "json": json.dumps([{"date": str(day), "cases": count} for day, count in ROWS]),
    "xlsx": workbook(data=[("date", "cases"), *ROWS]),
    "xlsx with a title and a sheet of notes": workbook(
        notes=[("Compiled by the city",)],
        data=[("週報",), (), (None, "日付", "感染者数"), *((None, *row) for row in ROWS)],
    ),
}
DATES = {
    "slashes": "{0.year}/{0.month}/{0.day}".format,
    "digits": "{:%Y%m%d}".format,
    "kanji": "{0.year}年{0.month}月{0.day}日".format,
    "era": "令和3年{0.month}月{0.day}日".format,
    "era letter": "R3.{0.month}.{0.day}".format,
    "weekday": lambda day: f"{day:%Y/%m/%d}（{'月火水木金土日'[day.weekday()]}）",
    "bare weekday": lambda day: f"2021年6月{day.day}日{'月火水木金土日'[day.weekday()]}曜日",
    "english weekday": "{:%Y-%m-%d %a}".format,
    "day first": "{:%d/%m/%Y}".format,
    "month first": "{:%m/%d/%Y}".format,
    "month name": "{:%d-%b-%y}".format,
    "serial": lambda day: 44348 + (day - date(2021, 6, 1)).days,
    "timestamp": "{:%Y-%m-%d} 23:59:00".format,
    "zoned timestamp": "{:%Y-%m-%d}T00:00:00+09:00".format,
    "japanese midnight in utc": lambda day: f"{day - timedelta(1)}T15:00:00.000Z",
}
SAVED |= {name: cases_text(days=map(spell, DAYS)) for name, spell in DATES.items()}


@pytest.mark.parametrize("way", SAVED)
def test_same_numbers_as_the_clean_file(way):
    records = read(SAVED[way])
    assert records.dates.tolist() == DAYS
    same(records.curve("cases"), COUNTS)


@pytest.mark.parametrize(
    "text",
    [
        "year,week,cases\n2020,52,5\n2020,53,7\n2021,1,6\n",
        "年,週,報告数\n2020年,第52週,5\n2020年,第53週,7\n2021年,第1週,6\n",
        "week,cases\n2020-W52,5\n2020-W53,7\n2021-W01,6\n",
        "week,cases\n202052,5\n202053,7\n202101,6\n",
        "date,cases\n2020年第52週,5\n2020年第53週,7\n2021年第1週,6\n",
        "date,cases\n2020-12-27,5\n2021-01-03,7\n2021-01-10,6\n",
        "week_start,cases\n2020-12-21,5\n2020-12-28,7\n2021-01-04,6\n",
        "週,人数\n2020/12/21～2020/12/27,5\n2020/12/28～2021/1/3,7\n2021/1/4～2021/1/10,6\n",
    ],
)
def test_weeks_are_dated_by_their_last_day(text):
    records = read(text)
    assert records.step_days == 7
    assert records.dates.tolist() == [date(2020, 12, 27), date(2021, 1, 3), date(2021, 1, 10)]
    same(records.curve("cases"), [5, 7, 6])


def test_decimal_commas():
    records = read("date;mobility;temperature\n2021-06-01;-12,5;21,125\n2021-06-02;▲3;8\n")
    same(records.curve("mobility"), [-12.5, -3])
    same(records.curve("temperature"), [21.125, 8])


@given(st.integers(1990, 2050), st.integers(0, 13), st.integers(0, 32))
def test_both_date_parsers_agree_with_the_standard_library(year, month, day):
    text = f"{year}/{month}/{day}"
    try:
        expected = datetime.strptime(text, "%Y/%m/%d").toordinal()
    except ValueError:
        expected = 0
    parsed = parse_day(text)
    assert ordinal_of_plain(text) == (parsed.date.toordinal() if parsed else 0) == expected


@given(st.integers(-(10**9), 10**9))
def test_grouped_integers(number):
    assert parse_number(f"{number:,}") == number
    assert parse_number(f"{number:,}".replace(",", "."), "comma") == number


@pytest.mark.parametrize("text", ["inf", "1e999", "1,23", "12 3", "1_000", "0x10", "5-9", "True"])
def test_not_numbers(text):
    assert parse_number(text) is None


@pytest.mark.parametrize(
    ("text", "band"),
    [("10歳未満", "0-9"), ("２０代", "20-29"), ("Over 90", "90+"), ("-64", "0-64"), ("65-", "65+"),
     ("15～19歳", "15-19"), ("80代以上", "80+"), ("UNK", "unknown"), ("合計", "all")],
)  # fmt: skip
def test_age_bands(text, band):
    assert canonical_age(text) == band


def test_a_persons_age_is_widened():
    ages = ["0", "37", "104", "30代", "Taro"]
    assert list(map(coarse_age, ages)) == ["0-9", "30-39", "90+", "30-39", "unknown"]
