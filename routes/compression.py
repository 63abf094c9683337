"""Results are compressed lightly, since each is sent once and a slider asks for many."""

from flask import Flask
from flask_compress import Compress


def compress_replies(server: Flask) -> None:
    server.config.update(COMPRESS_LEVEL=1, COMPRESS_ZSTD_LEVEL=1, COMPRESS_BR_LEVEL=1)
    Compress(server)
