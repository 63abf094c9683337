"""A result as JSON, CSV or a workbook."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import date
from itertools import islice
from typing import Any

import numpy as np
import orjson
import xlsxwriter

from mitooshi.analyses.core.declaration import Request
from mitooshi.analyses.core.links import link, pinned_values
from mitooshi.analyses.core.parameters import clip
from mitooshi.analyses.core.result import Result, Table
from mitooshi.analyses.core.specs import link_text
from mitooshi.errors import InputError
from mitooshi.locales import Language, message, translate
from mitooshi.settings import VERSION

MEDIA_TYPES = {
    "json": "application/json",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
SHEET_ROWS = 1_048_575  # Under the header.
_ROWS_AT_A_TIME = 10_000
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class Export:
    request: Request[Any]
    result: Result
    language: Language
    relabel: Callable[[Table], Table] = lambda table: table
    """Puts words in place of a CSV's or a workbook's codes."""

    def json(self, table: str | None = None) -> bytes:
        names = self.table_names(table) if table is not None else self.result.tables
        tables = {name: marked_table(self.result, name) for name in names}
        whole = {
            "analysis": self.request.analysis.id,
            "version": VERSION,
            "kind": self.request.analysis.kind,
            "parameters": dict(self.request.parameters),
            "data": {
                "origin": self.result.data.origin,
                "sources": self._sources(),
                "last_day": self.result.data.last_day,
            },
            "answer": self.result.answer.text(self.language),
            "findings": self.findings(),
            "summary": self.result.summary,
            "tables": {name: _json_rows(columns) for name, columns in tables.items()},
            "warnings": self.warnings(),
        }
        return orjson.dumps(whole, option=orjson.OPT_SERIALIZE_NUMPY)

    def csv(self, table: str | None = None, *, bom: bool = False) -> bytes:
        tables = {name: marked_table(self.result, name) for name in self.table_names(table)}
        columns = _one_under_another(tables) if len(tables) > 1 else tables.popitem()[1]
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerows(map(_csv_cell, row) for row in _with_header(self.relabel(columns)))
        return text.getvalue().encode("utf-8-sig" if bom else "utf-8")

    def xlsx(self, site: str = "/") -> bytes:
        """Every table, then the summary, parameters and sources. `site` completes the link."""
        sources = self._sources()
        sheets: dict[str, Iterable[Sequence[Any]]] = {
            name: _with_header(self.relabel(marked_table(self.result, name)))
            for name in self.result.tables
        }
        sheets |= {
            "about": self._about(site),
            "summary": [("name", "value"), *self.result.summary.items()],
            "parameters": [("name", "value"), *self.request.parameters],
            "sources": [list(sources[0]), *(list(source.values()) for source in sources)],
        }
        return _workbook(sheets)

    def table_name(self, asked: str | None) -> str:
        """For a file's name. It can be asked for again."""
        return "+".join(self.table_names(asked))

    def table_names(self, asked: str | None) -> list[str]:
        held = list(self.result.tables)
        names = held[:1] if asked is None else list(dict.fromkeys(re.split("[,+]", asked)))
        for name in names:
            if name not in held:
                raise InputError(message("error.table", name=clip(name), known=held), "table")
        return names

    def findings(self) -> dict[str, str]:
        return {name: text.text(self.language) for name, text in self.result.findings.items()}

    def warnings(self) -> list[str]:
        return [warning.text(self.language) for warning in self.result.warnings]

    def _sources(self) -> list[dict[str, str]]:
        cited = translate(self.language, f"source.{self.request.analysis.citation}")
        method = {"name": cited, "publisher": "", "provenance": "method", "sha256": ""}
        files = [asdict(source) for source in self.result.data.sources]
        return [{key: str(source[key]) for key in method} for source in (*files, method)]

    def _about(self, site: str) -> list[tuple[str, object]]:
        analysis, data, values = (
            self.request.analysis,
            self.result.data,
            pinned_values(self.request.pinned_to(self.result)),
        )
        address = link(analysis.id, **values, lang=self.language)
        if self.request.local_files:
            # No server holds a `--file`, and a bare link would open on other counts.
            files = " ".join(f'--file "{name}"' for name in self.request.local_files)
            rerun = ("command", f'mitooshi run "{address}" {files}')
        else:
            rerun = ("link", site + address)
        return [
            ("name", "value"),
            ("analysis", analysis.id),
            ("version", VERSION),
            ("kind", analysis.kind),
            ("origin", data.origin),
            ("last_day", data.last_day),
            ("answer", self.result.answer.text(self.language)),
            *self.findings().items(),
            rerun,
            *(("warning", warning) for warning in self.warnings()),
        ]


