"""The headers that tell a browser what a page may load, and who may frame it."""

from collections.abc import Callable, Sequence

from flask import Flask, Response

_POLICY = (
    "default-src 'self'",
    "style-src 'self' 'unsafe-inline'",  # Plotly and Mantine write their own style elements.
    "img-src 'self' data: blob:",  # The icon, and a chart on its way to becoming a PNG.
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
)
_ALWAYS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",  # A link may hold an upload's id.
    "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
}


def send_safety_headers(
    server: Flask, script_hashes: Sequence[str], may_be_framed: Callable[[], bool]
) -> None:
    """`script_hashes` are those of the only inline scripts that may run."""
    policy = "; ".join((*_POLICY, " ".join(("script-src 'self'", *script_hashes))))

    @server.after_request
    def add(response: Response) -> Response:
        response.headers.update(_ALWAYS)
        # A reply may hold an upload's counts. Unlike no-store, this keeps Back instant.
        response.headers.setdefault("Cache-Control", "private, no-cache")
        if response.mimetype == "text/html" and may_be_framed():
            response.headers["Content-Security-Policy"] = policy
        else:
            response.headers["Content-Security-Policy"] = f"{policy}; frame-ancestors 'none'"
            response.headers["X-Frame-Options"] = "DENY"
        return response
