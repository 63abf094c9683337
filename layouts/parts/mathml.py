"""Equations as MathML, from the plain text in which the locales write them.

Two spaces part a line's label, equations and remark. A slash between spaces is a built-up fraction
of the products on either side. Scripts are Unicode's own, or follow `_` and `^`.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any
from unicodedata import normalize

from mitooshi.layouts.parts.markup import element

_SUBSCRIPTS = "₀-₉ₐ-ₜᵢ-ᵥⱼ"
_OPERATORS = "=←~∝<>≤≥+−×·∗,、:"
_WORD = r"[A-Za-z][A-Za-z’]+(?:[-_][a-z]+)*"
_TOKENS = re.compile(
    "|".join(
        f"(?P<{kind}>{pattern})"
        for kind, pattern in {
            "over": " / ",
            "power": r" ?\^ ?",
            "space": r"\s+",
            "lowered": rf"[{_SUBSCRIPTS}]+(?:,[{_SUBSCRIPTS}]+)*|_[^\W_]+",
            "raised": "[²³ʸ°*′]",
            "open": r"[(\[（]",
            "close": r"[)\]）]",
            "operator": f"[{_OPERATORS}]",
            "number": r"[0-9]+(?:\.[0-9]+)?",
            "words": rf"{_WORD}(?: (?:a )?{_WORD})*|[ぁ-ヿ一-鿿々〜]+",
            "symbol": r".\N{COMBINING CIRCUMFLEX ACCENT}?",
        }.items()
    )
)
_RELATION = re.compile("[=←~∝]| / ")
_GAP = re.compile(r"\s{2,}(?![\s：])|^([^=←~∝]*?：)")


@dataclass
class _Term:
    kind: str
    base: Any
    inside: list[Any] | None = None
    """Of a pair of round brackets, which a fraction, root or power does without."""
    lowered: Any = None
    raised: Any = None

    def drawn(self) -> Any:
        if self.lowered and self.raised:
            return element("msubsup", [self.base, self.lowered, self.raised])
        if script := self.lowered or self.raised:
            return element("msub" if self.lowered else "msup", [self.base, script])
        return self.base


@cache
def equations(text: str) -> Any:
    lines = [
        element("div", [_cell(cell.strip()) for cell in _GAP.split(line) if cell and cell.strip()])
        for line in text.strip().splitlines()
    ]
    return element("div", lines, className="equations", tabIndex=0, translate="no")


def _cell(text: str) -> Any:
    if not _RELATION.search(text):
        return element("span", re.sub(r"\s*：", "：", text))
    terms, _ = _terms(_TOKENS.finditer(text))
    return element("math", _row(terms), displaystyle="true")


def _terms(tokens: Iterator[re.Match[str]]) -> tuple[list[_Term], str]:
    """Up to a closing bracket, which is given too."""
    terms: list[_Term] = []
    for token in tokens:
        kind, text = str(token.lastgroup), token[0]
        if kind == "close":
            return terms, text
        if kind == "lowered":
            terms[-1].lowered = _script(text.removeprefix("_"))
        elif kind == "raised":
            terms[-1].raised = _script(text)
        elif kind == "power":
            terms[-1].raised = _exponent(tokens)
        elif kind == "open" and terms and terms[-1].kind == "root":
            terms[-1] = _Term("group", element("msqrt", _row(_terms(tokens)[0])))
        elif kind == "open":
            terms.append(_group(text, tokens))
        else:
            is_first = not terms or _last(terms).kind == "operator"
            terms.append(_atom(kind, text, is_first=is_first))
    return terms, ""


def _last(terms: list[_Term]) -> _Term:
    return next((term for term in reversed(terms) if term.kind != "space"), terms[-1])


def _group(opening: str, tokens: Iterator[re.Match[str]]) -> _Term:
    terms, closing = _terms(tokens)
    inside = _row(terms)
    # Around one line of text, a bracket that may stretch is drawn too tall and too wide.
    is_tall = any(term.kind in ("over", "tall") for term in terms)
    stretchy = str(is_tall).lower()
    left, right = (
        element("mo", normalize("NFKC", it), stretchy=stretchy) for it in (opening, closing)
    )
    whole = element("mrow", [left, *inside, right])
    return _Term("tall" if is_tall else "group", whole, None if closing == "]" else inside)


def _exponent(tokens: Iterator[re.Match[str]]) -> Any:
    """A bracket, or a number with or without its sign."""
    first = next(tokens)
    if first.lastgroup == "open":
        return element("mrow", _row(_terms(tokens)[0]))
    return _script(first[0] + (next(tokens)[0] if first[0] == "−" else ""))


def _script(text: str) -> Any:
    letters = re.findall(r"[0-9.]+|.", normalize("NFKC", text))
    tags = ("mn" if it[0].isdigit() else "mi" if it.isalpha() else "mo" for it in letters)
    return element("mrow", list(map(element, tags, letters)))


def _atom(kind: str, text: str, *, is_first: bool) -> _Term:
    if kind == "operator":
        sign = {"form": "prefix"} if is_first else {}
        return _Term(kind, element("mo", text, **sign))
    if text == "Σ":
        return _Term("sum", element("mo", "∑"))
    if text == "/":
        return _Term(kind, element("mo", text, lspace="0", rspace="0"))
    if text == "Rt":
        return _Term("symbol", element("mi", "R"), lowered=_script("t"))
    if text.endswith("\N{COMBINING CIRCUMFLEX ACCENT}"):
        parts = [element("mi", text[0]), element("mo", "ˆ")]
        return _Term(kind, element("mover", parts, accent="true"))
    tag = {"number": "mn", "words": "mtext"}.get(kind, "mi")
    return _Term("root" if text == "√" else kind, element(tag, text))


def _row(terms: list[_Term]) -> list[Any]:
    drawn: list[Any] = []
    product: list[_Term] = []
    for term in terms:
        if term.kind == "operator":
            drawn += [*_product(product), term.drawn()]
            product = []
        else:
            product.append(term)
    return drawn + _product(product)


def _product(terms: list[_Term]) -> list[Any]:
    kinds = [term.kind for term in terms]
    if "over" in kinds:
        bar = kinds.index("over")
        return [element("mfrac", [_operand(terms[:bar]), _operand(terms[bar + 1 :])])]
    drawn = []
    for at, term in enumerate(terms):
        if term.kind != "space":
            drawn.append(term.drawn())
        elif 0 < at < len(terms) - 1 and "sum" not in (beside := (kinds[at - 1], kinds[at + 1])):
            drawn.append(element("mspace", width="0.3em" if "words" in beside else "0.14em"))
    return drawn


def _operand(terms: list[_Term]) -> Any:
    first, *others = (term for term in terms if term.kind != "space")
    is_bare = not (others or first.lowered or first.raised)
    return element("mrow", first.inside if is_bare and first.inside else _product(terms))
