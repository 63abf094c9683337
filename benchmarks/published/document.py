"""What is set out for one document. Its words are in a TOML file beside its module."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from benchmarks.published.checks import Check, Verdict


class Note(NamedTuple):
    """Why some figures differ or are missing. `text` is Markdown."""

    title: str
    text: str


@dataclass(frozen=True)
class Row:
    where: str
    what: str
    link: str | None
    checks: Sequence[Check]
    note: Note | None = None

    def __post_init__(self) -> None:
        if self.is_missed and not self.note:
            raise ValueError(f"not reproduced, and no note says why: {self.what}")

    @property
    def is_missed(self) -> bool:
        missed = (Verdict.DIFFERS, Verdict.NOT_COMPUTED)
        return any(check.verdict in missed for check in self.checks)


class Chart(NamedTuple):
    """A chart or a run of like charts. `link` draws its counterpart, and is empty if none does."""

    what: str
    link: str
    remark: str = ""


class Document:
    """`inputs` names the numbers that it prints and we only copy."""

    def __init__(self, module_file: str) -> None:
        words = tomllib.loads(Path(module_file).with_suffix(".toml").read_text(encoding="utf-8"))
        self.name: str = words["name"]
        self.about: str = words["about"]
        self.inputs: str = words["inputs"]
        self.charts = [Chart(*chart) for chart in words["charts"]]
        self._notes = words["notes"]

    def note(self, key: str, /, **values: object) -> Note:
        return Note(self._notes[key]["title"], self._notes[key]["text"].format(**values))


class Section(NamedTuple):
    document: Document
    rows: Sequence[Row]
