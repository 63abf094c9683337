import re

import pytest
from playwright.sync_api import expect

from benchmarks.server import Server, serving
from mitooshi.datasets.parsing.limits import LIMITS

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


def press(visitor, name):
    visitor.page.get_by_role("button", name=name).click()


def test_one_screen_settles_a_file_and_reading_it_again_deletes_nothing(visit):
    visitor = visit("data")
    rows = ("01/02/2021,5,50", "02/02/2021,7,70", "03/02/2021,6,60", "03/02/2021,1,10")
    choose_file(visitor, "\n".join(["date,cases,other", *rows]).encode())
    screen = visitor.page.locator(".screen")
    expect(screen.locator("tbody")).to_contain_text("02/02/2021")
    while "in all" not in screen.inner_text():
        choice = screen.get_by_role("button", name=re.compile("day first|add them up"))
        label = choice.inner_text()
        choice.click()
        expect(screen).not_to_contain_text(label)
    expect(screen).to_contain_text("19 in all")
    expect(screen.locator(".scatterlayer .trace")).to_have_count(1)
    press(visitor, "Add this data set")
    expect(visitor.page.locator(".understood")).to_contain_text("19 in all")
    dataset = visitor.settle().query["dataset"]

    press(visitor, "Read the last file again")
    screen.get_by_label("What column 2 holds").select_option("ignore")
    expect(screen.locator("td.unused").first).to_have_text("5")
    screen.get_by_label("What column 3 holds").select_option("cases")
    expect(screen).to_contain_text("190 in all")
    press(visitor, "Accept as edition 2")
    expect(visitor.page.locator(".understood")).to_contain_text("190 in all")
    first = visitor.context.request.get(f"{visitor.site}api/v1/datasets/{dataset}@1")
    assert first.json()["totals"] == {"cases": 19}
    visitor.problems.clear()  # The browser logs each question's status 400.


def test_reading_options_do_not_carry_over_to_the_next_file(visit):
    visitor = visit("data")
    visitor.page.get_by_text("Tell it how to read the file").click()
    visitor.page.select_option("[name=cumulative]", "true")
    choose_file(visitor, b"date,cases\n2021-06-01,0\n2021-06-02,10\n2021-06-03,30\n")
    expect(visitor.page.locator(".understood")).to_contain_text("30 in all")
    choose_file(visitor.settle(), b"date,cases\n2021-06-01,0\n2021-06-02,20\n2021-06-03,50\n")
    expect(visitor.page.locator(".understood")).to_contain_text("70 in all")


def copied(visitor, name):
    visitor.context.grant_permissions(["clipboard-read", "clipboard-write"])
    press(visitor, name)
    expect(visitor.page.get_by_role("button", name=name)).to_have_attribute("data-done", "Copied")
    return visitor.page.evaluate("navigator.clipboard.readText()")


def test_a_second_person_sees_the_new_week_and_the_pinned_link_holds_after_a_restart(
    visit, tmp_path
):
    def days(first, values):
        rows = (f"2021-06-{first + at:02},{value}" for at, value in enumerate(values))
        return "\n".join(["date,cases", *rows]).encode()

    with Server(tmp_path, "--workers", 1) as server:
        owner = visit("data", server.address)
        choose_file(owner, days(1, [20, 30] * 7))
        token = owner.page.locator("[data-owner-of] code").inner_text()
        data_page = owner.settle().page.url
        owner.page.get_by_role("link", name="How do cases compare with a week ago").click()
        expect(owner.page.locator("#answer")).to_contain_text("14 June 2021 had 180 cases")
        following, pinned = (copied(owner.settle(), name) for name in ("the newest", "for good"))

        elsewhere = visit(data_page, server.address)
        expect(elsewhere.page.locator(".next-edition")).to_be_hidden()
        elsewhere.page.get_by_text("Enter its token").click()
        elsewhere.page.get_by_label("Token", exact=True).fill(token)
        press(elsewhere, "Use this token")
        expect(elsewhere.page.locator(".next-edition")).to_be_visible()
        week = {"name": "w.csv", "mimeType": "text/csv", "buffer": days(14, [50, *[60] * 7])}
        elsewhere.page.set_input_files(".next-edition input", week)
        expect(elsewhere.page.locator(".changes")).to_contain_text("30 → 50")
        press(elsewhere, "Accept as edition 2")
        expect(elsewhere.page.locator(".editions li")).to_have_count(2)
        elsewhere.settle()

        second = visit(following, server.address)
        for restart in (True, False):
            assert "21 June 2021 had 420 cases, 2.10 times the 200" in second.open(following).answer
            assert "14 June 2021 had 180 cases" in second.open(pinned).answer
            if restart:
                server.kill()
                server.start()

        elsewhere.page.on("dialog", lambda dialog: dialog.accept())
        press(elsewhere, "Roll back to this")
        expect(elsewhere.page.locator(".editions li")).to_have_count(3)
        elsewhere.settle()
        assert "14 June 2021 had 180 cases" in second.open(following).answer


@pytest.mark.sweep
def test_a_folder_is_one_data_set_and_files_that_do_not_fit_can_be_added_apart(visit, tmp_path):
    for day in (6, 13, 20):
        (tmp_path / f"{day}.csv").write_text(f"date,cases\n2021-06-{day:02},{day}")
    (tmp_path / "notes.md").write_text("About these")
    visitor = visit("data")
    visitor.page.set_input_files(".folder input", tmp_path)
    expect(visitor.page.locator(".understood")).to_contain_text("39 in all")
    texts = b"date,cases\n2021-06-06,5\n2021-06-13,6", b"date,deaths\n2021-06-06,1\n2021-06-07,0"
    files = [
        {"name": f"{at}.csv", "mimeType": "text/csv", "buffer": it} for at, it in enumerate(texts)
    ]
    visitor.settle().page.set_input_files(".drop input", files)
    press(visitor, "Add each file as a data set of its own")
    expect(visitor.page.locator(".understood")).to_have_count(2)
    visitor.problems.clear()  # The browser logs the refusal's status 400.


def test_a_file_past_the_limit_is_refused_before_it_is_sent(visit):
    visitor = visit("data")
    megabytes = LIMITS["bytes"] // 1_000_000
    parts = f"Array({megabytes + 1}).fill(new Blob([text.repeat(5e5)])), name"
    visitor.page.evaluate(DROP.replace("[text], name", parts), ["1,", "a.csv"])
    expect(visitor.page.locator(".notice")).to_contain_text(f"limit of {megabytes} MB")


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
