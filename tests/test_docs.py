"""The docs lead somewhere, and name what the product has."""

import re

import pytest

from benchmarks import parameter_reference
from benchmarks.published.page import anchor
from mitooshi.analyses.registry import ANALYSES

from tests.support import ROOT

PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/**/*.md")])


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def leads_somewhere(page, target):
    name, _, fragment = target.partition("#")
    path = page.parent / name if name else page
    if not path.exists() or not fragment:
        return path.exists()
    return fragment in map(anchor, re.findall(r"^#+ (.+)", prose(path), flags=re.MULTILINE))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_to_a_file_or_heading_holds(page):
    targets = re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page))
    assert [target for target in targets if not leads_somewhere(page, target)] == []


def test_the_methods_page_names_every_analysis():
    assert (
        set(ANALYSES) - set(re.findall(r"`([\w-]+)`", prose(ROOT / "docs/methods/README.md")))
        == set()
    )


def test_the_parameter_tables_are_those_that_make_reference_writes():
    assert parameter_reference.PAGE.read_text("utf-8") == parameter_reference.reference()
