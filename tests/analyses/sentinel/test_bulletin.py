import io
import re
from html.parser import HTMLParser
from xml.etree import ElementTree
from zipfile import ZipFile

import docx
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mitooshi.analyses.core.exports import Export
from mitooshi.analyses.core.links import link
from mitooshi.analyses.sentinel.bulletin import BULLETIN
from mitooshi.layouts.documents import document_file
from mitooshi.layouts.parts.document.model import Cell, Document, Grid, Plot, Series, Text
from mitooshi.layouts.parts.document.svg_chart import svg_chart
from mitooshi.layouts.parts.document.web_page import web_page
from mitooshi.layouts.parts.document.word import word_file
from mitooshi.runtime.runner import Runner
from mitooshi.settings import Settings

from tests.support import reference_file

MARKUP = '=1+1 <b>&amp;</b></style>"{x}'
CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"


class WebPage(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.texts, self.addresses = set(), [], []
        self.feed(content.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, text):
        self.texts.append(text)


def paragraphs(content):
    return [paragraph.text for paragraph in docx.Document(io.BytesIO(content)).paragraphs]


def tables(content):
    found = docx.Document(io.BytesIO(content)).tables
    return [[[cell.text for cell in row.cells] for row in table.rows] for table in found]


@pytest.fixture(scope="module")
def tokyo(tmp_path_factory):
    files = sorted(reference_file("tokyo-idsc").glob("*_2025_4[0-7].csv"))
    runner = Runner(Settings(home=tmp_path_factory.mktemp("tokyo")), files)

    def export(language="en", **given):
        request = runner.prepare(BULLETIN, {"as_of": "2025-11-09", **given})
        return Export(request, runner.run(request), language)

    return export


def test_tokyos_week_45_has_the_publishers_figures(tokyo):
    content = document_file(tokyo("ja"), "docx")
    text = paragraphs(content)
    assert text[:2] == ["東京都感染症週報", "2025年（令和7年）第45週（11月3日〜11月9日）"]
    assert "31保健所中12保健所が警報レベル、18保健所が注意報レベル" in text[3].split("。")[0]
    _, sentinel, ages, districts, *_ = tables(content)
    assert sentinel[1][:2] + sentinel[1][3:6] == [
        "インフルエンザ",
        "12,133",
        "10.37",
        "23.69",
        "29.03",
    ]
    assert sentinel[1][-3:] == ["注意報レベル", "12", "18"]
    assert ["10〜14歳", "2,724", "22.5"] in [row[3:] for row in ages]
    marks = [row[1].count("▲") for row in districts[1:-1]]
    assert (len(marks), marks.count(2), marks.count(1)) == (31, 12, 18)


@pytest.mark.parametrize(
    ("rule", "level", "title"),
    [
        ("mean", "advisory", "Influenza has reached the warning level in parts of Tokyo: "),
        ("any", "warning", "Influenza has reached the warning level in parts of Tokyo: "),
        ("share", "warning", "Influenza has reached the warning level in Tokyo"),
    ],
)
def test_the_rule_decides_the_level_and_the_press_release(tokyo, rule, level, title):
    """By its own rule Tokyo reached a warning in week 45. Eight districts had in week 44."""
    export = tokyo(rule=rule)
    assert export.result.tables["diseases"]["level"][0] == level
    assert export.findings()["press_title"].startswith(title)


def test_no_press_release_without_a_new_level_and_none_declares_one(bare):
    high = {"influenza_levels": "900,800,800"}
    assert "press_release" not in bare.result(link("bulletin", **high))["findings"]
    assert "Press release (draft)" not in paragraphs(
        bare.get(link("bulletin", **high), "docx").data
    )
    assert "Press release (draft)" in paragraphs(bare.get("bulletin", "docx").data)
    for language in ("en", "ja"):
        result = bare.result(link("bulletin", lang=language))
        said = " ".join([result["answer"], *result["findings"].values()])
        assert not re.search("declar|issued|発令|発表しま|解除", said)


def test_comments_are_kept_to_their_own_week(bare):
    first = bare.result("bulletin")
    own = {"comments": "Ours.", "written_for": first["summary"]["draft_id"]}

    def state(**values):
        result = bare.result(link("bulletin", **own, **values))
        return result["summary"]["comments_state"], result["findings"]["comments"] == "Ours."

    assert first["findings"]["comments"] == first["findings"]["draft"]
    assert state(issuer="Us") == ("own", True)
    assert state(influenza_levels="900,800,800") == ("outdated", True)
    assert state(as_of="2021-10-24") == ("set_aside", False)
    assert bare.refusal(link("bulletin", comments="あ" * 3001))["parameter"] == "comments"


def test_users_text_stays_text_in_every_format(bare):
    address = link("bulletin", title=MARKUP, issuer=f"@{MARKUP}", comments=f"+{MARKUP}\r\nb\0c")
    expected = {MARKUP, f"@{MARKUP}", f"+{MARKUP}", "b c"}
    assert expected <= set(paragraphs(bare.get(address, "docx").data))
    page = WebPage(bare.get(address, "html").data)
    assert expected <= set(page.texts)
    assert not page.tags & {"b", "script", "link"}
    assert {source[:5] for source in page.addresses} == {"data:"}
    book = openpyxl.load_workbook(io.BytesIO(bare.get(address, "xlsx").data))
    assert expected <= {cell.value for cell in book.worksheets[0]["A"]}
    assert "f" not in {cell.data_type for sheet in book for row in sheet.rows for cell in row}


def test_the_first_sheet_has_numbers_and_every_format_marks_the_sample(bare):
    influenza = bare.result("bulletin")["tables"]["diseases"][0]
    sheet = openpyxl.load_workbook(io.BytesIO(bare.get("bulletin", "xlsx").data)).worksheets[0]
    row = next(row for row in sheet.values if row[0] == "Influenza (simulated)")
    assert (row[1], row[5]) == (influenza["cases"], pytest.approx(influenza["rate"]))
    mark, word = "Simulated sample: every figure here is invented.", bare.get("bulletin", "docx")
    assert mark in [row[0] for row in sheet.values]
    assert mark in paragraphs(word.data)
    assert mark in WebPage(bare.get("bulletin", "html").data).texts
    assert "simulated.docx" in word.headers["Content-Disposition"]


@pytest.mark.parametrize(
    ("section", "text"),
    [
        ("comments", "• "),
        ("notifiable", "Cases notified"),
        ("sentinel", "Cases this week, and"),
        ("seasons", "by season"),
        ("ages", "cases by age"),
        ("districts", "Cases per site by area"),
        ("press_release", "Press release"),
    ],
)
def test_a_section_can_be_left_out(bare, section, text):
    assert text in bare.get("bulletin", "html").text
    assert text not in bare.get(f"bulletin?with_{section}=false", "html").text


def test_the_command_writes_what_the_route_does(bare, tmp_path):
    for name in ("a.docx", "a.html"):
        assert bare.command("run", "bulletin", "lang=ja", "-o", tmp_path / name).exit_code == 0
    assert (tmp_path / "a.html").read_bytes() == bare.get("bulletin?lang=ja", "html").data
    content = (tmp_path / "a.docx").read_bytes()
    assert tables(content) == tables(bare.get("bulletin?lang=ja", "docx").data)
    page = docx.Document(io.BytesIO(content)).sections[0]
    assert (round(page.page_width.mm), round(page.page_height.mm)) == (210, 297)
    assert bare.command("run", "omicron", "--format", "docx").exit_code == 2
    assert bare.get("omicron", "docx").status_code == 400


def test_a_week_with_no_report_is_a_gap_in_a_chart_and_never_a_zero():
    plot = Plot("c", "x", "y", list("abcde"), [Series("s", [1.5, 0.0, None, 4.0, None], "#000000")])
    with ZipFile(io.BytesIO(word_file(Document("t", "", "en", "", [plot])))) as parts:
        chart = ElementTree.fromstring(parts.read("word/charts/chart1.xml"))
        data = openpyxl.load_workbook(io.BytesIO(parts.read("word/embeddings/chart1.xlsx")))
    points = chart.findall(f".//{CHART}numCache/{CHART}pt")
    assert {int(point.get("idx")): float(point[0].text) for point in points} == {0: 1.5, 1: 0, 3: 4}
    flags = {
        name: chart.find(f".//{CHART}{name}").get("val") for name in ("dispBlanksAs", "smooth")
    }
    assert flags == {"dispBlanksAs": "gap", "smooth": "0"}
    assert [cell.value for cell in data.active["B"]] == ["s", 1.5, 0, None, 4, None]
    drawn = [part.get("d") for part in ElementTree.fromstring(svg_chart(plot)) if part.get("fill")]
    assert drawn[0].count("M") == 2


@settings(max_examples=15)
@given(st.text(min_size=1, max_size=12))
def test_any_text_makes_a_file_that_opens_with_its_letters(text):
    plot = Plot(text, "x", "y", [text], [], Series(text, [1.0], "#000000"))
    grid = Grid(text, [text], [[Cell(text)]], [1])
    document = Document(text, text, "ja", text, [Text(text), grid, plot])
    content, letters = word_file(document), re.findall(r"\w", text)
    assert re.findall(r"\w", tables(content)[0][1][0]) == letters
    chart = ElementTree.fromstring(ZipFile(io.BytesIO(content)).read("word/charts/chart1.xml"))
    assert re.findall(r"\w", chart.findtext(f".//{CHART}v")) == letters
    assert re.findall(r"\w", ElementTree.fromstring(svg_chart(plot))[-1].text) == letters
    assert letters in [re.findall(r"\w", found) for found in WebPage(web_page(document)).texts]
