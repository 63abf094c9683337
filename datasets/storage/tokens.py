"""The secret that lets an owner change what they stored. Only its hash is kept."""

import hashlib
import secrets


def new_token() -> str:
    return secrets.token_hex(24)


def sha256(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def matches(token: str, token_sha256: str) -> bool:
    return secrets.compare_digest(token_sha256, sha256(token))
