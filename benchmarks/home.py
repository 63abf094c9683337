"""How quickly the home page opens, beside "This week": `python -m benchmarks.home DATA`."""

import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, sync_playwright

from benchmarks.server import QUIET, chromium_path, serving

_BYTES = "performance.getEntries().reduce((sum, at) => sum + (at.transferSize ?? 0), 0)"
_HOME = {"page": ".start a", "answer": ".home-answer", "charts": "#home-chart-rt svg"}
_THIS_WEEK = {"answer": "#answer:not(:empty)"}


def first_visit(browser: Browser, label: str, address: str, stages: dict[str, str]) -> None:
    with browser.new_context() as context:
        page, reached = context.new_page(), []
        start = time.perf_counter()
        page.goto(address)
        for stage, selector in stages.items():
            page.wait_for_selector(selector, timeout=300_000)
            reached.append(f"{stage} {time.perf_counter() - start:.2f} s")
        print(f"{label}: {', '.join(reached)}; {page.evaluate(_BYTES) / 1e6:.2f} MB")


def main(data: str) -> None:
    with (
        TemporaryDirectory() as home,
        serving(Path(home), "--workers", 1, "--data", data) as site,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=QUIET)
        first_visit(browser, "Home, a server that has read no file", site, _HOME)
        first_visit(browser, "Home, a prefecture not yet computed", f"{site}?region=Osaka", _HOME)
        first_visit(browser, "Home, the same again", f"{site}?region=Osaka", _HOME)
        this_week = f"{site}this-week?region=Kyoto"
        first_visit(browser, "This week, a prefecture not yet computed", this_week, _THIS_WEEK)


if __name__ == "__main__":
    main(sys.argv[1])
