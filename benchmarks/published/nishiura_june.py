"""Nishiura's report of June 2021: Rt, variants, beds and herd immunity."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from benchmarks.published.checks import as_printed, claim, day_text, near, not_computed
from benchmarks.published.document import Document, Note, Row
from benchmarks.published.markdown import table
from benchmarks.published.product import Product, comparisons
from mitooshi.analyses.core import exports, known
from mitooshi.analyses.rt.published import PRESETS
from mitooshi.locales.numbers import count, fixed

DOCUMENT = Document(__file__)

_RT, _BEDS = "rt?preset=june", "beds?preset=june"
_DAY = f"as_of={PRESETS['june']['as_of']}"
_DELTA = "variants?region=Tokyo&as_of=2021-06-20"
_PANELS, _CONCLUSIONS = (
    "Rt by prefecture (実効再生産数の推定)",
    "Beds (結果要点まとめ)",
)
_HERD = "Herd immunity (集団免疫)"
_VARIANT_R = {
    "Alpha": ("1.23 (1.21–1.23)", "1.22 (1.22–1.22)", "1.48 (1.47–1.49)"),
    "Delta": ("1.10 (1.09–1.11)", "1.31 (1.29–1.33)", "0.96 (0.93–0.98)"),
}


def rows(product: Product) -> list[Row]:
    return [row for part in (_rt, _variants, _beds, _herd) for row in part(product)]


def _rt(product: Product) -> Iterator[Row]:
    printed = product.rows(_RT, "published")
    tokyo, *panels = (dict(zip(printed, row, strict=True)) for row in exports.rows(printed))
    note = _panels_note(product)
    for row in panels:
        address = f"rt?region={row['region']}&{_DAY}"
        ours = product.result(address).summary
        checks = [
            near(fixed(row["published"]), ours["week_mean"]),
            near(fixed(row["last_day_rt"]), ours["rt"]).beside(
                (row["lower"], row["upper"]), (ours["lower"], ours["upper"])
            ),
        ]
        what = f"{row['region']}: mean of 8–14 June; 14 June"
        yield Row(_PANELS, what, address, checks, note)
    revised = DOCUMENT.note("revised")
    check = near(fixed(tokyo["published"]), tokyo["ours"])
    yield Row("Tokyo's Rt (東京 Rt)", "By infectiousness, 10–16 June", _RT, [check], revised)


def _panels_note(product: Product) -> Note:
    smooth, rough = (product.rows(_RT + more, "published") for more in ("", "&smoothing=2"))
    columns = (smooth["published"], smooth["ours"], rough["ours"])
    means = [
        (region, *(fixed(known(mean)) for mean in row))
        for region, *row in zip(smooth["region"], *columns, strict=True)
    ]
    aomori = product.figure(f"rt?region=Aomori&{_DAY}", "cases_last_week")
    header = ("Mean of 8–14 June", "Published", "Ours", "At `smoothing=2`")
    return DOCUMENT.note("panels", means=table(header, means[1:]), aomori=aomori)


def variant_r(variant: str, printed: tuple[str, ...], note: Note) -> Row:
    what = f"{variant}'s R: Japan; Kanto; Kansai"
    return Row("Variant α, δ", what, None, list(map(not_computed, printed)), note)


def _variants(product: Product) -> Iterator[Row]:
    for variant, printed in _VARIANT_R.items():
        yield variant_r(variant, printed, DOCUMENT.note("regional"))
    ours, share = product.result(_DELTA).summary, product.rows(_DELTA, "share")
    positives = share["positive"]
    note = DOCUMENT.note("interval", positives=positives.sum(), last=positives[-1], **ours)
    low, high = 1.26, 1.33
    where, what = "Delta in Tokyo (Delta株の感染者推定)", "R from its growth, 3 May to 20 June"
    check = near("1.31", ours["r"]).beside((low, high), (ours["r_lower"], ours["r_upper"]))
    yield Row(where, what, _DELTA, [check], note)
    width = near(fixed(high - low), ours["r_upper"] - ours["r_lower"])
    yield Row(where, "The width of its 95% interval", _DELTA, [width], note)


def _beds(product: Product) -> Iterator[Row]:
    ours = product.result(_BEDS).summary
    last = np.datetime64(ours["end"])
    cases = product.rows(_BEDS, "scenarios", date=last)["cases"]
    ends = f"{', '.join(map(count, cases))} a day on {day_text(ours['end'])}"
    check = claim("Faster", ends, holds=bool((np.diff(cases) > 0).all()), test="At each higher R")
    yield Row(_CONCLUSIONS, "Growth with more contact, at its three values of R", _BEDS, [check])
    by_age = product.rows(_BEDS, "by_age", date=last)
    young = by_age["cases"][:2].sum() / by_age["cases"].sum()
    yield Row(_CONCLUSIONS, "The share of cases aged 0–39", _BEDS, [as_printed("> 50%", young)])
    for ward in "hospitalised", "severe":
        [shown], most = comparisons("beds", ward), str(by_age["age"][by_age[ward].argmax()])
        check = claim(shown.published, most, holds=most == shown.published, test="On the last day")
        yield Row(_CONCLUSIONS, shown.label.text("en"), _BEDS, [check])
    yield _strain(ours["beds_half_full"], ours["beds_full"], ours["severe_beds_half_full"])


def _strain(half: date, full: date, severe_half: date | None) -> Row:
    [shown] = comparisons("beds", "strain")
    latest = date.fromisoformat(shown.published.split()[-1])
    note = DOCUMENT.note("strain", full=day_text(full))
    severe = f"Severe beds {day_text(severe_half) if severe_half else 'not within 60 days'}"
    first = half < (severe_half or date.max)
    checks = [
        claim("By late July", day_text(half), holds=half <= latest, test=f"By {day_text(latest)}"),
        claim("Before the severe beds", severe, holds=first, test="Earlier"),
    ]
    return Row(_CONCLUSIONS, shown.label.text("en"), _BEDS, checks, note)


def _herd(product: Product) -> Iterator[Row]:
    address, [shown] = "immunity?r0=3", comparisons("immunity", "threshold")
    herd = product.rows(address, "herd")
    ours = np.interp(np.arange(4) / 3, herd["immune"], herd["r_even"])
    checks = [as_printed(theirs, r) for theirs, r in zip("3210", ours, strict=True)]
    yield Row(_HERD, "R at R₀ = 3 with none, a third, two thirds and all immune", address, checks)
    check = as_printed(shown.published, product.figure(address, "herd_threshold"))
    yield Row(_HERD, shown.label.text("en"), address, [check])
    check = as_printed("> 1.0", product.figure(address, "r_if_only_old_immune"))
    yield Row(_HERD, "R if only the old are immune; ours at R₀ = 3", address, [check])
