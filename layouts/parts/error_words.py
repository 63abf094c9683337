"""An error as a page says it: with the labels of its controls in place of their names in links."""

import re
from typing import Any

from mitooshi.analyses.core import Analysis
from mitooshi.errors import ReportedError
from mitooshi.layouts.parts.translator import Translator

# These are about how a link is spelt, and list the names that it may use.
_ABOUT_SPELLING = (
    "error.unknown",
    "error.misspelt",
    "exploring.error.no_range",
    "sharing.no_slider",
)
_WORD = re.compile(
    r"""“[^”]*”|「[^」]*」  # Quoted: a label already, or the user's own text.
    |(?<![\w=:./-])(?P<word>[a-z][a-z0-9_]*)
    (?![\w=/-]|[:.][a-z0-9]|\ column|\ ?の?列)  # Not a piece of a link, nor a file's column.
    """,
    re.VERBOSE | re.ASCII,
)
_SPACED = re.compile(r" ?(「[^」]*」) ?")


def in_labels(error: ReportedError, analysis: Analysis[Any] | None, t: Translator) -> str:
    text = t(error.message)
    if analysis is None or error.message.key in _ABOUT_SPELLING:
        return text
    specs = analysis.parameters.specs()
    # A word such as "start" may be plain English. Japanese has no other use for it.
    names = set(_words(error.message.text("ja"))) & set(specs)

    def label(name: str) -> str:
        return t(analysis.text_key(f"parameter.{name}.label"))

    for name in names:  # Some errors give the label beside the name.
        said = f"[“「]?{re.escape(label(name))}[”」]?"
        for both in re.findall(rf"{said} ?[(（]{name}[)）]|{name}（{said}）", text):
            text = text.replace(both, t("notice.label", label=label(name)))
    words = _words(text)

    def relabel(found: re.Match[str]) -> str:
        word, before = found["word"], text[: found.start()]
        is_name = word in names and (
            t.language == "ja"
            or not word.isalpha()
            or words.count(word) == 1
            or not before
            or before.endswith((". ", ": "))
        )
        return t("notice.label", label=label(word)) if is_name else found[0]

    worded = _WORD.sub(relabel, text)
    if t.language == "ja":
        worded = _SPACED.sub(r"\1", worded)
    if error.parameter and error.parameter in specs and label(error.parameter) not in worded:
        return t("notice.about", label=label(error.parameter), cause=worded)
    return worded


def _words(text: str) -> list[str]:
    return [found["word"] for found in _WORD.finditer(text) if found["word"]]
