from pathlib import Path

import pytest

from errors import InputError
from settings import Settings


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
    ],
)
def test_a_bad_value_is_named(name, value):
    with pytest.raises(InputError, match=f"{name} is “{value}”"):
        Settings.from_environment({name: value})