def marked_table(result: Result, name: str) -> Table:
    """A table has no room for a note that it is simulated, so the mark goes on every row."""
    table = result.tables[name]
    if result.data.origin != "sample":
        return table
    return {**table, "simulated": np.ones(len(next(iter(table.values()))), dtype=bool)}


def _one_under_another(tables: dict[str, Table]) -> Table:
    """With every column that any has, and a first that says which table each row is from."""
    lengths = [len(next(iter(table.values()))) for table in tables.values()]
    columns = {"table": np.repeat(np.array(list(tables), dtype=object), lengths)}
    for name in dict.fromkeys(column for table in tables.values() for column in table):
        parts = [
            table[name].astype(object) if name in table else np.full(length, None)
            for table, length in zip(tables.values(), lengths, strict=True)
        ]
        columns[name] = np.concatenate(parts)
    return columns


def rows(table: Table) -> Iterator[tuple[Any, ...]]:
    """Plain Python values, with None for whatever is unknown."""
    length = len(next(iter(table.values())))
    for start in range(0, length, _ROWS_AT_A_TIME):
        parts = (column[start : start + _ROWS_AT_A_TIME].tolist() for column in table.values())
        yield from zip(*([_finite(cell) for cell in part] for part in parts), strict=True)


def _json_rows(table: Table) -> orjson.Fragment:
    """A batch at a time: as dicts, the rows of a whole backtest would take 300 MB."""
    lines, text = rows(table), bytearray(b"[")
    while batch := [dict(zip(table, row, strict=True)) for row in islice(lines, _ROWS_AT_A_TIME)]:
        text += (
            b"," * (len(text) > 1) + orjson.dumps(batch, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1]
        )
    text += b"]"
    return orjson.Fragment(bytes(text))


def _with_header(table: Table) -> Iterator[Sequence[Any]]:
    yield list(table)
    yield from rows(table)


def _finite(cell: object) -> object:
    return None if isinstance(cell, float) and not math.isfinite(cell) else cell


def _csv_cell(cell: object) -> object:
    if isinstance(cell, str):
        # A spreadsheet would run such text as a formula.
        return f"'{cell}" if cell.startswith(_FORMULA_STARTS) else cell
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return link_text(cell)


def _workbook(sheets: dict[str, Iterable[Sequence[Any]]]) -> bytes:
    file = io.BytesIO()
    options = {"constant_memory": True, "default_date_format": "yyyy-mm-dd"}
    with xlsxwriter.Workbook(file, options) as book:
        for name, content in sheets.items():
            header = next(lines := iter(content))
            sheet = _new_sheet(book, name, header)
            for number, line in enumerate(lines):
                # XlsxWriter would drop the rows past Excel's last without a word.
                full, row = divmod(number, SHEET_ROWS)
                if full and not row:
                    sheet = _new_sheet(book, f"{name} ({full + 1})", header)
                _write_row(sheet, row + 1, line)
    return file.getvalue()


def _new_sheet(book: Any, name: str, header: Sequence[Any]) -> Any:
    sheet = book.add_worksheet(name)
    sheet.freeze_panes(1, 0)
    sheet.set_column(0, len(header), 18)
    _write_row(sheet, 0, header)
    return sheet


def _write_row(sheet: Any, row: int, line: Sequence[Any]) -> None:
    for column, cell in enumerate(line):
        if cell is None or isinstance(cell, int | float | date):
            sheet.write(row, column, _finite(cell))
        else:  # `write` would turn some text into a formula or a link.
            sheet.write_string(row, column, link_text(cell))
