"""Python runs this at the start of any process that has this folder on its PYTHONPATH.

It notes each computation of a background job, in whichever process, and holds it while asked to.
"""

import os
import time
from pathlib import Path
from typing import Any

from benchmarks.load.watch import note_computation
from mitooshi.runtime.runner import Runner

_folder, _compute_job = Path(os.environ["JOB_PROBE"]), Runner.compute_job


def _watched(runner: Runner, analysis: Any, job: Any, progress: Any) -> bytes:
    note_computation()
    while (_folder / "hold").exists():
        progress(0.5)
        time.sleep(0.05)
    return _compute_job(runner, analysis, job, progress)


Runner.compute_job = _watched  # type: ignore[assignment]
