"""Reading and joining the weekly sentinel reports."""

from datetime import date
from io import BytesIO

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mitooshi.datasets.diseases import DISEASES, disease_of
from mitooshi.datasets.library import Library
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.parsing.reader import read_file
from mitooshi.datasets.parsing.sites import infer_sites
from mitooshi.errors import MissingDataError
from mitooshi.settings import Settings

from tests.datasets.files import cause, read, refusal, same, workbook
from tests.datasets.weekly import week_text, year_text
from tests.support import reference_file

FIRST_REPORTS = {
    2023: (2_306_143, 1_366_545, 145_127),
    2024: (1_908_614, 1_587_761, 122_420),
    2025: (1_851_842, 774_755, 110_199),
}
REVISED = {2023: (2_309_440, 1_371_319, 145_544), 2024: (1_910_953, 1_592_668, 122_793)}


def library(tmp_path, folder=None, files=(), **texts):
    for name, text in texts.items():
        (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
    return Library(Settings(home=tmp_path / "home", data=folder or tmp_path), files)


def totals(held, year):
    found = []
    for series in ("influenza", "covid-19", "rsv"):
        counts = held.cases((), series)
        weeks = [day.isocalendar().year == year for day in counts.dates.tolist()]
        assert counts.counts[1:, weeks].sum() == counts.total(["Japan"])[weeks].sum()
        found.append(counts.counts[0, weeks].sum())
    return tuple(found)


@pytest.mark.parametrize(
    ("folder", "expected"),
    [("teiten", FIRST_REPORTS), ("compiled", FIRST_REPORTS), ("tougai", REVISED)],
)
def test_each_layout_gives_the_published_totals(tmp_path, folder, expected):
    held = library(tmp_path, reference_file(f"idwr/{folder}"))
    assert {year: totals(held, year) for year in expected} == expected
    assert set(held.sentinel()) == set(held.case_series()) == set(DISEASES) - {"ari"}
    assert str(held.cases((), "covid-19").dates[0]) == "2023-05-14"


def test_revised_years_replace_a_compiled_table_that_runs_later(tmp_path):
    revised = sorted(reference_file("idwr/tougai").iterdir())
    held = library(tmp_path, files=[*revised, reference_file("official/merged_teiten.csv")])
    assert totals(held, 2024) == REVISED[2024]
    assert str(held.cases().dates[-1]) == "2025-12-28"


def test_the_inferred_sites_give_back_every_printed_rate(tmp_path):
    path = reference_file("official/merged_teiten.csv")
    table, diseases = read_file(path).table, library(tmp_path, files=[path]).sentinel()
    for row in table.rows("sentinel_rate"):
        held = diseases[table.keys[row].series]
        at = held.regions.index(table.keys[row].region)
        rates = table.values[row, -len(held.dates) :]
        assert np.nanmax(np.abs(held.counts[at] / held.sites[at] - rates)) < 0.00501
        assert np.array_equal(np.isnan(held.sites[at]), np.isnan(held.counts[at]))

    def influenza(region, day):
        held = diseases["influenza"].until(date.fromisoformat(day))
        return held.sites[held.regions.index(region), -1]

    assert influenza("Tokyo", "2025-11-16") == 418
    assert (influenza("Akita", "2025-03-30"), influenza("Akita", "2025-04-13")) == (52, 25)


def test_acute_respiratory_infection_keeps_its_gap(tmp_path):
    counts = library(tmp_path, reference_file("idwr/ari")).cases((), "急性呼吸器感染症")
    assert counts.total(["Japan"])[-1] == 185_435
    assert np.isnan(counts.counts[:, 1:-1]).all()
    assert [note.key for note in counts.notes] == ["data.note.weeks_absent"]


@given(st.integers(0, 2**32 - 1))
def test_no_weeks_sites_depend_on_a_later_week(seed):
    rng = np.random.default_rng(seed)
    true = rng.integers(3, 300, (4, 12))
    counts = rng.poisson(true * rng.choice([0, 0.02, 5], (3, 4, 12))).astype(float)
    rates = (counts / true).round(2)
    sites = infer_sites(counts, rates)
    same(infer_sites(counts[..., :7], rates[..., :7]), sites[..., :7])
    assert np.abs(counts / sites - rates)[rates > 0].max(initial=0) < 0.0101


def test_a_later_edition_wins_and_week_53_is_a_week(tmp_path):
    files = {"a": week_text(2027, 1), "b": year_text(2026, [7] * 53), "c": week_text(2026, 52)}
    counts = library(tmp_path, **files).cases()
    same(counts.total(["Tokyo"])[-3:], [7, 7, 100])
    assert counts.dates[-2:].astype(str).tolist() == ["2027-01-03", "2027-01-10"]


def test_a_zero_takes_its_sites_from_a_disease_of_the_same_clinics(tmp_path):
    held = library(tmp_path, a=week_text(2025, 20, 37, 水痘=0, 感染性胃腸炎=300, インフルエンザ=9))
    chickenpox = held.cases((), "水痘")
    assert (chickenpox.counts[1, 0], chickenpox.sites[1, 0]) == (0, 37)


def test_a_workbook_reads_as_its_text_does():
    text = week_text(2025, 20)
    sheet = [line.split(",") for line in text.splitlines()]
    same(read(workbook(notes=[["memo"]], week=sheet)).table.values, read(text).table.values)


@pytest.mark.parametrize(
    ("old", "new", "why"),
    [
        ("東京都,100,", "東京都,many,", "sentinel.number"),
        ("東京都,100,2.00", "東京都,2.00,100", "sentinel.number"),
        ("東京都,100,2.00", "東京都,100", "sentinel.number"),
        ("東京都,", "大阪府,", "sentinel.repeated"),
        ("東京都,", ",", "sentinel.no_region"),
        ("2025年20週", "2025年53週", "sentinel.week"),
        ("報告数・", "累積報告数・", "sentinel.partial"),
        (",報告,定当", ",定当,定当", "sentinel.rates_alone"),
    ],
)
def test_a_damaged_report_is_refused(old, new, why):
    assert cause(refusal(week_text(2025, 20).replace(old, new))) == why


@pytest.mark.parametrize(
    "text", [year_text(2025, [100, 120]), week_text(2025, 20, インフルエンザ=100, 水痘=50)]
)
def test_a_count_whose_rate_lost_its_heading_is_refused(text):
    """Otherwise that pair is dropped, and the next takes its rates for the names of regions."""
    assert cause(refusal(text.replace("報告,定当", "報告,定当?1", 1))) == "blocks"


def test_rates_alone_ask_for_the_sites_and_counts_beside_rates_give_them():
    text = "date,定点当たり報告数\n2025-01-05,1.5\n2025-01-12,2.5\n2025-01-19,2\n"
    assert cause(refusal(text)) == "sentinel.needs_sites"
    same(read(text, sites=20).curve("cases"), [30, 50, 40])
    both = "date,報告数,定当\n2025-01-05,30,1.5\n2025-01-12,25,2.5\n2025-01-19,0,0\n"
    same(read(both).curve("sites"), [20, 10, 10])
    assert ReadOptions().updated({"sites": "20"}).sites == 20


def test_reports_sent_together_are_one_data_set(fresh, tmp_path):
    texts = {f"{week}.csv": week_text(2025, week).encode("cp932") for week in range(1, 31)}
    files = [(BytesIO(content), name) for name, content in texts.items()]
    reply = fresh.http.post("/api/v1/datasets", data={"file": files}).json
    assert (reply["start"], reply["end"]) == ("2025-01-05", "2025-07-27")
    counts = fresh.runner.library.cases([reply["id"]])
    assert (counts.series, counts.origin, counts.counts[1].sum()) == ("influenza", "upload", 3000)
    for name, content in (texts | {"own.csv": b"date,cases\n2025-01-01,3\n2025-01-02,4\n"}).items():
        (tmp_path / name).write_bytes(content)
    assert fresh.command("data", "add", *(tmp_path / name for name in texts)).exit_code == 0
    mixed = fresh.command("data", "add", tmp_path / "1.csv", tmp_path / "own.csv")
    assert (mixed.exit_code, "own.csv" in mixed.stderr) == (2, True)


def test_the_daily_counts_stay_the_default_and_no_report_is_parsed_for_them(tmp_path, monkeypatch):
    monkeypatch.setattr(
        "mitooshi.datasets.parsing.formats.official.sentinel_table",
        lambda *_: pytest.fail("parsed"),
    )
    held = library(tmp_path, reference_file("official"))
    assert held.cases().series == "covid-19-daily"
    assert held.case_series()[:3] == ("covid-19-daily", "influenza", "covid-19")


def test_the_sample_never_stands_in_for_a_real_disease(tmp_path):
    held = library(tmp_path)
    assert (held.cases().series, held.cases().step_days) == ("sample", 1)
    with pytest.raises(MissingDataError):
        held.cases((), "influenza")
    with pytest.raises(MissingDataError):
        held.sentinel(["public"])
    assert held.cases(["sample"], "influenza").series == "sample-influenza"
    assert {held.cases((), name).origin for name in held.case_series()} == {"sample"}


def test_names():
    names = [
        "ＲＳウイルス感染症",
        "RSV",
        "感染性胃腸炎（ロタウイルス）",
        "COVID-19",
        "covid-19-daily",
    ]
    assert list(map(disease_of, names)) == ["rsv", "rsv", "rotavirus", "covid-19", None]
