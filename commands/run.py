"""`mitooshi run` and `mitooshi list`."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from mitooshi.commands.common import (
    data_option,
    language_option,
    load_settings,
    progress_bar,
    speak,
    typed,
)
from mitooshi.errors import InputError
from mitooshi.locales import Language, message

if TYPE_CHECKING:
    from mitooshi.analyses.core.exports import Export

FORMATS = ("json", "csv", "xlsx")


@click.command(add_help_option=False)
@click.argument("analysis", metavar="ID_OR_LINK", required=False)
@click.argument("assignments", metavar="[NAME=VALUE]...", nargs=-1)
@data_option
@click.option(
    "--file",
    "files",
    type=click.Path(path_type=Path),
    multiple=True,
    metavar="FILE",
    help="A data file of your own. May be repeated.",
)
@click.option(
    "--read",
    "reading",
    multiple=True,
    metavar="NAME=VALUE",
    help="How to read a --file that has two readings. See `mitooshi data add --help`.",
)
@click.option("--format", "form", type=click.Choice(FORMATS), help="Print this, not a summary.")
@click.option("--table", metavar="NAME", help="The table to print.  [default: the first]")
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="OUT",
    help="Write to this file. Its ending stands in for --format.",
)
@click.option("--help", "show_help", is_flag=True, help="Show this, or an analysis's parameters.")
def run(
    analysis: str | None,
    assignments: Sequence[str],
    data: Path | None,
    files: Sequence[Path],
    reading: Sequence[str],
    form: str | None,
    table: str | None,
    output: Path | None,
    show_help: bool,
) -> None:
    """Run one analysis, named by its id or by a link copied from its page."""
    if analysis is None:
        if not show_help:
            raise InputError(message("error.no_analysis"))
        click.echo(click.get_current_context().get_help())
        return

    from mitooshi.analyses.core.display import take_display
    from mitooshi.analyses.core.exports import Export
    from mitooshi.analyses.core.links import read_address, take_language
    from mitooshi.analyses.registry import find_analysis
    from mitooshi.commands.report import parameter_help
    from mitooshi.datasets.parsing.options import ReadOptions
    from mitooshi.runtime.runner import Runner

    analysis_id, given = read_address(analysis)
    given |= typed(assignments)
    speak(language := take_language(given, "en"))
    chosen = find_analysis(analysis_id)
    take_display(given).check_sliders(chosen.parameters)
    if show_help:
        click.echo(parameter_help(chosen, language))
        return
    runner = Runner(load_settings(data), files, ReadOptions().updated(typed(reading)))
    if reading and not files:
        raise InputError(message("error.read_without_file"), "read")
    request = runner.prepare(chosen, given)
    with progress_bar(chosen.id) as progress:
        export = Export(request, runner.run(request, progress), language)

    if output and not form and output.suffix.lower()[1:] in FORMATS:
        form = output.suffix.lower()[1:]
    _print(export, form, table, output)


@click.command("list")
@language_option
def list_analyses(lang: Language) -> None:
    """List the analyses. `mitooshi run ID --help` gives the parameters of one."""
    from mitooshi.analyses.core.describe import describe
    from mitooshi.analyses.registry import ANALYSES

    width = max(map(len, ANALYSES))
    for analysis in ANALYSES.values():
        click.echo(f"{analysis.id:{width}}  {describe(analysis, lang)['question']}")


def _print(export: "Export", form: str | None, table: str | None, output: Path | None) -> None:
    from mitooshi.commands.report import readable

    export.table_name(table)
    if form is None and output is None:
        click.echo(readable(export, table))
    elif form is None:
        _write(f"{readable(export, table)}\n".encode(), output)
    elif form == "xlsx":
        _write(export.xlsx(), output, binary=True)
    else:
        _write(export.csv(table) if form == "csv" else export.json(table) + b"\n", output)
    for warning in export.warnings() if form else ():
        click.echo(warning, err=True)


def _write(content: bytes, output: Path | None, *, binary: bool = False) -> None:
    if output is None:
        if binary and sys.stdout.isatty():
            raise InputError(message("error.workbook_to_terminal"), "output")
        click.echo(content, nl=False)
        return
    try:
        output.write_bytes(content)
    except OSError as error:
        cause = message("error.output", path=str(output), reason=error.strerror)
        raise InputError(cause, "output") from None
