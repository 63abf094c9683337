"""Choosing the sheet and the layout."""

from collections.abc import Iterator
from dataclasses import replace

from datasets.formats import irregular, published
from datasets.formats.header import find_header, upright
from datasets.formats.sentinel import sentinel_header
from datasets.formats.tidy import own_plan
from datasets.measures import MEASURES
from datasets.options import ReadOptions
from datasets.problems import Choice, ReadingError, problem
from datasets.reading.grid import Grid
from datasets.reading.labels import name_regions
from datasets.reading.page import Page
from datasets.reading.plan import Plan
from locales import message

_IRREGULAR = (
    irregular.weekly_by_age,
    irregular.israel,
    irregular.weather_agency,
    irregular.population_census,
    irregular.tokyo_screening,
)


def chosen_page(grids: dict[str, Grid], name: str, options: ReadOptions) -> Page:
    pages = {sheet: Page(grid, f"{name} {sheet}", options) for sheet, grid in grids.items()}
    pages = {sheet: page for sheet, page in pages.items() if page.opening}
    if not pages:
        raise problem("empty")
    if options.sheet and "" not in pages:
        if options.sheet not in pages:
            raise problem("no_such_sheet", _sheet_choices(list(pages)), name=options.sheet[:60])
        return pages[options.sheet]
    tables = [sheet for sheet, page in pages.items() if len(pages) == 1 or _holds_table(page)]
    if len(tables) != 1:
        raise problem("sheets", _sheet_choices(tables or list(pages)))
    return pages[tables[0]]


def _holds_table(page: Page) -> bool:
    if sentinel_header(page) is not None:
        return True
    try:
        return bool(any(_published_plans(page)) or find_header(upright(page)))
    except ReadingError:
        return False


def _sheet_choices(sheets: list[str]) -> list[Choice]:
    return [Choice(message("data.choice.sheet", name=name), {"sheet": name}) for name in sheets]


def plan_of(page: Page) -> tuple[Page, Plan]:
    irregular.pass_over(page)
    options = page.options
    plans = () if options.columns or options.shape else _published_plans(page)
    plan = next((plan for plan in plans if _gives(plan, options.kind)), None)
    if plan is None:
        header = find_header(upright(page))
        page, plan = header.page, own_plan(header)
    if options.region and options.region.strip():
        region = name_regions([options.region])[options.region]
        plan = replace(plan, key=plan.key._replace(region=region))
    return page, plan


def _published_plans(page: Page) -> Iterator[Plan]:
    yield from filter(None, (plan.match(page) for plan in published.PLANS))
    yield from filter(None, (layout(page) for layout in _IRREGULAR))


def _gives(plan: Plan, kind: str | None) -> bool:
    kinds = {MEASURES[name].kind for name in plan.measures if name in MEASURES}
    return (
        kind is None or kind in plan.measures or (kind in kinds and "onsets" not in plan.measures)
    )
