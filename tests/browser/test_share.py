"""`mitooshi serve --share` on a laptop, and a phone, each in a network namespace of our own."""

import ctypes
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from io import BytesIO
from pathlib import Path

import openpyxl
import orjson
import pypdfium2
import pytest
import zxingcpp
from playwright.sync_api import expect

from benchmarks.server import BROWSERS, QUIET, Service

from tests.browser.visitor import Visitor
from tests.support import program

LAPTOP, PHONE, VPN, PORT = "192.168.77.1", "192.168.77.2", "10.77.0.1", 8050
ROOM = f"http://{LAPTOP}:{PORT}/"
_NEW_NETWORK = 0x40000000


class Host:
    """A namespace with no way out, and a thread that lives in it."""

    def __init__(self, name, stack):
        self.name, self._ip = f"mitooshi-{name}-{os.getpid()}", program("ip", "/usr/sbin/ip")
        if subprocess.run([self._ip, "netns", "add", self.name], capture_output=True).returncode:
            pytest.skip("this user may not make a network namespace")
        stack.callback(subprocess.run, [self._ip, "netns", "delete", self.name], check=True)
        self.prefix = (self._ip, "netns", "exec", self.name)
        self._thread = stack.enter_context(ThreadPoolExecutor(1, initializer=self._enter))
        self.ip("link set lo up")

    def _enter(self):
        with Path("/run/netns", self.name).open() as namespace:
            assert ctypes.CDLL(None).setns(namespace.fileno(), _NEW_NETWORK) == 0

    def ip(self, *commands):
        for command in commands:
            subprocess.run([self._ip, "-n", self.name, *command.split()], check=True)

    def ask(self, path, method="GET", body=None, to=LAPTOP, **headers):
        """The status and content, or None if nothing listens there."""

        def request():
            with closing(HTTPConnection(to, PORT, timeout=60)) as connection:
                try:
                    connection.request(method, path, body and orjson.dumps(body), headers)
                except ConnectionRefusedError:
                    return None
                return (response := connection.getresponse()).status, response.read()

        return self._thread.submit(request).result()


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    folder = tmp_path_factory.mktemp("share")
    with ExitStack() as stack:
        laptop, phone = Host("laptop", stack), Host("phone", stack)
        for link, here, there in (("tun0", VPN, "10.77.0.2"), ("wlan0", LAPTOP, PHONE)):
            laptop.ip(f"link add {link} type veth peer name {link} netns {phone.name}")
            for host, address in ((laptop, here), (phone, there)):
                host.ip(f"address add {address}/24 dev {link}", f"link set {link} up")
        server = Service(
            (*laptop.prefix, sys.executable, "app.py", "--share", "--workers=1"),
            lambda: "Shared" in (folder / "log").read_text() and phone.ask("/healthz"),
            {"MITOOSHI_HOME": str(folder / "home")},
            stderr=stack.enter_context((folder / "log").open("w")),
        )
        stack.enter_context(server)
        yield laptop, phone, folder


def test_it_opens_one_network_and_says_so(room):
    laptop, phone, folder = room
    said = (folder / "log").read_text()
    assert f"wlan0, at {ROOM}" in said
    assert f"Not opened: {VPN} (tun0)" in said
    assert phone.ask("/healthz", to=VPN) is None
    assert phone.ask("/healthz", Host="rebound.example")[0] == 403
    workbook = openpyxl.load_workbook(BytesIO(laptop.ask("/api/v1/beds.xlsx", to="127.0.0.1")[1]))
    assert dict(workbook["about"].values)["link"].startswith(f"{ROOM}beds")


def test_only_the_laptop_stores_or_downloads(room):
    laptop, phone, _ = room
    for route in ("datasets", "downloads", "talks"):
        for claims in ({}, {"Host": "localhost"}, {"X-Forwarded-For": "127.0.0.1"}):
            status, content = phone.ask(f"/api/v1/{route}", "POST", {"steps": []}, **claims)
            assert (status, b"Only the presenter" in content) == (403, True)
    for address in ("127.0.0.1", LAPTOP):
        assert b"file" in laptop.ask("/api/v1/datasets", "POST", to=address)[1]
        status, content = laptop.ask("/api/v1/talks", "POST", {"steps": []}, to=address)
        assert status == 200
    talk = orjson.loads(content)
    position = {"link": "omicron", "token": talk["token"]}
    assert phone.ask(f"/api/v1/talks/{talk['id']}/live", "PUT", position)[0] == 200


def test_the_phone_follows_the_code_on_the_laptops_screen(room, browser, tmp_path):
    laptop, phone, _ = room
    made = laptop.ask("/api/v1/talks", "POST", {"steps": [{"link": "variant-sir"}]})[1]
    talk_id = orjson.loads(made)["id"]
    with ExitStack() as stack:

        def visitor(host, site):
            launcher = tmp_path / host.name
            launcher.write_text(
                f'#!/bin/sh\nexec {" ".join(host.prefix)} {program(*BROWSERS)} "$@"'
            )
            launcher.chmod(0o700)
            own = browser.browser_type.launch(executable_path=launcher, args=QUIET)
            context = stack.enter_context(own).new_context(locale="en-GB")
            return Visitor(context, site)

        presenter = visitor(laptop, f"http://127.0.0.1:{PORT}/")
        presenter.context.grant_permissions(["clipboard-read", "clipboard-write"])
        page = presenter.open(f"variant-sir?mode=present&talk={talk_id}:1").page
        page.get_by_role("button", name="Copy link").click()
        expect(page.locator("[data-action=copy-link][data-done]")).to_be_attached()
        assert page.evaluate("navigator.clipboard.readText()").startswith(f"{ROOM}variant-sir")
        page.get_by_role("button", name="QR code to follow").click()
        expect(page.get_by_text("works only on this computer")).to_have_count(0)
        sheet = pypdfium2.PdfDocument(presenter.open(f"talk/{talk_id}").page.pdf())[0]
        (code,) = zxingcpp.read_barcodes(sheet.render(scale=2, grayscale=True).to_numpy())
        assert code.text == f"{ROOM}live/{talk_id}"

        follower = visitor(phone, ROOM).open(code.text)
        answer = orjson.loads(phone.ask("/api/v1/variant-sir.json")[1])["answer"]
        expect(follower.page.locator("#answer")).to_have_text(answer)
        assert presenter.problems + follower.problems == []
