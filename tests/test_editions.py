"""Editions of a data set, through the API and the command."""

import gzip
import io
import json
import re
import zipfile
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

import mitooshi
from mitooshi.datasets.storage.uploads import UploadStore
from mitooshi.settings import Settings

from tests.datasets.files import lines, ministry_text, noisy, same
from tests.entry_points import EntryPoints, by_id, text_of
from tests.support import growing_cases

START = date(2021, 6, 6)


def counts(values, first=0, step=1, header=("date", "cases")):
    days = (START + timedelta(step * (first + at)) for at in range(len(values)))
    return lines(header, *zip(days, values, strict=True)).encode()


class Owner:
    """Someone who has uploaded a file and holds its token."""

    def __init__(self, site, content=None, upload_id=None, token=None, **options):
        added = site.upload(content, **options).json if content else {}
        self.site, self.id = site, upload_id or added["id"]
        self.token = {"Authorization": f"Bearer {token or added['delete_token']}"}
        self.address = f"/api/v1/datasets/{self.id}/editions"

    def add(self, *contents, **fields):
        files = [(io.BytesIO(content), f"week-{at}.csv") for at, content in enumerate(contents)]
        return self.site.http.post(self.address, data={"file": files, **fields}, headers=self.token)

    def table(self, edition=""):
        return UploadStore(self.site.settings).load(self.id + edition).table


def test_a_week_with_a_revised_day_moves_the_following_link_and_not_the_pinned_one(fresh):
    owner = Owner(fresh, counts([20, 30] * 14))
    following = f"week-ratio?dataset={owner.id}"
    before, pinned = fresh.result(following), f"week-ratio?{fresh.page(following)[1]['pinned']}"
    added = owner.add(counts([40, *[60] * 7], first=27)).json
    assert (added["edition"], added["added"], added["revised"], added["removed"]) == (2, 7, 1, 0)
    assert [(it["date"], it["before"], it["after"]) for it in added["revisions"]] == [
        ("2021-07-03", 30, 40)
    ]
    for site in (fresh, EntryPoints(fresh.settings)):
        assert site.result(following)["summary"]["week_ratio"] == pytest.approx(420 / 190)
        assert site.result(pinned) == site.result(f"{following}@1") == before
    assert fresh.page(following)[1]["parameters"]["dataset"]["value"] == owner.id


def test_a_preview_stores_nothing_and_is_not_accepted_over_a_later_edition(fresh):
    owner = Owner(fresh, counts([1, 2, 3]))
    seen = owner.add(counts([9], first=3), preview="true").json
    assert (seen["edition"], seen["added_dates"], seen["totals"]) == (
        2,
        ["2021-06-09"],
        {"cases": 15},
    )
    same(owner.table().values, [[1, 2, 3]])
    owner.add(counts([4], first=3))
    assert owner.add(counts([9], first=3), after="1").status_code == 409
    same(owner.table().values, [[1, 2, 3, 4]])


def test_replacing_and_rolling_back_keep_every_edition(fresh):
    owner = Owner(fresh, counts([1, 2, 3]))
    assert owner.add(counts([7, 8], first=2), mode="replace").json["removed"] == 2
    same(owner.table().values, [[7, 8]])
    assert fresh.http.post(f"{owner.address}/1/restore", headers=owner.token).json["edition"] == 3
    same(owner.table().values, [[1, 2, 3]])
    same(owner.table("@2").values, [[7, 8]])
    history = fresh.http.get(owner.address).json["editions"]
    assert [it["mode"] for it in history] == ["first", "replace", "restore"]
    assert "token" not in json.dumps(history)


def test_only_the_token_changes_a_data_set_and_deleting_removes_every_edition(fresh):
    owner = Owner(fresh, counts([1, 2, 3]))
    owner.add(counts([4], first=3))
    stranger, whole = Owner(fresh, None, owner.id, "wrong"), f"/api/v1/datasets/{owner.id}"
    assert stranger.add(counts([5])).status_code == 403
    assert stranger.add(counts([5]), preview="true").status_code == 403
    for route in (f"{owner.address}/1/restore", f"{whole}/token"):
        assert fresh.http.post(route, headers=stranger.token).status_code == 403
    assert fresh.http.delete(f"{whole}@2", headers=owner.token).status_code == 400
    assert fresh.command("data", "remove", f"{owner.id}@2").exit_code == 2
    assert fresh.http.delete(whole, headers=owner.token).status_code == 200
    assert [path.name for path in fresh.settings.uploads_folder.iterdir()] in ([], [".lock"])
    assert owner.add(counts([5])).status_code == 404


