"""Fetching one address, with retries. Nothing else in the package touches the network."""

import math
import os
import ssl
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

import httpx
import truststore

from mitooshi.datasets.parsing.limits import enforce
from mitooshi.errors import ReportedError
from mitooshi.locales import Message, message
from mitooshi.settings import VERSION

MOST_REFUSALS = 8
"""In a row. Some servers answer 403 for an absent file, as the newest weeks often are."""
_ABSENT = (403, 404, 410)
_WORTH_RETRYING = (408, 429, 500, 502, 503, 504)
Notify = Callable[[Message], object]


@dataclass(frozen=True)
class RetryPolicy:
    """Per address. The pause doubles after each attempt, unless the server names a longer one."""

    attempts: int = 3
    pause_seconds: float = 0.5
    silence_seconds: float = 15
    file_seconds: float = 300
    longest_pause_seconds: float = 60


class TransientError(ReportedError):
    """A failure that another attempt may not meet. `retry_after` is the server's own wish."""


class AbsentError(ReportedError):
    """The server has no such file. Some say so with 403."""


class GivenUpError(ReportedError):
    """The server will not be asked again in this download."""


class RefusedError(GivenUpError):
    """It answered 403 again and again."""


@dataclass
class Fetcher:
    """It remembers how each server has answered. `notify` is told why it is waiting."""

    client: httpx.Client
    patience: RetryPolicy
    notify: Notify
    _given_up: dict[str, GivenUpError] = field(default_factory=dict)
    _silences: Counter[str] = field(default_factory=Counter)
    _refusals: Counter[str] = field(default_factory=Counter)

    def fetch(self, url: str, report: Callable[[int], object] = lambda _: None) -> bytes:
        """`report` is told the number of bytes so far."""
        server = url.partition("://")[2].partition("/")[0].rpartition("@")[2]
        if server in self._given_up:
            raise self._given_up[server]
        try:
            return self._with_retries(url, server, report)
        except GivenUpError as error:
            self._given_up[server] = error
            raise

    def _with_retries(self, url: str, server: str, report: Callable[[int], object]) -> bytes:
        attempt = 0
        while True:
            try:
                return self._attempt(url, server, report)
            except TransientError as error:
                attempt, asked = attempt + 1, error.retry_after or 0
                last = attempt >= self.patience.attempts
                if asked > self.patience.longest_pause_seconds or (asked and last):
                    minutes = math.ceil(asked / 60)
                    cause = message("data.download.come_back", server=server, minutes=minutes)
                    raise GivenUpError(cause) from None
                # Silence at a second address shows that it is the server, and not one file.
                if self._silences[server] > self.patience.attempts:
                    raise GivenUpError(error.message) from None
                if last:
                    raise
                pause = max(asked, self.patience.pause_seconds * 2 ** (attempt - 1))
                self.notify(
                    message("data.download.retrying", server=server, seconds=math.ceil(pause))
                )
                time.sleep(pause)

    def _attempt(self, url: str, server: str, report: Callable[[int], object]) -> bytes:
        self._silences[server] += 1
        try:
            with self.client.stream("GET", url) as response:
                self._silences[server] = 0
                self._check_status(response, server)
                return self._body(response, report)
        except httpx.TimeoutException:
            raise TransientError(message("data.download.timeout")) from None
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            if reason := _certificate_fault(error):
                cause = message("data.download.certificate", server=server, reason=reason)
                raise GivenUpError(cause) from None
            raise TransientError(message("data.download.unreachable")) from None

    def _check_status(self, response: httpx.Response, server: str) -> None:
        status = response.status_code
        self._refusals[server] = self._refusals[server] + 1 if status == 403 else 0
        if self._refusals[server] >= MOST_REFUSALS:
            raise RefusedError(message("data.download.refused", server=server, times=MOST_REFUSALS))
        cause = message("data.download.status", status=status)
        if status in _WORTH_RETRYING:
            error = TransientError(cause)
            error.retry_after = _seconds_until(response.headers.get("Retry-After", ""))
            raise error
        if status != httpx.codes.OK:
            raise AbsentError(cause) if status in _ABSENT else ReportedError(cause)

    def _body(self, response: httpx.Response, report: Callable[[int], object]) -> bytes:
        deadline = time.monotonic() + self.patience.file_seconds
        content = bytearray()
        for chunk in response.iter_bytes():
            content += chunk
            enforce("bytes", len(content))
            if time.monotonic() > deadline:
                raise ReportedError(message("data.download.timeout"))
            report(len(content))
        return bytes(content)


@contextmanager
def fetching(
    mirror: str | None, patience: RetryPolicy | None, notify: Notify | None
) -> Iterator[Fetcher]:
    """Proxies come from the environment or the system."""

    def stay_on_mirror(request: httpx.Request) -> None:
        if mirror and not _same_server(request.url, httpx.URL(mirror)):
            raise ReportedError(message("data.download.redirected"))

    patience = patience or RetryPolicy()
    try:
        client = httpx.Client(
            verify=_trusted(),
            timeout=patience.silence_seconds,
            follow_redirects=True,
            max_redirects=5,
            headers={"User-Agent": f"mitooshi/{VERSION}"},
            event_hooks={"request": [stay_on_mirror]},
        )
    except (ValueError, ImportError, OSError, httpx.InvalidURL):
        raise ReportedError(message("data.download.proxy")) from None
    with client:
        yield Fetcher(client, patience, notify or (lambda _: None))


def _trusted() -> ssl.SSLContext | bool:
    """The system's certificates, where an office that inspects TLS installs its own."""
    if os.environ.get("SSL_CERT_FILE") or os.environ.get("SSL_CERT_DIR"):
        return True  # httpx then takes those.
    return truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)


def _same_server(asked: httpx.URL, mirror: httpx.URL) -> bool:
    """A default port reads as None, so a mirror may move a request from http to https."""
    return (asked.host, asked.port) == (mirror.host, mirror.port)


def _certificate_fault(error: BaseException | None) -> str | None:
    while error and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    return str(getattr(error, "verify_message", error)) if error else None


def _seconds_until(retry_after: str) -> int | None:
    """The header holds either seconds or a date."""
    with suppress(ValueError, OverflowError):
        if retry_after.isdecimal():
            return int(retry_after[:9])
        then = parsedate_to_datetime(retry_after)
        left = then.replace(tzinfo=then.tzinfo or UTC) - datetime.now(UTC)
        return max(math.ceil(left.total_seconds()), 0)
    return None
