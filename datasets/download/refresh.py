"""`mitooshi serve --refresh`: looking for new weekly reports once a day."""

import sys
import time
from contextlib import suppress
from threading import Thread

from filelock import FileLock, Timeout

from mitooshi.datasets.download.process import Step, download_steps
from mitooshi.datasets.storage.atomic import write_atomically
from mitooshi.errors import log_fault
from mitooshi.locales import translate
from mitooshi.settings import Settings

DAY_SECONDS = 86_400
RETRY_SECONDS = 6 * 3600
_CHECK_SECONDS = 600  # By the calendar and not by one long sleep, since laptops are put to sleep.


def start_refreshing(settings: Settings) -> None:
    """For every process of a server. They agree through MITOOSHI_HOME on which of them looks."""
    Thread(target=_keep_refreshing, args=(settings,), daemon=True).start()


def refresh_if_due(settings: Settings, now: float) -> Step | None:
    """Return how the download ended, or None if it is not due or another process has it."""
    settings.home.mkdir(parents=True, exist_ok=True)
    due_file = settings.home / "refresh.due"
    with suppress(Timeout), FileLock(settings.home / "refresh.lock", timeout=0):
        # A time more than a day ahead comes from a clock that was wrong.
        with suppress(FileNotFoundError, ValueError):
            if now < float(due_file.read_bytes()) <= now + DAY_SECONDS + _CHECK_SECONDS:
                return None
        # Noted first, so that neither a crash nor a full disk makes us ask again and again.
        write_atomically(due_file, str(now + RETRY_SECONDS).encode())
        *_, last = download_steps(settings, weekly_only=True)
        if last.status != "failed":
            write_atomically(due_file, str(now + DAY_SECONDS).encode())
        return last
    return None


def _keep_refreshing(settings: Settings) -> None:
    while True:
        try:
            if step := refresh_if_due(settings, time.time()):
                name = translate("en", "data.weekly.name")
                status = translate("en", f"data.weekly.status.{step.status}")
                remarks = " ".join(remark.text("en") for remark in step.remarks)
                print(f"mitooshi: {name}: {status}. {remarks}", file=sys.stderr, flush=True)
        except Exception as error:  # noqa: BLE001
            log_fault(error, "the daily refresh")
        time.sleep(_CHECK_SECONDS)