@pytest.mark.parametrize("edition", ["0", "3", "", "01", "-1", "x", "1@1", "../1", "9" * 99])
def test_an_edition_that_does_not_exist_is_refused(fresh, edition):
    owner = Owner(fresh, counts([1, 2, 3]))
    assert "no edition" in fresh.refusal(f"rt?dataset={owner.id}@{edition}")["error"]


@pytest.mark.parametrize("field", ["mode", "after", "preview", "answers", "skip", "first_rows"])
def test_a_bad_field_is_refused_by_name(fresh, field):
    assert Owner(fresh, counts([1])).add(counts([2]), **{field: "?"}).json["parameter"] == field


def test_one_weeks_file_takes_the_step_and_a_daily_file_is_not_taken_for_weeks(fresh):
    weekly, daily = Owner(fresh, counts([10, 20], step=7)), Owner(fresh, counts([1, 2, 3]))
    assert weekly.add(counts([30], first=2, step=7)).json["step_days"] == 7
    assert weekly.add(counts([40, 60], first=1.5, step=14)).json["step_days"] == 7
    same(weekly.table().values, [[10, 20, 30, 40, np.nan, 60]])
    for owner, content in (weekly, counts([1] * 7, first=42)), (daily, counts([9, 9], 1, step=7)):
        assert "do not share a calendar" in owner.add(content).json["error"]


def test_answers_serve_the_next_edition_and_follow_their_headings(fresh):
    first = b"date,Alpha,Beta\n01/02/2021,1,100\n02/02/2021,2,200\n"
    owner = Owner(fresh, first, date_order="dmy", columns="cases:#3")
    owner.add(b"date,Alpha,Beta\n03/02/2021,3,300\n")
    owner.add(b"date,Beta,Alpha\n04/02/2021,400,4\n")
    owner.add(b"day,cases,notes\n2021-02-05,500,x\n")
    owner.add(b"date,Alpha,Beta\n06/02/2021,6,600\n")
    same(owner.table().values, [[100, 200, 300, 400, 500, 600]])


@pytest.mark.parametrize("stored", ["stored_v1.json", "stored_v2.json"])
def test_every_stored_format_opens_whole_and_takes_editions(fresh, stored):
    fresh.settings.uploads_folder.mkdir(parents=True)
    packed = gzip.compress((Path(__file__).parent / "datasets" / stored).read_bytes())
    (path := fresh.settings.uploads_folder / f"{'a' * 32}.json.gz").write_bytes(packed)
    owner = Owner(fresh, None, "a" * 32, "token")
    before = owner.table()
    same(before.values, [[5, np.nan, 8]])
    assert owner.add(lines(("date", "cases"), (before.day(-1) + timedelta(7), 13)).encode()).json[
        "id"
    ]
    after = owner.table()
    same(after.values, [[5, np.nan, 8, 13]])
    same(after.suppressed[:, :3], before.suppressed)
    assert (after.keys, path.read_bytes()) == (before.keys, packed)
    assert "27 June 2021, is incomplete" in before.notes[0].text("en")
    assert after.notes == ()  # That week has now come.


def test_the_command_adds_previews_lists_and_rolls_back(fresh, tmp_path):
    owner = Owner(fresh, counts([1, 2, 3]))
    (path := tmp_path / "next.csv").write_bytes(counts([5, 4], first=2))
    assert "3 → 5" in fresh.command("data", "add", path, "--to", owner.id, "--preview").stdout
    assert "edition: 2" in fresh.command("data", "add", path, "--to", owner.id).stdout
    same(owner.table().values, [[1, 2, 5, 4]])
    assert "edition: 3" in fresh.command("data", "restore", f"{owner.id}@1").stdout
    assert fresh.command("data", "editions", owner.id).stdout.count("dataset=") == 3
    assert fresh.command("data", "add", path, "--mode", "replace").exit_code == 2


def test_many_files_a_folder_and_a_zip_are_one_data_set_at_every_entry_point(fresh, tmp_path):
    (folder := tmp_path / "weeks" / "2021").mkdir(parents=True)
    for week in range(4):
        (folder / f"{week}.csv").write_bytes(counts([10 * 2**week], first=week, step=7))
    (folder / "README.md").write_text("About these")
    with zipfile.ZipFile(archive := tmp_path / "weeks.zip", "w", zipfile.ZIP_DEFLATED) as packing:
        for path in folder.iterdir():
            packing.write(path, f"週報/{path.name}")
        packing.writestr("__MACOSX/._0.csv", b"\0")
    for paths in ([folder.parent], [archive], sorted(folder.glob("*.csv"), reverse=True)):
        assert mitooshi.read(*paths)["cases"].tolist() == [10, 20, 40, 80]
        added = re.search(r"^id: (\w+)", fresh.command("data", "add", *paths).stdout)[1]
        for named in ([f"--file={path}" for path in paths], [f"dataset={added}"]):
            result = json.loads(fresh.command("run", "week-ratio", *named, "--format=json").stdout)
            assert (result["summary"]["step_days"], result["summary"]["week_ratio"]) == (7, 2)
    added = fresh.upload(archive.read_bytes(), "weeks.zip").json
    assert added["totals"] == {"cases": 150}
    assert any("README.md" in note for note in added["notes"])


