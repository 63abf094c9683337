"""A document as HTML: one tree serves the page's preview and the file that needs no server."""

from base64 import b64encode
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

from mitooshi.layouts.parts.document.model import Document, Grid, Plot, Text, printable
from mitooshi.layouts.parts.document.svg_chart import HEIGHT, WIDTH, svg_chart

_STYLES = Path(__file__).parents[3] / "assets" / "document.css"
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_RANKS = {"title": 0, "heading": 1, "subheading": 2}
_PAGE = """
body { max-width: 180mm; margin: 0 auto; padding: 12px; }
@media print { body { padding: 0; } }
@page {
  size: A4;
  margin: 13mm 15mm 16mm;
  @bottom-left { content: "FOOTER"; font: 7pt system-ui, sans-serif; }
  @bottom-right { content: counter(page) " / " counter(pages); font: 7pt system-ui, sans-serif; }
}
"""


def article(document: Document, top: int = 1) -> Element:
    """`top` is the level of the title's heading."""
    root = Element("article", {"class": "document"})
    for part in document.parts:
        if isinstance(part, Text):
            tag = f"h{top + _RANKS[part.style]}" if part.style in _RANKS else "p"
            _add(
                root, tag, part.text, **{"class": f"as-{part.style}" + " new-page" * part.new_page}
            )
        elif isinstance(part, Grid):
            _table(root, part)
        else:
            _figure(root, part)
    return root


def web_page(document: Document) -> bytes:
    page = Element("html", lang=document.language)
    head = _add(page, "head")
    _add(head, "meta", charset="utf-8")
    _add(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
    _add(head, "meta", None, **{"http-equiv": "Content-Security-Policy"}, content=_POLICY)
    _add(head, "title", document.title)
    # Nothing in a style element is escaped, so each character goes in by its code.
    footer = "".join(f"\\{ord(letter):06x}" for letter in printable(document.footer))
    _add(head, "style", _STYLES.read_text(encoding="utf-8") + _PAGE.replace("FOOTER", footer))
    _add(_add(page, "body"), "main").append(article(document))
    return f"<!doctype html>\n{tostring(page, encoding='unicode', method='html')}\n".encode()


def _table(root: Element, grid: Grid) -> None:
    classes = {"class": "as-table" + " is-whole" * grid.is_kept_whole}
    table = _add(_add(root, "div", None, **classes, tabindex="0"), "table")
    _add(table, "caption", grid.caption)
    columns, header = _add(table, "colgroup"), _add(_add(table, "thead"), "tr")
    for heading, width in zip(grid.header, grid.widths, strict=True):
        _add(columns, "col", width=f"{width / sum(grid.widths):.1%}")
        _add(header, "th", heading, scope="col")
    body = _add(table, "tbody")
    for first, *rest in grid.rows:
        row = _add(body, "tr")
        _add(row, "th", first.text, scope="row")
        for cell in rest:
            names = filter(None, ["words" * (cell.number is None), cell.shade])
            _add(row, "td", cell.text, **{"class": " ".join(f"is-{name}" for name in names)})


def _figure(root: Element, plot: Plot) -> None:
    figure = _add(root, "figure")
    _add(figure, "figcaption", plot.caption)
    source = "data:image/svg+xml;base64," + b64encode(svg_chart(plot).encode()).decode()
    words = f"{plot.caption}: {', '.join(series.name for series in plot.series)}"
    _add(figure, "img", src=source, alt=words, width=str(WIDTH), height=str(HEIGHT))


def _add(parent: Element, tag: str, text: str | None = None, /, **values: str) -> Element:
    child = SubElement(parent, tag, {name: printable(it) for name, it in values.items() if it})
    child.text = text and printable(text)
    return child
