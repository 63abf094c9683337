"""The publishers' real weekly files and bed survey, against the totals that they print."""

import csv
import io
import shutil
from datetime import date
from io import BytesIO

import numpy as np
import pytest

from mitooshi.analyses.inputs import Snapshot
from mitooshi.analyses.shared.sentinel.unusual import unusually_high
from mitooshi.datasets.diseases import series_label
from mitooshi.datasets.library import Library
from mitooshi.datasets.notifiable import CLASS_OF, NOTIFIABLE, class_label
from mitooshi.datasets.parsing.formats.sentinel import sentinel_name
from mitooshi.datasets.parsing.reader import diseases_in, likely_kinds, read_file
from mitooshi.locales import LANGUAGES
from mitooshi.models.sentinel.alerts import ALERT_LEVELS, reaches, under_warning
from mitooshi.settings import Settings

from tests.datasets.files import noted, same
from tests.support import reference_file


def sunday(year, week):
    return date.fromisocalendar(year, week, 7)


def snapshot(home, folder=None, files=()):
    return Snapshot.of(Library(Settings(home=home, data=folder), files))


def files_of(*folders):
    return [path for name in folders for path in sorted(reference_file(name).glob("*.csv"))]


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    folder = tmp_path_factory.mktemp("history")
    kinds = ("idwr-history/teiten", "idwr/teiten", "idwr-history/ari", "idwr-history/zensu")
    for path in files_of(*kinds):
        (folder / path.name).symlink_to(path)
    return snapshot(tmp_path_factory.mktemp("home"), folder)


@pytest.fixture(scope="module")
def tokyo(tmp_path_factory):
    return snapshot(tmp_path_factory.mktemp("home"), reference_file("tokyo-idsc"))


def sources(diseases):
    return {source.name for counts in diseases.values() for source in counts.sources}


def test_every_weekly_file_since_2012_is_used(history):
    assert len(sources(history.diseases)) == 536 + 159 + 41
    assert len(sources(history.notifiable)) == 695
    for counts in history.diseases["influenza"], history.notifiable["measles"]:
        absent = counts.dates[np.isnan(counts.counts[0])].tolist()
        assert absent == [sunday(2015, 53), sunday(2020, 53)]
        assert noted(counts) - {"first_reports"} == {"weeks_absent"}


@pytest.mark.parametrize(("year", "total"), [(2013, 1_162_847), (2018, 1_892_897), (2021, 1_153)])
def test_national_influenza(history, year, total):
    counts = history.diseases["influenza"]
    weeks = [day.isocalendar().year == year for day in counts.dates.tolist()]
    assert counts.total(["Japan"])[weeks].sum() == np.nansum(counts.counts[1:, weeks]) == total


