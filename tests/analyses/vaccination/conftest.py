import json

import pytest


@pytest.fixture
def on_files(bare):
    """The result of a link on a user's files, or the message that refuses them."""

    def run(link, *files):
        options = [part for path in files for part in ("--file", path)]
        done = bare.command("run", link, *options, "--format", "json")
        assert done.exit_code in (0, 2)
        return done.stderr if done.exit_code else json.loads(done.stdout)

    return run
