from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mitooshi.analyses.registry import ANALYSES
from mitooshi.errors import InputError

FULL_WIDTH = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}


def read(analysis, name, text):
    return ANALYSES[analysis].parameters.parse_one(name, text)


@given(st.dates(date(2019, 5, 1), date(2099, 12, 31)), st.booleans())
def test_a_date_is_read_in_every_usual_form(day, wide):
    y, m, d = day.year, day.month, day.day
    forms = [f"{y}/{m}/{d}", f"{y}.{m:02}.{d}", str(day), f"{y}年{m}月{d}日", f"{y}ー{m}ー{d}"]
    for text in (*forms, f"令和{y - 2018}年{m}月{d}日"):
        assert read("rt", "as_of", text.translate(FULL_WIDTH) if wide else text) == day


@given(st.integers(1, 10**7), st.booleans())
def test_a_count_is_read_with_separators_and_in_full_width(number, separated):
    text = f"{number:,}" if separated else str(number)
    for typed in (text, text.translate(FULL_WIDTH), text.replace(",", "、")):
        assert read("omicron", "beds", typed) == number


@pytest.mark.parametrize(
    ("analysis", "name", "text", "value"),
    [
        ("drivers", "mobility_change", "ー１。５", -1.5),
        ("this-week", "influenza_levels", "３０、１０，　１０", (30, 10, 10)),
        ("week-ratio", "ratios", "1,2", (1, 2)),
        ("severity", "breaks", "2021/7/1、2021/8/1", (date(2021, 7, 1), date(2021, 8, 1))),
        ("rt", "region", "東京都、大阪府", ("東京都", "大阪府")),
        ("rt", "region", "北区、南区の一部", ("北区、南区の一部",)),
    ],
)
def test_signs_and_lists(analysis, name, text, value):
    assert read(analysis, name, text) == value


@pytest.mark.parametrize(
    ("name", "text"),
    [
        *(("as_of", text) for text in ("7/1/2021", "21/7/1", "2021/2/30", "2021/7-1", "44378")),
        *(("beds", text) for text in ("1,5", "0,500", "12,34", "1,2345")),
    ],
)
def test_what_has_two_readings_or_none_is_refused(name, text):
    with pytest.raises(InputError, match=name):
        read("omicron", name, text)
