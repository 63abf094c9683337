"""Where the site is and who is asking, believing no more of a request than the settings allow."""

from collections.abc import Iterable
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask, request

from mitooshi.settings import Settings


def serve_under(server: Flask, prefix: str) -> None:
    """Answer alike whether a proxy passes the prefix on or takes it off."""
    server.url_map.merge_slashes = False  # It would redirect, to an address made from Host.
    inner = server.wsgi_app

    def without_prefix(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if not path or path.startswith(prefix):
            environ["PATH_INFO"] = "/" + path.removeprefix(prefix)
        return inner(environ, start)

    server.wsgi_app = without_prefix  # type: ignore[method-assign,assignment]


def site_address(settings: Settings) -> str:
    """For a link in a download. Under a name that we do not know, it is only the path."""
    if address := settings.public_url or settings.share_url:
        return address
    name = host_name()
    known = is_loopback(name) or name in settings.host_names or as_ip(name)
    return f"{'https' if request.is_secure else 'http'}://{request.host}/" if known else "/"


def host_name() -> str:
    """The Host header without its port. Empty if it is malformed."""
    host = request.host.lower()
    return host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]


def is_loopback(name: str) -> bool:
    address = as_ip(name)
    return address.is_loopback if address else name == "localhost"


def client(settings: Settings) -> str:
    """The visitor's address. Whatever stands before our own proxies' entries may be invented."""
    forwarded = request.headers.get("X-Forwarded-For", "").split(",")
    route = [*filter(None, map(str.strip, forwarded)), request.remote_addr or ""]
    nearest = route[-1 - settings.trusted_proxies :][0]
    # Some proxies add the port, which is new for every connection.
    address = as_ip(nearest) or as_ip(nearest.rpartition(":")[0].strip("[]"))
    if isinstance(address, IPv6Address):  # One machine may use any address of its network.
        return str(ip_network((address, 64), strict=False))
    return str(address)


def as_ip(name: str) -> IPv4Address | IPv6Address | None:
    try:
        address = ip_address(name)
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address
