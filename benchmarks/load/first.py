"""What a browser fetches on its first visit and on its next, and a room doing so at once."""

import asyncio
from contextlib import closing
from typing import Any
from urllib.parse import urlsplit

from playwright.sync_api import sync_playwright

from benchmarks.load.drag import CROWD, Figures, at_once, served
from benchmarks.load.mix import SLIDERS
from benchmarks.load.sites import Site
from benchmarks.server import QUIET, chromium_path

_CALLS = ("/_dash-update-component", "/_update")
_DRAWN = (
    f"document.querySelectorAll('.dash-graph:has(.main-svg)').length >= {len(SLIDERS[0].charts)}"
)
_FETCHED = """performance.getEntries().filter((entry) => "transferSize" in entry)
    .map(({ name, transferSize }) => [name, transferSize])"""


def first_load(site: Site) -> Figures:
    first, again = _two_visits(site.server.address)
    paths = [
        "/" + name.removeprefix(site.server.address)
        for name, _ in first
        if name.startswith(site.server.address) and not urlsplit(name).path.endswith(_CALLS)
    ]

    async def visit() -> None:
        visitor = site.visitor()
        with closing(visitor.connection):
            for path in paths:
                await visitor.connection.request(path)
            await visitor.open(SLIDERS[0])

    def transferred(entries: list[Any]) -> str:
        sizes = [size for _, size in entries if size]
        return f"{sum(sizes) / 1e6:.3f} MB in {len(sizes)}"

    room = served(asyncio.run(at_once(CROWD, visit)))
    return {
        "first visit, and its requests (target 2 MB)": transferred(first),
        "next visit (target: cached)": transferred(again),
        **{f"{CROWD} first visits: {label}": figure for label, figure in room.items()},
    }


def _two_visits(address: str) -> list[list[Any]]:
    visits = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=QUIET)
        context = browser.new_context(viewport={"width": 1440, "height": 3000})
        for _ in range(2):
            page = context.new_page()
            page.goto(address + SLIDERS[0].page)
            page.wait_for_function(f"() => {_DRAWN}", timeout=120_000)
            page.wait_for_load_state("networkidle")
            visits.append(page.evaluate(_FETCHED))
            page.close()
        browser.close()
    return visits
