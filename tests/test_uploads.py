"""Users' own files, through the API and the command."""

import io
import json
import re
import tempfile
from dataclasses import replace

import openpyxl
import pytest

from mitooshi.analyses.registry import ANALYSES
from mitooshi.datasets.parsing.limits import LIMITS
from mitooshi.datasets.parsing.templates import TEMPLATE_KINDS

from tests.entry_points import EntryPoints, components, text_of
from tests.support import growing_cases

DOUBLING = "method=ratio&si_mean=7"
AMBIGUOUS = b"date,cases\n01/02/2021,5\n02/02/2021,7\n02/02/2021,1\n"


def test_an_upload_feeds_the_analyses_and_survives_a_restart(fresh):
    added = fresh.upload(growing_cases()).json
    assert (added["kinds"], added["regions"], added["step_days"]) == (
        ["cases"],
        ["Example City"],
        1,
    )
    result = EntryPoints(fresh.settings).result(f"rt?dataset={added['id']}&{DOUBLING}")
    assert result["summary"]["rt"] == pytest.approx(2)
    assert result["data"]["origin"] == "upload"


def test_a_file_and_an_added_file_give_what_an_upload_gives(fresh, tmp_path):
    (path := tmp_path / "counts.csv").write_bytes(growing_cases())
    uploaded = fresh.result(f"rt?dataset={fresh.upload(growing_cases()).json['id']}")["tables"]
    added = re.search(r"^id: (\w+)", fresh.command("data", "add", path).stdout)[1]
    for arguments in (["--file", path], [f"dataset={added}"]):
        done = fresh.command("run", "rt", *arguments, "--format", "json")
        assert json.loads(done.stdout)["tables"] == uploaded
    assert f"dataset={added}" in fresh.command("data", "list").stdout
    assert fresh.command("data", "remove", added).exit_code == 0
    assert fresh.command("run", "rt", f"dataset={added}").exit_code == 2


def test_deleting_needs_the_token_and_ends_cached_results_too(fresh):
    added = fresh.upload(growing_cases()).json
    address, link = f"/api/v1/datasets/{added['id']}", f"rt?dataset={added['id']}"
    fresh.result(link)
    assert fresh.http.delete(address).status_code == 403
    assert fresh.http.delete(address, headers={"Authorization": "Bearer wrong"}).status_code == 403
    assert "delete_token" not in fresh.http.get(address).json
    assert fresh.http.delete(f"{address}?delete_token={added['delete_token']}").status_code == 200
    assert fresh.refusal(link)["parameter"] == "dataset"
    assert fresh.http.get(address).status_code == 404


def test_no_page_or_route_lists_an_upload(fresh):
    upload_id = fresh.upload(growing_cases()).json["id"]
    assert upload_id not in json.dumps(fresh.page("data"))
    assert fresh.http.get("/api/v1/datasets").status_code == 404
    assert "Example City" in text_of(fresh.page(f"data?dataset={upload_id}")[0])


def test_a_question_can_be_answered_by_option_through_each_door(fresh, tmp_path):
    options = {}
    while (reply := fresh.upload(AMBIGUOUS, **options)).status_code == 400:
        assert reply.json["parameter"] == "file"
        answers = [choice["options"] for choice in reply.json["choices"]]
        options |= next(a for a in answers if a in ({"date_order": "dmy"}, {"duplicates": "sum"}))
    assert (reply.json["end"], reply.json["totals"]) == ("2021-02-02", {"cases": 13})

    (path := tmp_path / "a.csv").write_bytes(AMBIGUOUS)
    assert "--read" in fresh.command("run", "rt", "--file", path).stderr
    pairs = [f"{name}={value}" for name, value in options.items()]
    assert (
        fresh.command("run", "rt", "--file", path, *(f"--read={p}" for p in pairs)).exit_code == 0
    )
    assert "13 in all" in fresh.command("data", "add", path, *pairs).stdout


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n" + bytes(99), "not a table"),
    ],
    ids=["empty", "picture"],
)
def test_what_is_not_data_is_refused_and_nothing_is_stored(fresh, content, cause):
    reply = fresh.upload(content)
    assert (reply.status_code, reply.json["parameter"]) == (400, "file")
    assert cause in reply.json["error"]
    assert fresh.runner.library.store.ids() == []


