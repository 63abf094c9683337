"""A real Redis, two replicas and a worker, which share a home and have each a copy of the data."""

import os
import pickle
import signal
import subprocess
import sys
from contextlib import ExitStack, suppress
from types import SimpleNamespace

import pytest
from redis import Redis, RedisError

from benchmarks.server import Server, Service, free_port
from mitooshi.analyses.core.links import read_address
from mitooshi.analyses.registry import ANALYSES

from tests.serving.support import (
    Page,
    api,
    delete,
    eventually,
    is_gone,
    meanwhile,
    new_link,
    tables,
    upload,
)
from tests.support import growing_cases, program

PASSWORD = "hunter2"
CASES = growing_cases(days=90)


def answers(client):
    with suppress(RedisError):
        return client.ping()


@pytest.fixture(scope="module")
def site(tmp_path_factory, watching):
    root, port = tmp_path_factory.mktemp("replicas"), free_port()
    url, home = f"redis://:{PASSWORD}@127.0.0.1:{port}/0", root / "home"
    client = Redis.from_url(url)
    variables = watching.variables | {"MITOOSHI_REDIS_URL": url, "MITOOSHI_HOME": str(home)}
    for age, name in enumerate(("a", "b", "worker")):
        (root / name).mkdir()
        (root / name / "cases.csv").write_bytes(CASES)
        os.utime(root / name / "cases.csv", (age, age))
    options = ("--bind", "127.0.0.1", "--port", port, "--save", "", "--requirepass", PASSWORD)
    with ExitStack() as stack:
        log = stack.enter_context((root / "log").open("a"))
        redis = Service(
            (program("redis-server"), *options),
            lambda: answers(client),
            cwd=root,
            stdout=subprocess.DEVNULL,
        )
        worker = Service(
            (sys.executable, "-m", "mitooshi.commands.cli", "worker", "--data", root / "worker"),
            lambda: client.keys("*:workers:*"),
            variables,
            stderr=log,
        )
        a, b = (
            Server(home, "--workers", 1, "--data", root / name, variables=variables, stderr=log)
            for name in "ab"
        )
        for service in (redis, worker, a, b):
            stack.enter_context(service)
        yield SimpleNamespace(
            a=a, b=b, worker=worker, redis=redis, client=client, root=root, home=home
        )
    written = (root / "log").read_text()
    assert "worker ready" in written
    assert "Traceback" not in written
    assert PASSWORD not in written


def computed_by(watch):
    return [job.parent for job in watch.computations()]


def results_in(site):
    return set(site.client.keys("*:result:*"))


def test_an_upload_to_one_is_read_by_the_other_and_its_results_go_with_it(site, watch):
    added, before = upload(site.a, growing_cases("Own Town", 90)).json(), results_in(site)
    assert "Own Town" in api(site.b, f"rt?dataset={added['id']}").json()["answer"]
    link = f"backtest?dataset={added['id']}"
    assert tables(api(site.a, link)) == tables(api(site.b, link))
    assert computed_by(watch) == [site.worker.process.pid]
    assert results_in(site) == before
    assert len(list(site.home.glob("cache/results/*"))) == 1
    assert delete(site.b, added).status_code == 200
    assert list(site.home.glob("cache/results/*")) == []
    assert "no data set" in api(site.a, link).json()["error"]


def test_a_job_started_on_one_is_finished_for_the_other(site, watch, fresh):
    watch.hold()
    here, there = Page(site.a, "backtest"), Page(site.b, "backtest")
    assert here.until("share") == there.ask()["share"] == 0.5
    here.cancel()
    by_api = meanwhile(api, site.b, "backtest")
    watch.release()
    there.until("done")
    assert here.awaits() is None
    assert computed_by(watch) == [site.worker.process.pid]
    alone = fresh.result(f"backtest?dataset={fresh.upload(CASES).json['id']}")
    assert tables(by_api.result()) == tables(api(site.a, "backtest")) == alone["tables"]
    assert list(site.home.glob("cache/results/*")) == []
    assert all(site.client.ttl(key) != -1 for key in site.client.keys("mitooshi:*"))


def test_a_replica_with_other_data_is_never_given_the_workers_numbers(site):
    link, file = "backtest?detail=record", site.root / "b" / "cases.csv"
    assert tables(api(site.a, link))
    file.write_bytes(CASES.replace(b",30\n", b",31\n"))
    response = api(site.b, link)
    file.write_bytes(CASES)
    assert response.status_code == 503
    assert "differ between the server and its worker" in response.json()["error"]
    assert tables(api(site.b, link)) == tables(api(site.a, link))


class Marker:
    """Unpickling it makes a folder."""

    def __init__(self, path):
        self.path = str(path)

    def __reduce__(self):
        return os.mkdir, (self.path,)


