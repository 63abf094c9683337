from dataclasses import replace
from datetime import date
from itertools import permutations

import pytest

from mitooshi.analyses.inputs import data_used


@pytest.mark.parametrize("origins", [("sample", "public"), ("upload", "public", "public")])
def test_a_simulated_or_own_part_marks_the_result_wherever_it_stands(bare, origins):
    counts = bare.runner.library.cases()
    for order in permutations(origins):
        parts = [replace(counts, origin=origin, sources=(origin,)) for origin in order]
        used = data_used(parts, date(2021, 6, 1))
        assert (used.origin, sorted(used.sources)) == (origins[0], sorted(set(origins)))
