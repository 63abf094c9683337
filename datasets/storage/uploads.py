"""Uploads, kept under unguessable ids. Any number of processes may share the folder."""

import hashlib
import re
import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from filelock import FileLock

from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.parsing.reader import Reading, read_content
from mitooshi.datasets.parsing.sentinel_editions import as_one
from mitooshi.datasets.storage.atomic import UNFINISHED, write_atomically
from mitooshi.datasets.storage.upload_format import pack, unpack
from mitooshi.errors import (
    ForbiddenError,
    MissingDataError,
    ReportedError,
)
from mitooshi.locales import message
from mitooshi.settings import Settings

_ID = re.compile(r"[0-9a-f]{32}")
_SUFFIX = ".json.gz"
_BLOCK_BYTES = 4096  # the least that a file takes on disk, so that tiny ones fill the quota too
_LOCK_SECONDS = 30


class StoreFullError(ReportedError):
    """Nothing is evicted to make room, because links depend on what is kept."""

    status = 507


@dataclass(frozen=True)
class Upload:
    """Only a hash of `delete_token` is kept, so it cannot be shown again."""

    id: str
    delete_token: str = field(repr=False)
    reading: Reading


class UploadStore:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._folder = settings.uploads_folder
        self.results_folder = settings.home / "cache" / "results"

    def add(self, content: bytes, name: str, options: ReadOptions | None = None) -> Upload:
        """Read a file and keep its counts. The file itself is never written."""
        return self.add_together([(content, name)], options)

    def add_together(
        self, files: Sequence[tuple[bytes, str]], options: ReadOptions | None = None
    ) -> Upload:
        """One file, or any number of weekly sentinel reports, which are kept as one series."""
        if not self._settings.uploads:
            raise ForbiddenError(message("data.store.off"), "file")
        reading = as_one(read_content(content, name, options) for content, name in files)
        upload = Upload(secrets.token_hex(16), secrets.token_hex(24), reading)
        try:
            self._keep(upload.id, pack(reading, _hash(upload.delete_token)))
        except OSError as error:
            raise StoreFullError(message("data.store.unwritable"), "file") from error
        return upload

    def load(self, upload_id: str) -> Reading:
        return self._unpack(upload_id)[0]

    def delete(self, upload_id: str, token: str) -> None:
        """For the uploader, who holds the token."""
        if not secrets.compare_digest(self._unpack(upload_id)[1], _hash(token)):
            raise ForbiddenError(message("data.store.wrong_token"), "token")
        self.remove(upload_id)

    def remove(self, upload_id: str) -> None:
        """For whoever runs the server, and never for a visitor. Its stored results go too."""
        try:
            self.path(upload_id).unlink(missing_ok=True)
            for result in self.results_folder.glob(f"*{_mark(upload_id)}*"):
                result.unlink(missing_ok=True)
        except OSError:
            raise StoreFullError(message("storage.undeletable"), "dataset") from None

    def result_name(self, key: str, upload_ids: Sequence[str]) -> str:
        """The name in `results_folder` under which a result goes with any of these uploads."""
        return key + "".join(map(_mark, upload_ids))

    def has(self, upload_id: str) -> bool:
        path = self._folder / f"{upload_id}{_SUFFIX}"
        try:
            return bool(_ID.fullmatch(upload_id)) and path.is_file()
        except OSError:
            raise _unreadable() from None

    def ids(self) -> list[str]:
        """For whoever runs the server. An id gives access, so visitors must never see this."""
        return sorted(path.name.removesuffix(_SUFFIX) for path in self._folder.glob(f"*{_SUFFIX}"))

    def path(self, upload_id: str) -> Path:
        if not self.has(upload_id):
            raise _unknown(upload_id)
        return self._folder / f"{upload_id}{_SUFFIX}"

    def _unpack(self, upload_id: str) -> tuple[Reading, str]:
        try:
            return unpack(self.path(upload_id).read_bytes())
        except FileNotFoundError:
            raise _unknown(upload_id) from None
        except OSError:
            raise _unreadable() from None

    def _keep(self, upload_id: str, packed: bytes) -> None:
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(self._folder / ".lock", timeout=_LOCK_SECONDS):
            # Every writer holds the lock, so an unfinished file is what a crash left.
            for leftover in self._folder.glob(f"{UNFINISHED}*"):
                leftover.unlink()
            quota = self._settings.upload_quota_bytes
            if sum(map(_size, self._folder.glob(f"*{_SUFFIX}"))) + len(packed) > quota:
                raise StoreFullError(message("data.store.full", most=quota // 1_000_000), "file")
            write_atomically(self._folder / f"{upload_id}{_SUFFIX}", packed)


def _size(path: Path) -> int:
    try:
        return max(path.stat().st_size, _BLOCK_BYTES)
    except FileNotFoundError:
        return 0


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def _mark(upload_id: str) -> str:
    return f"-{_hash(upload_id)[:12]}"


def _unreadable() -> ReportedError:
    return ReportedError(message("storage.unreadable"), "dataset")


def _unknown(upload_id: str) -> MissingDataError:
    return MissingDataError(message("data.store.unknown", id=upload_id[:40]), "dataset")
