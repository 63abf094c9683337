"""A column as its distinct values and a code for each row, so that each value is read once."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Generic, TypeVar

import numpy as np

from mitooshi.models.arrays import Flags, Integers

T = TypeVar("T", bound=Hashable)
U = TypeVar("U", bound=Hashable)


@dataclass(frozen=True, eq=False)
class Coded(Generic[T]):
    """Row `n` holds `values[codes[n]]`. The values are in the order in which they first appear."""

    values: list[T]
    codes: Integers

    def take(self, rows: Integers | Flags) -> "Coded[T]":
        taken = self.codes[rows]
        codes, firsts = renumbered(taken)
        return Coded(list(map(self.values.__getitem__, taken[firsts].tolist())), codes)

    def map(self, read: Callable[[T], U]) -> "Coded[U]":
        merged = encode([list(map(read, self.values))])
        return Coded(merged.values, merged.codes[self.codes])

    def first_row(self, value: T) -> int:
        return int(np.argmax(self.codes == self.values.index(value)))

    def where(self, fits: Callable[[T], object]) -> Flags:
        return np.array([bool(fits(value)) for value in self.values], dtype=bool)[self.codes]


class Encoder(Generic[T]):
    """Builds a `Coded` from one batch of rows after another."""

    def __init__(self) -> None:
        self._numbers: defaultdict[T, int] = defaultdict(count().__next__)
        self._codes = [np.zeros(0, dtype=np.int64)]

    def add(self, batch: Sequence[T]) -> None:
        self._codes.append(np.fromiter(map(self._numbers.__getitem__, batch), np.int64, len(batch)))

    def coded(self) -> Coded[T]:
        return Coded(list(self._numbers), np.concatenate(self._codes))


def encode(batches: Iterable[Sequence[T]]) -> Coded[T]:
    encoder: Encoder[T] = Encoder()
    for batch in batches:
        encoder.add(batch)
    return encoder.coded()


def combined(columns: Sequence[Coded[T]]) -> Coded[tuple[T, ...]]:
    """The columns' values side by side."""
    codes, firsts = renumbered(*(column.codes for column in columns))
    cells = ([column.values[code] for code in column.codes[firsts].tolist()] for column in columns)
    return Coded(list(zip(*cells, strict=True)), codes)


def renumbered(*columns: Integers) -> tuple[Integers, Integers]:
    """A code from 0 for each combination, in order of appearance, and the first row of each."""
    codes = columns[0]
    for column in columns[1:]:
        codes = _dense(codes) * (column.max(initial=0) + 1) + column
    codes = _dense(codes)
    firsts = np.full(codes.max(initial=-1) + 1, len(codes))
    np.minimum.at(firsts, codes, np.arange(len(codes)))
    firsts = np.sort(firsts[firsts < len(codes)])
    numbers = np.zeros(codes.max(initial=-1) + 1, dtype=np.int64)
    numbers[codes[firsts]] = np.arange(len(firsts))
    return numbers[codes], firsts


def _dense(codes: Integers) -> Integers:
    """Small enough to index an array. Sorting is the slow way, and is seldom needed."""
    codes = codes - (codes.min() if codes.size else 0)
    sparse = codes.max(initial=0) > 2 * len(codes) + 100_000
    return np.unique(codes, return_inverse=True)[1] if sparse else codes
