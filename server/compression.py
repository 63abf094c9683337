"""Results are compressed lightly, since each is sent once and a slider asks for many."""

from flask import Flask, Response, request
from flask_compress import Compress
from isal import igzip

_CALLS = ("/_dash-update-component", "/_update")


def compress_replies(server: Flask) -> None:
    server.config.update(COMPRESS_LEVEL=1, COMPRESS_ZSTD_LEVEL=1, COMPRESS_BR_LEVEL=1)
    Compress(server)
    server.after_request(_gzip_update)  # It runs first, and `Compress` leaves its work alone.


def _gzip_update(response: Response) -> Response:
    """Over plain HTTP a browser takes only gzip, and zlib's would be a tenth of an update."""
    is_update = request.endpoint in _CALLS and response.status_code == 200
    if is_update and request.accept_encodings.best_match(("zstd", "gzip")) == "gzip":
        response.set_data(igzip.compress(response.get_data(), compresslevel=2))
        response.content_encoding = "gzip"
    return response
