"""What cannot be read, or can be read in two ways, is refused with its place and its choices."""

import pickle
from datetime import date, timedelta

import numpy as np
import pytest

from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.errors import InputError

from tests.datasets.files import (
    COUNTS,
    DAYS,
    cases_text,
    cause,
    lines,
    ministry_text,
    noisy,
    noted,
    read,
    refusal,
    same,
    workbook,
)  # fmt: skip

WEEKS = [DAYS[-1] + timedelta(7 * week) for week in range(1, 5)]
STATUS = "date,unvaccinated_cases,two_dose_cases"


@pytest.mark.parametrize(
    ("text", "expected", "place"),
    [
        ("date,cases\n01/02/2021,5\n02/02/2021,6\n", "date_order", "Row 2, column 1"),
        ("date,cases\n2021-06-01,5\n2021/6/1,6\n", "duplicate", "Row 3, column 1"),
        ("date,cases\n2021-06-01,5\n2021-06-31,6\n", "date", "Row 3, column 1"),
        ("date,cases\n6月1日,5\n6月2日,6\n", "date", "Row 2, column 1"),
        ("date,cases\n2021-06-01,5\n,6\n2021-06-03,6\n", "no_date", "Row 3, column 1"),
        ("date,cases\n2021-06-01,5\n2021-06-02,six\n", "number", "Row 3, column 2"),
        ("date,cases\n2021-06-01,5\n2021-06-02,4.73\n", "fraction", "Row 3, column 2"),
        ("date,cases\n2021-06-01,5%\n", "rate", "Row 2, column 2"),
        ("date,定点当たり報告数\n2021-06-06,5\n", "sentinel.needs_sites", "Row 1, column 2"),
        ("date,cases (7-day average)\n2021-06-06,5\n", "rate_column", "Row 1, column 2"),
        ("date;cases\n2021-06-01;950\n2021-06-02;1.000\n", "decimal", "Row 3, column 2"),
        ("date,cases\n2021-06-01,1,234\n2021-06-02,6\n", "shifted", "Row 2"),
        ("date,tested,positive\n2021-06-01,9\n2021-06-02,6,1\n", "shifted", "Row 2"),
        ('date,cases,note\n2021-06-01,5,"a\n2021-06-02,6,b\n', "open_quote", "Row 2"),
        ("date,region,cases\n2021-06-01,A,5\n2021-06-02,,6\n", "no_label", "Row 3, column 2"),
        ("date,dose,count\n2021-06-01,booster,5\n", "label", "Row 2, column 2"),
        ("date,接種数\n2021-06-01,5\n", "needs_column", "“dose”"),
        ("date,region\n2021-06-01,A\n2021-06-01,B\n", "needs_column", "“cases”"),
        ("感染者と死亡者\ndate,Tokyo\n2021-06-01,5\n", "subject", "kind=deaths"),
        ("date,Tokyo,Osaka\n2020-05-09,9,0\n2020-05-10,0,2\n", "subject", "kind=deaths"),
        (",Tokyo\nWeek,Under 10,10s\n2022/9/21~2022/9/27,1,2\n", "blocks", "row 2"),
        ("date,severe\n2021-06-01,-5\n", "negative", "Row 2, column 2"),
        ("date,cases,陽性者数\n2021-06-01,5,6\n", "two_columns", "Row 1, column 3"),
        ("date,Tokyo,東京\n2021-06-01,5,6\n", "duplicate_column", "Row 1, column 3"),
        ("date,cases\n2021-01-31,5\n2021-02-28,6\n2021-03-31,6\n", "uneven", "Row 4, column 1"),
        ("date,tested,positive\n2021-06-01,5,6\n", "over_tested", "1 June 2021"),
        (f"{STATUS}\n2021-06-01,5,6\n", "needs_column", "two_dose_coverage"),
        (f"{STATUS},two_dose_coverage\n2021-06-01,5,6,43\n", "share", "Row 2, column 4"),
        (cases_text(days=DAYS + WEEKS, counts=COUNTS + COUNTS[:4]), "turns_weekly", "27 June"),
    ],
)
def test_the_cause_and_its_place_are_named(text, expected, place):
    error = refusal(text)
    assert cause(error) == expected
    assert place in str(error)
    assert error.parameter == "file"


def answers(content, measure="cases", name="file.csv"):
    offered = refusal(content, name).choices
    return [read(content, name, **choice.options).curve(measure).tolist() for choice in offered]


def test_duplicates_can_be_summed_or_picked():
    assert answers("date,cases\n2021-06-01,5\n2021-06-01,6\n") == [[11], [5], [6]]


def test_the_order_of_day_and_month_can_be_chosen():
    text = "date,cases\n01/02/2021,5\n"
    days = [read(text, **choice.options).dates[0] for choice in refusal(text).choices]
    assert days == [date(2021, 2, 1), date(2021, 1, 2)]


