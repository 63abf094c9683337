"""`mitooshi data download`: the public files and the weekly reports."""

from typing import TYPE_CHECKING

import click

from mitooshi.commands.common import language_option, load_settings, progress_bar, speak
from mitooshi.locales import Language, translate

if TYPE_CHECKING:
    from mitooshi.datasets.download.files import FileOutcome


@click.command()
@click.option("--refresh", is_flag=True, help="Fetch files that are already here too.")
@language_option
def download(refresh: bool, lang: Language) -> None:
    """Fetch the public files into MITOOSHI_HOME, and the newest weekly sentinel reports.

    The status is 1 if any failed.
    """
    from mitooshi.datasets.download.files import download as fetch
    from mitooshi.datasets.download.weekly import download_weeks

    speak(lang)
    settings = load_settings()
    with progress_bar(translate(lang, "data_page.download.running")) as advance:
        outcomes = fetch(
            settings,
            lambda at: advance(
                (at.number - 1 + min(at.received / (at.size or 1e12), 1)) / at.count
            ),
            refresh=refresh,
        )
    for outcome in outcomes:
        click.echo(_outcome_text(outcome, lang))
    failed = sum(outcome.status == "failed" for outcome in outcomes)
    totals = {"here": len(outcomes) - failed, "all": len(outcomes)}
    click.echo(translate(lang, "command.downloaded", **totals, folder=settings.downloads_folder))
    weekly = download_weeks(settings)
    status = translate(lang, f"data.weekly.status.{weekly.status}")
    click.echo(f"{translate(lang, 'data.weekly.name')}: {status}")
    for remark in weekly.remarks:
        click.echo(f"    {remark.text(lang)}")
    if failed or weekly.status == "failed":
        raise click.exceptions.Exit(1)


def _outcome_text(outcome: "FileOutcome", language: Language) -> str:
    from mitooshi.analyses.core.result import source_message

    status = translate(language, f"command.download.{outcome.status}")
    details = [source_message(outcome.source)] if outcome.source else []
    lines = [f"    {detail.text(language)}" for detail in (*details, *outcome.problems)]
    return "\n".join([f"{outcome.file.name}: {status}", *lines])
