import json
from datetime import date, timedelta

import pytest

from tests.entry_points import EntryPoints


@pytest.fixture
def own(bare, tmp_path):
    """Runs a command on files given as a header and a function from the day's number to rows."""

    def run(link, files, *, site: EntryPoints = bare, days=120, status=0):
        options = []
        for number, (header, rows) in enumerate(files.items()):
            lines = [
                f"{date(2021, 1, 1) + timedelta(day)},{row}"
                for day in range(days)
                for row in str(rows(day)).split(";")
                if row
            ]
            path = tmp_path / f"{number}.csv"
            path.write_text("\n".join([f"date,{header}", *lines]) + "\n")
            options += ["--file", path]
        done = site.command("run", link, *options, "--format", "json")
        assert done.exit_code == status, done.output[-500:]
        return done.stderr if status else json.loads(done.stdout)

    return run
