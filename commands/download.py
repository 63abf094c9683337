"""`mitooshi data download`: the public files and the weekly reports."""

import sys
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import click

from mitooshi.commands.common import language_option, load_settings, progress_bar, speak
from mitooshi.locales import Language, Message, translate
from mitooshi.settings import Settings

if TYPE_CHECKING:
    from mitooshi.datasets.download.files import FileOutcome, Progress

_FILES_A_LINE = 100


@click.command()
@click.option("--refresh", is_flag=True, help="Fetch the public files that are already here too.")
@click.option(
    "--history",
    is_flag=True,
    help="Also fetch the weekly reports since 2012 (about 1,400 files, 21 MB) from an archive.",
)
@language_option
def download(refresh: bool, history: bool, lang: Language) -> None:
    """Fetch the public files into MITOOSHI_HOME, and the newest weekly reports.

    Run it again to go on where it stopped. The status is 1 if any failed.
    """
    speak(lang)
    settings = load_settings()
    succeeded = [
        _public_files(settings, lang, refresh=refresh),
        # Before the newest weeks, so that the publisher is not asked for what the archive holds.
        not history or _history(settings, lang),
        _newest_weeks(settings, lang),
    ]
    if not all(succeeded):
        raise click.exceptions.Exit(1)


def _public_files(settings: Settings, language: Language, *, refresh: bool) -> bool:
    from mitooshi.datasets.download.files import download as fetch

    with progress_bar(translate(language, "data_page.download.running")) as advance:
        outcomes = fetch(
            settings, lambda at: advance(at.share), refresh=refresh, notify=_notifier(language)
        )
    for outcome in outcomes:
        click.echo(_outcome_text(outcome, language))
    failed = sum(outcome.status == "failed" for outcome in outcomes)
    totals = {"here": len(outcomes) - failed, "all": len(outcomes)}
    folder = settings.downloads_folder
    click.echo(translate(language, "command.downloaded", **totals, folder=folder))
    return not failed


def _history(settings: Settings, language: Language) -> bool:
    from mitooshi.datasets.download.history import download_history

    say = partial(translate, language)

    def report(at: "Progress") -> None:
        """A log or a pipe shows no bar, so it gets a line now and then."""
        advance(at.share)
        is_logged = not sys.stderr.isatty()
        if is_logged and not at.received and at.number % _FILES_A_LINE == 0:
            click.echo(say("data.history.progress", number=at.number, count=at.count), err=True)

    with progress_bar(say("data.history.name")) as advance:
        outcome = download_history(settings, report, notify=_notifier(language))
    for failure in outcome.failures:
        click.echo(_outcome_text(failure, language))
    totals = {"here": outcome.here, "all": outcome.listed, "new": outcome.downloaded}
    click.echo(say("data.history.held", **totals))
    if outcome.failures:
        click.echo(f"    {say('data.history.resume')}")
    return not outcome.failures


def _newest_weeks(settings: Settings, language: Language) -> bool:
    from mitooshi.datasets.download.weekly import MOST_ADDRESSES, download_weeks

    name = translate(language, "data.weekly.name")
    with progress_bar(name) as advance:
        weekly = download_weeks(
            settings,
            notify=_notifier(language),
            on_address=lambda asked: advance(asked / MOST_ADDRESSES),
        )
        advance(1)
    click.echo(f"{name}: {translate(language, f'data.weekly.status.{weekly.status}')}")
    for remark in weekly.remarks:
        click.echo(f"    {remark.text(language)}")
    return weekly.status != "failed"


def _notifier(language: Language) -> Callable[[Message], None]:
    return lambda note: click.echo(note.text(language), err=True)


def _outcome_text(outcome: "FileOutcome", language: Language) -> str:
    from mitooshi.analyses.core.result import source_message

    status = translate(language, f"command.download.{outcome.status}")
    details = [source_message(outcome.source)] if outcome.source else []
    lines = [f"    {detail.text(language)}" for detail in (*details, *outcome.problems)]
    return "\n".join([f"{outcome.file.name}: {status}", *lines])