@pytest.mark.parametrize("fault", ["flipped", "swapped", "unsigned", "other type", "expired"])
def test_a_bad_entry_in_redis_is_computed_again(site, watch, tmp_path, fault):
    from mitooshi.runtime.cache import pack
    from mitooshi.runtime.signing import sign

    def computed(link):
        before, found = results_in(site), tables(api(site.a, link))
        (key,) = results_in(site) - before
        return key, found

    (other, _), (key, right) = computed(new_link()), computed(link := new_link())
    entry, name = site.client.getdel(key), key.decode().split(":", 2)[2]
    if fault == "flipped":
        site.client.set(key, entry[:-20] + bytes([entry[-20] ^ 1]) + entry[-19:])
    elif fault == "swapped":
        site.client.copy(other, key)
    elif fault == "unsigned":
        site.client.set(key, sign(name, pack(Marker(tmp_path / "unpickled"))))
    elif fault == "other type":
        site.client.rpush(key, entry)
    assert tables(api(site.b, link)) == right
    assert not (tmp_path / "unpickled").exists()
    assert len(watch.computations()) == 3


def test_a_job_that_was_sent_twice_is_computed_again_once_redis_has_lost_it(site):
    from mitooshi.runtime.runner import Runner
    from mitooshi.settings import Settings

    before, right = results_in(site), tables(api(site.a, link := new_link()))
    (key,) = results_in(site) - before
    url = f"redis://:{PASSWORD}@127.0.0.1:{site.client.get_connection_kwargs()['port']}/0"
    runner = Runner(Settings(site.home, data=site.root / "a", redis_url=url))
    name, given = read_address(link)
    job = runner.job(runner.prepare(ANALYSES[name], given))
    assert job.key in key.decode()
    eventually(lambda: not site.client.keys("*:lock:*"))
    runner.celery.start(job)
    eventually(lambda: not site.client.keys("*:sent:*"))
    site.client.delete(key)
    assert tables(api(site.b, link)) == right


def test_a_worker_unpickles_no_order_that_a_replica_did_not_seal(site, tmp_path):
    from mitooshi.runtime.jobs.celery_jobs import TASK
    from mitooshi.runtime.runner import Runner
    from mitooshi.runtime.signing import sign
    from mitooshi.settings import Settings

    port = site.client.get_connection_kwargs()["port"]
    settings = Settings(site.home, redis_url=f"redis://:{PASSWORD}@127.0.0.1:{port}/0")
    order = sign(TASK, pickle.dumps(Marker(tmp_path / "unpickled")))
    Runner(settings).celery.celery.send_task(TASK, [order.hex()])
    assert tables(api(site.a, new_link()))  # This one was queued behind it.
    assert not (tmp_path / "unpickled").exists()


def until_the_worker_computes(site, watch):
    def was_the_worker():
        watch.reset()
        statuses = [api(replica, new_link()).status_code for replica in (site.a, site.b)]
        return statuses == [200, 200] and computed_by(watch) == [site.worker.process.pid] * 2

    eventually(was_the_worker)


@pytest.mark.sweep
def test_a_full_redis_costs_no_result_and_no_worker(site, watch):
    watch.hold()
    by_api = meanwhile(api, site.a, link := new_link())
    eventually(watch.computations)
    # It fills up while one job runs and another is on its way to the worker.
    site.worker.process.send_signal(signal.SIGSTOP)
    try:
        (page := Page(site.a, new_link())).ask()
        site.client.config_set("maxmemory", 1)
        site.worker.process.send_signal(signal.SIGCONT)
        watch.release()
        page.until("done")
        assert tables(by_api.result()) == tables(api(site.b, link))
    finally:
        site.worker.process.send_signal(signal.SIGCONT)
        site.client.config_set("maxmemory", 0)
    until_the_worker_computes(site, watch)
    assert site.worker.process.poll() is None


@pytest.mark.sweep
def test_redis_stopped_in_mid_job_and_restarted(site, watch, bare):
    watch.hold()
    kept = upload(site.a, CASES).json()["id"]
    page, by_api = Page(site.b, link := new_link()), meanwhile(api, site.a, link)
    page.until("share")
    assert computed_by(watch) == [site.worker.process.pid]
    site.redis.kill()
    watch.release()
    page.until("done")
    assert tables(by_api.result()) == bare.result(link)["tables"]

    added = upload(site.b, CASES).json()["id"]
    assert tables(api(site.a, f"backtest?dataset={added}"))
    assert computed_by(watch)[-1] in [process.pid for process in site.a.descendants()]

    site.redis.start()
    until_the_worker_computes(site, watch)
    assert tables(api(site.b, f"rt?dataset={kept}")) == tables(api(site.b, f"rt?dataset={added}"))


@pytest.mark.sweep
def test_a_worker_killed_in_mid_job_is_missed_and_its_successor_finishes(site, watch, bare):
    watch.hold()
    page = Page(site.a, link := new_link())
    page.until("share")
    site.worker.process.kill()
    site.worker.process.wait()
    eventually(lambda: is_gone(watch.computations()[0].pid))
    response = api(site.b, new_link())
    assert (response.status_code, response.headers["Retry-After"]) == (503, "5")
    assert "mitooshi worker" in response.json()["error"]
    assert "mitooshi worker" in page.until("delay")
    assert api(site.b, "omicron").status_code == 200

    watch.release()
    site.worker.start()
    page.until("done")
    assert tables(api(site.b, link)) == bare.result(link)["tables"]
    assert computed_by(watch)[-1] == site.worker.process.pid
