"""Retake the pictures of the READMEs and the guides, from a server with no data files."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import FilePayload, FloatRect, Page, sync_playwright

from benchmarks.server import QUIET, chromium_path, serving
from mitooshi.datasets.parsing.templates import template

_IMAGES = Path(__file__).parent.parent / "docs" / "images"
_PINS = "beds?r=1.3&pin1=r:1.1&pin1_name=Strict&pin2=r:1.3&pin2_name=Eased"
_DRAWN = """() => document.querySelector("main") && !document.body.matches(".opening, .updating")
    && document.body.dataset.job !== "running"
    && !document.querySelector(".home-week[aria-busy=true]")
    && [...document.querySelectorAll(".dash-graph")].every((at) => at.querySelector(".main-svg"))"""
_LAST_FRAME_MS = 2000

Take = Callable[[Page, Path], object]


def _window(page: Page, file: Path) -> None:
    page.screenshot(path=file)


def _taller(page: Page, file: Path) -> None:
    page.set_viewport_size({"width": 1280, "height": 1000})
    page.wait_for_timeout(_LAST_FRAME_MS)
    page.screenshot(path=file)


def _between(first: str, last: str, tool: str | None = None) -> Take:
    """From the top of one element to the foot of another, with an exploring tool open."""

    def take(page: Page, file: Path) -> None:
        if tool:
            page.click(f"[data-opens={tool}]")
        top, foot = (page.locator(selector).first.bounding_box() for selector in (first, last))
        assert top
        assert foot
        x, y = top["x"] - 12, top["y"] - 12
        width, height = top["width"] + 24, foot["y"] + foot["height"] + 12 - y
        clip = FloatRect(x=x, y=y, width=width, height=height)
        page.screenshot(path=file, full_page=True, clip=clip)

    return take


def _uploaded(page: Page, file: Path) -> None:
    example = FilePayload(name="made-up-example.csv", mimeType="text/csv", buffer=template("cases"))
    page.set_input_files(".drop input", example)
    page.wait_for_selector(".understood")
    page.wait_for_timeout(_LAST_FRAME_MS)
    page.locator(".uploads").screenshot(path=file, style=".uploads code { display: none }")


def _dialog(button: str) -> Take:
    def take(page: Page, file: Path) -> None:
        page.get_by_role("button", name=button).click()
        page.wait_for_timeout(_LAST_FRAME_MS)
        page.screenshot(path=file)

    return take


def _block(name: str) -> str:
    return f"[data-block={name}]"


PICTURES: dict[str, tuple[str, Take]] = {
    "omicron-en": ("omicron?lang=en", _taller),
    "omicron-ja": ("omicron?lang=ja", _taller),
    "home": ("", _taller),
    "home-ja": ("?lang=ja", _taller),
    "this-week": ("this-week", _taller),
    "outbreak": ("outbreak?dataset=sample", _taller),
    "compare": (_PINS, _between(".tools", _block("hospitalised"), "compare")),
    "tornado": ("beds?tornado=true", _between(_block("tornado"), _block("tornado"))),
    "threshold": ("beds?solve_for=r", _between(".tools", _block("try"), "backwards")),
    "brief": ("beds?r=1.4&mode=brief", _window),
    "present": ("omicron?rel_brn=1.5&mode=present", _window),
    "present-choices": ("omicron?rel_brn=1.5&mode=present", _dialog("Charts and sliders")),
    "upload": ("data", _uploaded),
    "forecast": ("forecast", _taller),
    "districts": ("districts?region=Amberport", _between(".headline", _block("map"))),
    "bulletin": ("bulletin", _between(".analysis", ".bulletin-tools")),
    "bulletin-document": (
        "bulletin?lang=ja",
        _between(".as-title", ".as-table + .as-note + .as-note"),
    ),
}


def main() -> None:
    with TemporaryDirectory() as home, serving(Path(home)) as site, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=QUIET)
        for name, (link, take) in PICTURES.items():
            page = browser.new_page(viewport={"width": 1280, "height": 800}, locale="en-GB")
            page.goto(site + link)
            page.wait_for_function(_DRAWN, timeout=120_000)
            page.wait_for_timeout(_LAST_FRAME_MS)
            take(page, _IMAGES / f"{name}.png")
            page.close()


if __name__ == "__main__":
    main()
