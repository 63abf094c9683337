"""Texts whose keys are put together at run time."""

from typing import get_args

import pytest

from datasets.catalogue import catalogue
from datasets.measures import MEASURES, Kind
from datasets.options import ReadOptions
from datasets.sources import Provenance
from datasets.table import SevereDefinition
from locales import LANGUAGES, texts


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_name_has_a_text(language):
    names = {
        "measure": MEASURES,
        "kind": get_args(Kind),
        "option": ReadOptions.model_fields,
        "provenance": get_args(Provenance),
        "severe": get_args(SevereDefinition),
    }
    keys = {f"data.{group}.{name}" for group in names for name in names[group]}
    keys |= {file.content.key for file in catalogue()}
    assert keys - texts(language).keys() == set()
