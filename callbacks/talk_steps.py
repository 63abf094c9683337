"""From the link of a talk's step to its result, on behalf of people who did not open it."""

from dataclasses import dataclass, field, replace

from dash.development.base_component import Component

from mitooshi.analyses.core.display import MOST_CHARTS
from mitooshi.callbacks.running import PageRun, read_link, run_link
from mitooshi.errors import ReportedError
from mitooshi.layouts.parts.error_words import in_labels
from mitooshi.layouts.parts.notices import notice, unused_notice
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.site import VIEWS
from mitooshi.runtime.job import BusyError
from mitooshi.runtime.runner import Runner

_SUBSCRIBER = "talks"


@dataclass(frozen=True)
class StepRun:
    question: str
    outcome: PageRun | None = None
    notices: list[Component] = field(default_factory=list)
    failure: str = ""
    pending: bool = False
    """A background job has yet to finish."""

    @property
    def complete(self) -> PageRun | None:
        return self.outcome if self.outcome and self.outcome.result else None


def run_step(
    runner: Runner, link: str, t: Translator, *, on_paper: bool = False, starts_job: bool = True
) -> StepRun:
    """Its charts are those that the presenter shows. A job stops unless this is called again."""
    page, _, search = link.partition("?")
    if (view := VIEWS.get(page)) is None:
        return _failed(page, t("not_found.title"), t)
    question = t(view.analysis.text_key("question"))
    visit, asked = read_link({"page": page, "search": search})
    charts = asked.charts and asked.charts[: MOST_CHARTS["present"]]
    display, unused = replace(asked, mode="present", charts=charts), list(visit.unused)
    try:
        outcome = run_link(runner, view, visit.given, unused, t, display)
        if on_paper and not outcome.awaited:
            presented = tuple(block.id for block in outcome.offer.chosen)
            display = replace(outcome.display, mode="brief", charts=presented)
            outcome = run_link(runner, view, visit.given, unused, t, display)
        if outcome.awaited and starts_job:
            runner.start_jobs().ask(runner.job(outcome.awaited), _SUBSCRIBER)
    except BusyError:
        return StepRun(question, pending=True)
    except ReportedError as error:
        return _failed(question, in_labels(error, view.analysis, t), t)
    notices = unused_notice(unused, t, view.analysis)
    return StepRun(question, outcome, notices, pending=outcome.awaited is not None)


def _failed(question: str, cause: str, t: Translator) -> StepRun:
    return StepRun(question, notices=[notice(t("notice.no_result"), cause)], failure=cause)
