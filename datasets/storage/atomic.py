"""Writing a file so that a crash leaves either all of it or none."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path

UNFINISHED = ".unfinished-"


def write_atomically(path: Path, content: bytes, *, durable: bool = True) -> None:
    """`durable` waits until it would survive a power cut."""
    descriptor, name = tempfile.mkstemp(prefix=UNFINISHED, dir=path.parent)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(content)
            file.flush()
            if durable:
                os.fsync(file.fileno())
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)
    if durable:
        sync_folder(path.parent)


def sync_folder(folder: Path) -> None:
    """A new name is part of its folder. Windows and some network volumes cannot sync one."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
