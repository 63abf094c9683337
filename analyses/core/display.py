"""The keys of a link that say how a result is shown. They change no number."""

import re
from dataclasses import dataclass

from mitooshi.analyses.core.parameters import Parameters, clip
from mitooshi.analyses.core.specs import Choice
from mitooshi.datasets.talks import TALK_ID
from mitooshi.errors import InputError
from mitooshi.locales import Message, message

KEYS = ("mode", "chart", "sliders", "talk")
MODES = Choice(("brief", "present", "embed"))
MOST_CHARTS = {"present": 4, "embed": 1}
MOST_SLIDERS = 6
PLACES_OF_CONTROLS = ("main", "form", "advanced", "charts")
_LONGEST_LIST = 30


@dataclass(frozen=True)
class Display:
    mode: str | None = None
    """None for the ordinary page."""
    charts: tuple[str, ...] | None = None
    """Block ids. None leaves the choice to the page, as it does for `sliders`."""
    sliders: tuple[str, ...] | None = None
    talk: tuple[str, int] | None = None
    """The talk that is being presented, and the number of this step."""

    def check_sliders(self, parameters: type[Parameters]) -> None:
        kinds = parameters.specs()
        known = [name for name, kind in kinds.items() if kind.place in PLACES_OF_CONTROLS]
        for name in self.sliders or ():
            if name not in known:
                raise InputError(message("sharing.no_slider", name=name, known=known), "sliders")

    def link_values(self) -> dict[str, str]:
        values = {"mode": self.mode and (self.mode,), "chart": self.charts, "sliders": self.sliders}
        spelt = {key: ",".join(names) for key, names in values.items() if names is not None}
        return spelt | ({"talk": "{}:{}".format(*self.talk)} if self.talk else {})


def take_display(given: dict[str, str]) -> Display:
    """Remove the KEYS. Only a page knows which charts a result has."""
    mode = None
    if (asked := given.pop("mode", None)) is not None:
        mode = str(MODES.read(asked))
        if mode not in MODES.choices:
            raise _refusal("mode", asked, MODES.expected())
    charts = _take_names(given, "chart", 1, MOST_CHARTS.get(mode or "", _LONGEST_LIST))
    return Display(mode, charts, _take_names(given, "sliders", 0, MOST_SLIDERS), _take_talk(given))


def _take_talk(given: dict[str, str]) -> tuple[str, int] | None:
    if (text := given.pop("talk", None)) is None:
        return None
    if found := re.fullmatch(f"({TALK_ID}):([1-9][0-9]?)", text):
        return found[1], int(found[2])
    raise _refusal("talk", text, message("talks.error.key"))


def _take_names(given: dict[str, str], key: str, fewest: int, most: int) -> tuple[str, ...] | None:
    if (text := given.pop(key, None)) is None:
        return None
    names = tuple(dict.fromkeys(map(str.strip, text.split(",")))) if text else ()
    if fewest <= len(names) <= most and all(re.fullmatch(r"[\w-]{1,60}", name) for name in names):
        return names
    expected = "sharing.one_name" if most == 1 else "sharing.names"
    raise _refusal(key, text, message(expected, most=most))


def _refusal(key: str, text: str, expected: Message) -> InputError:
    return InputError(message("error.value", name=key, value=clip(text), expected=expected), key)
