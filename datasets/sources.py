"""Where numbers came from."""

from dataclasses import dataclass
from typing import Literal

from mitooshi.locales import Message, message, texts

SAMPLE, PUBLIC = "sample", "public"
"""As a `dataset`, these pin the simulated sample or the public files."""
Origin = Literal["public", "upload", "sample"]
# "local" is a file in a data folder that matches no known checksum: nobody vouches for it.
FileProvenance = Literal[
    "publisher", "copy", "conversion", "mirror", "local", "upload", "simulated"
]


@dataclass(frozen=True)
class Source:
    """`provenance` has its text at `data.provenance.NAME`. `publisher` is empty if unknown."""

    name: str
    publisher: str
    provenance: FileProvenance
    sha256: str


def dataset_id(name: str) -> str:
    """Without the number of an edition, so that it follows the newest."""
    return name.partition("@")[0]


def publisher_label(name: str) -> Message | str:
    return message(f"publisher.{name}") if f"publisher.{name}" in texts("en") else name
