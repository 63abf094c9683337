"""HMAC signatures for stored bytes, which get unpickled and so must be our own."""

import hmac

_SIGNATURE_BYTES = 32


def sign(name: str, content: bytes, secret: bytes = b"") -> bytes:
    """Prefix the content with its signature. With no secret, that detects only damage."""
    return _signature(name, content, secret) + content


def verify(name: str, signed: bytes, secret: bytes = b"") -> bytes | None:
    """Return the content, or None if it is damaged, forged or signed under another name."""
    signature, content = signed[:_SIGNATURE_BYTES], signed[_SIGNATURE_BYTES:]
    return content if hmac.compare_digest(signature, _signature(name, content, secret)) else None


def _signature(name: str, content: bytes, secret: bytes) -> bytes:
    return hmac.digest(hmac.digest(secret, name.encode(), "sha256"), content, "sha256")
