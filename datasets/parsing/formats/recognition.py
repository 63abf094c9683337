"""Choosing the sheet and the layout."""

from collections.abc import Iterator
from dataclasses import replace

from mitooshi.datasets.measures import MEASURES
from mitooshi.datasets.parsing.formats import irregular, published
from mitooshi.datasets.parsing.formats.header import find_header
from mitooshi.datasets.parsing.formats.official import official_layout
from mitooshi.datasets.parsing.formats.region_list import region_list_header, region_list_plan
from mitooshi.datasets.parsing.formats.tidy import own_plan
from mitooshi.datasets.parsing.formats.turning import upright
from mitooshi.datasets.parsing.limits import LimitError
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.parsing.problems import ReadingChoice, ReadingError, problem
from mitooshi.datasets.parsing.reading.assembly import enforce_on_sample, sample_of
from mitooshi.datasets.parsing.reading.grid import Grid
from mitooshi.datasets.parsing.reading.labels import name_regions
from mitooshi.datasets.parsing.reading.plan import Plan
from mitooshi.datasets.parsing.reading.sheet import Sheet
from mitooshi.locales import message

_IRREGULAR = (
    irregular.weekly_by_age,
    irregular.israel,
    irregular.weather_agency,
    irregular.population_census,
    irregular.tokyo_screening,
)


def chosen_page(grids: dict[str, Grid], name: str, options: ReadOptions) -> Sheet:
    pages = {
        sheet: Sheet(grid, f"{name} {sheet}", options, from_1904=grid.from_1904)
        for sheet, grid in grids.items()
    }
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


def _holds_table(page: Sheet) -> bool:
    if official_layout(page):
        return True
    try:
        return bool(any(_published_plans(page)) or find_header(upright(page)))
    except ReadingError:
        return False


def _sheet_choices(sheets: list[str]) -> list[ReadingChoice]:
    return [
        ReadingChoice(message("data.choice.sheet", name=name), {"sheet": name}) for name in sheets
    ]


def plan_of(page: Sheet) -> tuple[Sheet, Plan]:
    irregular.pass_over(page)
    if sample := sample_of(page):
        try:
            enforce_on_sample(*plan_of(sample), len(page.grid.lines))
        except LimitError:
            raise
        except ReadingError:
            pass  # The whole file shows this again, at its true row.
    options = page.options
    plan = published_plan(page)
    if plan is None and (regions := region_list_header(page)):
        return page, region_list_plan(regions)
    if plan is None:
        header = find_header(upright(page))
        page, plan = header.page, own_plan(header)
    if options.region and options.region.strip():
        region = name_regions([options.region])[options.region]
        plan = replace(plan, key=plan.key._replace(region=region))
    return page, plan


def published_plan(page: Sheet) -> Plan | None:
    """The publisher's layout that the page has, unless the user says how to read it."""
    options = page.options
    plans = () if options.columns or options.shape else _published_plans(page)
    return next((plan for plan in plans if _gives(plan, options.kind)), None)


def _published_plans(page: Sheet) -> Iterator[Plan]:
    yield from filter(None, (plan.match(page) for plan in published.PLANS))
    yield from filter(None, (layout(page) for layout in _IRREGULAR))


def _gives(plan: Plan, kind: str | None) -> bool:
    kinds = {MEASURES[name].kind for name in plan.measures if name in MEASURES}
    return (
        kind is None or kind in plan.measures or (kind in kinds and "onsets" not in plan.measures)
    )
