"""An upload on disk: gzipped JSON of its curves, and nothing else of the file.

Links depend on these files, so every released version must stay readable, and so must the
texts that their notes name.
"""

import gzip
import zlib
from dataclasses import asdict
from datetime import date
from typing import Any

import numpy as np
import orjson

from mitooshi.datasets.parsing.reader import Reading
from mitooshi.datasets.sources import Source
from mitooshi.datasets.table import CurveTable, Key
from mitooshi.errors import (
    ReportedError,
)
from mitooshi.locales import Message, message

FORMAT_VERSION = 1
_DAMAGE = (OSError, EOFError, zlib.error, ValueError, LookupError, TypeError)


def pack(reading: Reading, token_sha256: str) -> bytes:
    table = reading.table
    document = {
        "format": FORMAT_VERSION,
        "token_sha256": token_sha256,
        "source": asdict(reading.source),
        "layout": table.layout,
        "start": table.day(0),
        "step_days": table.step_days,
        "keys": [key._asdict() for key in table.keys],
        "values": np.ascontiguousarray(table.values),
        "suppressed": np.flatnonzero(table.suppressed),
        "notes": _plain(table.notes),
        "severe_definition": table.severe_definition,
        "edition": table.stated_edition,
    }
    return gzip.compress(orjson.dumps(document, option=orjson.OPT_SERIALIZE_NUMPY), 6, mtime=0)


def unpack(content: bytes) -> tuple[Reading, str]:
    """The reading, and the hash of the token that deletes it."""
    try:
        document = orjson.loads(gzip.decompress(content))
        if document["format"] > FORMAT_VERSION:
            raise ReportedError(message("data.store.newer"), "dataset")
        return Reading(_table(document), Source(**document["source"])), document["token_sha256"]
    except _DAMAGE:
        raise ReportedError(message("data.store.damaged"), "dataset") from None


def _table(document: dict[str, Any]) -> CurveTable:
    values = np.array(document["values"], dtype=np.float64)
    suppressed = np.zeros(values.shape, dtype=bool)
    suppressed.flat[document["suppressed"]] = True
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
