"""Stored bytes get unpickled, so they carry proof of who wrote them and under which name."""

import hmac

_SEAL_BYTES = 32


def seal(name: str, content: bytes, secret: bytes = b"") -> bytes:
    """Without a secret, the seal guards against damage alone."""
    return _signature(name, content, secret) + content


def unseal(name: str, sealed: bytes, secret: bytes = b"") -> bytes | None:
    """None for what is damaged, forged, or was sealed under another name."""
    signature, content = sealed[:_SEAL_BYTES], sealed[_SEAL_BYTES:]
    return content if hmac.compare_digest(signature, _signature(name, content, secret)) else None


def _signature(name: str, content: bytes, secret: bytes) -> bytes:
    return hmac.digest(hmac.digest(secret, name.encode(), "sha256"), content, "sha256")
