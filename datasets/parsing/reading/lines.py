"""The lines of a text, kept in blocks: a string for each line would take five times the memory."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, pairwise
from typing import Self, overload

import numpy as np

from mitooshi.models.arrays import Integers

_BLOCK_CHARACTERS = 30_000  # A block's cells then stay in the processor's cache.


class Lines(Sequence[str]):
    """Each of `blocks` is some whole lines, joined by line feeds."""

    def __init__(self, blocks: Iterable[str]) -> None:
        self.blocks = list(blocks)
        self._starts = [0, *accumulate(block.count("\n") + 1 for block in self.blocks)]
        self._last: tuple[int, list[str]] = (-1, [])

    @classmethod
    def of_text(cls, text: str) -> Self:
        cuts = [-1]
        while (cut := text.find("\n", cuts[-1] + _BLOCK_CHARACTERS)) >= 0:
            cuts.append(cut)
        return cls(text[before + 1 : end] for before, end in pairwise([*cuts, len(text)]))

    @classmethod
    def of(cls, lines: Iterable[str]) -> Self:
        blocks: list[str] = []
        waiting: list[str] = []
        size = 0
        for line in lines:
            waiting.append(line)
            size += len(line) + 1
            if size > _BLOCK_CHARACTERS:
                blocks.append("\n".join(waiting))
                waiting, size = [], 0
        return cls([*blocks, "\n".join(waiting)] if waiting else blocks)

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(self.batches())

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return list(chain.from_iterable(self.batches(range(len(self))[index])))
        row = range(len(self))[index]
        block = bisect_right(self._starts, row) - 1
        return self._split(block)[row - self._starts[block]]

    def batches(self, rows: Sequence[int] | Integers | None = None) -> Iterator[list[str]]:
        """These lines, or all, a block at a time."""
        if rows is None:
            yield from map(self._split, range(len(self.blocks)))
            return
        wanted = np.asarray(rows, dtype=np.int64)
        blocks = np.searchsorted(self._starts, wanted, side="right") - 1
        for start, end in pairwise([*np.flatnonzero(np.diff(blocks, prepend=-1)), len(wanted)]):
            block = int(blocks[start])
            within = (wanted[start:end] - self._starts[block]).tolist()
            yield list(map(self._split(block).__getitem__, within))

    def _split(self, block: int) -> list[str]:
        if self._last[0] != block:
            self._last = (block, self.blocks[block].split("\n"))
        return self._last[1]
