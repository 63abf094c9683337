"""Today's date, as a health department in Japan has it."""

import os
from datetime import date, datetime, timedelta, timezone

from mitooshi.errors import InputError
from mitooshi.locales import message

_JAPAN = timezone(timedelta(hours=9))  # It has no summer time.


def today_in_japan() -> date:
    """`MITOOSHI_TODAY` sets it, for a test or an exercise, also in the processes of a server."""
    stated = os.environ.get("MITOOSHI_TODAY")
    try:
        return date.fromisoformat(stated) if stated else datetime.now(_JAPAN).date()
    except ValueError:
        raise InputError(message("data.problem.bad_today", text=stated)) from None
