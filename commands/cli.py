"""The `mitooshi` command."""

import io
import sys
from typing import Any

import click

from mitooshi.commands.common import language_of
from mitooshi.commands.data import data
from mitooshi.commands.derive import derive
from mitooshi.commands.hub import hub
from mitooshi.commands.run import list_analyses, run
from mitooshi.commands.serve import serve
from mitooshi.commands.worker import worker
from mitooshi.errors import (
    ReportedError,
    log_fault,
)
from mitooshi.locales import message
from mitooshi.settings import VERSION


def _explain(error: ReportedError, context: click.Context) -> str:
    cause = error.message
    if context.invoked_subcommand == "run" and getattr(error, "choices", None):
        cause = message("error.use_read", cause=cause)
    return cause.text(language_of(context))


class _Commands(click.Group):
    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except ReportedError as error:
            cause = _explain(error, context)
        except click.UsageError as error:
            if isinstance(error, click.exceptions.NoArgsIsHelpError):
                raise
            cause = error.format_message()
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except Exception as error:  # noqa: BLE001
            log_fault(error, f"mitooshi {context.invoked_subcommand}")
            raise click.exceptions.Exit(1) from None
        click.echo(f"mitooshi: {cause}", err=True)
        raise click.exceptions.Exit(2)


@click.group(cls=_Commands, commands=[serve, worker, run, list_analyses, data, hub, derive])
@click.version_option(VERSION, prog_name="mitooshi", message="%(prog)s %(version)s")
def main() -> None:
    """Epidemic scenarios from published Japanese COVID-19 analyses."""
    for stream in (sys.stdout, sys.stderr):
        # A console's code page may lack a symbol or a name; that must not cost the result.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


if __name__ == "__main__":
    main()
