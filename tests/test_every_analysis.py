"""What must hold of any analysis. A new one is covered as soon as it is registered."""

import csv
import io
import json
import re

import openpyxl
import plotly.graph_objects as go
import pytest

from mitooshi.analyses.core import Choice, Number, Switch
from mitooshi.analyses.core.links import link
from mitooshi.analyses.registry import ANALYSES
from mitooshi.layouts.site import PAGE_OF, VIEWS
from mitooshi.locales import LANGUAGES, texts

from tests.entry_points import by_id, components, text_of

every = pytest.mark.parametrize("analysis", ANALYSES.values(), ids=list(ANALYSES))
QUICK = [analysis for analysis in ANALYSES.values() if not analysis.background]
every_quick = pytest.mark.parametrize("analysis", QUICK, ids=lambda analysis: analysis.id)


def test_every_analysis_has_a_page():
    assert set(PAGE_OF) == set(ANALYSES)


@every
def test_declared_defaults_pass_their_own_checks(analysis):
    defaults = analysis.parameters.defaults()
    given = {name: value for name, value in defaults.items() if value is not None}
    assert dict(analysis.parameters.model_validate(given)) == defaults


@every
def test_every_column_has_a_label(analysis, bare):
    for rows in bare.result(analysis.id)["tables"].values():
        for name in rows[0] if rows else ():
            assert analysis.text_key(f"column.{name}") in texts("en")


@every
def test_the_three_entry_points_agree(analysis, bare):
    result = bare.result(analysis.id)
    assert json.loads(bare.command("run", analysis.id, "--format", "json").stdout) == result
    page, _ = bare.page(analysis.id)
    assert text_of(by_id(page, "answer")) == result["answer"]


@every
def test_the_reported_parameters_give_the_same_result_again(analysis, bare):
    result = bare.result(analysis.id)
    values = {k: tuple(v) if isinstance(v, list) else v for k, v in result["parameters"].items()}
    assert bare.result(link(analysis.id, **values)) == result


@every
def test_csv_and_workbook_hold_the_numbers_of_the_json(analysis, bare):
    tables = bare.result(analysis.id)["tables"]
    book = openpyxl.load_workbook(io.BytesIO(bare.get(analysis.id, "xlsx").data), read_only=True)
    assert {*tables, "parameters", "sources", "about"} <= set(book.sheetnames)
    for name, rows in tables.items():
        lines = list(
            csv.DictReader(io.StringIO(bare.get(f"{analysis.id}?table={name}", "csv").text))
        )
        assert len(lines) == len(rows)
        header, *cells = book[name].iter_rows(max_row=200, values_only=True)
        for row, line, sheet_row in zip(rows, lines, cells, strict=False):
            assert list(line) == list(header) == list(row)
            for (key, value), cell in zip(row.items(), sheet_row, strict=True):
                if value is None:
                    assert (line[key], cell) == ("", None)
                elif isinstance(value, float):
                    assert float(line[key]) == value
                    assert cell == pytest.approx(value, rel=1e-14)


# Parameters that are rightly refused at some value while the others are at their defaults.
_FORM = "cases_this_week cases_last_week hospitalised severe"
REFUSED_ALONE = {
    "bed-forecast": f"{_FORM} hospitalised_last_week severe_last_week",
    "beds": f"{_FORM} home matrix",
    "immunity": "doses_from late_entry population",
    "omicron": f"{_FORM} immune_share beds severe_beds population match_growth contact_level "
    "emergency_contact_level emergency_start emergency_end emergency_start_share "
    "emergency_end_share",
    "severity": "severe_definition",
    "vaccine-effectiveness": "one_dose_coverage two_dose_coverage",
    "vaccine-pass": "population",
}


def variations(analysis):
    """Each parameter at each of its ends or choices, with the others at their defaults."""
    for name, kind in analysis.parameters.specs().items():
        if kind.place == "explore":  # These do nothing alone; tests/analyses/exploring has them.
            continue
        if isinstance(kind, Choice | Switch):
            yield from ({name: value} for value in kind.limits()["choices"])
        elif isinstance(kind, Number):
            yield from ({name: value} for value in (kind.minimum, kind.maximum))


@every_quick
def test_any_setting_gives_a_result_unless_it_needs_another(analysis, bare):
    refused = set()
    for number, values in enumerate(variations(analysis)):
        address = link(analysis.id, **values)
        page, facts = bare.page(address, LANGUAGES[number % 2])
        json.dumps([page, facts])
        # A page drops a value that it refuses and answers without it, so its answer proves nothing.
        if any(part["props"].get("className") == "notice" for part in components(page)):
            assert bare.refusal(address)["error"]
            refused |= set(values)
        else:
            assert text_of(by_id(page, "answer")), values
        shown = text_of([by_id(page, name) for name in ("answer", "key-figures", "warnings")])
        assert not re.search(r"\b(nan|inf)\b|None[^ ]|[{}]", shown), (values, shown)
    assert refused == set(REFUSED_ALONE.get(analysis.id, "").split())


@every
@pytest.mark.parametrize("language", LANGUAGES)
def test_figures_are_valid_plotly(analysis, language, bare):
    bare.result(analysis.id)
    page, _ = bare.page(analysis.id, language)
    graphs = [part for part in components(page) if part["type"] == "Graph"]
    assert text_of(by_id(page, "blocks"))
    for graph in graphs:
        assert go.Figure(graph["props"]["figure"]).data


@every
def test_out_of_range_and_unknown_values_are_refused_by_name(analysis, bare):
    assert bare.refusal(f"{analysis.id}?no_such=1")["parameter"] == "no_such"
    for name, kind in analysis.parameters.specs().items():
        bad = [""]
        if isinstance(kind, Number):
            bad += [kind.maximum + 1, kind.minimum - 1, "nan", "inf", "many"]
        elif kind.type in ("boolean", "choice", "date"):
            bad += ["maybe", "1000"]
        for value in bad:
            refusal = bare.refusal(f"{analysis.id}?{name}={value}")
            assert refusal["parameter"] == name
            assert name in refusal["error"]


@every
def test_the_home_pages_links_give_a_result_with_no_data(analysis, bare):
    for values in ({}, *VIEWS[analysis.id].examples.values()):
        assert bare.result(link(analysis.id, **values))["answer"]


@every
@pytest.mark.parametrize("data", ["bare", "official"])
def test_a_page_opened_with_no_settings_has_none_to_put_in_its_address(analysis, data, request):
    _, facts = request.getfixturevalue(data).page(analysis.id)
    assert [name for name, at in facts["parameters"].items() if at["value"] != at["default"]] == []
