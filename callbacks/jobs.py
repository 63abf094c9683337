"""The callback by which a page polls its background job."""

import hashlib
from contextlib import suppress
from typing import Any

from dash import Dash, Input, Output

from mitooshi.analyses.core.links import given_once, query_pairs
from mitooshi.analyses.registry import find_analysis
from mitooshi.callbacks.visit import browser_language
from mitooshi.errors import (
    InputError,
    ReportedError,
)
from mitooshi.locales import message
from mitooshi.runtime.job import BusyError, Job, JobStatus
from mitooshi.runtime.jobs.manager import JobManager
from mitooshi.runtime.runner import Runner

# From all who wait for one job. A whole room asking every second would starve the job itself.
_QUESTIONS_A_SECOND = 30
_LONGEST_PAUSE_SECONDS = 8  # A visitor who is silent for 20 has left.


def register_jobs(app: Dash, runner: Runner) -> None:
    manager = runner.start_jobs()

    @app.callback(Output("job-done", "data"), Input("job", "data"), prevent_initial_call=True)
    def job(sent: object) -> dict[str, Any]:
        return answer_page(runner, manager, sent if isinstance(sent, dict) else {})


def answer_page(runner: Runner, manager: JobManager, sent: dict[str, Any]) -> dict[str, Any]:
    """`link` is what the page waits for, and `left` what it no longer does.

    The result is left in the cache, where the page's next update finds it.
    """
    if isinstance(left := sent.get("left"), dict):
        with suppress(ReportedError):
            manager.leave(*_job_and_subscriber(runner, left))
    language, reply = browser_language(sent.get("language")), {"serial": sent.get("serial")}
    if not sent.get("link"):
        return reply
    try:
        answer = manager.ask(*_job_and_subscriber(runner, sent))
    except BusyError as error:
        delay = message("jobs.page_retries", cause=error.message)
        return reply | {"delay": delay.text(language), "retryAfter": error.retry_after}
    except ReportedError as error:
        return reply | {"error": error.message.text(language)}
    if not isinstance(answer, JobStatus):
        return reply | {"done": True}
    pause = min(answer.waiting / _QUESTIONS_A_SECOND, _LONGEST_PAUSE_SECONDS)
    return reply | {"share": answer.share, "leastPause": pause}


def _job_and_subscriber(runner: Runner, sent: dict[str, Any]) -> tuple[Job, str]:
    analysis_id, _, query = str(sent.get("link")).partition("?")
    request = runner.prepare(find_analysis(analysis_id), given_once(query_pairs(query)))
    if not runner.is_background(request):
        raise InputError(message("jobs.not_slow", name=request.analysis.id))
    job = runner.job(request)
    # A subscriber becomes part of a file's name, so it is never the visitor's own text.
    return job, hashlib.sha256(ascii(sent.get("ticket")).encode()).hexdigest()[:16]
