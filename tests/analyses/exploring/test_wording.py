import pytest

from mitooshi.analyses.exploring.declaration import Metric
from mitooshi.analyses.exploring.wording import difference_text
from mitooshi.locales import texts

from tests.analyses.exploring.starts import run

ASKED = {"pin1": "rel_brn:1.5", "solve_for": "rel_brn", "ranges": "rel_brn:1..2", "tornado": True}


@pytest.mark.parametrize("language", ["en", "ja"])
def test_no_finding_lets_a_multiple_of_delta_pass_for_the_number_itself(bare, language):
    _, result = run(bare, "omicron", **ASKED)
    assert len(result.findings) == 4
    for finding in result.findings.values():
        assert texts(language)["unit.times_delta"] in finding.text(language)


def test_a_fall_to_almost_nothing_puts_no_sign_before_a_bound():
    assert difference_text(Metric("deaths"), -99_990, 0.0001).text("en") == "−99,990"
    assert difference_text(Metric("deaths"), -500, 0.5).text("en") == "−500, −50%"
