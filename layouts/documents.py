"""The analyses that are also a document, and the files that a route or the command makes of one."""

from collections.abc import Callable, Mapping
from typing import Any

from mitooshi.analyses.core import Result
from mitooshi.analyses.core.exports import Export
from mitooshi.errors import InputError
from mitooshi.layouts.parts.document.model import Document
from mitooshi.layouts.parts.document.web_page import web_page
from mitooshi.layouts.parts.document.worksheet import add_worksheet
from mitooshi.layouts.parts.translator import Translator
from mitooshi.layouts.sentinel.bulletin_document import bulletin_document
from mitooshi.locales import message, translate

DOCUMENTS: Mapping[str, Callable[[Any, Result, Translator], Document]] = {
    "bulletin": bulletin_document
}
DOCUMENT_TYPES = {
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "html": "text/html",
}


def check_format(analysis_id: str, extension: str | None) -> None:
    if extension in DOCUMENT_TYPES and analysis_id not in DOCUMENTS:
        cause = message("document.error.none", ending=extension, known=list(DOCUMENTS))
        raise InputError(cause, "format")


def document_file(export: Export, extension: str) -> bytes:
    if extension == "html":
        return web_page(_document(export))
    # python-docx would add a tenth of a second to every start.
    from mitooshi.layouts.parts.document.word import word_file

    return word_file(_document(export))


def workbook_file(export: Export, site: str = "/") -> bytes:
    """An analysis's usual workbook. If it is a document, that is the first sheet."""
    analysis = export.request.analysis
    if analysis.id not in DOCUMENTS:
        return export.xlsx(site)
    name = translate(export.language, analysis.text_key("title"))
    return export.xlsx(site, lambda book: add_worksheet(book, name, _document(export)))


def _document(export: Export) -> Document:
    compose = DOCUMENTS[export.request.analysis.id]
    return compose(export.request.parameters, export.result, Translator(export.language))
