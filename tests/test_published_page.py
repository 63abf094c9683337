"""docs/methods/published.md, and the verdicts on it."""

import re
import sys
from datetime import date

import pytest

from benchmarks.published import __main__ as command
from benchmarks.published.checks import Verdict, as_printed, near, near_day, not_computed
from benchmarks.published.document import Row
from benchmarks.published.page import markdown
from benchmarks.published.product import Product

_NUMBER = re.compile(r"(\d+(?:,\d{3})*(?:\.\d+)?)")


def alike(first, second):
    """The same words, with each number at most one apart in its last digit.

    Rounding may tip either way on another machine. A verdict is a word, so it may not.
    """
    parts, others = _NUMBER.split(first), _NUMBER.split(second)
    return parts[::2] == others[::2] and all(
        len(one.partition(".")[2]) == len(other.partition(".")[2])
        and abs(int(re.sub(r"\D", "", one)) - int(re.sub(r"\D", "", other))) <= 1
        for one, other in zip(parts[1::2], others[1::2], strict=True)
    )


def test_the_page_is_what_the_command_writes(official):
    fresh = markdown(command.sections(Product(official.runner))).splitlines()
    held = command.PAGE.read_text(encoding="utf-8").splitlines()
    changed = [new for new, old in zip(fresh, held, strict=False) if not alike(new, old)]
    assert (changed, len(fresh)) == ([], len(held)), "run `make published DATA=folder`"


@pytest.mark.parametrize(
    ("other", "same"),
    [
        ("| 152 | 1,152.5 | yes |", True),
        ("| 152 | 1,152.6 | yes |", False),
        ("| 152 | 115.24 | yes |", False),
        ("| 152 | 1,152.4 | **no** |", False),
    ],
)
def test_only_the_last_digit_may_move(other, same):
    assert alike("| 152 | 1,152.4 | yes |", other) == same


@pytest.mark.parametrize(
    ("judge", "published", "inside", "outside"),
    [
        (as_printed, "152", 152.49, 152.6),
        (as_printed, "37", 37, 38),
        (as_printed, "85.7%", 0.8574, 0.858),
        (as_printed, "2/3", 0.6667, 0.668),
        (as_printed, "< 2%", 0.019, 0.02),
        (as_printed, "> 1,000", 1001, 999),
        (as_printed, "56–57", 56.8, 57.1),
        (as_printed, "≈ 30%", 0.32, 0.34),
        (near, "1.07", 0.97, 0.95),
        (near_day, date(2022, 1, 17), date(2022, 1, 24), date(2022, 1, 9)),
    ],
)
def test_each_tolerance_has_an_edge(judge, published, inside, outside):
    assert judge(published, inside).verdict is Verdict.AGREES
    assert judge(published, outside).verdict is Verdict.DIFFERS


def test_a_fitted_figure_never_counts_as_agreeing_and_can_still_miss():
    assert near("825", 824).fitted().verdict is Verdict.FITTED
    assert near("825", 500).fitted().verdict is Verdict.DIFFERS


@pytest.mark.parametrize("check", [near("1.07", 0.84), not_computed("1.35")])
def test_what_is_not_reproduced_needs_a_note(check):
    with pytest.raises(ValueError, match="no note"):
        Row("Where", "What", None, [check])


def test_without_the_public_files_the_page_is_left_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(command, "PAGE", tmp_path / "published.md")
    monkeypatch.setattr(sys, "argv", ["published", str(tmp_path)])
    with pytest.raises(SystemExit, match="unchanged"):
        command.main()
    assert not command.PAGE.exists()
