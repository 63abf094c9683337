"""The MITOOSHI_* environment variables."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from platformdirs import user_data_path

VERSION = "0.1.0"


@dataclass(frozen=True)
class Settings:
    """Read once by each entry point, then passed down."""

    home: Path
    data: Path | None = None
    mirror: str | None = None
    uploads: bool = True
    upload_quota_bytes: int = 1_000_000_000

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> Self:
        home, data = environment.get("MITOOSHI_HOME"), environment.get("MITOOSHI_DATA")
        return cls(
            home=Path(home).expanduser() if home else user_data_path("mitooshi", appauthor=False),
            data=Path(data).expanduser() if data else None,
            mirror=environment.get("MITOOSHI_MIRROR") or None,
        )
