"""What was understood of a file, and what can be run on it, for every entry point."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from mitooshi.analyses.core import Analysis, Request
from mitooshi.analyses.core.specs import link_text
from mitooshi.analyses.registry import ANALYSES
from mitooshi.datasets.diseases import series_label
from mitooshi.datasets.library.description import Description, Preview, kinds_held
from mitooshi.datasets.regions import WHOLE, region_label
from mitooshi.datasets.sources import PUBLIC
from mitooshi.datasets.table import ALL
from mitooshi.errors import (
    InputError,
    ReportedError,
)
from mitooshi.locales import Language, Message, message
from mitooshi.locales.numbers import significant
from mitooshi.runtime.runner import Runner

_NAMES_SHOWN = 6


@dataclass(frozen=True)
class Readiness:
    analysis: Analysis[Any]
    lacking: tuple[str, ...]
    """The kinds of data that it can read and that no real file here holds."""
    obstacle: Message | None = None
    """Why it cannot run on the real data here."""


def understood(description: Description) -> list[tuple[Message, Message]]:
    """Labelled facts, for the file's owner to check against what they know."""
    period = {"start": description.start, "end": description.end}
    facts = {
        "kinds": some_names([message(f"data.kind.{kind}") for kind in description.kinds]),
        "regions": some_names(list(map(region_label, description.regions))),
        "dates": message(f"data_page.every_{description.step_days}", **period),
    }
    if several := len(description.series) > 1:
        facts["series"] = some_names(list(map(series_label, description.series)))
    if description.ages:
        facts["ages"] = some_names(list(description.ages))
    if description.severe_definition:
        facts["severe"] = message(f"data.severe.{description.severe_definition}")
    return [
        *((message(f"data_page.fact.{name}"), fact) for name, fact in facts.items()),
        *(
            (message(f"data.measure.{p.measure}"), _amount(p, named=several))
            for p in description.previews
        ),
    ]


def description_json(description: Description, language: Language) -> dict[str, Any]:
    return {
        "source": asdict(description.source),
        "kinds": description.kinds,
        "regions": description.regions,
        "series": description.series,
        "ages": description.ages,
        "start": description.start,
        "end": description.end,
        "step_days": description.step_days,
        "totals": {p.measure: p.total for p in description.previews if p.total is not None},
        "notes": [note.text(language) for note in description.notes],
    }


def usable_analyses(runner: Runner, name: str, description: Description) -> list[Analysis[Any]]:
    """Those that give a result from this upload."""
    kinds = kinds_held([description])
    return [
        analysis
        for analysis in ANALYSES.values()
        if kinds & set(analysis.reads)
        and not readiness(runner, analysis, (name,), kinds, kinds).obstacle
    ]


def readiness(
    runner: Runner, analysis: Analysis[Any], dataset: tuple[str, ...], held: set[str], own: set[str]
) -> Readiness:
    """Try the analysis on these uploads, or with none its checks on the public files.

    `held` are the kinds of data in view, and `own` those of the uploads.
    """
    lacking = tuple(kind for kind in analysis.reads if kind not in held)
    try:
        request = runner.prepare(analysis, {"dataset": link_text(dataset or (PUBLIC,))})
        if own & set(analysis.reads):
            _try_out(runner, request)
    except ReportedError as error:
        return Readiness(analysis, lacking, error.message)
    return Readiness(analysis, lacking)


def _try_out(runner: Runner, request: Request[Any]) -> None:
    """Much is refused only on computing. A slow analysis is judged by its checks alone."""
    result = None if runner.is_background(request) else runner.run(request)
    if result is not None and (result.data.origin != "upload" or not result.data.sources):
        raise InputError(message("editions.not_used"))


def some_names(names: Sequence[Any]) -> Message:
    if len(names) <= _NAMES_SHOWN:
        return message("data_page.all_names", names=names)
    return message("data_page.some_names", names=names[:_NAMES_SHOWN], number=len(names))


def _amount(preview: Preview, *, named: bool) -> Message:
    scope = _scope(preview)
    if named:  # It is one series of several.
        scope = message("data_page.all_names", names=[series_label(preview.series), scope])
    if preview.total is not None:
        return message("data_page.total", total=f"{preview.total:,.0f}", scope=scope)
    latest = preview.latest or 0
    text = f"{latest:,.0f}" if abs(latest) >= 1000 else significant(latest, 4)
    return message("data_page.latest", latest=text, scope=scope)


def _scope(preview: Preview) -> Message | str:
    """A figure for one age band or stratum must not pass for the total."""
    place: Message | str = message("data_page.all_regions", number=len(preview.regions))
    if len(preview.regions) == 1:
        place = region_label(preview.regions[0])
    parts = [part for part in (preview.age, preview.stratum) if part != ALL]
    if not parts:
        return place
    return message("editions.only", parts=parts if preview.regions == (WHOLE,) else [place, *parts])
