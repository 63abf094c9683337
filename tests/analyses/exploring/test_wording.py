import pytest

from mitooshi.locales import texts

from tests.analyses.exploring.starts import run

ASKED = {"pin1": "rel_brn:1.5", "solve_for": "rel_brn", "ranges": "rel_brn:1..2", "tornado": True}


@pytest.mark.parametrize("language", ["en", "ja"])
def test_no_finding_lets_a_multiple_of_delta_pass_for_the_number_itself(bare, language):
    _, result = run(bare, "omicron", **ASKED)
    assert len(result.findings) == 4
    for finding in result.findings.values():
        assert texts(language)["unit.times_delta"] in finding.text(language)
