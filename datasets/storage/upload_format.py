"""An edition on disk: gzipped JSON of its curves, and nothing else of the file.

Links depend on these files, so every released version must stay readable, and so must the
texts that their notes name. Format 2 adds `record`, on a first line that can be read alone,
and holds its numbers as compressed bytes, since ten million of them are too many for JSON.
"""

import gzip
import zlib
from base64 import b64decode, b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import date, datetime
from typing import IO, Any, Literal

import numpy as np
import orjson
from numpy.typing import NDArray

from mitooshi.datasets.combining.answers import Answers
from mitooshi.datasets.parsing.reader import Reading
from mitooshi.datasets.sources import Source
from mitooshi.datasets.table import CurveTable, Key
from mitooshi.errors import ReportedError
from mitooshi.locales import Message, message
from mitooshi.models.arrays import Flags, Floats

FORMAT_VERSION = 2
_DAMAGE = (OSError, EOFError, zlib.error, ValueError, LookupError, TypeError)


@dataclass(frozen=True)
class EditionRecord:
    """How an edition came about. Format 1 kept no `saved` time and no `answers`."""

    token_sha256: str
    name: str
    """Of the files that were sent for it."""
    last_day: date
    mode: Literal["first", "merge", "replace", "restore"] = "first"
    saved: datetime | None = None
    added: int = 0
    revised: int = 0
    removed: int = 0
    restores: int | None = None
    answers: tuple[Answers, ...] = ()


def pack(reading: Reading, record: EditionRecord) -> bytes:
    table = reading.table
    opening = {"format": FORMAT_VERSION, "record": record}
    rest = {
        "source": asdict(reading.source),
        "layout": table.layout,
        "start": table.day(0),
        "step_days": table.step_days,
        "keys": [key._asdict() for key in table.keys],
        # Each number's first byte, then each one's second, and so on: most are then zeros.
        "values": _encoded(table.values.astype("<f8").ravel().view("u1").reshape(-1, 8).T),
        "suppressed": _encoded(np.packbits(table.suppressed)),
        "notes": _plain(table.notes),
        "severe_definition": table.severe_definition,
        "edition": table.stated_edition,
    }
    document = orjson.dumps(opening)[:-1] + b",\n" + orjson.dumps(rest)[1:]
    return gzip.compress(document, 6, mtime=0)


def unpack(content: bytes) -> Reading:
    with _reporting_damage():
        document = _checked(orjson.loads(gzip.decompress(content)))
        return Reading(_table(document), Source(**document["source"]))


def read_record(file: IO[bytes]) -> EditionRecord:
    with _reporting_damage(), gzip.open(file) as lines:
        line = lines.readline()
        is_opening = line.startswith(b'{"format":') and line.endswith(b",\n")
        document = _checked(orjson.loads(line[:-2] + b"}" if is_opening else line + lines.read()))
        if document["format"] == 1:
            last_day = _table(document).day(-1)
            return EditionRecord(document["token_sha256"], document["source"]["name"], last_day)
        record = document["record"]
        record["last_day"] = date.fromisoformat(record["last_day"])
        record["saved"] = datetime.fromisoformat(record["saved"])
        answers = (Answers(it["options"], tuple(it["headings"])) for it in record.pop("answers"))
        return EditionRecord(**record, answers=tuple(answers))


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except _DAMAGE:
        raise ReportedError(message("data.store.damaged"), "dataset") from None


def _checked(document: dict[str, Any]) -> dict[str, Any]:
    if document["format"] > FORMAT_VERSION:
        raise ReportedError(message("data.store.newer"), "dataset")
    return document


def _encoded(array: NDArray[np.uint8]) -> str:
    return b64encode(zlib.compress(array.tobytes(), 3)).decode()


def _decoded(text: str) -> NDArray[np.uint8]:
    return np.frombuffer(zlib.decompress(b64decode(text)), np.uint8)


def _arrays(document: dict[str, Any]) -> tuple[Floats, Flags]:
    if document["format"] == 1:
        values = np.array(document["values"], dtype=np.float64)
        suppressed = np.zeros(values.shape, dtype=bool)
        suppressed.flat[document["suppressed"]] = True
        return values, suppressed
    numbers = _decoded(document["values"]).reshape(8, -1).T.copy().view("<f8")
    values = numbers.reshape(len(document["keys"]), -1)
    flags = np.unpackbits(_decoded(document["suppressed"]), count=values.size)
    return values, flags.reshape(values.shape).astype(bool)


def _table(document: dict[str, Any]) -> CurveTable:
    values, suppressed = _arrays(document)
    step, edition = document["step_days"], document["edition"]
    return CurveTable(
        document["layout"],
        tuple(Key(**key) for key in document["keys"]),
        np.datetime64(document["start"], "D") + step * np.arange(values.shape[1]),
        step,
        values,
        suppressed,
        tuple(_restored(document["notes"])),
        document["severe_definition"],
        date.fromisoformat(edition) if edition else None,
    )


def _plain(value: object) -> object:
    if isinstance(value, Message):
        return {
            "key": value.key,
            "values": {name: _plain(item) for name, item in value.values.items()},
        }
    if isinstance(value, date):
        return {"date": value}
    return list(map(_plain, value)) if isinstance(value, list | tuple) else value


def _restored(value: Any) -> Any:
    if isinstance(value, dict) and "date" in value:
        return date.fromisoformat(value["date"])
    if isinstance(value, dict):
        return Message(
            value["key"], {name: _restored(item) for name, item in value["values"].items()}
        )
    return list(map(_restored, value)) if isinstance(value, list) else value
