"""How often one client may upload."""

import hashlib
import math
import time
from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING

from flask import request

from mitooshi.errors import (
    ReportedError,
)
from mitooshi.locales import message
from mitooshi.server.addresses import client
from mitooshi.server.upload_request import LARGEST_UPLOAD
from mitooshi.settings import Settings

if TYPE_CHECKING:
    from limits import RateLimitItem
    from limits.strategies import RateLimiter

# A file is sent again with the answer to each question about it.
TRIES_PER_FILE = 4


class TooManyUploadsError(ReportedError):
    status = 429

    def __init__(self, seconds: int) -> None:
        super().__init__(message("safety.upload_rate", seconds=seconds), "file")
        self.retry_after = seconds


class UploadRate:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    def admit(self) -> Callable[[], object]:
        """Count a try. Returns the function to call if it ends in something being stored."""
        from limits import RateLimitItemPerMinute

        most = self._settings.uploads_per_minute
        stored = RateLimitItemPerMinute(most, namespace="stored")
        tried = RateLimitItemPerMinute(most * TRIES_PER_FILE, namespace="tried")
        who = hashlib.sha256(client(self._settings).encode()).hexdigest()[:16]
        if not self._limiter.test(stored, who):
            raise self._refusal(stored, who)
        if not self._limiter.hit(tried, who):
            raise self._refusal(tried, who)
        return partial(self._limiter.hit, stored, who)

    def _refusal(self, limit: "RateLimitItem", who: str) -> TooManyUploadsError:
        request.max_content_length = LARGEST_UPLOAD
        while request.stream.read(65_536):
            pass  # A browser hears no answer until it has sent the whole file.
        reset = self._limiter.get_window_stats(limit, who).reset_time
        return TooManyUploadsError(max(1, math.ceil(reset - time.time())))

    @cached_property
    def _limiter(self) -> "RateLimiter":
        from limits.strategies import FixedWindowRateLimiter

        from mitooshi.server.shared_counts import SharedCounts

        return FixedWindowRateLimiter(SharedCounts(self._settings.home / "upload-rate.json"))
