"""Files and editions laid over one another."""

import io
import zipfile
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mitooshi.datasets.combining.batch import Batch
from mitooshi.datasets.combining.changes import compare
from mitooshi.datasets.combining.merging import MismatchError, merge_edition
from mitooshi.datasets.library import Library
from mitooshi.datasets.parsing.limits import LIMITS
from mitooshi.datasets.parsing.problems import ReadingError
from mitooshi.datasets.parsing.reader import Reading, read_content
from mitooshi.datasets.records import Records
from mitooshi.datasets.sources import Source
from mitooshi.datasets.table import CurveTable, Key
from mitooshi.settings import Settings

from tests.datasets.files import COUNTS, DAYS, cases_text, lines, ministry_text, noisy, noted, same

CELLS = st.dictionaries(
    st.tuples(st.sampled_from(["cases", "deaths"]), st.sampled_from("AB"), st.integers(0, 5)),
    st.integers(0, 3),
    min_size=1,
)


def reading_of(cells):
    keys = list(dict.fromkeys(Key(measure, region) for measure, region, _ in cells))
    values = np.full((len(keys), 6), np.nan)
    for (measure, region, day), value in cells.items():
        values[keys.index(Key(measure, region)), day] = value
    dates = np.datetime64("2021-06-01") + np.arange(6)
    table = CurveTable("tidy", tuple(keys), dates, 1, values, np.zeros(values.shape, bool))
    return Reading(table.trimmed(), Source("a.csv", "", "upload", ""))


@given(CELLS, CELLS)
def test_merging_editions_is_updating_a_dictionary(old, new):
    table = merge_edition(reading_of(old), reading_of(new)).table
    held = {
        (table.keys[row].measure, table.keys[row].region, table.day(at).day - 1): value
        for (row, at), value in np.ndenumerate(table.values)
        if not np.isnan(value)
    }
    assert held == old | new
    changes = compare(reading_of(old).table, table)
    revised = sum(old[cell] != new[cell] for cell in old.keys() & new.keys())
    assert (changes.added, changes.revised) == (len(new.keys() - old.keys()), revised)


def merged(*tables):
    old, new = (read_content(lines(*rows).encode(), "a.csv") for rows in tables)
    return Records(merge_edition(old, new).table, "upload", ())


