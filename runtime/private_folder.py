"""A folder of signed files that can all be made again."""

import os
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from mitooshi.datasets.storage.atomic import UNFINISHED, write_atomically
from mitooshi.runtime.signing import sign, verify

_LONGEST_WRITE_SECONDS = 600


class PrivateFolder:
    """Only this user can enter it, since what is read from it gets unpickled."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def path(self, name: str = "") -> Path:
        """Return a path in the folder.

        The folder is checked at every use, since the cache may be deleted under a running server.
        """
        try:
            status = self._folder.stat()
        except FileNotFoundError:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            status = self._folder.stat()
        if os.name == "posix" and status.st_uid != os.geteuid():
            raise PermissionError(f"{self._folder} belongs to another user")
        if os.name == "posix" and status.st_mode & 0o077:
            self._folder.chmod(0o700)
        return self._folder / name

    def read(self, name: str) -> bytes | None:
        try:
            return verify(name, self.path(name).read_bytes())
        except OSError:
            return None

    def write(self, name: str, content: bytes) -> bool:
        try:
            write_atomically(self.path(name), sign(name, content), durable=False)
        except OSError:
            return False
        return True

    def erase(self, name: str) -> None:
        with suppress(OSError):
            (self._folder / name).unlink()

    def files(self, prefix: str = "") -> Iterator[tuple[str, float, int]]:
        """The name, age in seconds and size of each file whose name begins so."""
        with suppress(OSError), os.scandir(self._folder) as entries:
            for entry in entries:
                if entry.name.startswith(prefix):
                    with suppress(FileNotFoundError):
                        status = entry.stat()
                        yield entry.name, time.time() - status.st_mtime, status.st_size

    def prune(self, seconds: float, most_bytes: float = float("inf")) -> None:
        """Erase what is older, what a crash left unfinished, and the oldest beyond a size."""
        held = 0
        for name, age, size in sorted(self.files(), key=lambda file: file[1]):
            held += size
            abandoned = name.startswith(UNFINISHED) and age > _LONGEST_WRITE_SECONDS
            if abandoned or age > seconds or held > most_bytes:
                self.erase(name)
