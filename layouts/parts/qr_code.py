"""The link to a result, for someone who has only a sheet of paper or a screen to look at."""

from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

from dash import html
from dash.development.base_component import Component

from mitooshi.analyses.core import Request
from mitooshi.analyses.core.links import pinned_values
from mitooshi.layouts.parts.translator import Translator

LONGEST_LINK = 1000
"""This takes 105 modules a side. A phone reads no more from a code that fits a brief."""
_MODULE_MM = 0.45
_SMALLEST_MM = 26


def pinned_link(request: Request[Any], t: Translator) -> str:
    return t.site + t.link(request.analysis.id, **pinned_values(request))


def qr_code(address: str, t: Translator) -> Component:
    if len(address.encode()) > LONGEST_LINK:
        return html.P(t("sharing.too_long"), className="no-code")
    import segno

    code = segno.make_qr(address)
    side = max(_SMALLEST_MM, code.symbol_size()[0] * _MODULE_MM)
    return html.Img(
        src=code.svg_data_uri(light="white", omitsize=True),
        alt=t("sharing.code"),
        className="qr-code",
        style={"--side": f"{side:.0f}mm"},
    )


def local_caution(t: Translator) -> list[Component]:
    if not is_local(t.site):
        return []
    return [html.P(t("sharing.local"), className="caution")]


def is_local(site: str) -> bool:
    """Whether this address would lead anyone else to their own computer."""
    host = ""
    try:
        host = (urlsplit(site).hostname or "").rstrip(".")
        number = ip_address(host)
    except ValueError:
        return host.rpartition(".")[2] == "localhost"
    return number.is_loopback or number.is_unspecified
