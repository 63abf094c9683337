"""Whatever goes wrong, no reply and no line of the log holds a traceback or a user's data."""

import logging

from flask import Flask, Response, request
from werkzeug.exceptions import HTTPException

from mitooshi.errors import (
    ReportedError,
    locate,
    log_fault,
)
from mitooshi.locales import message
from mitooshi.server.replies import refusal

# These would log a traceback, or the link that was asked for.
_OTHER_LOGS = ("gunicorn.error", "waitress")


def report_faults(server: Flask) -> None:
    server.register_error_handler(ReportedError, refusal)
    server.register_error_handler(HTTPException, _unacceptable)
    server.register_error_handler(Exception, _unexpected)
    for name in (*_OTHER_LOGS, server.logger.name):
        logging.getLogger(name).addFilter(_without_user_data)


def _unacceptable(error: HTTPException) -> Response:
    response = refusal(
        ReportedError(message("safety.request", status=f"{error.code} {error.name}"))
    )
    response.status_code = error.code or 400
    response.allow.update(getattr(error, "valid_methods", None) or ())
    return response


def _unexpected(error: Exception) -> Response:
    reference = log_fault(error, f"{request.method} {request.url_rule}")
    response = refusal(ReportedError(message("safety.fault", reference=reference)))
    response.status_code = 500
    response.headers["Fault-Reference"] = reference
    return response


def _without_user_data(record: logging.LogRecord) -> bool:
    if record.exc_info and (error := record.exc_info[1]):
        if isinstance(error, BlockingIOError):  # A visitor fell silent, which is no fault.
            return False
        record.msg, record.args = "fault in %s: %s", (record.name, locate(error))
        record.exc_info = record.exc_text = None
    elif str(record.msg).startswith("Invalid request"):  # gunicorn goes on to quote it.
        record.msg, record.args = "A malformed request was refused", ()
    return True
