"""What was said about one file, kept for later files that are laid out like it."""

import hashlib
from dataclasses import dataclass
from typing import Any, Self

from mitooshi.datasets.combining.bundles import SentFile
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.parsing.preview import preview
from mitooshi.datasets.spelling import fold

_OF_ONE_FILE = {"edition", "date"}  # These would be wrong for next week's.
_OF_THE_CONTAINER = ("encoding", "sheet")


@dataclass(frozen=True)
class Answers:
    """`headings` are hashes, since a file with no header has a person's details in their place."""

    options: dict[str, Any]
    headings: tuple[str, ...]

    @classmethod
    def about(cls, file: SentFile, options: ReadOptions) -> Self:
        stated = options.model_dump(mode="json", exclude_defaults=True, exclude=_OF_ONE_FILE)
        return cls(stated, _headings(file, options))

    def applied_to(self, file: SentFile) -> ReadOptions | None:
        """None if the file has other headings. Numbered columns follow their headings."""
        known = {key: it for key, it in self.options.items() if key in ReadOptions.model_fields}
        plain = {key: it for key, it in known.items() if key not in _OF_THE_CONTAINER}
        for stated in (known, plain) if known != plain else (known,):
            options = ReadOptions.model_validate(stated)
            headings = _headings(file, options.model_copy(update={"columns": {}}))
            if self.suits(headings):
                return options.model_copy(update={"columns": self._moved(options, headings)})
        return None

    def suits(self, headings: tuple[str, ...]) -> bool:
        """Whether either has all the other's headings, or they share most."""
        ours, theirs = set(self.headings), set(headings)
        if not ours or not theirs:
            return ours == theirs
        return ours <= theirs or theirs <= ours or len(ours & theirs) > len(ours | theirs) / 2

    def _moved(self, options: ReadOptions, headings: tuple[str, ...]) -> dict[str, str]:
        def moved(name: str) -> str | None:
            if not (name.startswith("#") and name[1:].isdecimal()):
                return name
            at = int(name[1:]) - 1
            if self.headings[at : at + 1] == headings[at : at + 1]:
                return name
            heading = self.headings[at] if at < len(self.headings) else None
            return f"#{headings.index(heading) + 1}" if heading in headings else None

        pairs = ((moved(key), moved(name)) for key, name in options.columns.items())
        return {key: name for key, name in pairs if key and name}


def _headings(file: SentFile, options: ReadOptions) -> tuple[str, ...]:
    columns = preview(*file, options).columns
    return tuple(hashlib.sha256(fold(it.heading).encode()).hexdigest()[:8] for it in columns)
