import ast
import re
from datetime import date
from string import Formatter

import pytest

from mitooshi.locales import message, texts, translate
from mitooshi.locales.numbers import count, percent

from tests.support import ROOT

SOURCE = [
    path
    for path in ROOT.rglob("*.py")
    if path.relative_to(ROOT).parts[0]
    not in (".venv", "build", "node_modules", "tests", "benchmarks")
]


def test_both_languages_have_every_key():
    assert set(texts("en")) == set(texts("ja"))


def test_both_languages_fill_in_the_same_values():
    def fields(text):
        return {name for _, name, _, _ in Formatter().parse(text) if name}

    for key, english in texts("en").items():
        assert fields(english) == fields(texts("ja")[key]), key


def test_no_sentence_is_left_untranslated():
    for key, japanese in texts("ja").items():
        words = re.sub(r"\{[^}]*\}", "", japanese)
        if not key.startswith("source.") and re.search(r"[a-z]{3,} [a-z]{3,} [a-z]{3,}", words):
            assert re.search("[ぁ-んァ-ン一-龠]", words), key


def test_every_key_that_the_source_spells_out_exists():
    keys = set()
    for path in SOURCE:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and node.args and isinstance(node.args[0], ast.Constant):
                name = getattr(node.func, "id", getattr(node.func, "attr", ""))
                if name in ("message", "t", "translator"):
                    keys.add(node.args[0].value)
    assert len(keys) > 100
    assert keys - set(texts("en")) == set()


def test_dates_lists_and_nested_messages_follow_the_language():
    dated = message("origin.dated", origin=message("origin.public"), day=date(2021, 6, 1))
    assert dated.text("en") == "Public files to 1 June 2021"
    assert dated.text("ja") == "公開データ（2021年6月1日まで）"
    assert translate("ja", "expected.choice", choices=["a", "b"]) == "a、b のいずれか"


def test_braces_in_a_users_text_stay_text():
    assert "{name.__class__}" in translate("en", "error.repeated", name="{name.__class__}")


@pytest.mark.parametrize(
    ("share", "text"),
    [(0.551, "55.1%"), (0.00158, "0.158%"), (1e-9, "<0.0001%"), (0.99999, ">99.9%"), (1, "100%")],
)
def test_a_share_is_never_rounded_to_none_or_all(share, text):
    assert percent(share) == text


def test_counts():
    assert [count(value) for value in (4846.5001, 2.064, 3, None)] == ["4,847", "2.1", "3", "–"]
