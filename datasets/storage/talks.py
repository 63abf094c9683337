"""Talks on disk, which any number of processes and machines may share.

`ID.json` is a talk, and every released format of it must stay readable. `live/ID.json` is what
its presenter last showed.
"""

import re
import secrets
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import orjson
from pydantic import TypeAdapter, ValidationError

from mitooshi.datasets.storage.atomic import UNFINISHED, write_atomically
from mitooshi.datasets.storage.quota import BLOCK_BYTES, StoreFullError, bytes_held, locked
from mitooshi.datasets.storage.tokens import matches, new_token, sha256
from mitooshi.datasets.storage.uploads import OvertakenError
from mitooshi.datasets.talks import TALK_ID, TALK_ID_LENGTH, TALK_ID_LETTERS, Position, Step, Talk
from mitooshi.errors import ForbiddenError, MissingDataError, ReportedError
from mitooshi.locales import message
from mitooshi.settings import Settings

FORMAT_VERSION = 1
_MOST_BYTES = 50_000_000


class UnknownTalkError(MissingDataError):
    status = 404

    def __init__(self, talk_id: str) -> None:
        super().__init__(message("talks.store.unknown", id=talk_id[:40]), "talk")


@dataclass(frozen=True)
class _TalkFile:
    format: int
    token_sha256: str
    title: str
    steps: tuple[Step, ...]
    revision: int


_TALK_FILE, _POSITION = TypeAdapter(_TalkFile), TypeAdapter(Position)


class TalkStore:
    def __init__(self, settings: Settings) -> None:
        self._folder, self._is_open = settings.talks_folder, settings.uploads
        self._quota = min(settings.upload_quota_bytes, _MOST_BYTES)

    def add(self, title: str, steps: Sequence[Step]) -> tuple[str, str]:
        """Return the new talk's id and its token, which cannot be shown again."""
        talk_id = "".join(secrets.choice(TALK_ID_LETTERS) for _ in range(TALK_ID_LENGTH))
        token = new_token()
        with self._writing():
            self._write(talk_id, _TalkFile(FORMAT_VERSION, sha256(token), title, tuple(steps), 1))
        return talk_id, token

    def load(self, talk_id: str) -> Talk:
        stored = self._read(talk_id)
        return Talk(talk_id, stored.title, stored.steps, stored.revision)

    def has(self, talk_id: str) -> bool:
        return bool(re.fullmatch(TALK_ID, talk_id)) and self._path(talk_id).exists()

    def edit(
        self, talk_id: str, title: str | None, steps: Sequence[Step], revision: int | None
    ) -> Talk:
        """With `revision`, only if that is still the newest. With no `title`, it is kept."""
        with self._writing():
            old = self._read(talk_id)
            if revision not in (None, old.revision):
                raise OvertakenError(message("talks.store.overtaken"), "revision")
            title = old.title if title is None else title
            new = replace(old, title=title, steps=tuple(steps), revision=old.revision + 1)
            self._write(talk_id, new)
            self._keep_position(talk_id, old.steps, new.steps)
        return Talk(talk_id, new.title, new.steps, new.revision)

    def check_token(self, talk_id: str, token: str) -> None:
        if not matches(token, self._read(talk_id).token_sha256):
            raise ForbiddenError(message("talks.store.wrong_token"), "token")

    def require_open(self) -> None:
        if not self._is_open:
            raise ForbiddenError(message("talks.store.off"))

    def remove(self, talk_id: str) -> None:
        with _disk_faults(), ExitStack() as stack:
            with suppress(OSError):  # Deleting is how a full disk is mended.
                stack.enter_context(locked(self._folder))
            self._path(talk_id).unlink(missing_ok=True)
            self._path(talk_id, "live").unlink(missing_ok=True)

    def position(self, talk_id: str) -> Position | None:
        """None until the talk is first presented, or if a power cut has emptied the file."""
        try:
            return _POSITION.validate_json(self._path(talk_id, "live").read_bytes())
        except (OSError, ValidationError):
            return None

    def move(self, talk_id: str, position: Position) -> None:
        path = self._path(talk_id, "live")
        with _disk_faults():
            path.parent.mkdir(mode=0o700, exist_ok=True)
            write_atomically(path, orjson.dumps(position), durable=False)
            if not self.has(talk_id):  # It was deleted meanwhile.
                path.unlink(missing_ok=True)

    def _keep_position(self, talk_id: str, old: Sequence[Step], new: Sequence[Step]) -> None:
        """After a reordering, the result on show must not get another step's title."""
        position, links = self.position(talk_id), [step.link for step in new]
        if position and position.step and [step.link for step in old] != links:
            shown = old[position.step - 1] if position.step <= len(old) else None
            number = new.index(shown) + 1 if shown in new else None
            self.move(talk_id, replace(position, step=number))

    def _path(self, talk_id: str, inside: str = "") -> Path:
        if not re.fullmatch(TALK_ID, talk_id):
            raise UnknownTalkError(talk_id)
        return self._folder / inside / f"{talk_id}.json"

    def _read(self, talk_id: str) -> _TalkFile:
        try:
            stored = orjson.loads(self._path(talk_id).read_bytes())
            if stored["format"] > FORMAT_VERSION:
                raise ReportedError(message("talks.store.newer"), "talk")
            return _TALK_FILE.validate_python(stored)
        except FileNotFoundError:
            raise UnknownTalkError(talk_id) from None
        except (OSError, ValueError, LookupError, TypeError):
            raise ReportedError(message("talks.store.damaged"), "talk") from None

    def _write(self, talk_id: str, stored: _TalkFile) -> None:
        path, content = self._path(talk_id), orjson.dumps(stored)
        growth = max(len(content), BLOCK_BYTES) - bytes_held([path])
        if growth > 0 and bytes_held(self._folder.glob("*.json")) + growth > self._quota:
            raise StoreFullError(message("talks.store.full", most=self._quota // 1_000_000))
        write_atomically(path, content)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        self.require_open()
        with _disk_faults(), locked(self._folder):
            for leftover in self._folder.glob(f"{UNFINISHED}*"):  # Only a crash leaves one.
                leftover.unlink(missing_ok=True)
            yield


@contextmanager
def _disk_faults() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StoreFullError(message("talks.store.unwritable")) from error
