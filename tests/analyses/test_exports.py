import io
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from mitooshi.analyses.core import Result
from mitooshi.analyses.core.exports import Export
from mitooshi.analyses.inputs import DataUsed
from mitooshi.analyses.registry import ANALYSES
from mitooshi.locales import message

NAMES = ["=1+1", "@SUM(A1)", "https://example.org", "東京, 港区"]
TABLE = {"region": np.array(NAMES), "value": np.array([-1.5, np.nan, np.inf, 2.0])}
RESULT = Result(message("page.method"), {}, {"table": TABLE})


@pytest.fixture
def export(bare):
    return Export(bare.runner.prepare(ANALYSES["omicron"], {}), RESULT, "en")


def test_text_stays_text_in_a_csv_and_negative_numbers_stay_numbers(export):
    lines = export.csv().decode().splitlines()
    assert lines[1:] == ["'=1+1,-1.5", "'@SUM(A1),", "https://example.org,", '"東京, 港区",2']


def test_text_stays_text_in_a_workbook(export):
    cells = openpyxl.load_workbook(io.BytesIO(export.xlsx()))["table"]["A"][1:]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in cells] == [
        (name, "s", None) for name in NAMES
    ]


def test_simulated_data_is_marked_on_every_row(export):
    simulated = replace(export, result=replace(RESULT, data=DataUsed("sample")))
    header, *lines = simulated.csv().decode().splitlines()
    assert header.endswith(",simulated")
    assert all(line.endswith(",true") for line in lines)


def test_a_local_file_gets_a_command_in_place_of_a_link_to_other_counts(export):
    book = replace(export, request=replace(export.request, local_files=("ward.csv",))).xlsx()
    about = dict(openpyxl.load_workbook(io.BytesIO(book))["about"].values)
    assert "link" not in about
    assert about["command"].endswith('--file "ward.csv"')


def test_a_table_too_long_for_one_sheet_goes_on_in_the_next(export, monkeypatch):
    monkeypatch.setattr("mitooshi.analyses.core.exports.SHEET_ROWS", 3)
    book = openpyxl.load_workbook(io.BytesIO(export.xlsx()))
    assert [cell.value for cell in book["table"]["A"]] == ["region", *NAMES[:3]]
    assert [cell.value for cell in book["table (2)"]["A"]] == ["region", NAMES[3]]
