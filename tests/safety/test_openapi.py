"""schemathesis, on the description that the server gives of itself."""

import random

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from mitooshi.analyses.registry import ANALYSES
from mitooshi.server.openapi import openapi_document
from mitooshi.settings import Settings

from tests.entry_points import EntryPoints
from tests.safety.sound import IN_FULL, ROUNDS, flaws

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
CALL = {"checks": CHECKS, "headers": {"Accept-Encoding": "identity"}}  # In process, none unpacks.


def operations():
    """By default, one format of each quick analysis, and all the other routes."""
    left_out, chance = set(), random.Random(0)
    for analysis in () if IN_FULL else ANALYSES.values():
        kept = None if analysis.background else chance.choice(["json", "json", "csv", "xlsx"])
        left_out |= {f"/api/v1/{analysis.id}.{it}" for it in ("json", "csv", "xlsx") if it != kept}
    paths = openapi_document(ANALYSES.values())["paths"]
    for path in (path for path in paths if path not in left_out):
        for method, operation in paths[path].items():
            modes = GenerationMode if operation["parameters"] else [GenerationMode.POSITIVE]
            yield from ((path, method, mode.value) for mode in modes)


@pytest.fixture(scope="module")
def schema(tmp_path_factory):
    server = EntryPoints(Settings(home=tmp_path_factory.mktemp("openapi"))).http.application
    loaded = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", server)
    loaded.validate()
    return loaded


@pytest.mark.parametrize(("path", "method", "mode"), list(operations()))
def test_replies_match_the_description(schema, path, method, mode):
    @settings(max_examples=ROUNDS, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
    @given(schema[path][method].as_strategy(generation_mode=GenerationMode(mode)))
    def ask(case):
        # Random text names no region or data set, so leave out what is refused and ask again.
        while (response := case.call_and_validate(**CALL)).status_code == 400:
            if not isinstance(case.query, dict) or response.json()["parameter"] not in case.query:
                return
            del case.query[response.json()["parameter"]]
        if response.status_code == 200 and path.endswith(".json"):
            assert list(flaws(response.json())) == []

    ask()