def test_a_file_of_regions_joins_weekly_counts_and_adds_no_date_and_no_case(fresh):
    def week(at):
        rows = [(START + timedelta(7 * at), name, 10 + at) for name in "AB"]
        return lines(("date", "region", "cases"), *rows).encode()

    owner = Owner(fresh, week(0))
    owner.add(week(1), b"region,parent,population\nA,P,1000\nB,P,3000\n")
    owner.add(b"region,parent,population\nA,Q,2000\nB,Q,3000\n")
    added = owner.add(week(2)).json
    assert (added["end"], added["step_days"], added["totals"]) == ("2021-06-20", 7, {"cases": 66})
    assert not any("Missing" in note for note in added["notes"])
    assert {key.stratum for key in owner.table().keys if key.measure == "parent"} == {"Q"}
    assert fresh.result(f"counts?dataset={owner.id}")["summary"]["total"] == 66
    data = fresh.runner.data.select(dataset=(owner.id,), place=("A",))
    assert data.population().total == 2000


def test_one_bad_file_among_many_is_named_and_nothing_is_stored(fresh):
    files = [(io.BytesIO(counts([1, 2])), "a.csv"), (io.BytesIO(counts(["many"], 2)), "b.csv")]
    reply = fresh.http.post("/api/v1/datasets", data={"file": files, "first_rows": "0"}).json
    assert reply["error"].startswith("b.csv")
    assert (reply["file"]["at"], reply["file"]["rows"]) == (1, [["2021-06-08", "many"]])
    assert fresh.runner.library.store.ids() == []


def test_a_pinned_link_to_public_files_notices_a_revision_but_not_a_new_week(tmp_path):
    (folder := tmp_path / "data").mkdir()
    site, table = EntryPoints(Settings(tmp_path / "home", folder)), noisy(60)

    def publish(days):
        text = ministry_text(date(2020, 1, 16), table[:days])
        (folder / "newly_confirmed_cases_daily.csv").write_text(text, encoding="utf-8")

    def is_flagged():
        said = "have been revised" in " ".join(site.result(link)["warnings"])
        assert said == ("revised" in text_of(by_id(site.page(link)[0], "badges")))
        return said

    publish(50)
    link = f"week-ratio?{site.page('week-ratio')[1]['pinned']}"
    assert re.search("revision=[0-9a-f]{8}$", link)
    assert mitooshi.run("week-ratio", data=folder).link == link
    publish(60)
    assert not is_flagged()
    table[45, 12] += 1
    publish(60)
    assert is_flagged()
    assert site.refusal("week-ratio?revision=x")["parameter"] == "revision"


def test_the_analyses_that_are_listed_are_those_that_use_the_upload(fresh):
    weeks = [(START + timedelta(7 * at), "Influenza", 50 + 20 * (at % 5), 10) for at in range(12)]
    sentinel = fresh.upload(lines(("date", "disease", "cases", "sites"), *weeks).encode()).json
    daily = fresh.upload(growing_cases()).json
    assert "this-week" in sentinel["analyses"]
    assert "rt" in daily["analyses"]
    for added in (sentinel, daily):
        for analysis in set(added["analyses"]) - {"backtest"}:
            assert fresh.result(f"{analysis}?dataset={added['id']}")["data"]["origin"] == "upload"


def test_one_diseases_total_is_not_called_that_of_the_file(fresh, tmp_path):
    rows = [(START, "Influenza", 9), (START, "Measles", 1)]
    (path := tmp_path / "a.csv").write_text(lines(("date", "disease", "cases"), *rows))
    assert "9 in all (Influenza, " in fresh.command("data", "add", path).stdout


def test_one_age_groups_coverage_is_not_called_the_total(fresh, tmp_path):
    header = ("date", "age", "unvaccinated_cases", "two_dose_cases", "two_dose_coverage")
    rows = [(START, "20-29", 9, 1, 0.2), (START, "60-69", 4, 3, 0.8)]
    (path := tmp_path / "status.csv").write_text(lines(header, *rows))
    assert "0.2 at the last count (20-29 only)" in fresh.command("data", "add", path).stdout
