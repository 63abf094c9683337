"""The installed `mitooshi` command."""

import os


def main() -> None:
    # The matrices are small and the server has a process for each core, so threads only contend.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from mitooshi.commands.cli import main as run_command

    run_command(prog_name="mitooshi")
