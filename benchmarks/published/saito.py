"""Saito's SIR model with two variants."""

from collections.abc import Iterator

from benchmarks.published.checks import NEAR, as_printed, claim
from benchmarks.published.document import Document, Row
from benchmarks.published.product import Product, comparisons
from mitooshi.analyses.core.links import link
from mitooshi.analyses.variant_sir.parameters import FASTEST_PACE
from mitooshi.locales.numbers import percent

DOCUMENT = Document(__file__)

_A, _B = "variant-sir?preset=A", "variant-sir?preset=B"
_ALONE_1, _ALONE_2 = "variant-sir?i2=0", "variant-sir?i1=0"
_JAPAN, _FAST, _LEAKY = (f"variant-sir?preset=fig{number}" for number in (9, 11, 13))
_CRITICAL = "variant-sir?a_v=0.012"
_COUNTS = "vaccine-effectiveness?series=calculator"

# For each of the page's own comparisons: where it is printed, the link, and the summary's key.
_COMPARED = {
    "peak_i1_day": ("§3, fig. 1", _A, "peak_i1_day"),
    "peak_i1": ("§3, fig. 1", _A, "peak_i1"),
    "peak_i2_day": ("§3, fig. 1", _A, "peak_i2_day"),
    "peak_i2": ("§3, fig. 1", _A, "peak_i2"),
    "share_90_day": ("§3", _A, "share_90_day"),
    "share_95_day": ("§3", _A, "share_95_day"),
    "alone_day": ("§3, fig. 3", _ALONE_1, "peak_day"),
    "alone": ("§3, fig. 3", _ALONE_1, "peak"),
    "japan_day": ("§4, fig. 9", _JAPAN, "peak_day"),
    "japan": ("§4, fig. 9", _JAPAN, "peak"),
    "emptied": ("§4, fig. 9", _JAPAN, "vaccination_end"),
    "threshold": ("§4", _JAPAN, "herd_threshold"),
    "threshold_days": ("§4", _JAPAN, "days_to_threshold"),
    "critical_1": ("§4, eq. 4.12", _A, "critical_a_v_1"),
    "critical_2": ("§4, eq. 4.12", _A, "critical_a_v_2"),
    "fast": ("§4, fig. 11", _FAST, "peak"),
    "fast_spared": ("§4, fig. 11", _FAST, "final_size"),
    "fastest": ("§4", link("variant-sir", a_v=FASTEST_PACE), "peak"),
}
# Those that only this page compares: where, what, the printed figure, the link, the key.
_MORE = (
    ("§3, fig. 2", "Day on which variant 2 passes variant 1", "≈ 20", _A, "crossover_day"),
    ("§3, figs. 7–8", "Set A: ever infected", "≈ 100%", _A, "final_size"),
    ("§3, figs. 7–8", "Set B: ever infected", "≈ 100%", _B, "final_size"),
    ("§4", "Days to the threshold at a pace of 0.012", "71", _CRITICAL, "days_to_threshold"),
    ("§5", "With breakthrough: day on which S reaches 0", "56–57", _LEAKY, "vaccination_end"),
)
# What it says of one peak against another: where, the peak, its words, and the two links.
_LOWER, _HIGHER, _SAME = "Lower and earlier", "Higher and earlier", "Almost the same"
_CONTRASTS = (
    ("§3, fig. 3", "Variant 1's peak, against itself alone", "peak_i1", _LOWER, _A, _ALONE_1),
    ("§3, fig. 4", "Variant 2's peak, against itself alone", "peak_i2", _SAME, _A, _ALONE_2),
    ("§3, fig. 5", "Variant 1's peak, set B against A", "peak_i1", _LOWER, _B, _A),
    ("§3, fig. 6", "Variant 2's peak, set B against A", "peak_i2", _HIGHER, _B, _A),
    ("§3, figs. 7–8", "The total's peak, set B against A", "peak", _HIGHER, _B, _A),
    ("§5, fig. 13", "The peak with breakthrough, against none", "peak", _SAME, _LEAKY, _JAPAN),
)


def rows(product: Product) -> list[Row]:
    found = [*_figures(product), *_contrasts(product), _ratio_of_cases(product)]
    return sorted(found, key=lambda row: row.where.partition(",")[0])


def _figures(product: Product) -> Iterator[Row]:
    for name, (where, address, key) in _COMPARED.items():
        [shown], ours = comparisons("variant-sir", name), product.figure(address, key)
        check = as_printed(shown.published, 1 - ours if name == "fast_spared" else ours)
        yield Row(where, shown.label.text("en"), address, [check])
    for where, what, published, address, key in _MORE:
        yield Row(where, what, address, [as_printed(published, product.figure(address, key))])


def _contrasts(product: Product) -> Iterator[Row]:
    for where, what, peak, words, *links in _CONTRASTS:
        (size, day), (other, its_day) = (
            (product.figure(address, peak), product.figure(address, f"{peak}_day"))
            for address in links
        )
        holds = {
            _LOWER: size < other and day < its_day,
            _HIGHER: size > other and day < its_day,
            _SAME: abs(size / other - 1) <= NEAR and abs(day - its_day) <= 1,
        }[words]
        ours = f"{percent(size)} on day {day}, against {percent(other)} on day {its_day}"
        test = f"Within {NEAR:.0%} and a day" if words == _SAME else "Both hold"
        yield Row(where, what, links[0], [claim(words, ours, holds=holds, test=test)])


def _ratio_of_cases(product: Product) -> Row:
    counts = product.rows(_COUNTS, "estimates")
    unvaccinated, vaccinated = counts["unvaccinated_cases"][0], counts["vaccinated_cases"].sum()
    ratio = unvaccinated / vaccinated
    note = DOCUMENT.note(
        "ratio", vaccinated=vaccinated, unvaccinated=unvaccinated, ratio=ratio, ve=counts["ve"]
    )
    what = "Unvaccinated cases to each vaccinated one"
    return Row("§5", what, _COUNTS, [as_printed("12.7", ratio)], note)
