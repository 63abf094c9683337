"""A download as lines of JSON, from which a page shows its progress."""

from collections.abc import Iterator
from contextlib import closing

import orjson

from mitooshi.datasets.download.process import download_steps
from mitooshi.locales import Language
from mitooshi.settings import Settings


def download_lines(settings: Settings, language: Language) -> Iterator[bytes]:
    """The download stops when a line cannot be sent, which is how a page cancels it."""
    with closing(download_steps(settings)) as steps:
        for step in steps:
            line = {
                "file": step.name if isinstance(step.name, str) else step.name.text(language),
                "status": step.status,
                "problems": [remark.text(language) for remark in step.remarks],
                "done": step.done,
            }
            yield orjson.dumps(line) + b"\n"