def test_every_rate_equals_the_printed_one(history):
    diseases = history.diseases | history.select(day=sunday(2017, 52)).diseases | history.diseases
    rates = {name: counts.counts / counts.sites for name, counts in diseases.items()}
    compared = 0
    for path in files_of("idwr-history/teiten", "idwr/teiten", "idwr-history/ari"):
        rows = list(csv.reader(io.StringIO(path.read_bytes().decode("cp932"), newline=None)))
        day = sunday(*map(int, path.name.split("-")[:2]))
        for column, heading in enumerate(rows[2]):
            if heading and rows[4][column + 1]:
                name, texts = sentinel_name(heading), [row[column + 1] for row in rows[4:52]]
                printed = [float({"-": 0, "…": "nan"}.get(text, text)) for text in texts]
                ours = rates[name][:, (day - diseases[name].period[0]).days // 7]
                assert np.array_equal(np.isnan(ours), np.isnan(printed)), (path.name, name)
                assert np.nanmax(np.abs(ours - printed)) < 0.00501, (path.name, name)
                compared += len(printed)
    assert compared > 590_000


def test_rsv_without_rates_takes_the_paediatric_sites(history):
    early = history.select(day=sunday(2012, 37)).diseases
    assert early["rsv"].counts[0, 0] == 3789
    same(early["rsv"].sites, early["gastroenteritis"].sites)


@pytest.mark.parametrize(
    ("series", "region", "week", "year_to_date"),
    [
        ("pertussis", "Japan", 613, 86_214),
        ("百日咳", "Tokyo", 66, 6_805),
        ("麻疹", "Japan", 6, 239),
        ("syphilis", "Japan", 138, 12_179),
    ],
)
def test_notifiable_diseases_in_week_46(history, series, region, week, year_to_date):
    then = history.select(day=sunday(2025, 46), series=series)
    for counts in then.counts, then.notifiable[then.counts.series]:
        row = counts.regions.index(region)
        assert (counts.counts[row, -1], counts.year_to_date[row, -1]) == (week, year_to_date)
        assert counts.sites is None


def test_the_rubella_outbreak_of_2018_is_found_in_the_weeks_that_r_finds_it(history):
    """R signals weeks 27 and 28 too when it is given dates, but not with 52 weeks to every year."""

    def signal(week):
        rubella = history.select(day=sunday(2018, week)).notifiable["rubella"]
        return unusually_high(rubella.total(["Japan"])[None], sunday(2018, week)).signal[0]

    assert sunday(2018, 30) == date(2018, 7, 29)
    assert [week for week in range(27, 40) if signal(week)] == [27, 28, *range(30, 40)]


def test_the_weeks_are_first_reports_and_do_not_add_up_to_the_year(history):
    syphilis = history.select(day=sunday(2024, 52)).notifiable["syphilis"]
    assert (syphilis.counts[0, -52:].sum(), syphilis.year_to_date[0, -1]) == (9_201, 14_663)
    assert "first_reports" in noted(syphilis)


def test_a_disease_is_listed_while_it_is_reported_and_keeps_its_name(history):
    assert len(history.notifiable) == 87
    assert history.notifiable["mpox"].period[0] == sunday(2012, 37)  # It was サル痘.
    assert "pertussis-sentinel" not in history.diseases
    then = history.select(day=sunday(2017, 52))
    assert "pertussis-sentinel" in then.diseases
    assert "pertussis" not in then.notifiable
    assert set(NOTIFIABLE) | set(then.diseases) <= set(history.all_series)
    assert history.select(series="covid-19").counts.sites is not None


def test_the_classes_have_as_many_diseases_as_the_law(history):
    classes = [CLASS_OF[name] for name in history.notifiable]
    assert [classes.count(number) for number in "12345"] == [7, 7, 5, 44, 24]
    for name in NOTIFIABLE:
        labels = series_label(name), class_label(name)
        assert all(label.text(language) for label in labels for language in LANGUAGES)


def test_a_files_opening_tells_what_reading_it_does():
    for path in files_of("idwr-history/teiten", "idwr-history/zensu", "idwr-history/ari")[::90]:
        table = read_file(path).table
        assert likely_kinds(path) == set(table.kinds)
        assert diseases_in(path) == set(table.labels("series"))


def test_every_tokyo_file_is_read(tokyo):
    holdings = tokyo._library.inventory().holdings
    assert [held.problem for held in holdings] == [None] * 200
    assert not tokyo.diseases.keys() - {name for name in tokyo.diseases if name.isascii()}
    assert set(tokyo.notifiable) <= set(NOTIFIABLE)


@pytest.mark.parametrize(
    ("week", "expected"),
    [
        (43, (4_333, 418, 10.37, 0, 15)),
        (44, (9_926, 419, 23.69, 8, 22)),
        (45, (12_133, 418, 29.03, 12, 18)),
        (46, (18_707, 418, 44.75, 22, 9)),
    ],
)
def test_influenza_in_tokyos_districts(tokyo, week, expected):
    counts = tokyo.select(day=sunday(2025, week)).diseases["influenza"]
    rates, levels = counts.counts / counts.sites, ALERT_LEVELS["influenza"]
    assert counts.regions[0] == "Tokyo"
    assert counts.tree.parents == dict.fromkeys(counts.regions[1:], "Tokyo")
    assert len(counts.regions) == 1 + 31
    warned = np.array([under_warning(district, levels)[-1] for district in rates[1:]])
    advised = reaches(rates[1:, -1], levels.advisory) & ~warned
    total = counts.counts[0, -1], counts.sites[0, -1], round(rates[0, -1], 2)
    assert (*total, warned.sum(), advised.sum()) == expected


def test_tokyos_districts_and_ages_add_up_in_every_week(tokyo):
    for counts in tokyo.diseases.values():
        total = np.nan_to_num(counts.counts[0])
        same(np.nansum(counts.counts[1:], axis=0), total)
        same(np.nansum(counts.by_age[0], axis=0), total)
        same(np.nansum(counts.sites[1:], axis=0), np.nan_to_num(counts.sites[0]))


def test_each_disease_has_its_own_age_bands(tokyo):
    diseases = tokyo.select(day=sunday(2025, 45)).diseases
    ages = {
        name: dict(zip(counts.ages, counts.by_age[0, :, -1], strict=True))
        for name, counts in diseases.items()
    }
    assert ages["influenza"]["10-14"] == 2_724
    assert list(ages["influenza"])[:3] == ["0-5m", "6-11m", "1"]
    assert list(ages["ari"])[:4] == ["0", "1-4", "5-9", "10-14"]
    oldest = [list(ages[name])[-1] for name in ("influenza", "rsv", "keratoconjunctivitis")]
    assert oldest == ["80+", "20+", "70+"]


def test_tokyos_empty_week_is_awaited(tokyo):
    for counts in tokyo.diseases["influenza"], tokyo.notifiable["tuberculosis"]:
        assert (counts.period[1], counts.awaited) == (sunday(2025, 46), sunday(2025, 47))
        assert "not_yet_in" in noted(counts)
        assert "not_yet_in" not in noted(counts.until(sunday(2025, 45)))


@pytest.mark.parametrize("breakdown", ["health_center", "medical_district", "age", "gender"])
def test_each_of_tokyos_breakdowns_gives_the_same_total(tmp_path, breakdown):
    path = reference_file(f"tokyo-idsc/sentinel_weekly_{breakdown}_2025_45.csv")
    counts = snapshot(tmp_path, files=[path]).counts
    assert (counts.regions[0], counts.counts[0, 0], counts.sites[0, 0]) == ("Tokyo", 12_133, 418)


def test_a_folder_named_files_an_upload_and_its_editions_agree(fresh, tokyo):
    paths = [path for path in files_of("tokyo-idsc") if path.stem[-7:] >= "2025_43"]
    late = [path for path in paths if "medical" in path.name or path.stem[-2:] >= "46"]

    def sent(chosen):
        return {"file": [(BytesIO(path.read_bytes()), path.name) for path in chosen]}

    whole = fresh.http.post("/api/v1/datasets", data=sent(paths)).json
    grown = fresh.http.post("/api/v1/datasets", data=sent(sorted({*paths} - {*late}))).json
    token = {"Authorization": f"Bearer {grown['delete_token']}"}
    for path in late:
        reply = fresh.http.post(
            f"/api/v1/datasets/{grown['id']}/editions", data=sent([path]), headers=token
        )
        assert reply.status_code < 300, reply.text
    stored = [
        Snapshot.of(fresh.runner.library).select(dataset=(it["id"],)) for it in (whole, grown)
    ]
    for data in (*stored, snapshot(fresh.settings.home, files=paths)):
        for name, counts in data.diseases.items():
            expected = tokyo.diseases[name]
            assert (counts.regions, counts.ages) == (expected.regions, expected.ages)
            assert counts.awaited == expected.awaited
            for part in ("counts", "sites", "by_age"):
                same(getattr(counts, part), getattr(expected, part)[..., -4:])
        same(data.notifiable["syphilis"].counts, tokyo.notifiable["syphilis"].counts[:, -4:])
    rows = fresh.result(f"this-week?dataset={whole['id']}")["tables"]["diseases"]
    assert (rows[0]["series"], rows[0]["cases"], rows[0]["level"]) == (
        "influenza",
        18_707,
        "warning",
    )


def test_tokyos_districts_lie_under_it_beside_the_national_files(tmp_path):
    for name in "idwr/teiten/2025-45-teiten", "tokyo-idsc/sentinel_weekly_health_center_2025_45":
        shutil.copy(reference_file(f"{name}.csv"), tmp_path)
    for counts in snapshot(tmp_path / "home", tmp_path).diseases.values():
        assert counts.tree.parents["世田谷"] == "Tokyo"
        assert counts.tree.parents.get("Tokyo") == ("Japan" if "Osaka" in counts.regions else None)
        tokyo = counts.regions.index("Tokyo")
        assert np.nansum(counts.counts[-31:]) == counts.counts[tokyo, 0]


def test_the_ministrys_bed_survey(tmp_path):
    path = reference_file("surveys/mhlw_beds_2023-08-02.xlsx")
    records = snapshot(tmp_path, files=[path]).require("hospitalised")[0]
    measures = ("hospitalised", "beds", "severe", "severe_beds")
    assert records.dates.tolist() == [date(2023, 8, 2)]
    assert [records.curve(name, ["Hokkaido"])[0] for name in measures] == [394, 2_006, 5, 86]
    for name in measures:
        assert records.curve(name, records.regions[1:]) == records.curve(name, ["Japan"])
    assert (records.severe_definition, len(records.regions)) == ("national", 48)
