"""The `mitooshi` command."""

import io
import sys
from typing import Any

import click

from commands.common import language_of
from commands.run import list_analyses, run
from commands.serve import serve
from errors import InputError
from settings import VERSION


class _Commands(click.Group):
    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except InputError as error:
            cause = error.message.text(language_of(context))
        except click.UsageError as error:
            if isinstance(error, click.exceptions.NoArgsIsHelpError):
                raise
            cause = error.format_message()
        click.echo(f"mitooshi: {cause}", err=True)
        raise click.exceptions.Exit(2)


@click.group(cls=_Commands, commands=[serve, run, list_analyses])
@click.version_option(VERSION, prog_name="mitooshi", message="%(prog)s %(version)s")
def main() -> None:
    """Epidemic scenarios from published Japanese COVID-19 analyses."""
    for stream in (sys.stdout, sys.stderr):
        # A console's code page may lack a symbol or a name; that must not cost the result.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


if __name__ == "__main__":
    main()
