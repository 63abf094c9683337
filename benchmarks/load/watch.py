"""Seeing, from outside, which processes compute background jobs. The tests use this too."""

import os
from pathlib import Path
from typing import NamedTuple


class Computation(NamedTuple):
    pid: int
    parent: int


class JobWatch:
    """For processes that are started with `variables`."""

    def __init__(self, folder: Path) -> None:
        self._notes, self._hold = folder / "computed", folder / "hold"
        folder.mkdir(exist_ok=True)
        here = Path(__file__).parent
        path = os.pathsep.join(map(str, (here / "probe", here.parents[1])))
        self.variables = {"JOB_PROBE": str(folder), "PYTHONPATH": path}
        self.reset()

    def computations(self) -> list[Computation]:
        lines = self._notes.read_text().splitlines()
        return [Computation(*map(int, line.split())) for line in lines]

    def hold(self) -> None:
        """Jobs stay half done until they are released."""
        self._hold.touch()

    def release(self) -> None:
        self._hold.unlink(missing_ok=True)

    def reset(self) -> None:
        self.release()
        self._notes.write_text("")


def note_computation() -> None:
    """For a watched process."""
    with (Path(os.environ["JOB_PROBE"]) / "computed").open("a") as notes:
        notes.write(f"{os.getpid()} {os.getppid()}\n")
