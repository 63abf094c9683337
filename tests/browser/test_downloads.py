import csv

import openpyxl
import pytest
from playwright.sync_api import expect


def test_the_downloads_hold_what_is_plotted_after_a_change(visit):
    visitor = visit("omicron")
    visitor.block("severe").get_by_text("Show the numbers").click()
    visitor.box("rel_severity").fill("1")
    visitor.box("rel_brn").fill("1")
    visitor.until(rel_brn="1", rel_severity="1")
    expect(visitor.block("severe").locator("tbody tr").last).to_contain_text("152.39")

    saved = visitor.download("severe", "CSV").path()
    assert saved.read_bytes().startswith(b"\xef\xbb\xbf")
    rows = list(csv.DictReader(saved.read_text(encoding="utf-8-sig").splitlines()))
    for name in ("severe", "cases_per_day", "omicron_share", "gdp"):
        assert [float(row[name]) for row in rows] == visitor.plotted(name)

    with visitor.download("severe", "Excel").path().open("rb") as file:
        assert round(openpyxl.load_workbook(file)["weekly"]["D16"].value) == 152


def test_an_image_carries_its_title_kind_and_source(visit):
    visitor = visit("omicron?rel_brn=1.4")
    svg = visitor.download("hospitalised", "SVG")
    assert svg.suggested_filename == "omicron-hospitalised.svg"
    for words in ("Patients in hospital", "Projection", "Beppu", "rel_brn=1.4", "4,657 beds"):
        assert words in svg.path().read_text(encoding="utf-8")
    assert visitor.download("hospitalised", "PNG").path().read_bytes().startswith(b"\x89PNG")


@pytest.mark.sweep
def test_no_text_of_an_image_is_clipped(visit):
    visitor = visit(f"omicron?lang=ja&pin1=rel_brn:1&pin1_name={'長い名前' * 10}&tornado=true")
    image = visitor.download("tornado", "SVG")
    page = visitor.context.new_page()
    page.set_content(image.path().read_text(encoding="utf-8"))
    frame = page.locator("svg").first.bounding_box()
    lines = page.locator("body > svg > text")
    for box in (line.bounding_box() for line in lines.all()):
        assert box["x"] + box["width"] < frame["x"] + frame["width"]
        assert box["y"] + box["height"] < frame["y"] + frame["height"]
    written = "".join(lines.all_text_contents())
    assert visitor.answer in written
    assert written.endswith(visitor.page.evaluate("mitooshi.pinnedLink()"))
