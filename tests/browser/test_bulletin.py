import docx
import pypdfium2
from playwright.sync_api import expect

from tests.analyses.sentinel.test_districts import geojson, weekly
from tests.support import reference_file

COMMENT = "学級閉鎖が増えています。<b>注意</b>"


def exports(*weeks):
    folder, kinds = reference_file("tokyo-idsc"), ("health_center", "age")
    names = ["notifiable_weekly", *(f"sentinel_weekly_{kind}" for kind in kinds)]
    return [folder / f"{name}_2025_{week}.csv" for week in weeks for name in names]


def open_bulletin(visitor):
    visitor.settle().page.get_by_role("link", name="What does this week’s bulletin say?").click()
    expect(visitor.page.locator(".document")).to_be_visible()
    return visitor.settle()


def add_edition(visitor, dataset, week, number):
    visitor.open(f"data?dataset={dataset}").page.set_input_files(
        ".next-edition input", exports(week)
    )
    visitor.page.get_by_role("button", name=f"Accept as edition {number}").click()
    expect(visitor.page.locator(".editions li")).to_have_count(number)
    return open_bulletin(visitor)


def test_from_a_seasons_exports_to_the_word_file(visit):
    visitor = visit("data")
    page = visitor.page
    page.set_input_files(".drop input", exports(*range(36, 46)))
    page.wait_for_selector(".understood")
    dataset = visitor.settle().query["dataset"]
    first_sentence = open_bulletin(visitor).answer.split(". ")[0]
    assert "week 45 of 2025: 12 of 31 districts are at the warning level" in first_sentence
    visitor.box("issuer").fill("Our centre")
    visitor.until(issuer="Our centre").choose("rule", "Any district does")
    visitor.until(rule="any")
    comments = page.get_by_label("This week’s comments")
    comments.fill("About week 45.")
    visitor.until(comments="About week 45.")

    add_edition(visitor, dataset, 46, 2).until(issuer="Our centre", rule="any", comments=None)
    assert "week 46 of 2025: 22 of 31 districts are at the warning level" in visitor.answer
    draft = comments.input_value()
    assert draft.startswith("• Influenza rose to 44.75 per site (cases: 18,707), from 29.03")
    comments.fill(f"{COMMENT}\n{draft}")
    with page.expect_download() as started:  # At once: the download must wait for the edit.
        page.get_by_role("link", name="Download for Word").click()
    assert started.value.suggested_filename == "bulletin-2025-11-16.docx"
    word = docx.Document(str(started.value.path()))
    assert {"Our centre", COMMENT, *draft.splitlines()} <= {it.text for it in word.paragraphs}
    assert [cell.text for cell in word.tables[1].rows[1].cells][-3:] == ["Warning", "22", "9"]
    assert page.locator(".document b").count() == 0

    add_edition(visitor, dataset, 47, 3).until(rule="any")
    assert "week 46 of 2025: 22 of 31 districts are at the warning level" in visitor.answer
    assert "Week 47 is not yet in." in visitor.answer
    assert comments.input_value().startswith(COMMENT)
    page.get_by_role("button", name="Back to the draft").click()
    expect(comments).to_have_value(draft)


def test_a_link_to_a_week_ignores_kept_settings_and_prints_the_document_alone(visit):
    visitor = visit("bulletin")
    visitor.box("issuer").fill("Our centre")
    visitor.until(issuer="Our centre").open("bulletin").until(issuer="Our centre")
    assert "Our centre" not in visitor.open("bulletin?as_of=2021-10-31").page.inner_text("main")
    pages = pypdfium2.PdfDocument(visitor.page.pdf(prefer_css_page_size=True))
    first, *_, last = (page.get_textpage().get_text_range() for page in pages)
    assert [round(side / 72 * 25.4) for side in pages[0].get_size()] == [210, 297]
    assert "Weekly Report" in first
    assert "Download for Word" not in first
    assert "Press release (draft)" in last


def test_a_dropped_geojson_is_drawn_with_marks_and_a_click_opens_the_district(visit, tmp_path):
    weekly({"Ash": [1, 40], "Box": [2, 3], "Cob": [7, 12]}).to_csv(tmp_path / "a.csv", index=False)
    places = {"Ash": (139, 35), "Box": (139.1, 35), "Cob": (139, 35.1)}
    visitor = visit("data")
    files = [tmp_path / "a.csv", geojson(tmp_path / "map.geojson", places)]
    visitor.page.set_input_files(".drop input", files)
    visitor.page.wait_for_selector(".understood")
    dataset = visitor.settle().query["dataset"]
    drawn = visitor.open(f"districts?dataset={dataset}").page.locator(".outline-map")
    assert " ".join(drawn.locator("text").all_text_contents()) == (
        "Ash 40.00 ▲▲ Box 3.00 Cob 12.00 ▲"
    )
    drawn.locator("path").nth(1).click(position={"x": 40, "y": 200})
    visitor.until(region="Box")
    expect(visitor.page.locator("#answer")).to_contain_text("in Box")