@pytest.mark.parametrize("over", [1, 5_000_000], ids=["the file", "the request"])
def test_a_file_past_the_limit_is_refused(fresh, monkeypatch, over):
    monkeypatch.setitem(LIMITS, "bytes", 1_000_000)
    monkeypatch.setattr("mitooshi.server.upload_request.LARGEST_UPLOAD", 3_000_000)
    reply = fresh.upload(b"1" * (1_000_000 + over))
    assert (reply.status_code, reply.json["parameter"]) == (400, "file")
    assert "limit of 1 MB" in reply.json["error"]


def test_a_request_without_a_file_or_with_an_unknown_option_is_refused(fresh):
    assert fresh.http.post("/api/v1/datasets").json["parameter"] == "file"
    assert fresh.upload(growing_cases(), colour="red").json["parameter"] == "colour"


def test_a_large_list_of_patients_never_touches_the_disk(fresh, monkeypatch):
    rows = (f"2021-06-{1 + n % 28:02},Patient Number{n},{20 + n % 60}" for n in range(30_000))
    content = "\n".join(["date,name,age", *rows]).encode()
    body = b'--x\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n'
    body += content + b"\r\n--x--\r\n"
    monkeypatch.setattr(tempfile, "tempdir", "/no/such/folder")
    reply = fresh.http.post(
        "/api/v1/datasets?shape=line_list",
        data=body,
        content_type="multipart/form-data; boundary=x",
    )
    assert reply.json["totals"] == {"cases": 30_000}


def test_switching_uploads_off_stops_visitors_but_not_the_operator(fresh, tmp_path, monkeypatch):
    closed = EntryPoints(replace(fresh.settings, uploads=False))
    assert closed.upload(growing_cases()).status_code == 403
    assert "switched off" in text_of(closed.page("data")[0])
    monkeypatch.setenv("MITOOSHI_UPLOADS", "false")
    (path := tmp_path / "a.csv").write_bytes(growing_cases())
    assert closed.command("data", "add", path).exit_code == 0


@pytest.mark.parametrize(
    "headers", [{"Origin": "https://other.example"}, {"Sec-Fetch-Site": "cross-site"}]
)
def test_another_sites_page_cannot_upload(fresh, headers):
    form = {"file": (io.BytesIO(growing_cases()), "a.csv")}
    assert fresh.http.post("/api/v1/datasets", data=form, headers=headers).status_code == 403


@pytest.mark.parametrize("language", ["en", "ja"])
@pytest.mark.parametrize("kind", TEMPLATE_KINDS)
def test_each_template_uploads_as_its_kind_and_gets_a_page(fresh, kind, language):
    content = fresh.http.get(f"/api/v1/templates/{kind}.csv?lang={language}").data
    assert fresh.command("data", "template", kind, "--lang", language).stdout_bytes == content
    added = fresh.upload(content).json
    assert added["kinds"] == ["cases"] * (kind == "events") + [kind]
    assert "2021" in text_of(fresh.page(f"data?dataset={added['id']}", language)[0])
    # A few rows are too few for most analyses, which must say so rather than fail.
    for analysis in added["analyses"]:
        assert fresh.get(f"{analysis}?dataset={added['id']}").status_code in (200, 400)


@pytest.mark.parametrize("region", ["=1+1", "<img src=x>", "A, B"])
def test_a_regions_name_stays_text_in_every_export(fresh, region):
    dataset = fresh.upload(growing_cases(region, days=120), "=cmd.csv").json["id"]
    assert fresh.result(f"rt?dataset={dataset}")["parameters"]["region"] == [region]
    for analysis in (a.id for a in ANALYSES.values() if "cases" in a.reads):
        link = f"{analysis}?dataset={dataset}"
        if (reply := fresh.get(link)).status_code == 400:
            continue
        for table in reply.json["tables"]:
            response = fresh.get(f"{link}&table={table}", "csv")
            assert not re.search(r'(^|,)"?=', response.text, re.MULTILINE)
            assert region not in response.headers["Content-Disposition"]
        book = openpyxl.load_workbook(io.BytesIO(fresh.get(link, "xlsx").data))
        assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
        assert "<img" not in json.dumps(figures(fresh.page(link)[0]))


def figures(page):
    return [part["props"]["figure"] for part in components(page) if part["type"] == "Graph"]
