"""Visitors of real servers, and the jobs that they ask for."""

import itertools
import secrets
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import psutil

from tests.support import JOB_SECONDS

_seeds = itertools.count(1)
_http = httpx.Client(
    trust_env=False, timeout=JOB_SECONDS, limits=httpx.Limits(max_keepalive_connections=0)
)


def new_link():
    """A small background job that nobody has computed."""
    return f"town?trials=20&random_seed={next(_seeds)}"


def eventually(condition):
    """Its first true value. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + JOB_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def api(server, link, extension="json"):
    name, _, query = link.partition("?")
    return _http.get(f"{server.address}api/v1/{name}.{extension}?{query}")


def tables(response):
    assert response.status_code == 200, response.text
    return response.json()["tables"]


def upload(server, content):
    return _http.post(f"{server.address}api/v1/datasets", files={"file": ("a.csv", content)})


def delete(server, added):
    token = {"Authorization": f"Bearer {added['delete_token']}"}
    return _http.delete(f"{server.address}api/v1/datasets/{added['id']}", headers=token)


def meanwhile(work, *arguments):
    """A future of the work, which is done in a thread of its own."""
    pool = ThreadPoolExecutor(1)
    future = pool.submit(work, *arguments)
    pool.shutdown(wait=False)
    return future


def call(server, source, target, value):
    body = {
        "output": f"{target}.data",
        "outputs": {"id": target, "property": "data"},
        "inputs": [{"id": source, "property": "data", "value": value}],
    }
    response = _http.post(f"{server.address}_dash-update-component", json=body)
    assert response.status_code == 200, response.text
    return response.json()["response"][target]["data"]


class Page:
    """What the script of a page that awaits a job sends."""

    def __init__(self, server, link):
        self.server, self.sent = server, {"link": link, "ticket": secrets.token_hex(4)}

    def ask(self, language="en"):
        return call(self.server, "job", "job-done", self.sent | {"language": language})

    def until(self, fact):
        def answer():
            reply = self.ask()
            assert fact == "error" or "error" not in reply, reply
            return reply.get(fact)

        return eventually(answer)

    def cancel(self):
        call(self.server, "job", "job-done", {"left": self.sent})

    def awaits(self):
        """The job that the page would wait for if it were opened now."""
        page, _, search = self.sent["link"].partition("?")
        return call(self.server, "location", "opened", {"page": page, "search": search})["job"]
