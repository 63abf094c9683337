"""The installed entry point."""

import os
import sys
from pathlib import Path


def main() -> None:
    # The folders beside this file import each other by their plain names.
    # The matrices are small and the server has a process for each core, so threads only contend.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.path.insert(0, str(Path(__file__).parent))
    from cli import main as run_command

    run_command(prog_name="mitooshi")
