"""A benchmark's argument, and running an analysis from its link."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.timing import Timing, median_time
from mitooshi.analyses.core import Context, Result
from mitooshi.analyses.core.links import query_pairs
from mitooshi.analyses.registry import ANALYSES
from mitooshi.runtime.runner import Runner
from mitooshi.settings import Settings


def data_folder(description: str | None) -> Path:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the folder that holds the public files")
    folder = Path(parser.parse_args().data)
    if not folder.is_dir():
        parser.error(f"{folder} is not a folder")
    return folder.resolve()


@contextmanager
def scratch_settings(data: Path | None = None) -> Iterator[Settings]:
    """A new installation, with no uploads, downloads or cached results."""
    with TemporaryDirectory() as home:
        yield Settings(Path(home), data)


def uncached(runner: Runner, link: str) -> Result:
    """The result of a link such as `beds?r=1.4`, computed afresh."""
    name, _, query = link.partition("?")
    request = runner.prepare(ANALYSES[name], dict(query_pairs(query)))
    return request.analysis.compute(
        request.parameters, Context(request.parameters.snapshot(runner.data))
    )


def link_time(runner: Runner, link: str, repeats: int) -> Timing:
    return median_time(lambda _: uncached(runner, link), repeats)
