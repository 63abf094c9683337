"""A real nginx and mitooshi, set up as docs/operations/security.md shows."""

import os
import re
import socket
import subprocess
import time
from contextlib import contextmanager
from urllib.parse import urlsplit

from benchmarks.server import serving

from tests.support import ROOT, program

USER, PASSWORD = "official", "open sesame"
_AROUND = """{user} daemon off; pid {folder}/pid; events {{}}
http {{ access_log off; {temporary}
{documented}
}}"""


def _documented(language, holding=""):
    manual = (ROOT / "docs/operations/security.md").read_text(encoding="utf-8")
    blocks = re.findall(f"```{language}\n(.*?)```", manual, re.DOTALL)
    return next(block for block in blocks if holding in block)


def _credentials(folder):
    def openssl(*arguments):
        command = [program("openssl"), *arguments]
        return subprocess.run(
            command, cwd=folder, check=True, capture_output=True, text=True
        ).stdout

    (folder / "mitooshi.passwords").write_text(f"{USER}:{openssl('passwd', '-apr1', PASSWORD)}")
    key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"]
    files = ["-keyout", "mitooshi.key", "-out", "mitooshi.crt"]
    openssl("req", "-x509", *key, *files, "-subj", "/CN=health.example")


def _configuration(folder, port, upstream):
    documented = _documented("nginx")
    for there, here in {
        "127.0.0.1:8050": urlsplit(upstream).netloc,
        "listen 443": f"listen 127.0.0.1:{port}",
        "/etc/nginx": str(folder),
        "/var/log/nginx": str(folder),
    }.items():
        assert there in documented
        documented = documented.replace(there, here)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    return _AROUND.format(
        user="user root;" if os.geteuid() == 0 else "",
        folder=folder,
        temporary=" ".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds),
        documented=documented,
    )


@contextmanager
def behind_nginx(folder, host, **more):
    """Yields the public address, under a `host` that the caller makes resolve to loopback."""
    nginx = program("nginx", "/usr/sbin/nginx")
    _credentials(folder)
    variables = dict(re.findall(r"export (\w+)=(\S+)", _documented("sh", "PUBLIC_URL"))) | more
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        port = reserved.getsockname()[1]
        public = variables["MITOOSHI_PUBLIC_URL"].replace("health.example", f"{host}:{port}")
        variables["MITOOSHI_PUBLIC_URL"] = public
        with serving(folder / "home", "--workers", 1, **variables) as upstream:
            (folder / "nginx.conf").write_text(_configuration(folder, port, upstream))
            reserved.close()
            process = subprocess.Popen([nginx, "-e", "stderr", "-c", folder / "nginx.conf"])
            try:
                while not (folder / "pid").exists():
                    assert process.poll() is None, "nginx did not start"
                    time.sleep(0.02)
                yield public
            finally:
                process.terminate()
                process.wait()
