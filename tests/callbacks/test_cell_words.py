"""Every code in a table that a page shows has its word."""

import json
import re

import pytest

from mitooshi.analyses.core import Choice, Switch
from mitooshi.analyses.core.links import link
from mitooshi.analyses.registry import ANALYSES

from tests.entry_points import components

QUICK = [analysis for analysis in ANALYSES.values() if not analysis.background]


def codes_without_words(site, address):
    page, _ = site.page(address, "ja")
    holders = [part["props"] for part in components(page) if "data-numbers" in part["props"]]
    tables = site.get(address).json.get("tables")
    for holder in holders if tables else ():
        name, words = holder["data-numbers"].split("table=")[1], json.loads(holder["data-words"])
        cells = {pair for row in tables[name] for pair in row.items() if isinstance(pair[1], str)}
        for column, cell in cells:
            if re.search("[a-z]{2}", cell) and cell not in words.get(column, ()):
                yield name, column, cell


@pytest.mark.parametrize("analysis", QUICK, ids=lambda analysis: analysis.id)
def test_whatever_is_chosen_a_cell_has_a_word(analysis, bare):
    chosen = [
        {name: kind.limits()["choices"][-1]}
        for name, kind in analysis.parameters.specs().items()
        if isinstance(kind, Choice | Switch)
    ]
    addresses = [link(analysis.id, **values) for values in ({}, *chosen)]
    assert {at for address in addresses for at in codes_without_words(bare, address)} == set()
