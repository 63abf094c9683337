"""The documents as one Markdown page."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from benchmarks.published.checks import NEAR, NEAR_DAYS, Verdict
from benchmarks.published.document import Note, Row, Section
from benchmarks.published.markdown import table

SERVER = "http://127.0.0.1:8050/"

_OPENING = """# Published figures beside ours

`make published DATA=folder` writes this page from the \
[public files](../reference/data.md#public-files), \
and a test fails if it is out of date. Our figures are computed by running the link beside \
each. The links open on a local server that has those files.

The figures are those in the documents' text and tables. No value was read off a chart, so \
charts are listed with their counterparts, and their curves are not compared."""

_TOLERANCES = (
    ("digits", "Within 0.51 of the last printed digit", "The authors' own inputs"),
    ("bound", "Inside the printed bound or range", "The same"),
    (
        f"{NEAR:.0%}, {NEAR_DAYS} days",
        "That near the published value or date",
        'Figures given as "about", and models that lack the authors\' inputs',
    ),
    ("In words", "The stated test holds", "Conclusions. The test is our reading of the words"),
)
_FITTED = (
    "0.51 is rounding, with a hundredth to spare because the inputs are rounded too. "
    '"Fitted" marks a figure that our model was made to give, which is no independent check. '
    "The tolerances were chosen with the results in view. A row may hold several figures, "
    "parted by semicolons."
)
_TOTALS = ("Document", "Figures", "Agree", "Differ", "Fitted", "Not computed")
_FIGURES = ("Where", "Figure", "Published", "Ours", "Tolerance", "Agrees", "Link")


def markdown(sections: Sequence[Section]) -> str:
    blocks = [
        _OPENING,
        totals(sections),
        table(("Tolerance", "Agrees if", "Used for"), _TOLERANCES),
        _FITTED,
        "## What is not reproduced",
        _missed(sections),
        *(block for section in sections for block in _section(section)),
    ]
    return "\n\n".join(blocks) + "\n"


def totals(sections: Sequence[Section]) -> str:
    def line(name: str, rows: Sequence[Row]) -> list[object]:
        found = Counter(check.verdict for row in rows for check in row.checks)
        return [name, found.total(), *(found[verdict] for verdict in Verdict)]

    lines = [line(_heading_link(document.name), rows) for document, rows in sections]
    everything = [row for section in sections for row in section.rows]
    return table(_TOTALS, [*lines, line("All", everything)])


def _missed(sections: Sequence[Section]) -> str:
    return "\n".join(
        f"- {document.name}: {'; '.join(_heading_link(note.title) for note in notes)}."
        for document, rows in sections
        if (notes := _notes([row for row in rows if row.is_missed]))
    )


def _section(section: Section) -> Iterator[str]:
    document, rows = section
    yield f"## {document.name}"
    yield document.about
    yield table(_FIGURES, map(_cells, rows))
    yield f"Inputs that we copy, and do not count: {document.inputs}"
    charts = ((chart.what, _link(chart.link), chart.remark) for chart in document.charts)
    yield table(("Charts", "Ours", "How it differs"), charts)
    for note in _notes(rows):
        yield f"### {note.title}"
        yield note.text


def _notes(rows: Sequence[Row]) -> list[Note]:
    return list(dict.fromkeys(row.note for row in rows if row.note))


def _cells(row: Row) -> list[str]:
    def joined(values: list[str]) -> str:
        return values[0] if len(set(values)) == 1 else "; ".join(values)

    verdicts = joined([check.verdict.value for check in row.checks])
    computed = any(check.verdict is not Verdict.NOT_COMPUTED for check in row.checks)
    return [
        row.where,
        row.what,
        "; ".join(check.published for check in row.checks),
        "; ".join(check.ours for check in row.checks) if computed else "",
        "; ".join(dict.fromkeys(check.tolerance for check in row.checks)) if computed else "",
        f"{verdicts} ([note](#{anchor(row.note.title)}))" if row.note else verdicts,
        _link(row.link) if row.link else "",
    ]


def _link(link: str | None) -> str:
    return f"[{link.partition('?')[0]}]({SERVER}{link})" if link else "Not drawn"


def _heading_link(heading: str) -> str:
    return f"[{heading}](#{anchor(heading)})"


def anchor(heading: str) -> str:
    """As GitHub forms it."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
