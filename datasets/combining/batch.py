"""Reading the files of one upload, edition or zip as one table."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from mitooshi.datasets.combining.answers import Answers
from mitooshi.datasets.combining.bundles import SentFile, unpacked
from mitooshi.datasets.combining.calendar import common_step, counts_periods, has_open_step
from mitooshi.datasets.combining.merging import merge_files
from mitooshi.datasets.parsing.limits import LIMITS, enforce
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.parsing.problems import PassedOverError, ReadingError, choices_of, problem
from mitooshi.datasets.parsing.reader import Reading, file_content, read_content
from mitooshi.datasets.spelling import tidy_label
from mitooshi.datasets.table import CurveTable
from mitooshi.locales import message

_STEPS = {1: "daily", 7: "weekly"}
_MOST_ANSWERS = 10
_LONGEST_USUAL_GAP = 4  # days, as across a holiday


class Batch:
    """`options` are for every file. `answered` are by a file's place, and for those like it.

    Places count from 0, after zips have been opened.
    """

    def __init__(
        self,
        files: Sequence[tuple[bytes, str]],
        options: ReadOptions | None = None,
        answered: Mapping[int, Mapping[str, str]] | None = None,
        skipped: Collection[int] = (),
    ) -> None:
        self.files, self._left_out = unpacked(files)
        self._options, self._skipped = options or ReadOptions(), skipped
        self._answered = {at: it for at, it in (answered or {}).items() if at < len(self.files)}
        self._earlier: Sequence[Answers] = ()
        self._given: list[Answers] = []
        self.failed_at: int | None = None
        """The place of the file that could not be read."""
        self.absent_is_zero = False

    def read(self, earlier: Sequence[Answers] = (), base: CurveTable | None = None) -> Reading:
        """As the next edition of `base`, which was read with the `earlier` answers."""
        self._earlier, self._given = earlier, []
        for at in self._answered:
            self._given.append(Answers.about(self.files[at], self.options_for(at)))
        step = None if base is None or has_open_step(base) else base.step_days
        readings, left_out = self._each(step)
        tables = [reading.table for reading in readings.values()]
        if common_step([base, *tables] if base else tables) == 7:
            for at in [at for at in readings if has_open_step(readings[at].table)]:
                # Read again, since a date that starts a week is moved to its end.
                readings[at] = self._one(at, self.options_for(at), assumed="weekly")
        self._refuse_scattered_days(readings)
        self.absent_is_zero = all(self.options_for(at).absent == "zero" for at in readings)
        merged = merge_files(list(readings.values()), absent_is_zero=self.absent_is_zero)
        if not left_out:
            return merged
        names = [tidy_label(name.rpartition("/")[2]) for name in left_out]
        note = message("data.note.files_left_out", count=len(names), names=names[:5])
        return replace(merged, table=merged.table.with_note(note))

    def options_for(self, at: int) -> ReadOptions:
        file = self.files[at]
        known = (answers.applied_to(file) for answers in [*self._earlier, *self._given][::-1])
        options = next(filter(None, known), ReadOptions())
        stated = self._options.model_dump(exclude_unset=True)
        return options.updated(stated).updated(self._answered.get(at, {}))

    def answers(self) -> tuple[Answers, ...]:
        """What the next edition is to be read with, oldest first."""
        found = [*self._earlier, *self._given]
        if self._options.model_dump(exclude_unset=True):
            found.append(Answers.about(self.files[-1], self.options_for(len(self.files) - 1)))
        return tuple({answers.headings: answers for answers in found}.values())[-_MOST_ANSWERS:]

    def _each(self, step: int | None) -> tuple[dict[int, Reading], list[str]]:
        readings: dict[int, Reading] = {}
        left_out, values = list(self._left_out), 0
        for at, file in enumerate(self.files):
            try:
                if at not in self._skipped:
                    readings[at] = self._in_step(at, step)
                    values += readings[at].table.values.size
            except PassedOverError:
                if len(self.files) == 1:
                    raise
            left_out += [] if at in readings else [file.name]
            self.failed_at = None
            if values > 2 * LIMITS["values"]:  # Some overlap is usual, and all are in memory.
                enforce("values", values)
        if not readings:
            raise problem("no_files")
        return readings, left_out

    def _in_step(self, at: int, step: int | None) -> Reading:
        """The data set's step settles a doubt, but never overrules what the dates show."""
        options = self.options_for(at)
        try:
            return self._one(at, options)
        except ReadingError as error:
            offered = [dict(choice.options) for choice in error.choices]
            if step is None or {"step": _STEPS[step]} not in offered or len(offered) == 1:
                raise
        return self._one(at, options, assumed=_STEPS[step])

    def _one(self, at: int, options: ReadOptions, assumed: str | None = None) -> Reading:
        self.failed_at, file = at, self.files[at]
        reading = read_content(*file, options.model_copy(update={"step": options.step or assumed}))
        self.failed_at = None
        return reading

    def _refuse_scattered_days(self, readings: dict[int, Reading]) -> None:
        """One-date files that are far apart may be weeks with a mistyped date."""
        tables = [reading.table for reading in readings.values()]
        if not all(has_open_step(table) and counts_periods(table) for table in tables):
            return
        days = np.unique([table.dates[0] for table in tables])
        gaps = np.diff(days).astype(int)
        first = next(iter(readings))
        if gaps.size and np.median(gaps) > _LONGEST_USUAL_GAP and not self.options_for(first).step:
            self.failed_at = first
            odd = days[int(np.argmax(gaps % 7 > 0)) + 1].item()
            raise problem("scattered", choices_of("step", "daily"), date=odd)


def read_path(path: Path, options: ReadOptions | None) -> Reading:
    """One file, or the files in a zip."""
    return Batch([SentFile(file_content(path), path.name)], options).read()
