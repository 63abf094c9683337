"""The Python API: the same names and numbers as the pages, the routes and the command."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property, lru_cache
from html import escape
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from mitooshi.analyses.core import Result, Table, stack
from mitooshi.analyses.core.display import take_display
from mitooshi.analyses.core.exports import marked_table
from mitooshi.analyses.core.links import link, pinned_values, read_address, take_language
from mitooshi.analyses.core.result import origin_message
from mitooshi.analyses.core.specs import link_text
from mitooshi.analyses.inputs import DataUsed
from mitooshi.analyses.inputs.tidy import count_columns
from mitooshi.analyses.registry import find_analysis
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.errors import InputError as InputError
from mitooshi.locales import Language, message
from mitooshi.runtime.runner import Runner
from mitooshi.settings import Settings

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

File = str | PathLike[str] | pd.DataFrame
_shared_runner = lru_cache(maxsize=2)(Runner)  # So that a loop parses the public files once.


@dataclass(frozen=True, repr=False)
class AnalysisResult:
    """What `run` returns. Its texts are in the language that was asked for."""

    analysis: str
    answer: str
    findings: dict[str, str]
    summary: dict[str, Any]
    warnings: list[str]
    parameters: dict[str, Any]
    link: str | None
    """Opens this result on a server with the same data. None if it came from `files`."""
    data: DataUsed
    language: Language
    _result: Result = field(compare=False)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {name: _frame(marked_table(self._result, name)) for name in self._result.tables}

    def figures(self) -> "dict[str, Figure]":
        """The page's charts by their ids."""
        from mitooshi.layouts.notebook import figures

        return figures(self.analysis, self.parameters, self._result, self.language)

    def __repr__(self) -> str:
        return "\n".join([self.answer, *self._details()])

    def _repr_html_(self) -> str:
        items = "".join(f"<li>{escape(line)}</li>" for line in self._details())
        return f"<p><strong>{escape(self.answer)}</strong></p><ul>{items}</ul>"

    def _details(self) -> list[str]:
        origin = origin_message(self.data).text(self.language)
        return [
            *self.findings.values(),
            origin,
            *self.warnings,
            f"tables: {', '.join(self._result.tables)}",
        ]


def run(
    analysis: str,
    /,
    *,
    data: str | PathLike[str] | None = None,
    files: File | Sequence[File] = (),
    read: Mapping[str, object] | None = None,
    **values: object,
) -> AnalysisResult:
    """Run an analysis, named by its id or by a link. Raises InputError for a bad value or file.

    `values` are its parameters and `lang`, as Python's own values or as a link's text. `data` is
    a folder of public files, `files` are your own, and `read` says how to read those.
    """
    analysis_id, given = read_address(analysis)
    given |= {name: _text(value) for name, value in values.items() if value is not None}
    language, chosen = take_language(given, "en"), find_analysis(analysis_id)
    take_display(given).check_sliders(chosen.parameters)
    with _runner(data, files, read) as runner:
        result = runner.run(request := runner.prepare(chosen, given))
    return AnalysisResult(
        chosen.id,
        result.answer.text(language),
        {name: finding.text(language) for name, finding in result.findings.items()},
        dict(result.summary),
        [warning.text(language) for warning in result.warnings],
        dict(request.parameters),
        None
        if request.local_files
        else link(chosen.id, **pinned_values(request.pinned_to(result))),
        result.data,
        language,
        result,
    )


def read(*files: File, **options: object) -> pd.DataFrame:
    """The cases in these files, folders or zips, as one tidy table. `options` are as `read=`."""
    if not files:
        raise InputError(message("error.one_file"), "file")
    with _runner(None, files, options) as runner:
        each = (runner.data.select(series=name).counts for name in runner.data.all_series)
        own = [counts for counts in each if counts.origin == "upload"]
    if not own:
        raise InputError(message("data.missing.kind", what=message("data.measure.cases")), "file")
    return _frame(stack(*map(count_columns, own)))


@contextmanager
def _runner(
    data: str | PathLike[str] | None,
    files: File | Sequence[File],
    read: Mapping[str, object] | None,
) -> Iterator[Runner]:
    settings = Settings.from_environment().with_data(None if data is None else Path(data))
    listed = [files] if isinstance(files, str | PathLike | pd.DataFrame) else list(files)
    if not listed:
        if read:
            raise InputError(message("error.read_without_file"), "read")
        yield _shared_runner(settings)
        return
    with TemporaryDirectory() as folder:
        paths = [_path(file, Path(folder, f"table-{at}.csv")) for at, file in enumerate(listed, 1)]
        yield Runner(settings, paths, ReadOptions().updated(read or {}))


def _path(file: File, scratch: Path) -> Path:
    """A DataFrame goes through the one reader too, so that it is checked as a file is."""
    if not isinstance(file, pd.DataFrame):
        return Path(file).expanduser()
    labelled = any(file.index.names) or not pd.api.types.is_integer_dtype(file.index)
    label = file.index.names if any(file.index.names) else ["date"]
    file.to_csv(scratch, index=labelled, index_label=label if labelled else None, encoding="utf-8")
    return scratch


def _text(value: object) -> str:
    if isinstance(value, np.datetime64):
        return str(value.astype("datetime64[D]"))
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, list | tuple | np.ndarray | pd.Index | pd.Series):
        return ",".join(map(_text, value))
    return link_text(value.date() if isinstance(value, datetime) else value)


def _frame(table: Table) -> pd.DataFrame:
    frame = pd.DataFrame({name: np.array(column) for name, column in table.items()})
    for name, column in table.items():
        if column.dtype == object and {type(cell) for cell in column} - {type(None)} == {date}:
            frame[name] = pd.to_datetime(frame[name])
    return frame.replace([np.inf, -np.inf], np.nan)
