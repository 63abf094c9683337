"""The numbers in the value columns, each checked against what it measures."""

import math
from dataclasses import dataclass

import numpy as np

from mitooshi.datasets.measures import MEASURES, Measure
from mitooshi.datasets.parsing.problems import ReadingChoice, ReadingError, choices_of, problem
from mitooshi.datasets.parsing.reading.coded import Coded
from mitooshi.datasets.parsing.reading.numbers import (
    could_group_thousands,
    evident_decimal,
    parse_number,
)
from mitooshi.datasets.parsing.reading.plan import Plan, Value
from mitooshi.datasets.parsing.reading.sheet import Sheet, cell
from mitooshi.datasets.spelling import tidy_label
from mitooshi.models.arrays import Flags, Floats, Integers

_UNCHECKED = Measure("drivers", "level", whole=False)
_PERCENT = {"share": 0.01, "level": 1.0}
# Doses are counted against an estimated population, so real coverage can pass 1 a little.
_HIGHEST_SHARE = 1.2


def read_values(page: Sheet, plan: Plan, rows: Integers) -> Floats:
    """`[row, value]`, NaN where missing and SUPPRESSED where hidden."""
    if not plan.values:
        return np.ones((len(rows), 1))
    alike: dict[Measure, list[int]] = {}
    for position, value in enumerate(plan.values):
        alike.setdefault(_measure(plan, value), []).append(position)
    numbers = np.empty((len(rows), len(plan.values)))
    for measure, positions in alike.items():
        values = [plan.values[position] for position in positions]
        block = _Block(page, plan, rows, [plan.index(page, value.column) for value in values])
        parsed = block.parse(measure)
        parsed *= [value.scale for value in values]
        block.check(parsed, measure)
        if len(alike) == 1:
            return parsed
        numbers[:, positions] = parsed
    return numbers


def _measure(plan: Plan, value: Value) -> Measure:
    return MEASURES.get(value.measure or plan.key.measure, _UNCHECKED)


@dataclass(frozen=True)
class _Block:
    page: Sheet
    plan: Plan
    rows: Integers
    columns: list[int]

    def parse(self, measure: Measure) -> Floats:
        integers = self.page.grid.integers(self.columns, self.rows)
        if integers is not None:
            return integers
        texts = self.page.grid.coded_block(self.columns, self.rows)
        decimal = self.page.options.decimal or evident_decimal(texts.values)
        if measure.whole and decimal == "point" and not self.page.options.decimal:
            self._question_points(texts)
        numbers = []
        for text in texts.values:
            number = parse_number(text, decimal, _PERCENT.get(measure.nature))
            if number is None:
                raise self._refusal("rate" if "%" in text else "number", texts.first_row(text))
            numbers.append(number)
        return np.array(numbers)[texts.codes].reshape(len(self.rows), len(self.columns))

    def check(self, numbers: Floats, measure: Measure) -> None:
        if measure.whole and not self.page.options.fractions:
            self._refuse_any(
                np.trunc(numbers) < numbers, "fraction", choices_of("fractions", "true")
            )
        if measure.nature == "share":
            self._refuse_any((numbers > _HIGHEST_SHARE) & (numbers < math.inf), "share", [])
        # A negative count of cases, deaths or doses is a publisher's correction.
        if measure.nature in ("stock", "share") or measure.kind in ("status", "variants"):
            self._refuse_any(numbers < 0, "negative", [])

    def _question_points(self, texts: Coded[str]) -> None:
        """In a count, 1.234 is either over a thousand or not whole."""
        pointed = [text for text in texts.values if "." in text and any(map(str.isdigit, text))]
        if pointed and all(map(could_group_thousands, pointed)):
            choices = choices_of("decimal", "comma", "point")
            raise self._refusal("decimal", texts.first_row(pointed[0]), choices)

    def _refuse_any(self, wrong: Flags, name: str, choices: list[ReadingChoice]) -> None:
        if wrong.any():
            raise self._refusal(name, int(wrong.argmax()), choices)

    def _refusal(
        self, name: str, at: int, choices: list[ReadingChoice] | None = None
    ) -> ReadingError:
        row, column = self.rows[at // len(self.columns)], self.columns[at % len(self.columns)]
        text = tidy_label(cell(self.page.grid.row(row), column))
        place = self.page.place(self.plan.header, row, column)
        return problem(name, choices or (), place=place, text=text)
