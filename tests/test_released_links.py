"""Links leave out defaults, so a released link holds only while its defaults do."""

import tomllib
from pathlib import Path

import pytest

from mitooshi.analyses.core.specs import link_text
from mitooshi.analyses.registry import ANALYSES

RELEASED = tomllib.loads(Path(__file__).with_name("released_links.toml").read_text("utf-8"))


@pytest.mark.parametrize("analysis_id", RELEASED["defaults"])
def test_released_parameters_keep_their_names_and_defaults(analysis_id):
    defaults = ANALYSES[analysis_id].parameters.defaults()
    now = {name: link_text(value) for name, value in defaults.items()}
    assert RELEASED["defaults"][analysis_id].items() <= now.items()


@pytest.mark.parametrize("released", RELEASED["link"], ids=lambda released: released["address"])
def test_a_released_link_keeps_its_columns_and_its_numbers(released, request):
    site = request.getfixturevalue("official" if "=public" in released["address"] else "bare")
    result = site.result(released["address"])
    for table, columns in released["columns"].items():
        assert set(columns.split()) <= set(result["tables"][table][0])
    for name, value in released["summary"].items():
        assert result["summary"][name] == pytest.approx(value, rel=1e-3), name
