"""What the subcommands share."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

import click

from errors import InputError
from locales import LANGUAGES, Language, message
from settings import Settings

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
    from analyses.core.links import given_once
    from analyses.core.parameters import clip

    pairs = []
    for assignment in assignments:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(message("error.assignment", text=clip(assignment)), name)
        pairs.append((name, value))
    return given_once(pairs)


def load_settings(data: Path | None = None) -> Settings:
    settings = Settings.from_environment()
    if data is not None:
        settings = replace(settings, data=data.expanduser())
    if settings.data is not None and not settings.data.is_dir():
        raise InputError(message("error.data_folder", folder=str(settings.data)), "data")
    return settings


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
