"""What a non-modeller needs comes first: folded settings, and typeset equations."""

import re
from collections import Counter
from unicodedata import normalize

import pytest

from mitooshi.layouts.parts.mathml import equations
from mitooshi.locales import LANGUAGES, texts

from tests.entry_points import components, text_of
from tests.support import growing_cases


def folded(page):
    folds = [at for at in components(page) if at["props"].get("className") == "advanced"]
    closed = [at for at in folds if not at["props"]["open"]]
    return {at["props"].get("data-control") for at in components(closed)}


def test_presets_and_smoothing_fold_away_on_other_data_and_only_there(fresh):
    upload, specialist = fresh.upload(growing_cases()).json["id"], {"preset", "method", "smoothing"}
    assert not specialist & folded(fresh.page("rt")[0])
    assert specialist <= folded(fresh.page(f"rt?dataset={upload}")[0])
    assert specialist <= folded(fresh.page("rt?series=sample-influenza")[0])
    # A setting that the link changed is never hidden.
    assert not specialist & folded(fresh.page(f"rt?dataset={upload}&smoothing=4")[0])


def spelt(node):
    """Back to text, with the structure written out."""
    if not isinstance(node, dict):
        return "".join(map(spelt, node)) if isinstance(node, list) else node or ""
    inside = node["props"]["children"]
    if node["type"] in ("mfrac", "msub", "msup", "msubsup"):
        return f"{node['type'][1:]}<{'|'.join(map(spelt, inside))}>"
    return f"sqrt<{spelt(inside)}>" if node["type"] == "msqrt" else spelt(inside)


@pytest.mark.parametrize(
    ("text", "structure"),
    [
        ("s = 1 − I_a / Q_a", "s=1−frac<sub<I|a>|sub<Q|a>>"),
        ("E = exp(r t) × a(t) / b(t)", "E=exp(rt)×frac<a(t)|b(t)>"),
        ("c = (μ − λ)² / (2μc)", "c=frac<sup<(μ−λ)|2>|2μc>"),
        ("N = min(β S / P, S)", "N=min(frac<βS|P>,S)"),
        ("R = 1 / Σ g(τ) exp(−r τ)", "R=frac<1|∑g(τ)exp(−rτ)>"),
        ("w ∝ (its error)^−8", "w∝sup<(its error)|−8>"),
        ("R = (a / b) ^ (s / 7)", "R=sup<(frac<a|b>)|frac<s|7>>"),
        ("x = σ √(1 + k/Y) · T₄", "x=σsqrt<1+k/Y>·sub<T|4>"),
        ("y = s°ᵢ βₕ,ⱼ", "y=subsup<s|i|°>sub<β|h,j>"),
        ("割合 = 報告数 / 定点数", "割合=frac<報告数|定点数>"),
    ],
)
def test_an_equation_keeps_its_meaning(text, structure):
    assert spelt(equations(text)) == structure


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_equation_is_typeset_and_loses_no_symbol(language):
    def symbols(text):
        return Counter(re.findall(r"[^\W_ˆ]|[=←+−×<>]", normalize("NFKC", text).replace("∑", "Σ")))

    written = {key: text for key, text in texts(language).items() if key.endswith(".equations")}
    assert len(written) > 20
    for key, text in written.items():
        drawn = equations(text)
        assert any(at["type"] == "math" for at in components(drawn)), key
        assert symbols(text_of(drawn)) == symbols(text), key
