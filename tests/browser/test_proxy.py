"""A visitor who signs in at nginx, and finds mitooshi under a path prefix."""

import csv
import re
from urllib.parse import urlencode, urljoin

import httpx
import openpyxl
import pytest
from playwright.sync_api import expect

from mitooshi.analyses.registry import ANALYSES
from mitooshi.datasets.storage.talks import TalkStore
from mitooshi.datasets.talks import Step
from mitooshi.settings import Settings

from tests.browser.nginx import PASSWORD, USER, behind_nginx
from tests.browser.test_data_page import choose_file
from tests.support import growing_cases

HOST = "health.localhost"  # Chromium takes it to loopback, and to mitooshi it is just a name.


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("nginx")


@pytest.fixture(scope="module")
def site(folder):
    with behind_nginx(folder, HOST, MITOOSHI_UPLOADS_PER_MINUTE="1") as address:
        yield address


@pytest.fixture
def signed_in(visit, site):
    return lambda link: visit(
        link,
        site,
        http_credentials={"username": USER, "password": PASSWORD},
        ignore_https_errors=True,
        permissions=["clipboard-read", "clipboard-write"],
    )


@pytest.fixture
def http(site):
    address = site.replace(HOST, "127.0.0.1")
    with httpx.Client(base_url=address, verify=False, trust_env=False, timeout=60) as client:
        client.auth = (USER, PASSWORD)
        yield client


def test_a_link_a_slider_back_and_the_downloads(signed_in, site, folder):
    visitor = signed_in("omicron?rel_ve=0.3")
    page, first = visitor.page, visitor.answer
    visitor.control("rel_brn").get_by_role("slider").press("End")
    expect(visitor.until(rel_brn="3").page.locator("#answer")).not_to_have_text(first)

    page.get_by_role("button", name="Copy link").click()
    expect(page.locator("[data-action=copy-link][data-done]")).to_be_attached()
    copied = page.evaluate("navigator.clipboard.readText()")
    assert copied == f"{site}omicron?rel_brn=3&rel_ve=0.3"

    lines = visitor.download("severe", "CSV").path().read_text(encoding="utf-8-sig").splitlines()
    assert [float(row["severe"]) for row in csv.DictReader(lines)] == visitor.plotted("severe")
    with visitor.download("severe", "Excel").path().open("rb") as file:
        assert dict(openpyxl.load_workbook(file)["about"].values)["link"] == f"{copied}&lang=en"

    page.go_back()
    expect(page.locator("#answer")).to_have_text(first)
    assert page.url == f"{site}omicron?rel_ve=0.3"
    assert re.fullmatch(r"(\S+ 127.0.0.1 \w+ \d+ \S+\n)+", (folder / "mitooshi.log").read_text())


def test_an_upload_is_stored_refused_past_the_rate_and_deleted(signed_in, site, http):
    visitor = signed_in("data")
    page = visitor.page
    expect(page.locator("[data-action=download]")).to_have_count(0)
    choose_file(visitor, growing_cases())
    expect(page.locator(".understood")).to_contain_text("Example City")
    stored = f"api/v1/datasets/{visitor.settle().query['dataset']}"
    assert page.url.startswith(f"{site}data?")

    def once_the_limit_is_reached(route):
        while int(http.post("api/v1/datasets").headers.get("Retry-After", 0)) < 20:
            pass
        route.continue_()

    page.route("**/api/v1/datasets?*", once_the_limit_is_reached)
    choose_file(visitor, growing_cases() + b"\n" * 5_000_000)
    expect(page.locator("[data-part=upload-report]")).to_contain_text("Too many files")
    expect(page.get_by_role("button", name="Send again")).to_be_visible()
    visitor.problems[:] = [problem for problem in visitor.problems if "429" not in problem]

    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Delete").click()
    visitor.until(dataset=None)
    assert http.get(stored).status_code == 404


@pytest.mark.sweep
def test_a_slow_job_ends_in_its_result(signed_in, http):
    link = "backtest?start=2021-06-01&end=2021-06-30"
    shown = signed_in(link).page.locator("#answer")
    expect(shown).to_have_text(http.get(f"api/v1/{link.replace('?', '.json?')}").json()["answer"])


def test_nothing_is_served_without_signing_in(http):
    for path in ("", "api/v1/omicron.json", "assets/site.css"):
        assert [http.get(path, auth=auth).status_code for auth in (None, http.auth)] == [401, 200]


def test_the_openapi_description_leads_to_the_api(http):
    response = http.get("api/v1/openapi.json")
    server = urljoin(str(response.url), response.json()["servers"][0]["url"])
    assert server.rstrip("/").endswith("/mitooshi")
    assert http.get(f"{server.rstrip('/')}/api/v1/omicron.json").json()["analysis"] == "omicron"


@pytest.mark.sweep
def test_four_pinned_scenarios_with_the_longest_japanese_names_get_through(signed_in, http):
    declared = ANALYSES["omicron"].parameters
    numbers = {name: it for name, it in declared.defaults().items() if type(it) is float}
    changes = ",".join(f"{name}:{value}" for name, value in numbers.items() if name != "limit")
    names = [f"{'緊急事態宣言を早めた場合' * 4:.39}{number}" for number in range(1, 5)]
    pins = {f"pin{number}": changes for number in range(1, 5)}
    query = urlencode(pins | {f"pin{name[-1]}_name": name for name in names})
    expect(signed_in(f"omicron?{query}").block("compare")).to_contain_text(names[3])
    assert http.get(f"api/v1/omicron.xlsx?{query}&utm_source={'a' * 25_000}").status_code == 200


def test_a_follower_gets_each_move_on_one_connection(signed_in, http, folder):
    talk_id, token = TalkStore(Settings(home=folder / "home")).add("", [Step("variant-sir")])
    follower, asked = signed_in("talk"), []
    follower.page.on("request", lambda request: asked.append(request.url))
    shown = follower.open(f"live/{talk_id}").page.locator("#answer")
    for mu2 in (0.3, 0.6):
        position = {"link": f"variant-sir?mu2={mu2}", "token": token}
        assert http.put(f"api/v1/talks/{talk_id}/live", json=position).is_success
        expect(shown).to_have_text(http.get(f"api/v1/variant-sir.json?mu2={mu2}").json()["answer"])
        # If nginx held the stream back, the page would get this far by asking again and again.
        follower.page.route("**/events?*", lambda route: None)
    assert sum("once=false" in url for url in asked) == 1
