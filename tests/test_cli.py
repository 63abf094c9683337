import json
import socket
import subprocess
import sys

import openpyxl
import pytest

from mitooshi.analyses.registry import ANALYSES
from mitooshi.settings import VERSION

from tests.support import ROOT


def test_the_summary_leads_with_the_answer(bare):
    done = bare.command("run", "omicron", "rel_brn=1", "rel_severity=1")
    assert done.exit_code == 0
    assert "severe patients reach 152," in done.stdout


def test_with_a_format_only_that_goes_to_standard_output(bare):
    done = bare.command("run", "omicron", "--format", "csv", "--table", "weekly")
    assert done.stdout == bare.get("omicron", "csv").text
    assert "real wave came sooner" in done.stderr


def test_a_copied_link_stands_in_for_the_id_and_can_be_overridden(bare):
    address = "https://example.org/tools/omicron?rel_brn=1.5&rel_ve=0.2&lang=ja&utm_medium=qr"
    done = bare.command("run", address, "rel_ve=0.9", "--format", "json")
    assert json.loads(done.stdout) == bare.result("omicron?rel_brn=1.5&rel_ve=0.9&lang=ja")


def test_the_ending_of_the_output_file_gives_its_format(bare, tmp_path):
    assert bare.command("run", "variant-sir", "days=9", "-o", tmp_path / "a.xlsx").stdout == ""
    assert openpyxl.load_workbook(tmp_path / "a.xlsx")["trajectory"].max_row == 11


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("run omicron rel_brn=9", "rel_brn must be a number from 0.5 to 3"),
        ("run omicron rel_brn=9 lang=ja", "0.5 以上 3 以下"),
        ("run omicron rel_brn", "name=value"),
        ("run omicron colour=red", "colour"),
        ("run omicron --table daily", "daily"),
        ("run omicron --format pdf", "pdf"),
        ("run variant-sir --file a.csv", "reads no data file"),
        ("run omicron -o /no/such/folder/a.csv", "cannot be written"),
        ("run rt --data /no/such/folder", "/no/such/folder"),
        ("run rt --file /no/such/file.csv", "file.csv"),
        ("run omikron", "omikron"),
        ("run http://[", "no analysis"),
        ("run", "Name an analysis"),
        ("serve --port 70000", "--port"),
    ],
)
def test_a_mistake_gives_status_2_and_one_message(bare, arguments, cause):
    done = bare.command(*arguments.split())
    assert (done.exit_code, done.stdout) == (2, "")
    assert cause in done.stderr
    assert len(done.stderr.splitlines()) == 1


def test_a_port_in_use_is_reported_at_once(bare):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = bare.command("serve", "--port", taken.getsockname()[1])
    assert done.exit_code == 2
    assert "Cannot listen" in done.stderr


def test_list_version_and_help(bare):
    assert [line.split()[0] for line in bare.command("list").stdout.splitlines()] == list(ANALYSES)
    assert bare.command("--version").stdout == f"mitooshi {VERSION}\n"
    assert "a number from 0.5 to 3" in bare.command("run", "omicron", "--help").stdout
    assert "--format" in bare.command("run", "--help").stdout


def test_run_loads_neither_dash_nor_plotly():
    script = (
        "import sys; from mitooshi.commands import cli;"
        "cli.main(['run', 'rt'], standalone_mode=False);"
        "sys.exit(bool({'dash', 'plotly'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=False).returncode == 0
