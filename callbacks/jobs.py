"""Slow analyses, run in a process of their own with progress and cancel."""

from collections.abc import Callable
from typing import Any

import diskcache
import multiprocess
from dash import Dash, DiskcacheManager, Input, Output

from analyses.core.cache import private_folder
from analyses.core.links import given_once, query_pairs
from analyses.core.runner import Runner
from analyses.registry import find_analysis
from callbacks.visit import browser_language
from errors import InputError
from settings import Settings

_POLL_MS = 400


def register_jobs(app: Dash, settings: Settings) -> None:
    # A fork of a threaded server would inherit its sockets, and any lock held at that moment.
    multiprocess.set_start_method("spawn", force=True)
    store = diskcache.Cache(private_folder(settings.home / "cache" / "jobs"))

    @app.callback(
        Output("job-done", "data"),
        Input("job", "data"),
        background=True,
        manager=DiskcacheManager(store),
        progress=Output("job-progress", "data"),
        cancel=Input("job-cancel", "data"),
        interval=_POLL_MS,
        prevent_initial_call=True,
    )
    def job(set_progress: Callable[[float], None], sent: dict[str, Any]) -> dict[str, Any]:
        return run_job(settings, set_progress, sent)


def run_job(
    settings: Settings, set_progress: Callable[[float], None], sent: dict[str, Any]
) -> dict[str, Any]:
    """Leave the result in the shared cache, where the page's next update finds it."""
    analysis_id, _, query = str(sent.get("link")).partition("?")
    runner = Runner(settings)
    try:
        request = runner.prepare(find_analysis(analysis_id), given_once(query_pairs(query)))
        runner.run(request, set_progress)
    except InputError as error:
        return sent | {"error": error.message.text(browser_language(sent.get("language")))}
    return sent
