"""The main journeys in Firefox and WebKit. Only `make firefox` and `make webkit` run them."""

import socket
from pathlib import Path

import httpx
import pytest
from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

from benchmarks.server import serving
from mitooshi.layouts.site import VIEWS

from tests.browser.visitor import SETTLED
from tests.loopback import file_server
from tests.support import JOB_SECONDS, ROOT, growing_cases, program

PICTURES = ROOT / "build" / "pictures"
# WebDriver shows no console, so the page notes its own errors, from when it has loaded.
WATCH = """window.faults = [];
addEventListener("error", (event) => faults.push(event.message));
addEventListener("unhandledrejection", (event) => faults.push(String(event.reason)));
addEventListener("securitypolicyviolation", (event) => faults.push(event.violatedDirective));"""
# It takes the file that the page would save, since a driver cannot reach the browser's downloads.
SAVED = """const [button, done] = arguments;
URL.createObjectURL = (file) => (done([file.type, file.size]), "#");
HTMLAnchorElement.prototype.click = () => {};
window.alert = (text) => done([text, 0]);
button.click();"""


def firefox(nowhere):
    options = webdriver.FirefoxOptions()
    options.binary_location = program("firefox-esr", "firefox")
    # Loopback is exempt from a proxy, so this only keeps the browser from calling home.
    options.proxy = webdriver.Proxy({"httpProxy": nowhere, "sslProxy": nowhere})
    return webdriver.Firefox(options, webdriver.FirefoxService(program("geckodriver")))


def webkit(_):
    return webdriver.WebKitGTK(service=webdriver.WebKitGTKService(program("WebKitWebDriver")))


class Person:
    def __init__(self, driver, site):
        self.driver, self.site = driver, site

    def open(self, link, width=1440):
        self.driver.set_window_size(width, 1000)
        self.driver.get(self.site + link)
        self.driver.execute_script(WATCH)
        return self.until(lambda: True)

    def until(self, condition):
        wait = WebDriverWait(self.driver, JOB_SECONDS, 0.2, [StaleElementReferenceException])
        wait.until(lambda _: condition() and self.value(f"({SETTLED})()"))
        assert self.value("faults") == []
        return self

    def value(self, expression):
        return self.driver.execute_script(f"return {expression}")

    def find(self, selector):
        found = self.driver.find_element(By.CSS_SELECTOR, selector)
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", found)
        return found

    def text(self, selector):
        script = "return document.querySelector(arguments[0])?.textContent ?? ''"
        return self.driver.execute_script(script, selector)

    def apis_answer(self):
        """For the address that the page has now."""
        page, _, query = self.value("location.href").removeprefix(self.site).partition("?")
        address = f"{self.site}api/v1/{page}.json?{query}"
        return httpx.get(address, trust_env=False, timeout=JOB_SECONDS).json()["answer"]

    def picture(self, name):
        PICTURES.mkdir(parents=True, exist_ok=True)
        self.driver.save_screenshot(Path(PICTURES, f"{self.driver.name}-{name}.png"))


@pytest.fixture(scope="module", params=[firefox, webkit])
def person(request, tmp_path_factory):
    with socket.socket() as closed, serving(tmp_path_factory.mktemp("home")) as site:
        closed.bind(("127.0.0.1", 0))
        with request.param(f"127.0.0.1:{closed.getsockname()[1]}") as driver:
            yield Person(driver, site)


@pytest.mark.parametrize("page", VIEWS)
def test_a_page_gives_the_apis_answer_and_fits_a_narrow_window(person, page):
    person.open(f"{page}?lang=ja", width=390)
    assert person.text("#answer") == person.apis_answer()
    assert person.value("document.querySelectorAll('[data-block]').length")
    assert person.value("document.documentElement.scrollWidth <= innerWidth")
    person.picture(page)


def test_a_drag_and_a_typed_number_change_the_answer_and_back_undoes_it(person):
    first = person.open("beds?lang=en").text("#answer")
    thumb = person.find('[data-control="r"] [role=slider]')
    drag = webdriver.ActionChains(person.driver).click_and_hold(thumb)
    drag.move_by_offset(20, 0).move_by_offset(20, 0).release().perform()
    person.until(lambda: first != person.text("#answer") == person.apis_answer())
    person.picture("dragged")
    person.driver.back()
    person.until(lambda: person.text("#answer") == first)
    box = person.find('[data-control="r"] input:not([type=hidden])')
    box.click()
    box.send_keys(Keys.END, Keys.BACKSPACE * 6, "1.15", Keys.TAB)
    person.until(lambda: "r=1.15" in person.value("location.search"))
    person.until(lambda: first != person.text("#answer") == person.apis_answer())


@pytest.mark.parametrize(("form", "media"), [("png", "image/png"), ("svg", "image/svg+xml")])
def test_a_chart_is_saved_as_an_image(person, form, media):
    button = person.open("rt?lang=ja").find(f"[data-image={form}]")
    kind, size = person.driver.execute_async_script(SAVED, button)
    assert kind == media
    assert size > 10_000


@pytest.mark.parametrize("mode", ["brief", "present", "embed"])
def test_the_brief_the_presentation_and_the_embedded_chart_draw(person, mode):
    person.open(f"omicron?lang=ja&mode={mode}")
    assert person.value("document.querySelector('.main-svg').getBoundingClientRect().height") > 150
    person.picture(mode)


def test_an_upload_leads_to_its_own_rt(person, tmp_path):
    (tmp_path / "cases.csv").write_bytes(growing_cases("髙島市").decode().encode("cp932"))
    person.open("data?lang=ja").find(".drop input").send_keys(str(tmp_path / "cases.csv"))
    person.until(lambda: "髙島市" in person.text(".understood"))
    person.picture("upload")
    person.find('main a[href^="rt?"]').click()
    person.until(lambda: "髙島市" in person.text("#answer"))


def test_the_download_button_reads_its_stream(person, tmp_path):
    with (
        file_server() as mirror,
        serving(tmp_path, MITOOSHI_MIRROR=mirror.url, no_proxy="*") as site,
    ):
        other = Person(person.driver, site).open("data?lang=en")
        other.find("[data-action=download]").click()
        other.until(lambda: "HTTP 404" in other.text("[data-part=download-report] .notice"))
