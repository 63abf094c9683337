"""What every request must pass, whichever route it is for."""

from flask import Flask, request

from mitooshi.errors import ForbiddenError
from mitooshi.locales import message
from mitooshi.server.addresses import as_ip, host_name, is_loopback
from mitooshi.server.replies import is_own_machine
from mitooshi.settings import ANY_HOST, Settings

LARGEST_BODY = 200_000  # The route for uploads raises it.


def guard(server: Flask, settings: Settings) -> None:
    server.config["MAX_CONTENT_LENGTH"] = LARGEST_BODY

    @server.before_request
    def refuse_strangers() -> None:
        if not _answers_to(host_name(), settings.host_names):
            raise ForbiddenError(message("safety.host"))
        if request.method in ("GET", "HEAD", "OPTIONS"):
            return
        if _is_from_elsewhere(settings):
            raise ForbiddenError(message("error.other_origin"))
        if settings.share_url and _would_store() and not is_own_machine(settings):
            raise ForbiddenError(message("share.guest"))


def _would_store() -> bool:
    """A talk's token may still lead it from a phone."""
    leads = request.endpoint in ("api.talks.lead", "api.talks.check_token")
    return request.path.startswith("/api/") and not leads


def _answers_to(name: str, names: tuple[str, ...]) -> bool:
    """Another site can point its own name at this server, and its pages could then read ours."""
    if ANY_HOST in names or name in names or is_loopback(name):
        return True
    # Not every WSGI server says where it listens, but on loopback all its peers are there too.
    if is_loopback(request.remote_addr or ""):
        return False
    return not names or as_ip(name) is not None  # Health checks come by number.


def _is_from_elsewhere(settings: Settings) -> bool:
    """Another site's page must not be able to upload, delete or start work through a visitor."""
    if site := request.headers.get("Sec-Fetch-Site"):
        return site not in ("same-origin", "none")
    # Browsers send only Origin over plain HTTP, and programs send neither.
    if (origin := request.headers.get("Origin")) is None:
        return False
    if (settings.public_url or "").lower().startswith(f"{origin}/") and "://" in origin:
        return False
    hosts = (request.host, request.headers.get("X-Forwarded-Host"))
    return origin.partition("://")[2] not in filter(None, hosts)
