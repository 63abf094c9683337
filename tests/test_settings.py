import re
from pathlib import Path

import pytest

from mitooshi.errors import InputError
from mitooshi.settings import Settings

from tests.support import ROOT


def test_defaults():
    settings = Settings.from_environment({"MITOOSHI_DATA": "", "MITOOSHI_UPLOADS": ""})
    assert (settings.data, settings.mirror, settings.uploads) == (None, None, True)
    assert settings.upload_quota_bytes == 10**9


def test_every_variable():
    environment = {
        "MITOOSHI_HOME": "home",
        "MITOOSHI_DATA": "data",
        "MITOOSHI_MIRROR": "http://127.0.0.1/files",
        "MITOOSHI_UPLOADS": "Off",
        "MITOOSHI_UPLOAD_QUOTA_MB": "5",
    }
    expected = Settings(Path("home"), Path("data"), "http://127.0.0.1/files", False, 5_000_000)
    assert Settings.from_environment(environment) == expected


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("MITOOSHI_UPLOADS", "maybe"),
        ("MITOOSHI_UPLOAD_QUOTA_MB", "-1"),
        ("MITOOSHI_MIRROR", "host"),
        ("MITOOSHI_PUBLIC_URL", "/mitooshi/"),
        ("MITOOSHI_PUBLIC_URL", "https://health.example/a?b"),
        ("MITOOSHI_PUBLIC_URL", "https://health.example/../a"),
        ("MITOOSHI_TRUSTED_PROXIES", "true"),
        ("MITOOSHI_UPLOADS_PER_MINUTE", "0"),
    ],
)
def test_a_bad_value_is_named(name, value):
    with pytest.raises(InputError, match=re.escape(f"{name} is “{value}”")):
        Settings.from_environment({name: value})


def test_a_host_name_takes_no_port():
    with pytest.raises(InputError, match="MITOOSHI_HOSTS holds “b:80”"):
        Settings.from_environment({"MITOOSHI_HOSTS": "a,b:80"})


def test_the_manual_lists_every_setting():
    source, manual = (
        (ROOT / name).read_text("utf-8") for name in ("settings.py", "docs/operations/install.md")
    )
    assert set(re.findall(r'"(MITOOSHI_\w+)"', source)) == set(re.findall(r"\n\| `(M\w+)`", manual))
