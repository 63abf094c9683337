from concurrent.futures import ThreadPoolExecutor
from datetime import date

import numpy as np
import pytest

from mitooshi.datasets.library import Library
from mitooshi.datasets.measures import measures_of
from mitooshi.datasets.regions import PREFECTURES, canonical_region, region_label
from mitooshi.datasets.storage import file_cache
from mitooshi.errors import InputError, MissingDataError
from mitooshi.settings import Settings

from tests.datasets.files import COUNTS, DAYS, cases_text, lines, ministry_text, noisy, noted, same


@pytest.fixture
def settings(tmp_path):
    settings = Settings(tmp_path / "home", tmp_path / "data")
    settings.data.mkdir()
    settings.downloads_folder.mkdir(parents=True)
    return settings


def write(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def one_day(count):
    return lines(("date", "cases"), (DAYS[0], count))


@pytest.mark.parametrize("text", ["Tokyo", " tokyo ", "東京", "東京都", "13", "１３", "Tōkyō-to"])
def test_spellings_of_a_prefecture(text):
    assert canonical_region(text) == "Tokyo"


def test_names_of_regions():
    spelt = ["京都", "Kyoto", "北海道", "Gumma", "ALL", "全国", "1都3県", "48", "Paris"]
    names = ["Kyoto", "Kyoto", "Hokkaido", "Gunma", "Japan", "Japan", "Kanto", None, None]
    assert list(map(canonical_region, spelt)) == names
    assert (region_label("Osaka").text("ja"), region_label("=1+1")) == ("大阪府", "=1+1")


def test_totals_count_no_prefecture_twice(settings):
    counts = noisy()
    write(settings.data / "a.csv", ministry_text(date(2020, 1, 16), counts))
    cases = Library(settings).cases()
    same(cases.total(["1都3県", "東京", "13"]), counts[:, 10:14].sum(axis=1))
    same(cases.total(["Osaka", "Japan", "Kansai"]), counts.sum(axis=1))
    assert cases.default_region == "Tokyo"
    with pytest.raises(InputError) as caught:
        cases.total(["Paris"])
    assert caught.value.parameter == "region"


def test_japan_is_the_sum_of_all_47_and_missing_if_one_is(settings):
    rows = [(day, name, 2) for day in DAYS[:2] for name in PREFECTURES]
    write(settings.data / "a.csv", lines(("date", "region", "cases"), *rows[1:]))
    cases = Library(settings).cases()
    assert cases.regions == ("Japan", *PREFECTURES)
    same(cases.total(["全国"]), [np.nan, 94])


def test_order_of_sources(settings, tmp_path):
    library = Library(settings)
    assert library.cases().origin == "sample"
    write(settings.downloads_folder / "a.csv", one_day(1))
    same(library.cases().counts, [[1]])
    write(settings.data / "a.csv", one_day(2))
    same(library.cases().counts, [[2]])
    library = Library(settings, [write(tmp_path / "own.csv", one_day(3))])
    same(library.cases().counts, [[3]])
    upload = library.store.add(one_day(4).encode(), "a.csv")
    same(library.cases((upload.id,)).counts, [[4]])
    assert library.cases(("sample",)).origin == "sample"


@pytest.mark.parametrize(
    "ask",
    [
        lambda library: library.cases(("public",)),
        lambda library: library.cases(("0" * 32,)),
        lambda library: library.cases(("../../etc/passwd",)),
        lambda library: library.cases(series="covid-19-daily"),
        lambda library: library.cases().total(["Tokyo"]),
        lambda library: library.find(measures_of("census"), regions=["Tokyo"]),
        lambda library: library.find(["unvaccinated_cases"], series="israel")[0],
        lambda library: library.find(
            ["mobility"], (library.store.add(one_day(1).encode(), "a").id,)
        ),
    ],
)
def test_the_sample_never_stands_in_for_real_data(settings, ask):
    with pytest.raises(MissingDataError):
        ask(Library(settings))


def test_simulated_onsets_are_not_offered_beside_real_reports(settings):
    write(settings.data / "a.csv", cases_text())
    with pytest.raises(MissingDataError):
        Library(settings).cases(dated_by="onset")


def test_own_onsets_are_not_replaced_by_public_reports(settings, tmp_path):
    write(settings.data / "a.csv", one_day(1))
    own = write(tmp_path / "own.csv", cases_text(("onset_date", "cases")))
    cases = Library(settings, [own]).cases()
    assert (cases.dated_by, cases.origin, noted(cases)) == ("onset", "upload", {"onsets_only"})


def test_series(settings, tmp_path):
    rows = [(DAYS[0], "Influenza", 5, 10), (DAYS[0], "RSV", 2, 4)]
    own = write(tmp_path / "a.csv", lines(("date", "disease", "cases", "sites"), *rows))
    library = Library(settings, [own])
    assert library.case_series() == ("Influenza", "RSV")
    same(library.cases().counts, [[5]])
    same(library.cases(series="rsv").sites, [[4]])
    with pytest.raises(MissingDataError, match="Influenza, RSV"):
        library.cases(series="measles")


def test_files_that_continue_each_other_are_joined(settings):
    write(settings.data / "a.csv", cases_text(days=DAYS[:12], counts=COUNTS[:12]))
    write(settings.data / "b.csv", cases_text(days=DAYS[10:], counts=COUNTS[10:]))
    same(Library(settings).cases().counts, [COUNTS])


def test_files_that_disagree_are_not_blended(settings):
    write(settings.data / "a.csv", cases_text())
    write(settings.data / "b.csv", one_day(999))
    cases = Library(settings).cases()
    same(cases.counts, [COUNTS])
    assert noted(cases) == {"conflict"}


def test_a_publishers_later_edition_replaces_the_earlier(settings):
    write(settings.data / "a.csv", ministry_text(date(2020, 1, 16), noisy(30, 1)))
    write(settings.data / "b.csv", ministry_text(date(2020, 1, 16), noisy(40, 2)))
    same(Library(settings).cases().counts[1:], noisy(40, 2).T)


def test_a_broken_file_is_reported_and_not_hidden_by_the_sample(settings):
    write(settings.data / "bad.csv", one_day("many"))
    library = Library(settings)
    with pytest.raises(InputError, match=r"bad\.csv"):
        library.cases()
    write(settings.data / "good.csv", one_day(1))
    assert noted(library.cases()) == {"unreadable"}


def test_only_the_files_that_are_needed_are_parsed_and_only_once(settings, monkeypatch):
    parsed, read_file = [], file_cache.read_file
    monkeypatch.setattr(
        file_cache,
        "read_file",
        lambda path, **how: parsed.append(path.name) or read_file(path, **how),
    )
    write(settings.data / "a.csv", cases_text())
    write(settings.data / "b.csv", cases_text(("date", "mobility")))
    library = Library(settings)
    library.fingerprint()
    assert parsed == []
    assert library.cases() is library.cases()
    assert parsed == ["a.csv"]


def test_changes_are_noticed(settings):
    library = Library(settings)
    seen = [library.fingerprint(), library.fingerprint(("sample",))]
    for count in (1, 22):
        write(settings.data / "a.csv", one_day(count))
        seen.append(library.fingerprint())
        same(library.cases().counts, [[count]])
    assert len(set(seen)) == 4
    assert Library(settings).fingerprint() == seen[-1]


def test_threads_share_a_library_and_cannot_write_to_it(settings):
    write(settings.data / "a.csv", cases_text())
    library = Library(settings)
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda _: library.cases(), range(16)))
    same([cases.counts[0] for cases in results], [COUNTS] * 16)
    assert not results[0].counts.flags.writeable


def test_the_inventory_lists_no_other_visitors_upload(settings):
    library = Library(settings)
    mine = library.store.add(cases_text().encode(), "mine.csv")
    library.store.add(cases_text().encode(), "theirs.csv")
    write(settings.data / "bad.csv", "")
    inventory = library.inventory((mine.id,))
    assert [(held.name, bool(held.problem)) for held in inventory.holdings] == [
        ("mine.csv", False),
        ("bad.csv", True),
    ]
    assert "cases" not in inventory.lacking
    assert "census" in inventory.lacking
