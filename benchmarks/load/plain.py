"""The same pages as Dash's tutorial would write them, to measure ours against.

They use our models and files, run on gunicorn too, and compress their replies. Each chart is a
plotly.express figure, nothing is cached, and a backtest runs inside its callback.
"""

import argparse
import sys
from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd
import plotly.express as px
from dash import Dash, Input, Output, dcc, html
from flask import Flask
from gunicorn.app.wsgiapp import run

from benchmarks.load.mix import BACKTEST_CHARTS, SLIDERS, Lines
from benchmarks.load.watch import note_computation
from benchmarks.running import uncached
from mitooshi.runtime.runner import Runner
from mitooshi.settings import Settings


def plain_app(runner: Runner) -> Dash:
    def figures(link: str, charts: Sequence[Lines], value: object) -> list[Any]:
        if link.startswith("backtest"):
            note_computation()
        tables = uncached(runner, f"{link}{value}").tables
        return [
            px.line(pd.DataFrame(dict(tables[table])), x=x, y=y.split(), color=color)
            for table, x, y, color in charts
        ]

    def page(name: str, link: str, control: Any, charts: Sequence[Lines]) -> list[Any]:
        ids = [f"{name}-{number}" for number in range(len(charts))]
        outputs = [Output(graph, "figure") for graph in ids]
        app.callback(outputs, Input(name, "value"))(partial(figures, link, charts))
        return [control, *(dcc.Graph(id=graph) for graph in ids)]

    app = Dash(compress=True, suppress_callback_exceptions=True, include_assets_files=False)
    page("backtest", "backtest?", dcc.Input(id="backtest"), BACKTEST_CHARTS)
    pages = [
        page(
            slider.page,
            f"{slider.page}?{slider.name}=",
            dcc.Slider(slider.low, slider.high, value=slider.low, id=slider.page),
            slider.charts,
        )
        for slider in SLIDERS
    ]
    app.layout = html.Div(pages[0])
    return app


def server() -> Flask:
    built: Flask = plain_app(Runner(Settings.from_environment())).server
    return built


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--port", required=True)
    asked, for_gunicorn = parser.parse_known_args()
    options = "--preload --threads=8 --keep-alive=30 --timeout=120 --log-level=warning"
    sys.argv[1:] = [f"--bind=127.0.0.1:{asked.port}", "--no-control-socket", *options.split()]
    sys.argv += [*for_gunicorn, "benchmarks.load.plain:server()"]
    run()


if __name__ == "__main__":
    main()
