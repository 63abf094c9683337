"""An analysis described to programs and to readers, from its declaration."""

from typing import Any

from mitooshi.analyses.core.declaration import Analysis
from mitooshi.locales import Language, translate


def describe(analysis: Analysis[Any], language: Language) -> dict[str, Any]:
    def text(suffix: str) -> str:
        return translate(language, analysis.text_key(suffix))

    defaults = analysis.parameters.defaults()
    return {
        "id": analysis.id,
        "kind": analysis.kind,
        "title": text("title"),
        "question": text("question"),
        "parameters": [
            {
                "name": name,
                "type": kind.type,
                "default": defaults[name],
                **kind.limits(),
                "label": text(f"parameter.{name}.label"),
                "description": text(f"parameter.{name}.help"),
                "symbol": kind.symbol or None,
                "unit": text(f"unit.{kind.unit}") if kind.unit else None,
                "source": text(f"source.{kind.source}"),
            }
            for name, kind in analysis.parameters.specs().items()
        ],
    }
