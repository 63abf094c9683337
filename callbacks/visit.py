"""What the browser says of where it is, and whom the answer is for."""

from dataclasses import dataclass
from typing import Any, Self

from mitooshi.analyses.core.links import given_once, query_pairs, take_language
from mitooshi.errors import InputError, ReportedError
from mitooshi.layouts.parts.translator import Translator
from mitooshi.locales import Language, message

_MOST_VALUES = 200  # A page tries again without each bad one, and names them all.


@dataclass(frozen=True)
class Visit:
    page: str
    given: dict[str, str]
    translator: Translator
    unused: list[ReportedError]
    """What is wrong with the link itself, whatever page it is for."""
    own_machine: bool = False

    @classmethod
    def read(cls, sent: dict[str, Any], *, own_machine: bool = False) -> Self:
        pairs = query_pairs(str(sent.get("search", "")))
        unused: list[ReportedError] = []
        if len(pairs) > _MOST_VALUES:
            unused.append(InputError(message("safety.long_link", most=_MOST_VALUES)))
            del pairs[_MOST_VALUES:]
        while True:
            try:
                given = given_once(pairs)
                chose = "lang" in given
                language = take_language(given, browser_language(sent.get("languages")))
                break
            except InputError as error:
                unused.append(error)
                pairs = [pair for pair in pairs if pair[0] != error.parameter]
        t = Translator(language, chose, bool(sent.get("touch")))
        return cls(str(sent.get("page", "")), given, t, unused, own_machine)


def browser_language(preferred: object) -> Language:
    """The first of ours among the browser's languages, which come separated by commas."""
    for tag in str(preferred).lower().split(","):
        if tag.strip()[:2] in ("ja", "en"):
            return "ja" if tag.strip().startswith("ja") else "en"
    return "en"