@pytest.mark.parametrize("later", [["all"], ["0-9", "10-19"], ["0-4", "5-19"]])
def test_the_total_runs_on_when_the_age_bands_change(later):
    first = [("date", "age", "cases"), (DAYS[0], "0-9", 1), (DAYS[0], "10-19", 2)]
    second = [("date", "age", "cases"), *((DAYS[1], age, 10 // len(later)) for age in later)]
    same(merged(first, second).curve("cases"), [3, 10])


def test_a_total_row_that_one_file_lacks_is_added_up():
    header = ("date", "region", "cases")
    with_total = [header, (DAYS[0], "A", 1), (DAYS[0], "B", 2), (DAYS[0], "Total", 3)]
    without = [header, (DAYS[1], "A", 4), (DAYS[1], "B", 6)]
    for records in (merged(with_total, without), merged(without, with_total)):
        same(records.curve("cases", ["Total"]), [3, 10])


def test_a_file_that_names_no_series_is_not_guessed_into_one_of_several():
    first = [("date", "disease", "cases"), (DAYS[0], "RSV", 1), (DAYS[0], "Influenza", 2)]
    with pytest.raises(MismatchError, match="which it counts"):
        merged(first, [("date", "cases"), (DAYS[1], 5)])


def test_a_region_under_a_new_name_is_not_counted_twice():
    def table(name, counts):
        rows = [(day, name, count) for day, count in zip(DAYS, counts, strict=False)]
        return [("date", "region", "cases"), *rows]

    with pytest.raises(MismatchError, match="Chuo-ku in the new file has the same counts as Chuo"):
        merged(table("Chuo", [9, 4, 12]), table("Chuo-ku", [9, 4, 12, 7]))
    assert "Kita" in merged(table("Chuo", [9, 4, 12]), table("Kita", [9, 5, 12])).regions


def listed(*people):
    rows = [(f"P{at}", DAYS[day], age) for at, (day, age) in enumerate(people)]
    return [("id", "date", "age"), *rows]


def test_lists_of_cases_join_as_if_they_were_one_list_and_a_corrected_case_counts_once():
    first = listed((0, 25), (0, 35), (1, 35), (1, 36))
    same(merged(first, listed((3, 45), (3, 46))).curve("cases"), [2, 2, 0, 2])
    same(merged(first, listed((1, 45), (1, 46), (2, 25))).curve("cases"), [2, 2, 1])
    assert "between_files" in noted(merged(first, listed((12, 45), (12, 46))))


def together(tmp_path, *texts):
    paths = [tmp_path / f"{at}.csv" for at in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, encoding="utf-8")
    return Library(Settings(tmp_path / "home"), paths).cases()


def test_files_used_together_join_across_layouts_and_past_a_revised_day(tmp_path):
    long = [(day, region, 5) for day in DAYS[:3] for region in ("Tokyo", "Osaka")]
    wide = lines(("date", "Tokyo", "Osaka"), (DAYS[2], 6, 5), (DAYS[3], 7, 8))
    for texts in (order := [lines(("date", "region", "cases"), *long), wide], order[::-1]):
        cases = together(tmp_path, *texts)
        same(cases.total(["Tokyo", "Osaka"]), [10, 10, 11, 15])
        assert "revised" in noted(cases)


def test_a_one_week_file_continues_weekly_counts_and_another_calendar_is_named(tmp_path):
    weeks = [date(2021, 6, 6) + timedelta(7 * at) for at in range(4)]
    three, last = (
        cases_text(days=weeks[:3], counts=[5, 3, 4]),
        cases_text(days=weeks[3:], counts=[9]),
    )
    same(together(tmp_path, last, three).counts, [[5, 3, 4, 9]])
    assert noted(together(tmp_path, three, cases_text())) == {"other_calendar"}


def test_a_file_of_another_series_is_named(tmp_path):
    named = lines(("date", "disease", "cases"), (DAYS[0], "RSV", 5))
    assert "other_series" in noted(together(tmp_path, cases_text(), named))


def test_two_places_with_no_region_column_are_never_blended():
    other = cases_text(days=DAYS[1:], counts=[count + 50 for count in COUNTS[1:]])
    first = cases_text(days=DAYS[:-1], counts=COUNTS[:-1])
    with pytest.raises(MismatchError, match=r"a\.csv and b\.csv"):
        Batch([(first.encode(), "a.csv"), (other.encode(), "b.csv")]).read()


def test_a_corrected_copy_of_a_public_file_wins_and_says_so(tmp_path):
    counts = noisy(30)
    for copy in ("", " (1)", " (2)"):
        counts[20, 0] += 100
        path = tmp_path / f"newly_confirmed_cases_daily{copy}.csv"
        path.write_text(ministry_text(date(2020, 1, 16), counts), encoding="utf-8")
        cases = Library(Settings(tmp_path / "home", tmp_path)).cases()
        same(cases.counts[1:], counts.T)
        assert ("revised" in noted(cases)) == bool(copy)


def zipped(**members):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def test_a_zip_that_is_empty_damaged_or_too_large_says_so(monkeypatch):
    whole = zipped(**{"a.csv": cases_text()})
    monkeypatch.setitem(LIMITS, "unpacked_bytes", 5000)
    for content, word in (
        (zipped(**{"a.pdf": "x"}), "no data file"),
        (whole[:50] + bytes(8) + whole[58:], "cannot be unpacked"),
        (zipped(**{"a.csv": "1," * 5000}), "Unpacked"),
    ):
        with pytest.raises(ReadingError, match=word):
            Batch([(content, "a.zip")]).read()
