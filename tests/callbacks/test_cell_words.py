"""Every code in a table that a page shows has its word."""

import json
import re

import pytest

from analyses.core import Choice, Switch
from analyses.core.links import link
from analyses.registry import ANALYSES

from tests.doors import components

QUICK = [analysis for analysis in ANALYSES.values() if not analysis.slow]


def codes_without_words(doors, address):
    page, _ = doors.page(address, "ja")
    holders = [part["props"] for part in components(page) if "data-numbers" in part["props"]]
    tables = doors.get(address).json.get("tables")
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
        for name, kind in analysis.parameters.kinds().items()
        if isinstance(kind, Choice | Switch)
    ]
    addresses = [link(analysis.id, **values) for values in ({}, *chosen)]
    assert {at for address in addresses for at in codes_without_words(bare, address)} == set()
