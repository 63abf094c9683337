import gzip
import io
import json

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mitooshi.commands.serve import _listening_on
from mitooshi.settings import Settings

from tests.entry_points import EntryPoints, by_id, text_of
from tests.safety.calls import ROUTE, body, call
from tests.support import growing_cases

HERE, AFAR = "127.0.0.1", "192.0.2.7"
PUBLIC = {"MITOOSHI_PUBLIC_URL": "https://Health.example/tools/mitooshi"}
LISTED = {"MITOOSHI_HOSTS": "intranet, Health.example"}
HOME_PAGE = body("location", {"page": ""})


@pytest.fixture
def site(tmp_path):
    def start(variables, listening=None):
        settings = Settings.from_environment({"MITOOSHI_HOME": str(tmp_path), **variables})
        return EntryPoints(_listening_on(listening, settings) if listening else settings).http

    return start


@pytest.mark.parametrize(
    ("variables", "listening", "peer", "accepted", "refused"),
    [
        ({}, HERE, HERE, "localhost:1 127.0.0.1 [::1]:1", "a.example localhost.a.example a@b"),
        ({}, None, HERE, "LOCALHOST", "a.example 127.0.0.1.a.example 192.0.2.1"),
        ({}, None, "::ffff:127.0.0.1", "localhost", "a.example"),
        ({}, None, AFAR, "a.example", ""),
        ({}, "0.0.0.0", HERE, "a.example", ""),
        (LISTED, "0.0.0.0", AFAR, "intranet:1 health.example 192.0.2.1", "a.health.example"),
        (PUBLIC, HERE, HERE, "health.example localhost", "a.example"),
        ({"MITOOSHI_HOSTS": "*"}, HERE, HERE, "a.example", ""),
    ],
)
def test_the_server_answers_only_to_its_names(site, variables, listening, peer, accepted, refused):
    http = site(variables, listening)

    def ask(path, host, **headers):
        return http.get(path, headers={"Host": host, **headers}, environ_base={"REMOTE_ADDR": peer})

    for path in ("/", "/healthz", "/assets/site.css", "/_dash-layout"):
        assert {ask(path, host).status_code for host in accepted.split()} == {200}
        for host in refused.split():
            response = ask(path, host, **{"X-Forwarded-Host": "localhost", "Accept": "text/html"})
            assert (response.status_code, response.mimetype) == (403, "text/plain")
            assert "MITOOSHI_HOSTS" in response.text
            assert host not in response.text


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Origin": "http://localhost"}, 200),
        ({"Sec-Fetch-Site": "same-origin"}, 200),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://localhost:81"}, 403),
        ({"Origin": "http://localhost.a.example"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
        ({"Sec-Fetch-Site": "cross-site", "Origin": "http://localhost"}, 403),
    ],
)
def test_another_origin_can_neither_call_nor_delete(bare, headers, status):
    assert bare.http.post(ROUTE, json=HOME_PAGE, headers=headers).status_code == status
    deleting = bare.http.delete("/api/v1/datasets/none", headers=headers)
    assert deleting.status_code == {200: 404}.get(status, status)


def test_the_public_address_is_our_origin_whatever_host_the_proxy_sends(site):
    http = site(PUBLIC)
    for origin, status in [("https://health.example", 200), ("https://health.ex", 403)]:
        assert http.post(ROUTE, json=HOME_PAGE, headers={"Origin": origin}).status_code == status


@pytest.mark.parametrize("passed_on", ["/tools/mitooshi", ""])
def test_the_prefix_is_the_settings_whether_or_not_the_proxy_passes_it_on(site, passed_on):
    http = site(PUBLIC)
    page = http.get(f"{passed_on}/omicron?mode=embed", headers={"X-Forwarded-Prefix": "/other"})
    assert (page.status_code, page.headers.get("X-Frame-Options")) == (200, None)
    assert 'src="/tools/mitooshi/assets/' in page.text
    assert "/other" not in page.text
    assert http.get(f"{passed_on}/api/v1/omicron.json").json["analysis"] == "omicron"


