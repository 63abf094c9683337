import time
from dataclasses import replace
from io import BytesIO

import pytest

from tests.entry_points import EntryPoints

COUNTS = b"date,cases\n2021-06-01,5\n2021-06-02,7\n"
AMBIGUOUS = b"date,cases\n01/02/2021,5\n02/02/2021,7\n02/02/2021,1\n"


@pytest.fixture
def worker(fresh):
    return lambda **more: EntryPoints(replace(fresh.settings, uploads_per_minute=2, **more))


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """It stands still until a test moves it."""
    now = [time.time()]
    monkeypatch.setattr(time, "time", lambda: now[0])
    return now


def test_workers_share_the_limit_and_it_lapses_when_they_say(worker, clock):
    first, second = worker(), worker()
    assert [site.upload(COUNTS).status_code for site in (first, second)] == [200, 200]
    clock[0] += 20.5
    refused = first.upload(COUNTS)
    assert (refused.status_code, refused.headers["Retry-After"]) == (429, "40")
    assert "40 s" in refused.json["error"]
    assert len(first.runner.library.store.ids()) == 2
    clock[0] += 40
    assert second.upload(COUNTS).status_code == 200


def test_questions_do_not_use_up_the_limit_but_endless_tries_do(worker):
    site = worker()
    answers = [{}, {"date_order": "dmy"}, {"date_order": "dmy", "duplicates": "sum"}]
    statuses = [site.upload(AMBIGUOUS, **options).status_code for options in answers]
    assert statuses == [400, 400, 200]
    assert [site.upload(b"").status_code for _ in range(6)] == [400] * 5 + [429]


@pytest.mark.parametrize(
    ("proxies", "forwarded", "third"),
    [
        (0, "192.0.2.{}", 429),
        (1, "192.0.2.{}", 200),
        (1, "192.0.2.{}:4000", 200),
        (1, "192.0.2.1:400{}", 429),
        (1, "192.0.2.{}, 198.51.100.1", 429),
        (2, "192.0.2.{}, 198.51.100.1", 200),
        (1, "2001:db8::{}", 429),
        (1, "2001:db8:{}::1", 200),
        (1, "name{}", 429),
    ],
)
def test_a_client_is_whom_our_own_proxies_saw(worker, proxies, forwarded, third):
    http = worker(trusted_proxies=proxies).http
    statuses = [
        http.post(
            "/api/v1/datasets",
            data={"file": (BytesIO(COUNTS), "a.csv")},
            headers={"X-Forwarded-For": forwarded.format(number)},
        ).status_code
        for number in (1, 2, 3)
    ]
    assert statuses == [200, 200, third]


@pytest.mark.parametrize("damage", [lambda path: path.mkdir(), lambda path: path.write_text("[1")])
def test_the_limit_holds_without_its_file(worker, damage):
    site = worker()
    site.settings.home.mkdir(exist_ok=True)
    damage(site.settings.home / "upload-rate.json")
    assert [site.upload(COUNTS).status_code for _ in range(3)] == [200, 200, 429]
