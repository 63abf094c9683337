import pytest

from mitooshi.errors import InputError
from mitooshi.locales import message


def policy(response):
    directives = (part.split() for part in response.headers["Content-Security-Policy"].split(";"))
    return {name: sources for name, *sources in directives}


@pytest.mark.parametrize(
    "address", ["/", "/omicron?mode=embed", "/nowhere", "/api/v1/omicron.csv", "/assets/icon.svg"]
)
def test_every_reply_allows_only_our_own_scripts(bare, address):
    response = bare.http.get(address)
    own, *inline = policy(response)["script-src"]
    assert [own, *policy(response)["default-src"]] == ["'self'", "'self'"]
    assert [source[:8] for source in inline] == ["'sha256-"]
    assert response.headers["X-Content-Type-Options"] == "nosniff"


@pytest.mark.parametrize(
    ("address", "framed"),
    [
        ("/omicron?mode=embed", True),
        ("/omicron/?lang=ja&mode=%65mbed&chart=severe", True),
        ("/omicron", False),
        ("/omicron?mode=present", False),
        ("/omicron?mode=embed&mode=brief", False),
        ("/omicron?mode=brief&mode=embed", False),
        ("/omicron?mode=embed&mode=", False),
        ("/omicron??mode=embed", False),
        ("/omicron?x=1;mode=embed", False),
        ("/omicron?x=%26mode=embed", False),
        ("/data?mode=embed", False),
        ("/omicron/../data?mode=embed", False),
        ("/?mode=embed", False),
        ("/nowhere?mode=embed", False),
        ("/api/v1/omicron.json?mode=embed", False),
    ],
)
def test_only_an_analysis_in_the_embedded_view_may_be_framed(bare, address, framed):
    response = bare.http.get(address)
    refusals = policy(response).get("frame-ancestors"), response.headers.get("X-Frame-Options")
    assert refusals == ((None, None) if framed else (["'none'"], "DENY"))


def test_an_error_names_its_own_status_and_when_to_try_again(bare, monkeypatch):
    class BusyError(InputError):
        status, retry_after = 503, 7

    def refuse(*_):
        raise BusyError(message("error.route"))

    assert "Retry-After" not in bare.get("omicron?weeks=0").headers
    monkeypatch.setattr("mitooshi.runtime.runner.Runner.prepare", refuse)
    response = bare.get("omicron")
    assert (response.status_code, response.headers["Retry-After"]) == (503, "7")
