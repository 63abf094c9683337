"""Numbered weeks, which ISO and the CDC count differently."""

import re
from collections.abc import Callable, Sequence
from datetime import date

from mitooshi.datasets.parsing.problems import choices_of, problem
from mitooshi.datasets.parsing.reading.dates import week_end, week_named
from mitooshi.datasets.parsing.reading.plan import Plan
from mitooshi.datasets.parsing.reading.sheet import Sheet
from mitooshi.datasets.spelling import fold
from mitooshi.locales import Message

_CDC_WORDS = re.compile("mmwr|epiweek|cdc|ilinet|fluview|ilitotal|weightedili|regiontype")


def week_ends(
    page: Sheet, plan: Plan, texts: Sequence[str], place: Callable[[str], Message]
) -> dict[str, date]:
    """The last day of each text that numbers a week."""
    weeks = {text: found for text in texts if (found := week_named(text))}
    stated = page.options.weeks
    ends = {}
    for text, (year, week) in weeks.items():
        if end := week_end(year, week, stated or "iso"):
            ends[text] = end
            continue
        fits = stated is None and all(week_end(*named, "mmwr") for named in weeks.values())
        cause, choices = f"no_{stated or 'iso'}_week", choices_of("weeks", "mmwr") if fits else []
        raise problem(cause, choices, place=place(text), year=str(year), week=week)
    in_doubt = weeks and stated is None and _points_to_mmwr(page, plan)
    if in_doubt and all(week_end(*named, "mmwr") for named in weeks.values()):
        raise problem("weeks", choices_of("weeks", "mmwr", "iso"), place=place(next(iter(weeks))))
    return ends


def _points_to_mmwr(page: Sheet, plan: Plan) -> bool:
    texts = (text for cells in page.above(plan.header + 1) for text in cells)
    return any(_CDC_WORDS.search(fold(text)) for text in texts)
