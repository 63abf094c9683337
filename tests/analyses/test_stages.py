"""A cached stage gives what the function would."""

import numpy as np

from mitooshi.analyses.shared.stages import stage


def test_a_stage_runs_again_for_any_other_content_and_shares_no_array():
    calls = []

    @stage
    def scaled(values, *, by):
        calls.append(by)
        return values * by

    values = np.arange(5000.0)
    scaled(values, by=2)[0] = 99
    assert scaled(values.copy(), by=2).tolist() == (2 * values).tolist()
    assert calls == [2]
    values[2500] = -1  # The middle, which an array's repr leaves out.
    assert scaled(values, by=2)[2500] == -2
    assert scaled(values, by=3)[1] == 3
    assert calls == [2, 2, 3]
