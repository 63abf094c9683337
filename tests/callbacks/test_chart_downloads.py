"""The CSV under a chart, and downloads in words."""

import csv
import io
from base64 import b64decode

import numpy as np
import openpyxl
import pytest

from mitooshi.analyses.registry import ANALYSES

from tests.analyses.exploring.starts import EXPLORABLE, STARTS, everything
from tests.entry_points import components, text_of

QUICK = [name for name, analysis in ANALYSES.items() if not analysis.background]
SLOW = [name for name in ANALYSES if name not in QUICK]
OTHERS = ("forecast?series=influenza", "rt?preset=june", "rt?series=mumps", "variant-sir?view=sums")
# Guides at a value that the page states in words, and no series of a result.
GUIDES = {("threshold", "Current settings")}


def plotted(values):
    if isinstance(values, dict):
        return np.frombuffer(b64decode(values["bdata"]))
    cells = np.ravel(np.array(values, dtype=object))
    return np.array([cell for cell in cells if isinstance(cell, int | float)], dtype=float)


def curve(trace):
    """Its values, from the axis that carries them."""
    is_across = trace.get("orientation") == "h" or "error_x" in trace
    values = plotted(trace.get("z", trace.get("x" if is_across else "y", [])))
    base = trace.get("base", 0)
    return (values + (base if np.isscalar(base) else plotted(base)))[np.isfinite(values)]


def saved_numbers(text):
    def number(cell):
        try:
            return float(cell)
        except ValueError:
            return np.nan

    found = np.unique([number(cell) for row in csv.reader(io.StringIO(text)) for cell in row])
    return found[np.isfinite(found)]


def holds(saved, values):
    after = np.searchsorted(saved, values)
    nearest = saved[np.clip([after - 1, after], 0, len(saved) - 1)]
    return np.isclose(nearest, values, rtol=1e-9, atol=1e-12).any(axis=0).all()


@pytest.mark.parametrize(
    ("data", "link"),
    [
        *(("official", link) for link in (*QUICK, *OTHERS) if link != "ages"),
        ("bare", "ages"),  # The national files have none.
        *(("bare", everything(analysis)) for analysis in EXPLORABLE),
        *(pytest.param("official", link, marks=pytest.mark.sweep) for link in STARTS),
        *(pytest.param("bare", link, marks=pytest.mark.sweep) for link in (*QUICK, *SLOW)),
    ],
    ids=lambda text: text[:40],
)
def test_the_csv_under_a_chart_holds_every_curve_drawn(data, link, request):
    site = request.getfixturevalue(data)
    site.result(link)
    page, facts = site.page(link)
    blocks = [part for part in components(page) if "data-block" in part["props"]]
    assert blocks
    lacking = []
    for block in blocks:
        inside, name = [part["props"] for part in components(block)], block["props"]["data-block"]
        traces = [trace for it in inside if "figure" in it for trace in it["figure"]["data"]]
        if not traces:
            continue
        route = next(it["data-export"] for it in inside if it.get("children") == "CSV")
        saved = saved_numbers(site.http.get(f"/{route}&{facts['pinned']}").text)
        lacking += [(name, it.get("name")) for it in traces if not holds(saved, curve(it))]
    assert set(lacking) - GUIDES == set()


def rows(response):
    assert response.status_code == 200, response.text
    return list(csv.DictReader(io.StringIO(response.data.decode("utf-8-sig"))))


def test_tables_in_one_csv_keep_their_own_rows_and_columns(bare):
    names = ("weeks", "quantiles", "observed")
    together = rows(bare.get(f"forecast?table={','.join(names)}", "csv"))
    for name in names:
        alone = rows(bare.get(f"forecast?table={name}", "csv"))
        blank = dict.fromkeys(together[0], "") | {"table": name}
        assert [row for row in together if row["table"] == name] == [blank | row for row in alone]
    assert "nope" in bare.refusal("forecast?table=weeks,nope")["error"]


def test_japanese_headings_and_names_are_offered_and_change_no_number(official):
    link = "regions?as_of=2021-08-01&lang=ja"
    codes, words = (rows(official.get(link + more, "csv")) for more in ("", "&labels=true"))
    assert "Tokyo" in [row["region"] for row in codes]
    assert "東京都" in [row["地域"] for row in words]
    at = list(codes[0]).index("rt")
    assert [list(row.values())[at] for row in words] == [row["rt"] for row in codes]
    book = openpyxl.load_workbook(io.BytesIO(official.get(f"{link}&labels=true", "xlsx").data))
    assert [cell.value for cell in book["regions"][1]] == list(words[0])
    assert "CSV（日本語）" in text_of(official.page(link)[0])


def test_the_command_writes_a_bom_and_words(bare, tmp_path):
    out = tmp_path / "out.csv"
    assert bare.command("run", "omicron", "lang=ja", "--bom", "--labels", "-o", out).exit_code == 0
    assert out.read_bytes() == bare.get("omicron?lang=ja&bom=true&labels=true", "csv").data
    assert out.read_bytes().startswith(b"\xef\xbb\xbf")


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("x.pdf", (), ".pdf"),
        ("x.PNG", ("--format", "csv"), ".png"),
        ("x.xlsx", ("--format", "csv"), "--format is csv"),
        ("x.json", ("--bom",), "--bom"),
        ("x.txt", ("--labels",), "--labels"),
    ],
)
def test_the_command_writes_no_file_that_is_not_what_its_name_says(
    name, options, cause, bare, tmp_path
):
    done = bare.command("run", "omicron", *options, "-o", tmp_path / name)
    assert (done.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert cause in done.stderr
