"""Servers of a test's own on loopback, and certificates for them."""

import ssl
import subprocess
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread

from tests.support import program

SILENCE = "silence"


class _Handler(BaseHTTPRequestHandler):
    """A path has a list of answers, the last of which repeats.

    An answer is a file's content, a status, a status with its Retry-After, or SILENCE.
    """

    def do_GET(self):
        self.server.asked.append(self.path)
        answers = self.server.answers.get(self.path, [self.server.otherwise])
        answer = answers.pop(0) if len(answers) > 1 else answers[0]
        if answer == SILENCE:
            self.rfile.read(1)
            self.server.hung_up.set()
            return
        status, *pause = answer if isinstance(answer, tuple) else (answer,)
        self.send_response(200 if isinstance(answer, bytes) else status)
        for value in pause:
            self.send_header("Retry-After", value)
        self.end_headers()
        self.wfile.write(answer if isinstance(answer, bytes) else b"")

    def log_message(self, *_):
        pass


@contextmanager
def file_server(certificate=None):
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.answers, server.asked, server.otherwise, server.hung_up = {}, [], 404, Event()
        server.url = f"{'https' if certificate else 'http'}://127.0.0.1:{server.server_port}"
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificate, certificate.with_suffix(".key"))
            server.socket = context.wrap_socket(server.socket, server_side=True)
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def self_signed(folder):
    """A certificate for 127.0.0.1 alone. Its key lies beside it."""
    path = folder / "loopback.crt"
    key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"]
    name = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"]
    files = ["-keyout", path.with_suffix(".key"), "-out", path]
    command = [program("openssl"), "req", "-x509", *key, *name, *files]
    subprocess.run(command, check=True, capture_output=True)
    return path
