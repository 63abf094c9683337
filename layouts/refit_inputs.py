"""The table that says which inputs of a refit were measured, and which are still assumed."""

from math import isnan
from typing import Any

from mitooshi.layouts.parts.markup import table
from mitooshi.layouts.parts.view import Panel, ViewContext
from mitooshi.locales.numbers import count, significant


def inputs_panel(shown: ViewContext[Any]) -> Panel:
    t, inputs = shown.translator, shown.result.tables["inputs"]
    header = [t(f"refit.heading.{name}") for name in inputs]
    rows = [
        (t(f"refit.input.{name}"), t(f"refit.basis.{basis}"), _written(value))
        for name, basis, value in zip(*inputs.values(), strict=True)
    ]
    return Panel(
        id="inputs",
        title=t("refit.inputs_title"),
        tables=("inputs",),
        content=table(header, rows),
        cited=True,
    )


def _written(value: float) -> str:
    return "" if isnan(value) else count(value) if value >= 100 else significant(value)
