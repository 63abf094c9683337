"""What the subcommands share."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import click

from mitooshi.errors import InputError
from mitooshi.locales import LANGUAGES, Language, message
from mitooshi.settings import Settings

data_option = click.option(
    "--data",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="A folder of data files.  [default: MITOOSHI_DATA]",
)


language_option = click.option(
    "--lang", type=click.Choice(LANGUAGES), default="en", help="Language of the texts."
)


def typed(assignments: Iterable[str]) -> dict[str, str]:
    """`name=value` arguments."""
    from mitooshi.analyses.core.links import given_once
    from mitooshi.analyses.core.parameters import clip

    pairs = []
    for assignment in assignments:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(message("error.assignment", text=clip(assignment)), name)
        pairs.append((name, value))
    return given_once(pairs)


def load_settings(data: Path | None = None) -> Settings:
    return Settings.from_environment().with_data(data)


def speak(language: Language) -> None:
    """Report any later error of this command in that language."""
    click.get_current_context().meta["language"] = language


def language_of(context: click.Context) -> Language:
    language: Language = context.meta.get("language", "en")
    return language


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """On standard error, and only once there is progress to show on a terminal."""
    steps, bar = 1000, None
    with ExitStack() as stack:

        def advance(share: float) -> None:
            nonlocal bar
            if sys.stderr.isatty():
                bar = bar or stack.enter_context(
                    click.progressbar(length=steps, label=label, file=sys.stderr)
                )
                bar.update(round(share * steps) - bar.pos)

        yield advance
