"""What was understood of a file, and what can be run on it, for every entry point."""

from dataclasses import asdict, dataclass
from typing import Any

from mitooshi.analyses.core import Analysis
from mitooshi.analyses.core.specs import link_text
from mitooshi.analyses.registry import ANALYSES
from mitooshi.datasets.diseases import series_label
from mitooshi.datasets.library.description import Description, Preview
from mitooshi.datasets.regions import region_label
from mitooshi.errors import (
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
        "kinds": _some([message(f"data.kind.{kind}") for kind in description.kinds]),
        "regions": _some(list(map(region_label, description.regions))),
        "dates": message(f"data_page.every_{description.step_days}", **period),
    }
    if len(description.series) > 1:
        facts["series"] = _some(list(map(series_label, description.series)))
    if description.ages:
        facts["ages"] = _some(list(description.ages))
    if description.severe_definition:
        facts["severe"] = message(f"data.severe.{description.severe_definition}")
    return [
        *((message(f"data_page.fact.{name}"), fact) for name, fact in facts.items()),
        *((message(f"data.measure.{p.measure}"), _amount(p)) for p in description.previews),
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
        "analyses": [analysis.id for analysis in fed_by(set(description.kinds))],
    }


def fed_by(kinds: set[str]) -> list[Analysis[Any]]:
    return [analysis for analysis in ANALYSES.values() if kinds & set(analysis.reads)]


def readiness(
    runner: Runner, analysis: Analysis[Any], dataset: tuple[str, ...], held: set[str]
) -> Readiness:
    """Try the analysis's own checks on these uploads, or with none on the public files."""
    lacking = tuple(kind for kind in analysis.reads if kind not in held)
    try:
        runner.prepare(analysis, {"dataset": link_text(dataset or ("public",))})
    except ReportedError as error:
        return Readiness(analysis, lacking, error.message)
    return Readiness(analysis, lacking)


def _some(names: list[Any]) -> Message:
    if len(names) <= _NAMES_SHOWN:
        return message("data_page.all_names", names=names)
    return message("data_page.some_names", names=names[:_NAMES_SHOWN], number=len(names))


def _amount(preview: Preview) -> Message:
    scope = _scope(preview)
    if preview.total is not None:
        return message("data_page.total", total=f"{preview.total:,.0f}", scope=scope)
    latest = preview.latest or 0
    text = f"{latest:,.0f}" if abs(latest) >= 1000 else significant(latest, 4)
    return message("data_page.latest", latest=text, scope=scope)


def _scope(preview: Preview) -> Message | str:
    if len(preview.regions) == 1:
        return region_label(preview.regions[0])
    return message("data_page.all_regions", number=len(preview.regions))
