"""Texts whose keys are put together at run time."""

from typing import get_args

import pytest

from mitooshi.datasets.catalogue import catalogue
from mitooshi.datasets.measures import MEASURES, DataKind
from mitooshi.datasets.parsing.options import ReadOptions
from mitooshi.datasets.sources import FileProvenance
from mitooshi.datasets.table import SevereDefinition
from mitooshi.locales import LANGUAGES, texts


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_name_has_a_text(language):
    names = {
        "measure": MEASURES,
        "kind": get_args(DataKind),
        "option": ReadOptions.model_fields,
        "provenance": get_args(FileProvenance),
        "severe": get_args(SevereDefinition),
    }
    keys = {f"data.{group}.{name}" for group in names for name in names[group]}
    keys |= {file.content.key for file in catalogue()}
    assert keys - texts(language).keys() == set()
