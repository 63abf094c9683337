import re

import pytest
from playwright.sync_api import expect

from benchmarks.server import serving

from tests.datasets.weekly import week_text
from tests.support import growing_cases

DROP = """([text, name]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    const drop = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
    document.querySelector(".drop").dispatchEvent(drop);
}"""


def choose_file(visitor, content, name="counts.csv"):
    file = {"name": name, "mimeType": "text/csv", "buffer": content}
    visitor.page.set_input_files(".drop input", file)


def test_from_a_dropped_file_to_its_rt_and_back_to_deleting_it(visit):
    visitor, region = visit("data"), "<img src=x>"
    visitor.page.evaluate(DROP, [growing_cases(region).decode(), "<b>ward.csv"])
    expect(visitor.page.locator(".understood")).to_contain_text(region)
    expect(visitor.page.locator(".understood")).to_contain_text(
        "1 June 2021 to 30 July 2021, by day"
    )
    address = visitor.settle().page.evaluate("location.href")
    expect(visit(address).page.get_by_role("button", name="Delete")).to_have_count(0)

    visitor.page.get_by_role("link", name="Is the epidemic growing or shrinking?").click()
    expect(visitor.page.locator("#answer")).to_contain_text(region)
    expect(visitor.page.locator("#badges")).to_contain_text("Your file")
    assert visitor.settle().page.locator("main img, main b").count() == 0

    visitor.page.go_back()
    visitor.page.on("dialog", lambda dialog: dialog.accept())
    visitor.page.get_by_role("button", name="Delete").click()
    visitor.until(dataset=None)
    expect(visit(address).page.locator(".notice")).to_contain_text("no data set")


@pytest.mark.sweep
def test_many_weekly_reports_become_one_data_set_whose_diseases_open_their_forecast(visit):
    visitor, page_of = visit("data"), "Which diseases need attention this week?"
    files = [
        {
            "name": f"2025-{week:02}-teiten.csv",
            "mimeType": "text/csv",
            "buffer": week_text(2025, week, インフルエンザ=30 * week).encode("cp932"),
        }
        for week in range(1, 21)
    ]
    visitor.page.set_input_files(".drop input", files)
    expect(visitor.page.locator(".understood")).to_contain_text("5 January 2025 to 18 May 2025")
    visitor.settle().page.locator(".uploads").get_by_role("link", name=page_of).click()
    expect(visitor.page.locator("#answer")).to_contain_text("Influenza (12.00 per site)")
    visitor.settle().page.get_by_role("link", name="Influenza", exact=True).click()
    expect(visitor.page.locator("#answer")).to_contain_text("after 12.00 in the last week")
    visitor.page.get_by_text("Advanced", exact=True).click()
    expect(visitor.box("alert_levels")).to_be_visible()


def test_an_ambiguous_file_is_put_to_the_reader_and_can_be_read_again(visit):
    visitor = visit("data")
    choose_file(visitor, b"date,cases\n01/02/2021,5\n02/02/2021,7\n03/02/2021,6\n03/02/2021,1\n")
    for _ in range(2):
        question = visitor.page.locator(".notice")
        question.get_by_role("button", name=re.compile("day first|add them up")).click()
    expect(visitor.page.locator(".understood")).to_contain_text("19 in all")
    first = visitor.settle().query["dataset"]
    visitor.problems.clear()  # The browser logs each question's status 400.

    visitor.page.get_by_text("Tell it how to read the file").click()
    visitor.page.select_option("[name=date_order]", "dmy")
    visitor.page.select_option("[name=duplicates]", "first")
    visitor.page.get_by_role("button", name="Read the last file again").click()
    expect(visitor.page.locator(".understood")).to_contain_text("18 in all")
    assert visitor.context.request.get(f"{visitor.site}api/v1/datasets/{first}").status == 404


def test_a_file_past_the_limit_is_refused_before_it_is_sent(visit):
    visitor = visit("data")
    visitor.page.evaluate(
        DROP.replace("[text], name", "[text.repeat(34e6)], name"), ["1,\n", "a.csv"]
    )
    expect(visitor.page.locator(".notice")).to_contain_text("limit of 100 MB")


@pytest.mark.sweep
def test_a_link_to_absent_data_leads_to_the_download_and_then_works(visit, mirror, tmp_path):
    mirror.broken.add("positive_developed.csv")
    with serving(tmp_path, "--workers", 2) as site:
        visitor = visit("rt?region=Osaka", site)
        visitor.page.get_by_role("link", name="Download the public files").click()
        visitor.page.get_by_role("button", name="Download the public files").click()
        expect(visitor.page.locator(".notice")).to_contain_text("positive_developed.csv")
        expect(visitor.page.locator("main")).to_contain_text("17 of the 18")
        assert "Osaka" in visitor.open("rt?region=Osaka").answer
