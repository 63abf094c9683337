"""Uploads, kept under unguessable ids. Each names a data set, whose editions never change."""

import re
import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

from mitooshi.datasets.combining.batch import Batch
from mitooshi.datasets.combining.changes import Changes, compare
from mitooshi.datasets.combining.merging import merge_edition
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.parsing.reader import Reading
from mitooshi.datasets.sources import dataset_id
from mitooshi.datasets.storage.edition_files import EditionFiles
from mitooshi.datasets.storage.quota import StoreFullError as StoreFullError
from mitooshi.datasets.storage.tokens import matches, new_token, sha256
from mitooshi.datasets.storage.upload_format import EditionRecord, pack, read_record, unpack
from mitooshi.errors import ForbiddenError, InputError, MissingDataError, ReportedError
from mitooshi.locales import message
from mitooshi.settings import Settings

Mode = Literal["merge", "replace"]
_NUMBER = re.compile(r"[1-9][0-9]{0,8}")


class OvertakenError(ReportedError):
    """Another edition has come since the preview that is being accepted."""

    status = 409


@dataclass(frozen=True)
class Upload:
    """Only a hash of `delete_token` is kept, so it cannot be shown again."""

    id: str
    delete_token: str = field(repr=False)
    reading: Reading


@dataclass(frozen=True)
class Edition:
    """A later edition, stored or only proposed, and how it differs from the one before."""

    id: str
    number: int
    reading: Reading
    record: EditionRecord
    changes: Changes


