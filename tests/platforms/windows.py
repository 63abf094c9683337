"""The main journeys with Python for Windows, under Wine. Only `make wine` runs them."""

import io
import json
import os
import subprocess
import sys
from threading import Thread

import httpx
import openpyxl
import pytest

from benchmarks.server import Server
from mitooshi import run

from tests.loopback import file_server, self_signed
from tests.serving.support import Page, api, call, delete, tables, upload
from tests.support import JOB_SECONDS, ROOT, growing_cases, reference_file

PYTHON = ROOT / "build" / "wine" / "python"
WINE = {
    "WINEPREFIX": str(PYTHON.parent / "prefix"),
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "ucrtbase=n,b",
    "LC_ALL": "C.UTF-8",
    "no_proxy": "*",
    "PYTHONDONTWRITEBYTECODE": "",
    "SSL_CERT_FILE": "",
    "SSL_CERT_DIR": "",
}
REGION = "髙島市"
CASES = growing_cases(REGION, days=120)


@pytest.fixture
def command(tmp_path):
    def run_command(*arguments, status=0, **variables):
        # What Japanese Windows gives a pipe.
        variables |= {"MITOOSHI_HOME": f"Z:{tmp_path}/保健所", "PYTHONIOENCODING": "cp932"}
        done = subprocess.run(
            ["wine", PYTHON / "Scripts" / "mitooshi.exe", *arguments],
            input=b"",
            capture_output=True,
            cwd=tmp_path,
            env=os.environ | WINE | variables,
            timeout=JOB_SECONDS,
        )
        assert done.returncode == status, done.stderr.decode("cp932", "replace")
        return done.stdout

    return run_command


@pytest.fixture(scope="module")
def mirror():
    with file_server() as server:
        yield server


@pytest.fixture(scope="module")
def server(tmp_path_factory, mirror):
    home = tmp_path_factory.mktemp("windows")
    serve = ("wine", PYTHON / "python.exe", "-m", "mitooshi.commands.cli", "serve")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    variables = WINE | {"MITOOSHI_HOME": f"Z:{home}/保健所", "MITOOSHI_MIRROR": mirror.url}
    with Server(home, command=serve, variables=variables, cwd=home, **pipes) as server:
        log = map(bytes.decode, server.process.stdout)
        Thread(target=sys.__stderr__.writelines, args=(log,), daemon=True).start()
        yield server


def test_the_command_gives_the_numbers_that_linux_gives(command):
    there = json.loads(command("run", "omicron", "preset=evasive", "--format", "json"))["summary"]
    here = run("omicron", preset="evasive").summary
    assert there["final_severe"] == pytest.approx(here["final_severe"], rel=1e-9)


def test_japanese_names_survive_files_pipes_and_workbooks(command, tmp_path):
    (tmp_path / "患者 数.csv").write_bytes(CASES.decode().replace("\n", "\r\n").encode("cp932"))
    asked = ("run", "regions", "--file", "患者 数.csv")
    piped = command(*asked, "--format", "csv")
    assert REGION in piped.decode("utf-8")
    assert b"\r\r" not in piped
    command(*asked, "-o", "結果.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "結果.xlsx").worksheets[0]
    assert REGION in [cell.value for cell in sheet[2]]
    assert REGION in command("run", "rt", "--file", "患者 数.csv", "lang=ja").decode("cp932")


def test_the_systems_certificate_check_is_used_and_named(command, tmp_path):
    with file_server(self_signed(tmp_path)) as mirror:
        said = command("data", "download", status=1, MITOOSHI_MIRROR=mirror.url)
    assert b"is not trusted" in said
    assert mirror.asked == []


def test_a_page_opens_on_waitress(server):
    assert api(server, "beds").headers["server"] == "waitress"
    for path in ("omicron?lang=ja", "assets/all.js", "assets/all.css"):
        reply = httpx.get(server.address + path, trust_env=False, timeout=JOB_SECONDS)
        assert reply.is_success
    assert (
        "javascript"
        in httpx.get(server.address + "assets/all.js", trust_env=False).headers["content-type"]
    )
    for page in ("omicron", "rt", "this-week"):
        assert call(server, "location", "opened", {"page": page, "search": "lang=ja"})["blocks"]


def test_an_upload_takes_a_backtest_and_an_edition_and_is_deleted(server):
    added = upload(server, CASES).json()
    Page(server, link := f"backtest?dataset={added['id']}").until("done")
    assert tables(api(server, link))
    book = openpyxl.load_workbook(
        io.BytesIO(api(server, f"rt?dataset={added['id']}", "xlsx").content)
    )
    assert book.sheetnames[0] == "rt"
    edition = httpx.post(
        f"{server.address}api/v1/datasets/{added['id']}/editions",
        files={"file": ("a.csv", growing_cases(REGION, days=127))},
        headers={"Authorization": f"Bearer {added['delete_token']}"},
        trust_env=False,
        timeout=JOB_SECONDS,
    )
    assert edition.json()["edition"] == 2
    assert api(server, f"rt?dataset={added['id']}").json()["data"]["last_day"] == "2021-10-05"
    assert delete(server, added).is_success
    assert api(server, link).status_code == 400


def test_the_button_downloads_the_public_files(server, mirror):
    mirror.answers = {f"/{f.name}": [f.read_bytes()] for f in reference_file("official").iterdir()}
    reply = httpx.post(f"{server.address}api/v1/downloads", trust_env=False, timeout=JOB_SECONDS)
    ended = [line["status"] for line in map(json.loads, reply.text.splitlines())]
    assert (ended.count("downloaded"), ended.count("failed")) == (len(mirror.answers), 0)
    assert api(server, "rt?region=Osaka").json()["data"]["origin"] == "public"
