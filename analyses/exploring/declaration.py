"""What an analysis declares in order to be explored."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic, Literal, Self

import numpy as np

from mitooshi.analyses.core import Context, Parameters
from mitooshi.analyses.core.declaration import P
from mitooshi.locales import Message
from mitooshi.models.arrays import Flags, Floats


@dataclass(frozen=True)
class Metric:
    """A value of the summary. Its label is the text `figure.NAME`."""

    name: str
    form: Literal["count", "share", "ratio", "day", "date"] = "count"
    capacity: str | float | None = None
    """Its usual limit: a number, or the name of another value of the summary."""
    curve: str | None = None
    """The curve on which that limit is drawn."""


@dataclass(frozen=True)
class Span:
    """The plausible values of a number."""

    low: float
    high: float
    at_least: float = -np.inf
    """A floor above the parameter's own minimum, which the other settings put there."""

    @classmethod
    def times(cls, value: float, low: float, high: float) -> Self:
        return cls(float(f"{value * low:.3g}"), float(f"{value * high:.3g}"))

    @classmethod
    def around(cls, value: float, margin: float) -> Self:
        return cls(round(value - margin, 6), round(value + margin, 6))


@dataclass(frozen=True)
class Varied:
    """Many runs: `given` has a value for each, and other parameters are as they were set."""

    parameters: Parameters
    given: Mapping[str, Floats]

    def __len__(self) -> int:
        return max(map(len, self.given.values()), default=1)

    def __getitem__(self, name: str) -> Floats:
        if name in self.given:
            return self.given[name]
        return np.full(len(self), getattr(self.parameters, name), dtype=float)


@dataclass(frozen=True)
class Runs:
    values: Mapping[str, Floats]
    """Outcomes and capacities as [run], under their names in the summary. NaN is unknown."""
    curves: Callable[[], Mapping[str, Floats]]
    """Columns of the analysis's first table, as [run, row]. Only a band asks for them."""
    doubts: Mapping[str, tuple[Message, Flags]] = field(default_factory=dict)
    """The runs in which the model does not hold, and why."""


Sweep = Callable[[Varied], Runs]


@dataclass(frozen=True)
class Exploration(Generic[P]):
    outcomes: tuple[Metric, ...]
    """Numbers for which lower is better. The first is the default."""
    other_figures: tuple[Metric, ...]
    """What else a comparison shows."""
    numbers: tuple[str, ...]
    """The parameters that `sweep` can vary."""
    plausible: Callable[[P], Mapping[str, Span | tuple[object, ...]]]
    """A span for each of `numbers`, and the alternatives to any other assumption."""
    sweep: Callable[[P, Context], Sweep]
    """Reads and fits whatever the runs share. Each run must equal `compute` at its values."""
    axis: str
    """The column of the first table along which curves run."""
    tables: tuple[str, ...]
    """The tables that charts draw for a pinned scenario."""
    horizon: str | None = None
    """The value of the summary that holds the last day that the outcomes cover."""
    points: int = 21
    """How many values of a range the tornado tries. Outcomes that jump need many more."""
