from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mitooshi.datasets.library.description import describe
from mitooshi.datasets.parsing.reader import read_content
from mitooshi.datasets.parsing.templates import TEMPLATE_KINDS, template
from mitooshi.errors import InputError

from tests.datasets.files import (
    COUNTS,
    DAYS,
    cases_text,
    lines,
    ministry_text,
    noisy,
    noted,
    read,
    same,
    workbook,
)  # fmt: skip

NAN = np.nan


@pytest.mark.parametrize("kind", TEMPLATE_KINDS)
def test_each_template_reads_as_its_kind_in_both_languages(kind):
    english, japanese = (read(template(kind, language)).table for language in ("en", "ja"))
    assert english.kinds == japanese.kinds == ("cases",) * (kind == "events") + (kind,)
    assert english.measures == japanese.measures
    same(english.values, japanese.values)
    assert "unused" not in noted(english)


def test_missing_and_hidden_counts_are_never_zero():
    records = read("date,cases\n2021-06-01,5\n2021-06-02,－\n2021-06-03,<5\n2021-06-05,0\n")
    same(records.curve("cases"), [5, NAN, NAN, NAN, 0])
    same(records.curve("cases", suppressed=2.5), [5, NAN, 2.5, NAN, 0])
    assert noted(records) == {"missing", "suppressed"}


def test_absent_rows_can_be_declared_zero():
    text = "date,cases\n2021-06-01,5\n2021-06-02,\n2021-06-04,1\n"
    same(read(text, absent="zero").curve("cases"), [5, NAN, 0, 1])


def test_a_negative_correction_is_kept_and_reported():
    records = read("date,cases\n2021-06-01,5\n2021-06-02,-2\n")
    same(records.curve("cases"), [5, -2])
    assert noted(records) == {"negative"}


@pytest.mark.parametrize("last_row", ["2021-06-02,4,4,", "2021-06-02,4,4"])
def test_a_partial_last_row_is_dropped(last_row):
    records = read(f"date,Total,North,South\n2021-06-01,9,4,5\n{last_row}\n")
    same(records.curve("cases", ["Total", "North"]), [9])
    assert "partial" in noted(records)


@given(st.lists(st.none() | st.integers(0, 500), min_size=3, max_size=20), st.data())
def test_later_rows_never_change_earlier_values(totals, data):
    totals, cut = [0, *totals], data.draw(st.integers(1, len(totals)))
    cells = ["" if total is None else total for total in totals]
    days = [DAYS[0] + timedelta(day) for day in range(len(cells))]
    whole, part = (
        read(cases_text(days=days[:end], counts=cells[:end]), cumulative=True, step="daily")
        for end in (None, cut)
    )
    same(whole.curve("cases")[: len(part.dates)], part.curve("cases"))


def test_running_totals_give_no_count_after_a_gap():
    text = "日付,累計感染者数\n2021-06-01,10\n2021-06-02,14\n2021-06-04,30\n2021-06-05,31\n"
    records = read(text)
    assert records.dates[0] == date(2021, 6, 2)
    same(records.curve("cases"), [4, NAN, NAN, 1])


def test_exact_exponential_growth_is_read_with_a_warning():
    counts = np.round(20 * np.exp(0.1 * np.arange(20))).astype(int)
    records = read(cases_text(counts=counts))
    same(records.curve("cases"), counts)
    assert noted(records) == {"only_rises"}


def test_a_rate_is_multiplied_by_its_denominator():
    records = read("date,定点当たり報告数,定点数\n2024-01-07,4.73,100\n2024-01-14,2.5,98\n")
    same(records.curve("cases"), [473, 245])
    same(read("date,cases_per_100k,population\n2024-01-07,12.5,400000\n").curve("cases"), [50])


def test_coverage_in_percent():
    for heading, cell in ("two_dose_coverage", "43%"), ("2回接種率（%）", "43"):
        records = read(f"date,unvaccinated_cases,two_dose_cases,{heading}\n2021-06-01,5,1,{cell}\n")
        assert records.curve("two_dose_coverage") == pytest.approx([0.43])


def test_a_line_list_is_counted_by_day_region_and_decade():
    records = read(
        "No,氏名,発症日,都道府県,年齢\n1,山田,2021/6/1,東京都,34\n2,佐藤,2021/6/1,東京都,38\n"
        "3,鈴木,2021/6/3,大阪府,71\n4,田中,調査中,大阪府,20\n"
    )
    same(records.curve("onsets", ["Tokyo"], age="30-39"), [2, 0, 0])
    same(records.curve("onsets", ["Tokyo", "Osaka"]), [2, 0, 1])
    assert noted(records) == {"line_list", "undated"}


