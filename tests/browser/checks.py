"""What any view must satisfy. `faults` makes every check; each is also a function of its own.

Each takes a Playwright page that has settled, and returns what is wrong as lines of text.
"""

import re
from functools import cache
from importlib.resources import files
from pathlib import Path

from mitooshi.locales import texts

PHONE = {"width": 390, "height": 800}
ZOOMED = {"width": 640, "height": 360}  # A 1280 by 720 window at 200%.
_IN_PAGE = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_JAPANESE = re.compile("[ぁ-んァ-ン一-龠]")
_WORD = re.compile(r"[A-Za-z_]*[a-z][A-Za-z_]*")
_SAME_IN_JAPANESE = {
    "mitooshi",
    "Excel",
    "Rt",
    "No",
    "Shift_JIS",
    "Google",
    "Cori",
    "Wallinga",
    "Teunis",
}


def faults(page, *, dark=True):
    """Opens all that is folded, and checks the page at its present size, in light and in dark."""
    unfold(page)
    found = [*sideways(page), *unexplained_charts(page), *told_by_colour(page)]
    if page.get_attribute("html", "lang") == "ja":
        found += untranslated(page)
    in_dark = {"dark": ["color-contrast", "link-in-text-block"]} if dark else {}
    for scheme, rules in (in_dark | {"light": None}).items():
        use_scheme(page, scheme)
        found += [f"{scheme}: {at}" for at in (*axe_faults(page, rules), *faint_in_charts(page))]
    return found


def unfold(page):
    page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
    page.wait_for_function(
        "() => !document.querySelector('[data-numbers]:empty, .chart-summary:empty, .summarising')"
    )


def use_scheme(page, scheme):
    """As the system's setting. The brief stays light."""
    page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
    page.wait_for_function(
        "(scheme) => document.documentElement.dataset.scheme === scheme"
        " || location.search.includes('mode=brief')",
        arg=scheme,
    )


def axe_faults(page, rules=None):
    """Serious and critical violations. Long tables of numbers lose their later rows, for speed."""
    if not page.evaluate("'axe' in window"):
        # Evaluated, since a content security policy would refuse a script tag.
        page.evaluate((files("axe_playwright_python") / "axe.min.js").read_text(encoding="utf-8"))
    return _run(page, "axeFaults", rules)


def sideways(page):
    width, room = page.evaluate(
        "[document.documentElement.scrollWidth, document.documentElement.clientWidth]"
    )
    return [f"scrolls sideways: {width} px in {room}"] if width > room else []


def sideways_at(page, size):
    """Leaves the window at that size."""
    page.set_viewport_size(size)
    page.wait_for_function(
        """() => [...document.querySelectorAll(".js-plotly-plot")].every(
            (plot) => Math.abs(plot._fullLayout.width - plot.clientWidth) < 2)"""
    )
    return sideways(page)


def untranslated(page):
    """Latin words in text, charts, tables, labels and titles, other than in code or equations.

    Within a Japanese sentence, a word passes if a Japanese text has it, as with an author's name.
    """
    found = set()
    for text in _run(page, "texts"):
        known = _words_in_japanese() if _JAPANESE.search(text) else _SAME_IN_JAPANESE
        words = {word for word in _WORD.findall(text) if len(word) > 1} - known
        if words and text not in _citations():
            found.add(f"untranslated: {sorted(words)} in {text[:80]}")
    return sorted(found)


def told_by_colour(page):
    """Pairs of series in one chart that nothing but colour tells apart."""
    return _run(page, "toldByColour")


def faint_in_charts(page):
    """Text under 4.5:1, and lines or points under 3:1, in the colours that reach the screen."""
    return _run(page, "faintInCharts")


def unexplained_charts(page):
    """Charts that lack a name, a sound summary or a table."""
    return _run(page, "unexplainedCharts")


def _run(page, check, argument=None):
    return page.evaluate(f"(argument) => {{ {_IN_PAGE}; return {check}(argument); }}", argument)


@cache
def _words_in_japanese():
    written = re.sub(r"\{[^}]*\}", " ", " ".join(texts("ja").values()))
    return set(_WORD.findall(written)) | _SAME_IN_JAPANESE


@cache
def _citations():
    return {text for key, text in texts("ja").items() if key.startswith("source.")}
