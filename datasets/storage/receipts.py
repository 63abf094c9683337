"""Where each downloaded file came from, in a hidden file beside it."""

from dataclasses import asdict, replace
from pathlib import Path

import orjson

from mitooshi.datasets.sources import Source
from mitooshi.datasets.storage.atomic import write_atomically


def write_receipt(path: Path, source: Source) -> None:
    write_atomically(_receipt_path(path), orjson.dumps(asdict(source)))


def read_receipt(path: Path, sha256: str) -> Source | None:
    """None if there is none, or if the file has changed since."""
    try:
        source = Source(**orjson.loads(_receipt_path(path).read_bytes()))
    except (OSError, ValueError, TypeError):
        return None
    return replace(source, name=path.name) if source.sha256 == sha256 else None


def _receipt_path(path: Path) -> Path:
    return path.with_name(f".{path.name}.receipt")
