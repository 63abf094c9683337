"""A real Redis behind TLS, which both the cache and Celery must verify."""

import socket
import subprocess
from contextlib import suppress

import pytest
from kombu.exceptions import OperationalError
from redis import RedisError

from benchmarks.server import Service, free_port
from mitooshi.runtime.redis_client import RedisClient, RedisDownError
from mitooshi.runtime.runner import Runner
from mitooshi.settings import Settings

from tests.loopback import self_signed
from tests.support import program


@pytest.fixture(scope="module")
def redis(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("redis_tls"), free_port()
    certificate = self_signed(folder)

    def listens():
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return True

    command = [program("redis-server"), "--bind", "127.0.0.1", "--port", 0, "--save", ""]
    command += ["--tls-port", port, "--tls-auth-clients", "no", "--tls-cert-file", certificate]
    command += ["--tls-key-file", certificate.with_suffix(".key")]
    with Service(command, listens, cwd=folder, stdout=subprocess.DEVNULL):
        yield {"port": port, "certificate": certificate}


@pytest.mark.parametrize(
    ("address", "accepted"),
    [
        ("127.0.0.1:{port}/0", False),
        ("127.0.0.1:{port}/0?ssl_ca_certs={certificate}", True),
        ("localhost:{port}/0?ssl_ca_certs={certificate}", False),
        ("127.0.0.1:{port}/0?ssl_cert_reqs=none&ssl_check_hostname=false", True),
    ],
    ids=["unknown signer", "trusted", "another name", "checks switched off"],
)
def test_the_cache_and_the_broker_judge_a_certificate_alike(redis, tmp_path, address, accepted):
    url, reached = f"rediss://{address.format(**redis)}", set()
    with suppress(RedisDownError):
        RedisClient(url, tmp_path).read("anything")
        reached.add("cache")
    celery = Runner(Settings(tmp_path, redis_url=url)).celery.celery
    with suppress(OperationalError, RedisError), celery.connection_for_write() as broker:
        broker.ensure_connection(max_retries=0)
        reached.add("broker")
    assert reached == ({"cache", "broker"} if accepted else set())
