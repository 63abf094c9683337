"""Taking the data set, disease, region and date along to another page, as far as they can go."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from mitooshi.analyses.core import Analysis, Number, Request, Result
from mitooshi.analyses.core.specs import link_text
from mitooshi.datasets.sources import PUBLIC, SAMPLE
from mitooshi.errors import InputError, ReportedError
from mitooshi.runtime.runner import Runner

SUBJECT = ("dataset", "series", "region", "as_of")
"""From the widest choice to the narrowest."""
_DELAYS = (
    "si_mean", "si_sd", "generation_mean", "generation_sd", "incubation_mean", "report_delay"
)  # fmt: skip

LeftBehind = dict[str, tuple[str, ReportedError | None]]
"""Each value that could not follow, with the cause unless the page has no such setting."""


def takes(analysis: Analysis[Any]) -> list[str]:
    """A `series` that is not carried names something other than a disease, such as a study."""
    specs = analysis.parameters.specs()
    return [name for name in SUBJECT if name in specs and (name != "series" or specs[name].carried)]


def menu_takes(analysis: Analysis[Any]) -> list[str]:
    """The top menu also brings a pathogen's delays along."""
    specs = analysis.parameters.specs()
    return [*takes(analysis), *(name for name in _DELAYS if name in specs and specs[name].carried)]


def subject_of(request: Request[Any], result: Result | None) -> dict[str, str]:
    """What a page is about without its link saying so: on a list of diseases, the first."""
    if "series" in request.parameters.specs():
        return {}
    return {"series": diseases[0]} if (diseases := _diseases_listed(result)) else {}


def follow(
    runner: Runner, analysis: Analysis[Any], given: Mapping[str, str], asked: object
) -> tuple[dict[str, str], LeftBehind]:
    """The link's values with all of `asked` that gives a result, and what was left behind."""
    sent = asked if isinstance(asked, dict) else {}
    subject = {name: str(sent[name]) for name in SUBJECT if sent.get(name)}
    trial = _Trial(runner, analysis, given, subject)
    wanted = [name for name in subject if name in takes(analysis)]
    kept, causes = trial.most_of(wanted)
    if "dataset" in causes and subject["dataset"] not in (PUBLIC, SAMPLE):
        # Published figures cannot be taken for a user's own, but other counts could.
        is_published = trial.refusal([]) is None and trial.origin == "published"
        kept = [] if is_published else wanted
    trial.refusal(kept)
    kept = [name for name in kept if name not in trial.ignored]
    left: LeftBehind = {n: (v, causes.get(n)) for n, v in subject.items() if n not in kept}
    if subject.get("series") in _diseases_listed(trial.result):
        left.pop("series", None)
    return trial.values(kept), left


@dataclass
class _Trial:
    runner: Runner
    analysis: Analysis[Any]
    given: Mapping[str, str]
    subject: Mapping[str, str]
    result: Result | None = None
    ignored: list[str] = field(default_factory=list)

    @property
    def origin(self) -> str | None:
        return self.result.data.origin if self.result else None

    def values(self, kept: list[str]) -> dict[str, str]:
        """Without the settings that belong to what was left behind, such as a disease's delays."""
        parameters, gone = self.analysis.parameters, self.subject.keys() - kept
        rest = {
            name: value
            for name, value in self.given.items()
            if name not in self.subject
            and (name not in parameters.specs() or gone.isdisjoint(parameters.owners(name)))
        }
        return {name: self.subject[name] for name in kept} | rest

    def refusal(self, kept: list[str]) -> InputError | None:
        """A figure that is lacking is none, since the page then asks for it."""
        self.result, self.ignored = None, []
        with suppress(ReportedError):  # A busy server is no fault of these values.
            try:
                request = self.runner.prepare(self.analysis, self.values(kept))
                self.ignored = [n for n in kept if not link_text(getattr(request.parameters, n))]
                self.result = self.runner.run_for_page(request)
            except InputError as error:
                blamed = self.analysis.parameters.specs().get(error.parameter)
                return None if isinstance(blamed, Number) else error
        return None

    def most_of(self, wanted: list[str]) -> tuple[list[str], dict[str, ReportedError]]:
        """Gives up the value that is blamed, else the narrowest, and then tries each again."""
        kept, causes = list(wanted), dict[str, ReportedError]()
        while kept and (error := self.refusal(kept)):
            name = error.parameter if error.parameter in kept else kept[-1]
            kept.remove(name)
            causes[name] = error
        for name in [name for name in wanted if name in causes] if len(causes) > 1 else ():
            if error := self.refusal([*kept, name]):
                causes[name] = error
            else:
                kept.append(name)
                del causes[name]
        return kept, causes


def _diseases_listed(result: Result | None) -> list[str]:
    first = next(iter(result.tables.values()), {}) if result else {}
    return list(map(str, first.get("series", ())))
