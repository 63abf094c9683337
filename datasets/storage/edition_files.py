"""The files of every data set. Any number of processes, on any machines, may share the folder.

The first edition is `ID.json.gz`, and the data set exists as long as that does. Later ones are
`ID/ID@2.json.gz` and so on. No file is ever rewritten.
"""

import os
import re
import shutil
from contextlib import ExitStack, suppress
from pathlib import Path

from mitooshi.datasets.storage.atomic import UNFINISHED, sync_folder, write_atomically
from mitooshi.datasets.storage.quota import StoreFullError, bytes_held, locked
from mitooshi.locales import message

_ID = re.compile(r"[0-9a-f]{32}")
_LATER = re.compile(r"[0-9a-f]{32}@([0-9]+)\.json\.gz")
_SUFFIX = ".json.gz"


class EditionFiles:
    """Its methods raise OSError where the disk fails."""

    def __init__(self, folder: Path, quota_bytes: int) -> None:
        self._folder, self._quota = folder, quota_bytes

    def ids(self) -> list[str]:
        return sorted(path.name.removesuffix(_SUFFIX) for path in self._folder.glob(f"*{_SUFFIX}"))

    def path(self, upload_id: str, number: int) -> Path:
        if number == 1:
            return self._folder / f"{upload_id}{_SUFFIX}"
        return self._folder / upload_id / f"{upload_id}@{number}{_SUFFIX}"

    def newest(self, upload_id: str) -> int:
        """0 if there is no such data set."""
        if not _ID.fullmatch(upload_id) or not self.path(upload_id, 1).is_file():
            return 0
        try:
            names = os.listdir(self._folder / upload_id)  # noqa: PTH208  Every request looks.
        except FileNotFoundError:
            return 1
        return max((int(found[1]) for found in map(_LATER.fullmatch, names) if found), default=1)

    def append(self, upload_id: str, number: int, packed: bytes) -> bool:
        """Write this edition, unless another writer has taken its number or deleted the rest."""
        with locked(self._folder):
            if self.newest(upload_id) != number - 1:
                return False
            self._clear_leftovers()
            held = (*self._folder.glob(f"*{_SUFFIX}"), *self._folder.glob(f"*/*{_SUFFIX}"))
            if bytes_held(held) + len(packed) > self._quota:
                most = self._quota // 1_000_000
                raise StoreFullError(message("data.store.full", most=most), "file")
            path = self.path(upload_id, number)
            if not path.parent.is_dir():
                path.parent.mkdir(mode=0o700)
                sync_folder(self._folder)
            write_atomically(path, packed)
        return True

    def remove(self, upload_id: str) -> None:
        with ExitStack() as stack:
            # Deleting is how a full disk is mended, and where no lock can be made nobody writes.
            with suppress(OSError):
                stack.enter_context(locked(self._folder))
            # One step ends every link, and tells the next writer what a crash left to delete.
            first, marker = self.path(upload_id, 1), self._folder / f"{UNFINISHED}{upload_id}"
            try:
                first.replace(marker)
            except OSError:  # There is no room even for a longer name.
                first.unlink(missing_ok=True)
            self._discard(marker)

    def _clear_leftovers(self) -> None:
        """Every writer holds the lock, so an unfinished file is what a crash left."""
        for pattern in (f"{UNFINISHED}*", f"*/{UNFINISHED}*"):
            for leftover in list(self._folder.glob(pattern)):
                self._discard(leftover)

    def _discard(self, leftover: Path) -> None:
        if _ID.fullmatch(deleted := leftover.name.removeprefix(UNFINISHED)):
            with suppress(FileNotFoundError):
                shutil.rmtree(self._folder / deleted)
        leftover.unlink(missing_ok=True)
