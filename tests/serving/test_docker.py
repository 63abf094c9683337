"""What can be checked of the image without building it."""

import json
import re
import tomllib
from fnmatch import fnmatch

from mitooshi.commands.cli import main
from mitooshi.settings import Settings

from tests.support import ROOT


def test_the_build_is_given_every_part_of_the_package():
    lines = (ROOT / ".dockerignore").read_text().splitlines()
    allowed = [line[1:] for line in lines if line.startswith("!")]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    patterns = project["tool"]["setuptools"]["package-data"]["mitooshi"]
    needed = {pattern.partition("/")[0] for pattern in patterns}
    needed |= {"assets", "constraints.txt", "launcher.py", project["project"]["readme"]}
    assert [name for name in needed if not any(fnmatch(name, rule) for rule in allowed)] == []


def test_the_image_starts_a_command_that_exists():
    (line,) = re.findall(r"^CMD (.*)", (ROOT / "Dockerfile").read_text(), re.MULTILINE)
    name, *options = json.loads(line)
    assert main.commands[name].make_context(name, options).params["port"] == 8050


def test_compose_hands_every_setting_on():
    settings = set(re.findall(r'"(MITOOSHI_\w+)"', (ROOT / "settings.py").read_text("utf-8")))
    handed = dict(re.findall(r"^ +(MITOOSHI_\w+): (.*)", (ROOT / "compose.yaml").read_text(), re.M))
    assert set(handed) == settings - {"MITOOSHI_HOME"}  # The image sets that one.
    empty = {name: "" for name, value in handed.items() if value == f"${{{name}:-}}"}
    assert set(handed) - set(empty) == {"MITOOSHI_HOSTS", "MITOOSHI_REDIS_URL"}
    assert Settings.from_environment(empty) == Settings.from_environment({})