def test_ages_are_added_once():
    rows = [(DAYS[0], "0-64", 5), (DAYS[0], "65+", 2)]
    header = ("date", "age", "cases")
    same(read(lines(header, *rows)).curve("cases"), [7])
    same(read(lines(header, *rows, (DAYS[0], "合計", 8))).curve("cases"), [8])
    with pytest.raises(InputError, match="overlap"):
        read(lines(header, *rows, (DAYS[0], "75+", 1))).curve("cases")


def test_shares_and_levels_are_not_added_up():
    records = read("date,region,mobility\n2021-06-01,A,-5\n2021-06-01,B,-7\n")
    with pytest.raises(InputError, match="cannot be added"):
        records.curve("mobility", ["A", "B"])


def test_numbered_districts_are_prefectures_only_if_all_could_be():
    def regions(*codes):
        return read(lines(("date", "region", "cases"), *((DAYS[0], n, 1) for n in codes))).regions

    assert regions(13, 27) == ("Tokyo", "Osaka")
    assert regions(13, 60) == ("13", "60")


def test_a_file_with_no_region_can_be_given_one():
    assert read(cases_text()).regions == ("Total",)
    assert read(cases_text(), region="大阪").regions == ("Osaka",)


@pytest.mark.parametrize("name", ["=1+1", "<img src=x>", "{0.__class__}"])
def test_a_region_stays_text(name):
    records = read(lines(("date", "region", "cases"), (DAYS[0], name, 1), (DAYS[2], name, 1)))
    assert records.regions == (name,)
    assert name in records.notes[0].text("ja")


def test_an_unknown_column_of_counts_is_reported_as_unused():
    records = read(workbook(s=[("date", "cases", "recovered"), (DAYS[0], 5, 3)]))
    assert "recovered" in records.notes[0].text("en")


def test_description():
    counts = noisy()
    described = describe(read_content(ministry_text(date(2020, 1, 16), counts).encode(), "a/b.csv"))
    assert (described.source.name, described.kinds) == ("b.csv", ("cases",))
    assert (described.start, described.end) == (date(2020, 1, 16), date(2020, 2, 14))
    assert (len(described.regions), described.step_days) == (48, 1)
    (preview,) = described.previews
    assert preview.total == counts.sum()
    same(preview.values, counts.sum(axis=1))


def test_a_descriptions_total_counts_what_is_known():
    rows = [(day, "A", count) for day, count in zip(DAYS, COUNTS, strict=True)]
    text = lines(("date", "region", "cases"), *rows, (DAYS[0], "B", 100))
    assert describe(read_content(text.encode(), "x")).previews[0].total == sum(COUNTS) + 100


def test_a_list_of_people_needs_no_column_of_ids():
    same(read("date,age\n2021-06-01,34\n2021-06-01,61.0\n").curve("cases", age="60-69"), [1])


def test_hidden_counts_by_sex_are_not_a_list_of_people():
    records = read("date,sex,cases\n2021-06-01,F,*\n2021-06-02,F,\n")
    same(records.curve("cases", suppressed=2.5), [2.5])


def test_a_column_of_weekdays_is_no_region():
    assert read("日付,曜日,北区,南区\n2021-06-01,火,3,4\n").regions == ("北区", "南区")


def test_which_dose_beside_how_many():
    same(read("接種日,接種回数,接種者数\n2021-06-01,2回目,40\n").curve("dose_2"), [40])


def test_a_title_says_what_a_file_without_a_header_counts():
    same(read("Cases by onset\n2021-06-01,5,\n2021-06-02,3,\n").curve("onsets"), [5, 3])


def test_one_region_spelt_in_several_ways():
    spellings = zip(DAYS, ("Ａ市ガーデン", "a市カ\u3099ーテ\u3099ン"), (1, 2), strict=False)
    assert len(read(lines(("date", "region", "cases"), *spellings)).regions) == 1


def test_an_absent_running_total_is_never_zero():
    text = "date,cumulative cases\n2021-06-01,0\n2021-06-03,9\n2021-06-04,10\n"
    same(read(text, absent="zero").curve("cases"), [0, NAN, NAN, 1])
