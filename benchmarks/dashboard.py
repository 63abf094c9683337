"""How quickly the dashboard answers: `python -m benchmarks.dashboard`."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import httpx
import numpy as np
import plotly.express as px
from playwright.sync_api import Page, sync_playwright

from benchmarks.server import QUIET, chromium_path, serving
from benchmarks.timing import (
    clock,
    median_time,
)
from mitooshi.analyses.omicron.contours import AXES, UNIT, severe_in_march
from mitooshi.analyses.registry import ANALYSES
from mitooshi.app import create_app
from mitooshi.callbacks.opening import open_page
from mitooshi.runtime.runner import Runner
from mitooshi.settings import Settings

# A slider of each page, and a published value of it.
SLIDERS = {"variant-sir": ("mu2", 0.42), "omicron": ("rel_brn", 1.25)}
_REPAINT_TARGETS = {"variant-sir": 1.2, "omicron": 0.6}
_REPAINT_SCRIPT = (Path(__file__).parent / "repaint.js").read_text(encoding="utf-8")


def median_ms(job: Callable[[int], object], repeats: int) -> float:
    return 1000 * median_time(job, repeats).wall


def callback_body(source: str, target: str, sent: object) -> dict[str, Any]:
    return {
        "output": f"{target}.data",
        "outputs": {"id": target, "property": "data"},
        "inputs": [{"id": source, "property": "data", "value": sent}],
    }


def server_cost(settings: Settings, page: str, more: str = "") -> None:
    """The whole callback request, compression included, at a value that is never cached."""
    http, runner = create_app(settings).server.test_client(), Runner(settings)
    name, published = SLIDERS[page]
    blocks = open_page(runner, {"page": page, "search": more})[1]["blocks"]

    def update(repeat: int) -> None:
        sent = {
            "page": page,
            "search": f"{more}&{name}={published + repeat * 1e-9}",
            "blocks": blocks,
        }
        response = http.post("/_update", json=sent, headers={"Accept-Encoding": "br"})
        assert response.status_code == 200

    table = dict(next(iter(runner.run(runner.prepare(ANALYSES[page], {})).tables.values())))
    x, *_, y = (name for name, column in table.items() if column.dtype.kind in "if")
    baseline = median_ms(lambda _: px.line(table, x=x, y=y).to_json(), 20)
    print(
        f"Uncached update, {page} {more}: {median_ms(update, 200):.1f} ms (target 15); "
        f"one plotly.express chart alone: {baseline:.1f} ms"
    )


def grid_speed() -> None:
    rel_brn = AXES["rel_brn"]
    grid = median_ms(lambda _: severe_in_march(rel_brn, 0.6, UNIT[:, np.newaxis]), 10)
    cells = [(brn, 0.6, severity) for severity in UNIT for brn in rel_brn]
    singly = 1000 * clock(lambda: [severe_in_march(*cell) for cell in cells]).wall
    print(
        f"101 × 101 iso-severe grid: {grid:.0f} ms; 10,201 single runs: {singly:.0f} ms; "
        f"{singly / grid:.0f} times faster (target 50)"
    )


def first_page(home: Path) -> None:
    times = []
    for _ in range(5):
        start = time.perf_counter()
        with serving(home) as address:
            httpx.get(address, trust_env=False).raise_for_status()
            body = callback_body("location", "opened", {"page": "omicron"})
            route = f"{address}_dash-update-component"
            httpx.post(route, json=body, trust_env=False).raise_for_status()
            times.append(time.perf_counter() - start)
    bare = median_ms(lambda _: subprocess.run([sys.executable, "-c", "import dash"], check=True), 3)
    print(
        f"Start to the first Omicron page: {statistics.median(times):.2f} s (target 3); "
        f"Python importing Dash alone: {bare / 1000:.2f} s"
    )


def repaint(page: Page, address: str, name: str) -> None:
    page.goto(address + name)
    page.wait_for_selector("body:not(.opening) .main-svg")
    page.wait_for_timeout(2000)
    times: dict[str, Any] = page.evaluate(_REPAINT_SCRIPT, SLIDERS[name][0])
    ours, floor = (statistics.median(times[key]) for key in ("slider", "redraw"))
    print(
        f"Slider to repaint of the {times['inView']} charts in view, {name}: {ours:.0f} ms; "
        f"Plotly's own redraw of all {times['charts']}: {floor:.0f} ms; "
        f"ratio {ours / floor:.2f} (target {_REPAINT_TARGETS[name]})"
    )


def main() -> None:
    with TemporaryDirectory() as folder:
        home = Path(folder)
        server_cost(Settings(home), "variant-sir")
        server_cost(Settings(home), "variant-sir", "preset=fig13")
        server_cost(Settings(home), "omicron")
        with serving(home) as address, sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=chromium_path(), args=QUIET)
            for name in SLIDERS:
                repaint(browser.new_page(viewport={"width": 1440, "height": 1000}), address, name)
        first_page(home)
        grid_speed()


if __name__ == "__main__":
    main()
