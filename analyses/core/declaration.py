"""The declaration of an analysis, from which every entry point serves it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, Generic, Literal, TypeVar

from mitooshi.analyses.core.parameters import Parameters
from mitooshi.analyses.core.result import Result
from mitooshi.analyses.inputs import Snapshot
from mitooshi.locales import Message, texts

P = TypeVar("P", bound=Parameters)

Progress = Callable[[float], None]
"""Told the share of the work that is done."""


Remember = Callable[["Request[Any]", object, Callable[[], Result]], Result]
"""Caches some work on a request, under the request and whatever else the work depends on."""


@dataclass(frozen=True)
class Context:
    """What `compute` is given beside its parameters. `data` is cut at their `as_of`."""

    data: Snapshot
    progress: Progress = lambda _share: None
    remember: Remember = lambda _request, _also, work: work()


@dataclass(frozen=True)
class Domain:
    """What the data allows for one parameter: its default, and its choices or its range of days."""

    default: object
    choices: Mapping[str, Message | str] = field(default_factory=dict)
    days: tuple[date, date] | None = None


Resolved = tuple[P, dict[str, Domain]]
"""Parameters with what a link left open filled in, and what the data allows for each."""


@dataclass(frozen=True)
class Comparison:
    """A figure of the source document beside ours, both written to the digits that matter."""

    label: Message
    published: str
    ours: str


@dataclass(frozen=True)
class Analysis(Generic[P]):
    id: str
    kind: Literal["scenario", "projection", "forecast", "estimate"]
    parameters: type[P]
    compute: Callable[[P, Context], Result]
    citation: str
    """A key under `source.`."""
    family: str | None = None
    """Where to find the texts that it shares with related analyses."""
    resolve: Callable[[P, Snapshot], Resolved[P]] | None = None
    """For an analysis of data: checks the parameters against all its days, and fills them in."""
    reads: tuple[str, ...] = ()
    """The kinds of data that it can run on, for the data page."""
    comparisons: Callable[[], Sequence[Comparison]] = tuple
    background: bool = False
    """It takes seconds: it is computed once for all workers, and a page shows its progress."""
    cost: Callable[[P, Snapshot], float] | None = None
    """Roughly the seconds that `compute` takes on one core. From 1, it is a background job too."""
    composite: bool = False
    """It is put together from parts that it caches with `Context.remember`, and is not cached."""

    def prepare(self, parameters: P, data: Snapshot) -> "Request[P]":
        if self.resolve is None:
            return Request(self, parameters, {})
        return Request(self, *self.resolve(parameters, parameters.select(data.hindsight)))

    def text_key(self, suffix: str) -> str:
        """The key of a text: the analysis's own, else its family's, else the shared one."""
        for owner in (self.id, self.family):
            if f"{owner}.{suffix}" in texts("en"):
                return f"{owner}.{suffix}"
        return suffix


@dataclass(frozen=True)
class Request(Generic[P]):
    """An analysis with every parameter checked and filled in."""

    analysis: Analysis[P]
    parameters: P
    domains: Mapping[str, Domain]
    local_files: tuple[str, ...] = ()
    """The names of any `--file`s, which no link can name."""
    revision: str | None = None
    """The hash of the public counts that its link was made with."""

    def pinned_to(self, result: Result) -> "Request[P]":
        """For a link that is to notice a later revision of this result's counts."""
        return replace(self, revision=result.data.revision)
