from datetime import timedelta

import numpy as np
import pytest

from mitooshi.analyses.registry import ANALYSES
from mitooshi.datasets.clock import today_in_japan

from tests.entry_points import column


def test_beds_grows_by_its_own_serial_interval(bare):
    typed = "cases_this_week=2000&cases_last_week=1000&hospitalised=100&as_of=2024-01-07"
    result = bare.result(f"beds?{typed}&r=1.5&si_mean=8&si_sd=4")
    cases = column(result, "census", "cases")
    # For a gamma with shape 4 and scale 2, R = (1 + 2r)⁴.
    assert np.log(cases[-1] / cases[-2]) == pytest.approx((1.5**0.25 - 1) / 2, abs=0.001)
    assert result["summary"]["current_r"] == pytest.approx((1 + 2 * np.log(2) / 7) ** 4, rel=0.01)
    assert all(ANALYSES[tab].parameters.specs()["si_mean"].carried for tab in ("rt", "beds"))


def test_a_census_files_future_rows_are_stages_of_beds(fresh):
    today = today_in_japan() - timedelta(1)
    rows = [
        f"{today - timedelta(ago)},{400 * 0.95**ago:.0f},{200 * 0.95**ago:.0f},220"
        for ago in range(42)
    ]
    rows += [f"{today + timedelta(day)},,,{beds}" for day, beds in ((2, 500), (180, 900))]
    rows.append(f"{today + timedelta(5)},1,1,1")
    own = fresh.upload("\n".join(["date,cases,hospitalised,beds", *rows]).encode()).json["id"]

    result = fresh.result(f"beds?dataset={own}&r=1.4")
    full = np.argmax(np.array(column(result, "census", "hospitalised")) >= 500)
    assert result["summary"]["beds_full"] == str(today + timedelta(int(full)))
    assert "500" in result["answer"]
    assert column(result, "bed_stages", "beds")[:3] == pytest.approx([220, 220, 500])
    assert "Beds, as planned" in str(fresh.page(f"beds?dataset={own}&r=1.4")[0])
    assert fresh.result(f"plan?dataset={own}")["parameters"]["beds"] == [
        "0:220",
        "2:500",
        "180:900",
    ]
    for other in ("beds=300", f"as_of={today - timedelta(3)}"):
        assert "bed_stages" not in fresh.result(f"beds?dataset={own}&{other}")["tables"]