@pytest.mark.parametrize(
    ("variables", "host", "start"),
    [
        (PUBLIC, "localhost", "https://Health.example/tools/mitooshi/"),
        (LISTED, "intranet:8050", "http://intranet:8050/"),
        ({"MITOOSHI_HOSTS": "*"}, "a.example", "/"),
    ],
)
def test_a_workbook_never_links_to_a_name_that_only_the_request_gave(site, variables, host, start):
    headers = {"Host": host, "X-Forwarded-Host": "b.example", "X-Forwarded-Prefix": "/b"}
    book = site(variables).get("/api/v1/omicron.xlsx", headers=headers).data
    about = dict(openpyxl.load_workbook(io.BytesIO(book))["about"].values)
    assert about["link"] == f"{start}omicron?lang=en"


def test_a_proxy_that_adds_no_header_does_not_make_visitors_the_operator(site):
    assert site(PUBLIC, HERE).post("/api/v1/downloads").status_code == 403


@pytest.mark.parametrize(
    "path",
    [
        "/assets/../settings.py",
        "/assets/..%2Fsettings.py",
        "/assets//etc/passwd",
        "/assets/%00",
        "/assets/" + "a" * 300,
        "/_dash-component-suites/dash/dash.py",
        "/_dash-component-suites/os/../settings.py",
        "/api/v1/templates/..%2F..%2Fsettings.csv",
        "/api/v1/datasets/..%2Fupload-rate",
        "/api/v1/datasets/%00",
        "/api/v1/datasets/" + "a" * 300,
        "/api//v1/analyses",
        "/rt//omicron",
    ],
    ids=lambda path: path[:45],
)
def test_an_address_reaches_no_other_file_and_is_never_redirected(bare, path):
    assert bare.http.get(path).status_code == 404


def test_a_data_set_is_never_a_path(fresh, tmp_path):
    stored = fresh.runner.library.store.path(fresh.upload(growing_cases()).json["id"])
    (tmp_path / "cases.csv").write_bytes(growing_cases())
    for name in (f"../uploads/{stored.name[:32]}", stored, tmp_path / "cases.csv", tmp_path):
        assert fresh.refusal(f"rt?dataset={name}")["parameter"] == "dataset"


def test_only_an_upload_may_be_large(bare):
    large = body("location", {"page": "", "search": "x" * 300_000})
    assert bare.http.post(ROUTE, json=large).status_code == 413
    assert bare.http.delete("/api/v1/datasets/none", json=large).status_code == 413
    packed = gzip.compress(json.dumps(large).encode())
    headers = {"Content-Encoding": "gzip", "Content-Type": "application/json"}
    assert bare.http.post(ROUTE, data=packed, headers=headers).status_code == 400


def test_a_page_reads_no_more_values_than_a_link_can_need(bare):
    page, _ = bare.page("variant-sir?" + "&".join(f"x{number}=1" for number in range(1000)))
    notices = text_of(by_id(page, "notices"))
    assert "more than 200 values" in notices
    assert notices.count("There is no parameter") == 200


@pytest.mark.parametrize("name", ["region", "dataset"])
def test_a_refusal_quotes_no_control_character(bare, name):
    done = bare.command("run", "rt", f"{name}=a\x1b[2J\nb")
    assert done.exit_code == 2
    assert "a?[2J?b" in done.stderr


@pytest.mark.parametrize("store", ["location", "update", "job"])
@pytest.mark.parametrize("value", [None, 1, "text", []])
def test_a_call_without_an_object_is_refused(bare, store, value):
    assert call(bare.http, store, value).status_code == 400


@pytest.mark.parametrize(
    "text",
    ["", "null", "[]", "{", "[" * 5000, json.dumps(body("location", {"page": "\ud800"}))],
    ids=lambda text: text[:5],
)
def test_a_body_that_is_no_call_is_refused(bare, text):
    assert bare.http.post(ROUTE, data=text, content_type="application/json").status_code == 400


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=4,
)
PARTS = "output outputs inputs state changedPropIds streamDownlink streamCancel streamConnection"
FIELDS = "page search languages touch serial blocks link language ticket left framed site untouched"
FIELDS += " inView held"


@given(st.dictionaries(st.sampled_from(PARTS.split()), JSON, min_size=1, max_size=2))
def test_no_damaged_call_is_a_fault(bare, damage):
    assert bare.http.post(ROUTE, json=HOME_PAGE | damage).status_code in (200, 400)


@given(
    st.sampled_from(["location", "update", "job"]),
    st.dictionaries(st.sampled_from(FIELDS.split()), JSON, max_size=4),
)
def test_no_value_in_a_call_is_a_fault(bare, store, fields):
    response = call(bare.http, store, {"page": "variant-sir"} | fields)
    assert response.status_code in (200, 400)
