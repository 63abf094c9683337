"""The MITOOSHI_* environment variables."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self
from urllib.parse import urlsplit

from platformdirs import user_data_path

from mitooshi.errors import InputError
from mitooshi.locales import message

VERSION = "0.1.0"
PUBLISHER_WEEKLY_URL = "https://id-info.jihs.go.jp/surveillance/idwr/provisional/{year}/{week}/"
ANY_HOST = "*"
_HOST = r"(?:[a-z0-9_][a-z0-9_.-]*|\[[0-9a-f:]+\])"
_PUBLIC_URL = rf"https?://{_HOST}(?::[0-9]{{1,5}})?(?:/[\w~-][\w.~-]*)*/"
_SWITCH = dict.fromkeys(("true", "on", "yes", "1"), True) | dict.fromkeys(
    ("false", "off", "no", "0"), False
)


@dataclass(frozen=True)
class Settings:
    """Read once by each entry point, then passed down."""

    home: Path
    data: Path | None = None
    mirror: str | None = None
    uploads: bool = True
    upload_quota_bytes: int = 1_000_000_000
    loopback_only: bool = False
    """Set by `mitooshi serve`, since no other WSGI server says where it listens."""
    share_url: str | None = None
    """Set by `mitooshi serve --share`: where the room finds the server. It ends in a slash."""
    weekly_url: str | None = None
    """The folder of one week's sentinel reports, if it is no longer PUBLISHER_WEEKLY_URL."""
    redis_url: str | None = None
    slow_jobs: int = 2
    """How many background analyses may be computed at once."""
    public_url: str | None = None
    """Where visitors find a server that stands behind a proxy. It ends in a slash."""
    hosts: tuple[str, ...] = ()
    """Further names that the server answers to, or ANY_HOST."""
    trusted_proxies: int = 0
    """How many proxies stand in front, each adding its client to X-Forwarded-For."""
    uploads_per_minute: int = 30

    @property
    def path_prefix(self) -> str:
        return urlsplit(self.public_url).path if self.public_url else "/"

    @property
    def host_names(self) -> tuple[str, ...]:
        public = urlsplit(self.public_url or self.share_url or "").hostname
        return (*self.hosts, public) if public else self.hosts

    @property
    def downloads_folder(self) -> Path:
        return self.home / "downloads"

    @property
    def uploads_folder(self) -> Path:
        return self.home / "uploads"

    @property
    def talks_folder(self) -> Path:
        return self.home / "talks"

    def with_data(self, folder: Path | None) -> Self:
        """These settings with another data folder, if one is given. It must exist."""
        data = self.data if folder is None else folder.expanduser()
        if data is not None and not data.is_dir():
            raise InputError(message("error.data_folder", folder=str(data)), "data")
        return replace(self, data=data)

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> Self:
        home, data = environment.get("MITOOSHI_HOME"), environment.get("MITOOSHI_DATA")
        return cls(
            home=Path(home).expanduser() if home else user_data_path("mitooshi", appauthor=False),
            data=Path(data).expanduser() if data else None,
            mirror=_address(environment, "MITOOSHI_MIRROR"),
            weekly_url=_weekly_folder(environment, "MITOOSHI_WEEKLY_URL"),
            redis_url=_redis_address(environment, "MITOOSHI_REDIS_URL"),
            slow_jobs=_count(environment, "MITOOSHI_SLOW_JOBS", cls.slow_jobs),
            public_url=_public_url(environment, "MITOOSHI_PUBLIC_URL"),
            hosts=_hosts(environment, "MITOOSHI_HOSTS"),
            trusted_proxies=_count(environment, "MITOOSHI_TRUSTED_PROXIES", 0, least=0),
            uploads_per_minute=_count(
                environment, "MITOOSHI_UPLOADS_PER_MINUTE", cls.uploads_per_minute
            ),
            uploads=_switch(environment, "MITOOSHI_UPLOADS"),
            upload_quota_bytes=_bytes(
                environment, "MITOOSHI_UPLOAD_QUOTA_MB", cls.upload_quota_bytes
            ),
        )


def _switch(environment: Mapping[str, str], name: str) -> bool:
    value = environment.get(name, "").strip().lower() or "true"
    if value not in _SWITCH:
        raise _bad_value("switch", name, value)
    return _SWITCH[value]


def _bytes(environment: Mapping[str, str], name: str, default: int) -> int:
    megabytes = environment.get(name, "").strip()
    if megabytes and not megabytes.isdecimal():
        raise _bad_value("megabytes", name, megabytes)
    return int(megabytes) * 1_000_000 if megabytes else default


def _count(environment: Mapping[str, str], name: str, default: int, least: int = 1) -> int:
    text = environment.get(name, "").strip()
    if text and not (text.isdecimal() and int(text) >= least):
        raise InputError(message("data.setting.count", name=name, value=text, least=least), name)
    return int(text) if text else default


def _public_url(environment: Mapping[str, str], name: str) -> str | None:
    if not (given := environment.get(name, "").strip()):
        return None
    address = given.rstrip("/") + "/"
    if not re.fullmatch(_PUBLIC_URL, address, re.ASCII | re.IGNORECASE):
        raise _bad_value("public_url", name, given)
    return address


def _hosts(environment: Mapping[str, str], name: str) -> tuple[str, ...]:
    names = environment.get(name, "").lower().replace(",", " ").split()
    for host in names:
        if host != ANY_HOST and not re.fullmatch(_HOST, host):
            raise _bad_value("hosts", name, host)
    return tuple(host.strip("[]") for host in names)


def _redis_address(environment: Mapping[str, str], name: str) -> str | None:
    address = environment.get(name, "").strip()
    if address and not address.startswith(("redis://", "rediss://")):
        raise _bad_value("redis", name, "")  # The value may hold a password.
    return address or None


def _address(environment: Mapping[str, str], name: str) -> str | None:
    address = environment.get(name, "").strip()
    if address and not address.lower().startswith(("http://", "https://")):
        raise _bad_value("address", name, address)
    return address or None


def _weekly_folder(environment: Mapping[str, str], name: str) -> str | None:
    """A plain address stands for the folder that holds one for each year and week."""
    address = _address(environment, name)
    if address and "{" not in address:
        return address.rstrip("/") + "/{year}/{week}/"
    if address and "{" in address.replace("{year}", "").replace("{week}", ""):
        raise _bad_value("weekly", name, address)
    return address


def _bad_value(expected: str, name: str, value: str) -> InputError:
    return InputError(message(f"data.setting.{expected}", name=name, value=value), name)
