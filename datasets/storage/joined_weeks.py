"""The joined weekly files of the folders, kept on disk so that each process need not read them."""

import hashlib
import io
import zipfile
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import astuple
from functools import cache
from pathlib import Path

import numpy as np
import orjson

from mitooshi.datasets.parsing.reader import Reading
from mitooshi.datasets.parsing.sentinel_editions import Editions
from mitooshi.datasets.sources import Source
from mitooshi.datasets.storage.atomic import write_atomically
from mitooshi.datasets.storage.upload_format import EditionRecord, pack, unpack
from mitooshi.errors import ReportedError

_FEWEST_FILES = 50  # Fewer are read about as quickly as their join is loaded.
_DAMAGE = (OSError, EOFError, ValueError, LookupError, TypeError, zipfile.BadZipFile, zlib.error)


class JoinedWeeks:
    """One file for each kind of report, which holds the last join and says what it was made of."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def get_or_make(
        self, kind: str, versions: Sequence[object], make: Callable[[], tuple[Editions, bool]]
    ) -> Editions:
        """`make` also says whether its result may be kept. A cache that fails is done without."""
        if len(versions) < _FEWEST_FILES:
            return make()[0]
        path = self._folder / f"{kind}.npz"
        state = repr((versions, _code_digest())).encode(errors="replace")
        key = hashlib.sha256(state).hexdigest()
        with suppress(*_DAMAGE, ReportedError), path.open("rb") as file, np.load(file) as kept:
            if str(kept["key"]) == key:
                sources = tuple(Source(*it) for it in orjson.loads(kept["sources"].tobytes()))
                return Editions(unpack(kept["table"].tobytes()).table, kept["files"], sources)
        editions, lasting = make()
        if lasting:
            with suppress(OSError):
                for folder in (self._folder.parent, self._folder):
                    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                write_atomically(path, _packed(key, editions), durable=False)
        return editions


def _packed(key: str, editions: Editions) -> bytes:
    table = pack(
        Reading(editions.table, editions.sources[-1]), EditionRecord("", "", editions.table.day(-1))
    )
    sources = orjson.dumps(list(map(astuple, editions.sources)))
    np.savez_compressed(
        content := io.BytesIO(),
        key=key,
        table=np.frombuffer(table, np.uint8),
        sources=np.frombuffer(sources, np.uint8),
        files=editions.files,
    )
    return content.getvalue()


@cache
def _code_digest() -> str:
    """Another version may read the same files differently."""
    package = Path(__file__).parent.parent
    code = b"".join(path.read_bytes() for path in sorted(package.rglob("*.py")))
    return hashlib.sha256(code).hexdigest()
