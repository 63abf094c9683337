"""The Dash callbacks. They are generic: a new analysis needs none."""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output

from mitooshi.callbacks.home import serve_home
from mitooshi.callbacks.jobs import register_jobs
from mitooshi.callbacks.opening import open_page
from mitooshi.runtime.concurrency import is_backlogged, switch_slot
from mitooshi.runtime.runner import Runner
from mitooshi.server.replies import is_own_machine


def register_callbacks(app: Dash, runner: Runner) -> None:
    @app.callback(Output("opened", "data"), Input("location", "data"), prevent_initial_call=True)
    def open_(sent: dict[str, Any]) -> dict[str, Any]:
        if is_backlogged():  # A room that opens a link at once takes turns, behind any slider.
            switch_slot("opening")
        own_machine = is_own_machine(runner.settings)
        children, facts = open_page(runner, sent, own_machine=own_machine)
        return facts | {"children": children}

    register_jobs(app, runner)
    serve_home(app.server, runner)

    def in_browser(function: str, *inputs: Input, at_start: bool = False) -> None:
        script = ClientsideFunction("mitooshi", function)
        app.clientside_callback(script, *inputs, prevent_initial_call=not at_start)

    in_browser("boot", Input("page", "id"), at_start=True)
    in_browser("opened", Input("opened", "data"))
    in_browser("jobAnswered", Input("job-done", "data"))
    in_browser(
        "controlMoved",
        Input({"type": "control", "name": ALL, "part": ALL}, "value"),
        Input({"type": "switch", "name": ALL}, "checked"),
    )
