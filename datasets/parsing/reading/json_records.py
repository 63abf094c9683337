"""JSON as a grid: a row for each record, and nested names joined with dots."""

from collections.abc import Iterator

import orjson

from mitooshi.datasets.parsing.limits import enforce
from mitooshi.datasets.parsing.problems import problem
from mitooshi.datasets.parsing.reading.geojson import geojson_grid, is_geojson
from mitooshi.datasets.parsing.reading.grid import Grid

_DEEPEST = 8


def json_grid(text: str) -> Grid:
    """A list of records, one record a line, or an object that holds the list."""
    enforce("cells", text.count(",") + text.count("{") + text.count("["))
    if is_geojson(document := _parse(text)):
        return geojson_grid(document)
    title, records = _title_and_records(document)
    flat = [dict(_flatten(record)) for record in records if isinstance(record, dict)]
    names = list(dict.fromkeys(name for record in flat for name in record))
    if not names:
        raise problem("not_a_table")
    enforce("columns", len(names))
    enforce("cells", len(names) * len(flat))
    rows = ([record.get(name, "") for name in names] for record in flat)
    return Grid.of_rows([*title, names, *rows])


def _parse(text: str) -> object:
    try:
        return orjson.loads(text)
    except orjson.JSONDecodeError as whole_error:
        records = []
        for number, line in enumerate(text.splitlines(), start=1):
            try:
                records += [orjson.loads(line)] if line.strip() else []
            except orjson.JSONDecodeError:
                raise problem("json", row=number if records else whole_error.lineno) from None
        return records


def _title_and_records(document: object) -> tuple[list[list[str]], list[object]]:
    if not isinstance(document, dict):
        return [], document if isinstance(document, list) else []
    title = [[name, value] for name, value in document.items() if isinstance(value, str)]
    lists = [value for value in document.values() if isinstance(value, list)]
    return (title, max(lists, key=len)) if lists else ([], [document])


def _flatten(record: dict[str, object], path: tuple[str, ...] = ()) -> Iterator[tuple[str, str]]:
    for name, value in record.items():
        if isinstance(value, dict) and len(path) < _DEEPEST:
            yield from _flatten(value, (*path, name))
        elif isinstance(value, str | int | float):
            yield ".".join((*path, name)), str(value)