def test_an_unknown_column_is_not_mistaken_for_a_list_of_people():
    assert answers("date,sex,foo\n2021-06-01,F,5\n2021-06-02,F,6\n") == [[5, 6], [1, 1]]


def test_a_sheet_can_be_chosen():
    sheets = {name: [("date", "cases"), (DAYS[0], count)] for name, count in (("a", 1), ("b", 2))}
    assert answers(workbook(**sheets)) == [[1], [2]]


def test_an_encoding_can_be_chosen():
    content = "date,region,cases\n2021-06-01,Café,5\n".encode("cp1252")
    assert cause(refusal(content)) == "encoding"
    assert read(content, encoding="cp1252").regions == ("Café",)


def test_columns_can_be_mapped_by_heading_or_number():
    text = "when,where,a,b\n2021-06-01,東京,5,6\n"
    records = read(text, columns="date:when,region:where,severe:#4")
    same(records.curve("severe", ["Tokyo"]), [6])
    assert cause(refusal(text, columns="cases:c")) == "no_such_column"
    assert cause(refusal(text, columns="colour:a")) == "unknown_role"


def test_counts_that_never_fall_raise_a_question():
    text = cases_text(counts=np.cumsum(COUNTS))
    assert cause(refusal(text)) == "cumulative"
    same(read(text, cumulative="true").curve("cases"), COUNTS[1:])
    same(read(text, cumulative="false").curve("cases"), np.cumsum(COUNTS))


def test_counts_called_cumulative_that_often_fall_raise_a_question():
    assert cause(refusal(cases_text(("date", "cumulative cases")))) == "not_cumulative"


def test_the_ministrys_layout_needs_its_dates_or_its_name_to_say_what_it_counts():
    later = ministry_text(date(2021, 6, 1), noisy())
    assert cause(refusal(later, "data.csv")) == "subject"
    assert read(later, "cases.csv").measures == ("cases",)
    assert read(later, "severe_cases.csv").measures == ("severe",)
    assert read(later, "data.csv", kind="deaths").measures == ("deaths",)
    assert read(ministry_text(date(2020, 1, 16), noisy()), "data.csv").measures == ("cases",)
    assert cause(refusal(ministry_text(date(2020, 5, 9), noisy()), "cases.csv")) == "subject"


def test_patients_who_stay_are_not_taken_for_new_cases_whatever_the_name():
    patients = 50 + np.random.default_rng(0).integers(-2, 3, (30, 47)).cumsum(axis=0)
    assert cause(refusal(ministry_text(date(2021, 6, 1), patients), "cases.csv")) == "subject"
    rows = zip(DAYS, *patients[:20, :2].T, strict=True)
    assert cause(refusal(lines(("date", "Tokyo", "Osaka"), *rows))) == "subject"


def test_options_add_up_and_are_checked():
    options = (
        ReadOptions().updated({"columns": "date:a", "sheet": ""}).updated({"columns": "cases:b"})
    )
    assert options == ReadOptions(columns={"date": "a", "cases": "b"})
    for given in ({"colour": "red"}, {"kind": "weather"}, {"columns": "date"}):
        with pytest.raises(InputError) as caught:
            options.updated(given)
        assert [caught.value.parameter] == list(given)
        assert caught.value.parameter in str(caught.value)


def test_a_question_can_cross_between_processes():
    error = refusal("date,cases\n01/02/2021,5\n")
    assert pickle.loads(pickle.dumps(error)).choices == error.choices


SPREADING = [1, 2, 4, 5, 9, 20, 26, 41, 70, 77, 90, 96]


def screening(tested, positive=SPREADING):
    return lines(["date", "tested", "positive"], *zip(DAYS, tested, positive, strict=False))


@pytest.mark.parametrize("tested", [[100] * 12, [120, 100, 140] * 4])
def test_rising_positives_within_level_tests_are_new_counts(tested):
    records = read(screening(tested))
    same(records.curve("positive"), SPREADING)
    assert not {"only_rises", "cumulative"} & noted(records)


@pytest.mark.parametrize("tested", [np.cumsum([120, 100, 140] * 4), [50] * 12])
def test_rising_positives_are_doubted_beside_rising_tests_or_too_few(tested):
    assert cause(refusal(screening(tested))) == "cumulative"


@pytest.mark.parametrize("name", ["cases.csv", "deaths.csv"])
def test_some_prefectures_columns_say_that_the_name_was_trusted(name):
    text = "Date,Tokyo,Osaka\n2021-06-01,9,0\n2021-06-02,0,2\n"
    assert "from_name" in noted(read(text, name))
    assert "from_name" not in noted(read(text, name, kind="deaths"))
    assert "from_name" not in noted(read(text.replace("2021", "2025"), name))
