"""Results and declarations as text for a terminal."""

from typing import Any

from mitooshi.analyses.core import Analysis, Table
from mitooshi.analyses.core.describe import describe
from mitooshi.analyses.core.exports import Export, rows
from mitooshi.analyses.core.links import pinned_values
from mitooshi.analyses.core.result import origin_message
from mitooshi.analyses.core.specs import link_text
from mitooshi.locales import Language, translate
from mitooshi.locales.numbers import UNKNOWN, significant


def readable(export: Export, table: str | None) -> str:
    analysis, result, language = export.request.analysis, export.result, export.language
    about = [
        translate(language, analysis.text_key("title")),
        translate(language, f"kind.{analysis.kind}.label"),
        origin_message(result.data).text(language),
    ]
    changed = [
        f"{name}={link_text(value)}" for name, value in pinned_values(export.request).items()
    ]
    summary = [(name, _cell(value)) for name, value in result.summary.items()]
    blocks = [
        "\n".join([" · ".join(about), " ".join([analysis.id, *changed])]),
        result.answer.text(language),
        *export.findings().values(),
        _aligned(summary),
        "\n\n".join(_table(result.tables[name]) for name in export.table_names(table))
        if table
        else translate(language, "command.tables", tables=list(result.tables)),
        "\n".join(f"! {warning}" for warning in export.warnings()),
    ]
    return "\n\n".join(filter(None, blocks))


def parameter_help(analysis: Analysis[Any], language: Language) -> str:
    described, kinds = describe(analysis, language), analysis.parameters.specs()
    blocks = [f"{analysis.id}: {described['question']}"]
    for parameter in described["parameters"]:
        unit = f" ({parameter['unit']})" if parameter["unit"] else ""
        expected = kinds[parameter["name"]].expected().text(language)
        blocks.append(
            f"{parameter['name']}={link_text(parameter['default'])}\n"
            f"    {parameter['label']}{unit}: {expected}\n"
            f"    {parameter['description']}"
        )
    return "\n\n".join(blocks)


def _table(table: Table) -> str:
    return _aligned([tuple(table), *(tuple(map(_cell, row)) for row in rows(table))])


def _aligned(lines: list[Any]) -> str:
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  " + "  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 1e5 else significant(value, 5)
    return UNKNOWN if value is None else link_text(value)
