"""The installed entry point."""

import sys
from pathlib import Path


def main() -> None:
    # The folders beside this file import each other by their plain names.
    sys.path.insert(0, str(Path(__file__).parent))
    from cli import main as run_command

    run_command(prog_name="mitooshi")
