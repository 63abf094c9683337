"""A talk: links to results, in order, each with a title and a note."""

from dataclasses import dataclass

TALK_ID_LETTERS = "23456789abcdefghijkmnpqrstuvwxyz"  # None that is mistaken for another.
TALK_ID_LENGTH = 16
"""80 bits. The id leads to any upload that a step names, and must still fit a small QR code."""
TALK_ID = f"[{TALK_ID_LETTERS}]{{{TALK_ID_LENGTH}}}"
MOST_STEPS, LONGEST_TITLE, LONGEST_NOTE, LONGEST_LINK = 50, 200, 2000, 30_000


@dataclass(frozen=True)
class Step:
    link: str
    """Relative to the site, such as `omicron?rel_brn=1`."""
    title: str = ""
    note: str = ""


@dataclass(frozen=True)
class Talk:
    id: str
    title: str
    steps: tuple[Step, ...]
    revision: int = 1
    """Counts the edits, so that one made from an old copy can be refused."""

    def step(self, number: int | None) -> Step | None:
        """Steps count from 1."""
        return self.steps[number - 1] if number and number <= len(self.steps) else None


@dataclass(frozen=True)
class Position:
    """What the presenter shows: any result, which may belong to a step."""

    link: str
    step: int | None = None
