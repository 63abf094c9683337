import io

import openpyxl
import pytest

from mitooshi.analyses.registry import ANALYSES
from mitooshi.settings import VERSION


def test_the_result_has_the_promised_shape(bare):
    result = bare.result("omicron?rel_brn=1&rel_severity=1")
    assert (result["analysis"], result["version"]) == ("omicron", VERSION)
    assert (result["kind"], result["data"]["origin"]) == ("projection", "published")
    assert result["parameters"]["rel_ve"] == 0.6
    assert result["tables"]["weekly"][0]["date"] == "2021-12-23"
    assert all(isinstance(warning, str) for warning in result["warnings"])


def test_what_is_unknown_is_null(bare):
    response = bare.get("variant-sir?i1=0&i2=0")
    assert response.json["tables"]["trajectory"][0]["share_2"] is None
    assert "NaN" not in response.text


@pytest.mark.parametrize(
    ("query", "parameter", "cause"),
    [
        ("rel_brn=9", "rel_brn", "from 0.5 to 3"),
        ("rel_brm=1", "rel_brm", "Did you mean rel_brn?"),
        ("weeks=2.5", "weeks", "whole number"),
        ("emergency=0", "emergency", "true, false"),
        ("rel_ve=0.2&rel_ve=0.3", "rel_ve", "more than once"),
        ("lang=fr", "lang", "en, ja"),
        ("table=daily", "table", "weekly"),
        ("emergency_end=200", "emergency_end", "above the 173"),
        ("emergency_start=50", "emergency_start", "above the 50"),
        ("rel_brn=9&lang=ja", "rel_brn", "0.5 以上 3 以下"),
        ("rel_brn=%FF%00", "rel_brn", "must be a number"),
    ],
)
def test_a_bad_request_names_its_cause(bare, query, parameter, cause):
    refusal = bare.refusal(f"omicron?{query}")
    assert refusal["parameter"] == parameter
    assert cause in refusal["error"]


@pytest.mark.parametrize(
    "query",
    ["utm_source=mail&fbclid=x&rel_brn=1.5", "rel_brn=１．５", "rel_brn=1.50&emergency=True"],
)
def test_other_spellings_of_a_link_give_the_same_result(bare, query):
    assert bare.result(f"omicron?{query}") == bare.result("omicron?rel_brn=1.5")


@pytest.mark.parametrize("path", ["nothing.json", "omicron.pdf", "omicron"])
def test_an_unknown_address_is_a_json_404(bare, path):
    response = bare.http.get(f"/api/v1/{path}")
    assert response.status_code == 404
    assert response.json["error"]


def test_csv_has_one_header_and_a_bom_only_on_request(bare):
    plain, for_excel = (bare.get(f"omicron?weeks=2{more}", "csv") for more in ("", "&bom=true"))
    assert plain.text.startswith("week,date,cases_per_day,severe,")
    assert len(plain.text.splitlines()) == 3
    assert for_excel.data == b"\xef\xbb\xbf" + plain.data


def test_the_workbook_links_to_its_own_result(bare):
    book = openpyxl.load_workbook(io.BytesIO(bare.get("omicron?rel_brn=1.4", "xlsx").data))
    assert dict(book["about"].values)["link"] == "http://localhost/omicron?rel_brn=1.4&lang=en"
    assert dict(book["parameters"].values)["rel_ve"] == 0.6
    assert "Beppu" in book["sources"]["A2"].value


@pytest.mark.parametrize("language", ["en", "ja"])
def test_the_list_of_analyses_describes_each_parameter(bare, language):
    listed = {item["id"]: item for item in bare.http.get(f"/api/v1/analyses?lang={language}").json}
    assert set(listed) == set(ANALYSES)
    by_name = {parameter["name"]: parameter for parameter in listed["omicron"]["parameters"]}
    wanted = {"type": "number", "default": 0.6, "minimum": 0, "maximum": 1}
    assert wanted.items() <= by_name["rel_ve"].items()
    assert "worst" in by_name["preset"]["choices"]


def test_openapi_gives_the_ranges_that_are_enforced(bare):
    paths = bare.http.get("/api/v1/openapi.json").json["paths"]
    schemas = {p["name"]: p["schema"] for p in paths["/api/v1/omicron.csv"]["get"]["parameters"]}
    assert schemas["weeks"] == {"type": "integer", "minimum": 1, "maximum": 52, "default": 15}
    assert all(f"/api/v1/{name}.xlsx" in paths for name in ANALYSES)


def test_health(bare):
    assert bare.http.get("/healthz").json["status"] == "ok"


@pytest.mark.parametrize(
    ("address", "browser", "status", "language"),
    [
        ("/", "ja-JP,en;q=0.5", 200, "ja"),
        ("/omicron", "de,en;q=0.8,ja;q=0.5", 200, "en"),
        ("/omicron?lang=ja", "en", 200, "ja"),
        ("/nowhere", "", 404, "en"),
    ],
)
def test_the_index_has_the_right_status_and_language(bare, address, browser, status, language):
    response = bare.http.get(address, headers={"Accept-Language": browser})
    assert response.status_code == status
    assert f'<html lang="{language}">' in response.text
