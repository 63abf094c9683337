"""Write docs/reference/parameters.md from the declarations."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mitooshi.analyses.core import Analysis
from mitooshi.analyses.core.describe import describe
from mitooshi.analyses.core.specs import link_text
from mitooshi.analyses.registry import ANALYSES

PAGE = Path(__file__).parents[1] / "docs/reference/parameters.md"
_INTRODUCTION = """# Parameters

`make reference` writes this page from the declarations. An empty default is filled in from the \
data or a preset. Scenarios also take [the exploring parameters](exploring.md).
"""


def reference() -> str:
    return "\n".join(
        [_INTRODUCTION, *(line for one in ANALYSES.values() for line in _section(one))]
    )


def _section(analysis: Analysis[Any]) -> Iterator[str]:
    described, specs = describe(analysis, "en"), analysis.parameters.specs()
    yield f"## `{analysis.id}`\n\n{described['question']}\n"
    yield "| Parameter | Default | Takes | Meaning |\n|---|---|---|---|"
    for one in described["parameters"]:
        if (spec := specs[one["name"]]).place != "explore":
            unit = f" ({one['unit']})" if one["unit"] else ""
            meaning = f"{one['label']}{unit}. {one['description']}"
            cells = (
                f"`{one['name']}`",
                link_text(one["default"]),
                spec.expected().text("en"),
                meaning,
            )
            yield "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"
    yield ""


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