class UploadStore:
    """A `name` is `ID` for the newest edition, or `ID@2` for that one."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._files = EditionFiles(settings.uploads_folder, settings.upload_quota_bytes)
        self.results_folder = settings.home / "cache" / "results"

    def add(self, content: bytes, name: str, options: ReadOptions | None = None) -> Upload:
        """Read a file and keep its counts. The file itself is never written."""
        return self.add_together(Batch([(content, name)], options))

    def add_together(self, batch: Batch) -> Upload:
        """Any number of files, which are kept as one data set."""
        self.require_open()
        upload = Upload(secrets.token_hex(16), new_token(), reading := batch.read())
        record = EditionRecord(
            sha256(upload.delete_token),
            reading.source.name,
            reading.table.day(-1),
            saved=_now(),
            answers=batch.answers(),
        )
        self._append(upload.id, 1, pack(reading, record))
        return upload

    def propose(
        self, upload_id: str, batch: Batch, mode: Mode = "merge", *, reuse_answers: bool = True
    ) -> Edition:
        """The edition that these files would make. Nothing is stored."""
        self.require_open()
        last = self.pinned(_whole(upload_id))
        old, record = self.load(last), self.record(last)
        new = batch.read(record.answers, old.table) if reuse_answers else batch.read()
        record = replace(record, name=new.source.name, mode=mode, answers=batch.answers())
        if mode == "merge":
            new = merge_edition(old, new, absent_is_zero=batch.absent_is_zero)
        return self._after(last, old, new, replace(record, restores=None))

    def add_edition(
        self,
        upload_id: str,
        batch: Batch,
        mode: Mode = "merge",
        *,
        after: int | None = None,
        reuse_answers: bool = True,
    ) -> Edition:
        """With `after`, only if that is still the newest. Else it goes on top of whatever is."""
        while True:
            edition = self.propose(upload_id, batch, mode, reuse_answers=reuse_answers)
            if after is not None and edition.number != after + 1:
                raise OvertakenError(message("data.store.overtaken"), "after")
            if self._append(upload_id, edition.number, pack(edition.reading, edition.record)):
                return edition

    def restore(self, name: str) -> Edition:
        """Roll back: an earlier edition's counts become a new edition, so every link holds."""
        self.require_open()
        upload_id, number = self._locate(name)
        reading, record = self.load(name), self.record(name)
        record = replace(record, mode="restore", restores=number)
        while True:
            last = self.pinned(upload_id)
            edition = self._after(last, self._load_or(last, reading), reading, record)
            if self._append(upload_id, edition.number, pack(reading, edition.record)):
                return edition

    def load(self, name: str) -> Reading:
        with self._reading(name):
            return unpack(self.path(name).read_bytes())

    def record(self, name: str) -> EditionRecord:
        with self._reading(name), self.path(name).open("rb") as file:
            return read_record(file)

    def history(self, name: str) -> dict[int, EditionRecord | ReportedError]:
        """Every edition by its number, with the reason for any that cannot be read."""
        found: dict[int, EditionRecord | ReportedError] = {}
        for number in range(1, self.number(upload_id := dataset_id(name)) + 1):
            try:
                found[number] = self.record(f"{upload_id}@{number}")
            except ReportedError as error:
                found[number] = error
        return found

    def check_token(self, upload_id: str, token: str) -> None:
        """Every edition holds the hash, so that a damaged one locks nobody out."""
        try:
            record = self.record(_whole(upload_id))
        except ReportedError:
            record = self.record(f"{_whole(upload_id)}@1")
        if not matches(token, record.token_sha256):
            raise ForbiddenError(message("data.store.wrong_token"), "token")

    def require_open(self) -> None:
        if not self._settings.uploads:
            raise ForbiddenError(message("data.store.off"), "file")

    def delete(self, upload_id: str, token: str) -> None:
        """For the uploader, who holds the token."""
        self.check_token(upload_id, token)
        self.remove(upload_id)

    def remove(self, upload_id: str) -> None:
        """For whoever runs the server, and never for a visitor. Its stored results go too."""
        self._locate(_whole(upload_id))
        try:
            self._files.remove(upload_id)
            for result in self.results_folder.glob(f"*{_mark(upload_id)}*"):
                result.unlink(missing_ok=True)
        except OSError:
            raise StoreFullError(message("storage.undeletable"), "dataset") from None

    def result_name(self, key: str, names: Sequence[str]) -> str:
        """The name in `results_folder` under which a result goes with any of these uploads."""
        return key + "".join(_mark(dataset_id(name)) for name in names)

    def has(self, name: str) -> bool:
        try:
            self._locate(name)
        except MissingDataError:
            return False
        return True

    def ids(self) -> list[str]:
        """For whoever runs the server. An id gives access, so visitors must never see this."""
        return self._files.ids()

    def number(self, name: str) -> int:
        return self._locate(name)[1]

    def pinned(self, name: str) -> str:
        """The name under which this edition is found for good."""
        return "{}@{}".format(*self._locate(name))

    def path(self, name: str) -> Path:
        return self._files.path(*self._locate(name))

    def load_path(self, path: Path) -> Reading:
        """The edition that `path` gave, even if there is a newer one by now."""
        name = path.name.partition(".")[0]
        return self.load(name if "@" in name else f"{name}@1")

    def _locate(self, name: str) -> tuple[str, int]:
        upload_id, pins, number = name.partition("@")
        with self._reading(name):
            newest = self._files.newest(upload_id)
        if not newest:
            raise _unknown(upload_id)
        if pins and not (_NUMBER.fullmatch(number) and int(number) <= newest):
            cause = message("data.store.no_edition", number=number[:12], newest=newest)
            raise MissingDataError(cause, "dataset")
        return upload_id, int(number) if pins else newest

    def _load_or(self, name: str, otherwise: Reading) -> Reading:
        """Rolling back is also the way past a damaged edition."""
        try:
            return self.load(name)
        except ReportedError:
            return otherwise

    def _after(self, last: str, old: Reading, new: Reading, record: EditionRecord) -> Edition:
        changes = compare(old.table, new.table)
        record = replace(
            record,
            last_day=new.table.day(-1),
            saved=_now(),
            added=changes.added,
            revised=changes.revised,
            removed=changes.removed,
        )
        return Edition(dataset_id(last), self.number(last) + 1, new, record, changes)

    def _append(self, upload_id: str, number: int, packed: bytes) -> bool:
        try:
            return self._files.append(upload_id, number, packed)
        except OSError as error:
            raise StoreFullError(message("data.store.unwritable"), "file") from error

    @contextmanager
    def _reading(self, name: str) -> Iterator[None]:
        try:
            yield
        except FileNotFoundError:
            raise _unknown(name) from None
        except OSError:
            raise ReportedError(message("storage.unreadable"), "dataset") from None


def _whole(name: str) -> str:
    """One edition cannot be changed or deleted, and naming one must not delete the others."""
    if "@" in name:
        raise InputError(message("data.store.whole", id=dataset_id(name)[:40]), "dataset")
    return name


def _now() -> datetime:
    return datetime.now(UTC).replace(microsecond=0)


def _mark(upload_id: str) -> str:
    return f"-{sha256(upload_id)[:12]}"


def _unknown(name: str) -> MissingDataError:
    return MissingDataError(message("data.store.unknown", id=name[:40]), "dataset")
