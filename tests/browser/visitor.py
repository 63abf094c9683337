"""A person at a browser."""

from urllib.parse import parse_qsl, urlsplit

import httpx

from tests.support import JOB_MS

AWAITS_JOB = """() => document.body.matches("[data-job=running]")"""
SETTLED = """() => document.querySelector("main")
    && !document.body.matches(".opening, .updating, [data-job=running]")
    && !document.querySelector(".home-week[aria-busy=true]")
    && [...document.querySelectorAll(".dash-graph")].every((g) => g.querySelector(".main-svg"))"""


def beds_result(site, query):
    """What the API gives, to hold a page against."""
    return httpx.get(f"{site}api/v1/beds.json?{query}", trust_env=False, timeout=60).json()


class Visitor:
    def __init__(self, context, site):
        self.context, self.site, self.page, self.problems = context, site, context.new_page(), []
        self.page.set_default_timeout(60_000)
        self.page.on("console", lambda m: m.type == "error" and self.problems.append(m.text))
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        self.page.on("request", self._check_destination)

    def _check_destination(self, request):
        if not request.url.startswith((self.site, "blob:", "data:")):
            self.problems.append(f"a request left the server: {request.url}")

    def open(self, link):
        self.page.goto(link if link.startswith("http") else self.site + link)
        return self.settle()

    def settle(self):
        self.page.wait_for_function(f"() => ({SETTLED})() || ({AWAITS_JOB})()")
        self.page.wait_for_function(SETTLED, timeout=JOB_MS)
        return self

    def until(self, **values):
        """Wait for the address to hold these values (None: to lack the name), and the page too."""
        self.page.wait_for_function(
            """(values) => Object.entries(values).every(
                ([name, value]) => new URLSearchParams(location.search).get(name) === value)""",
            arg=values,
        )
        return self.settle()

    @property
    def query(self):
        return dict(parse_qsl(urlsplit(self.page.evaluate("location.href")).query))

    @property
    def answer(self):
        return self.page.inner_text("#answer")

    def control(self, name):
        return self.page.locator(f'[data-control="{name}"]')

    def box(self, name):
        return self.control(name).locator("input:not([type=hidden])").first

    def choose(self, name, label):
        self.box(name).click()
        self.page.get_by_role("option", name=label, exact=True).click()

    def grab(self, name):
        """Press on a slider's thumb. Returns a function that drags it by some pixels."""
        thumb = self.control(name).get_by_role("slider")
        thumb.scroll_into_view_if_needed()
        place = thumb.bounding_box()
        x, y = place["x"] + place["width"] / 2, place["y"] + place["height"] / 2
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        return lambda pixels: self.page.mouse.move(x + pixels, y, steps=4)

    def block(self, name):
        return self.page.locator(f'[data-block="{name}"]')

    def plotted(self, block, trace=0):
        """The y values as Plotly decoded them."""
        plot = self.block(block).locator(".js-plotly-plot")
        return plot.evaluate("(plot, trace) => Array.from(plot._fullData[trace].y)", trace)

    def click_point(self, block, x, y, axis="xaxis"):
        plot = self.block(block).locator(".js-plotly-plot")
        plot.scroll_into_view_if_needed()
        left, top = plot.evaluate(
            """(plot, [x, y, axis]) => {
                const { [axis]: across, yaxis: up } = plot._fullLayout;
                const { left, top } = plot.getBoundingClientRect();
                return [left + across._offset + across.d2p(x), top + up._offset + up.d2p(y)];
            }""",
            [x, y, axis],
        )
        self.page.mouse.move(left - 1, top)
        self.page.mouse.move(left, top)
        plot.locator(".hovertext").first.wait_for()
        self.page.mouse.click(left, top)

    def download(self, block, label):
        with self.page.expect_download() as started:
            self.block(block).get_by_text(label, exact=True).click()
        return started.value
