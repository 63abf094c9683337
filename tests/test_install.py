"""The installed package, away from the checkout. It borrows this environment's dependencies."""

import json
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from pathlib import Path

import httpx
import pytest

from benchmarks.server import serving

from tests.support import ROOT, program

NOT_SHIPPED = ("benchmarks", "build", "docs", "tests")


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_every_package_is_listed():
    folders = (path.parent.relative_to(ROOT).parts for path in ROOT.glob("[!.]*/**/__init__.py"))
    found = {".".join(("mitooshi", *parts)) for parts in folders if parts[0] not in NOT_SHIPPED}
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    assert set(settings["tool"]["setuptools"]["packages"]) == found | {"mitooshi"}


@pytest.fixture
def source(tmp_path):
    ignored = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "dist")
    return shutil.copytree(ROOT, tmp_path / "source", ignore=ignored)


def as_wheel(source):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", source)
    return next(source.glob("dist/*.whl"))


def as_git_address(source):
    git = (program("git"), "-c", "user.name=test", "-c", "user.email=test@example.org")
    for step in (["init"], ["add", "."], ["commit", "-m", "Test"]):
        run(*git, *step, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("packaged", [as_wheel, as_git_address])
def test_it_runs_and_serves_when_installed(packaged, source, tmp_path):
    venv.create(tmp_path / "env")
    python, mitooshi = (tmp_path / "env" / "bin" / name for name in ("python", "mitooshi"))
    site = Path(run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))").strip())
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    options = ("--no-deps", "--no-build-isolation", "--no-index", "--ignore-installed")
    run(python, "-m", "pip", "install", *options, packaged(source), cwd=tmp_path)
    shutil.rmtree(source)

    added = {path.name.partition("-")[0] for path in site.iterdir()}
    assert added == {"borrowed.pth", "mitooshi"}
    assert not (site / "mitooshi" / "tests").exists()

    answer = run(mitooshi, "run", "omicron", "preset=evasive", "--format", "json", cwd=tmp_path)
    assert round(json.loads(answer)["summary"]["final_severe"]) == 152
    everything = (
        "import importlib, pkgutil, mitooshi.models as models;"
        "[importlib.import_module(module.name)"
        " for module in pkgutil.walk_packages(models.__path__, 'mitooshi.models.')];"
        "print(models.__file__)"
    )
    assert str(site) in run(python, "-c", everything, cwd=tmp_path)

    with (
        serving(tmp_path / "home", command=(mitooshi, "serve"), cwd=tmp_path) as address,
        httpx.Client(base_url=address, trust_env=False, timeout=60) as http,
    ):
        assert "assets/all.css" in http.get("omicron").text
        assert http.get("assets/site.css").is_success
        assert "模擬" in http.get("api/v1/rt.csv?lang=ja&region=Tokyo").json()["error"]


def test_the_server_for_windows_serves(tmp_path):
    script = (
        "import sys, app; from commands.serve import serve_with_waitress;"
        "serve_with_waitress(app.server, f'127.0.0.1:{sys.argv[-1]}')"
    )
    with serving(tmp_path, command=(sys.executable, "-c", script)) as address:
        response = httpx.get(f"{address}api/v1/omicron.json", trust_env=False, timeout=60)
        assert (response.status_code, response.headers["server"]) == (200, "waitress")


@pytest.mark.parametrize("module", ["layouts.site", "layouts.data.page", "analyses.overview"])
def test_finding_the_declarations_is_not_circular_from_any_start(module):
    assert (
        run(sys.executable, "-c", f"import {module}; print('imported')", cwd=ROOT) == "imported\n"
    )
