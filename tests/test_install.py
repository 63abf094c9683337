"""The installed package, away from the checkout. It borrows this environment's dependencies."""

import ast
import json
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import httpx
import pytest

from benchmarks.server import serving

from tests.support import JOB_SECONDS, ROOT, program

NOT_SHIPPED = ("benchmarks", "build", "docs", "node_modules", "tests")
IMPORT_AND_RUN = """
import importlib, pickle, pkgutil, sys, mitooshi
before = list(sys.path)
result = mitooshi.run("omicron", preset="evasive")
assert not {"dash", "plotly"} & set(sys.modules)
pickle.dump(result, open("result", "wb"))
for module in pkgutil.walk_packages(mitooshi.__path__, "mitooshi."):
    importlib.import_module(module.name)
assert sys.path == before
print(mitooshi.__file__)
"""
GUNICORN = """
import sys
from gunicorn.app.wsgiapp import run
sys.argv[1:] = ["--bind", f"127.0.0.1:{sys.argv[-1]}", "--timeout", "300", "mitooshi.app:server"]
run()
"""


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def source(tmp_path):
    ignored = shutil.ignore_patterns(
        ".*", "__pycache__", "*.egg-info", "build", "dist", "node_modules"
    )
    return shutil.copytree(ROOT, tmp_path / "source", ignore=ignored)


def as_wheel(source):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", source)
    return next(source.glob("dist/*.whl"))


def as_git_address(source):
    git = (program("git"), "-c", "user.name=test", "-c", "user.email=test@example.org")
    for step in (["init"], ["add", "."], ["commit", "-m", "Test"]):
        run(*git, *step, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize(
    "packaged", [as_wheel, pytest.param(as_git_address, marks=pytest.mark.sweep)]
)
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

    shipped = {path.relative_to(site / "mitooshi") for path in (site / "mitooshi").rglob("*.py")}
    written = (path.relative_to(ROOT) for path in ROOT.glob("[!.]*/**/*.py"))
    assert {path for path in written if path.parts[0] not in NOT_SHIPPED} <= shipped

    for name in ("datasets", "models", "settings", "errors", "app"):
        (tmp_path / f"{name}.py").write_text(
            "raise SystemExit('The user’s own module was imported')"
        )
    answer = run(mitooshi, "run", "omicron", "preset=evasive", "--format", "json", cwd=tmp_path)
    severe = json.loads(answer)["summary"]["final_severe"]
    assert round(severe) == 152
    assert str(site) in run(python, "-c", IMPORT_AND_RUN, cwd=tmp_path)
    unpickle = "import pickle; r = pickle.load(open('result', 'rb'));"
    unpickle += "print(r.summary['final_severe'], len(r.tables['weekly']))"
    assert run(python, "-c", unpickle, cwd=tmp_path).split() == [repr(severe), "15"]
    gunicorn = (python, "-c", GUNICORN)
    with serving(tmp_path / "home", command=gunicorn, cwd=tmp_path) as address:
        # This one starts a background job, whose process must find the package too.
        town = httpx.get(
            f"{address}api/v1/town.json?trials=20", trust_env=False, timeout=JOB_SECONDS
        )
        assert town.json()["summary"]["people"] > 0
    with (
        serving(tmp_path / "home", command=(mitooshi, "serve"), cwd=tmp_path) as address,
        httpx.Client(base_url=address, trust_env=False, timeout=60) as http,
    ):
        assert "assets/all.css" in http.get("omicron").text
        assert http.get("assets/site.css").is_success
        assert "模擬" in http.get("api/v1/rt.csv?lang=ja&region=Tokyo").json()["error"]


def test_the_server_for_windows_serves(tmp_path):
    script = (
        "import sys, app; from mitooshi.commands.serve import serve_with_waitress;"
        "serve_with_waitress(app.server, f'127.0.0.1:{sys.argv[-1]}')"
    )
    with serving(tmp_path, command=(sys.executable, "-c", script)) as address:
        response = httpx.get(f"{address}api/v1/omicron.json", trust_env=False, timeout=60)
        assert (response.status_code, response.headers["server"]) == (200, "waitress")


@pytest.mark.parametrize(
    "module", ["mitooshi.layouts.site", "mitooshi.layouts.data.page", "mitooshi.runtime.overview"]
)
def test_finding_the_declarations_is_not_circular_from_any_start(module):
    assert (
        run(sys.executable, "-c", f"import {module}; print('imported')", cwd=ROOT) == "imported\n"
    )


def test_no_annotation_uses_a_name_that_its_class_assigns():
    """Python 3.14 evaluates annotations after the class's body, and so would find the field."""
    shadowed = []
    for path in (*ROOT.glob("analyses/**/*.py"), *ROOT.glob("datasets/**/*.py")):
        for owner in ast.walk(ast.parse(path.read_text("utf-8"))):
            body = owner.body if isinstance(owner, ast.ClassDef) else ()
            fields = [node for node in body if isinstance(node, ast.AnnAssign)]
            assigned = {field.target.id for field in fields if field.value}
            assigned |= {node.name for node in body if isinstance(node, ast.FunctionDef)}
            used = (node for field in fields for node in ast.walk(field.annotation))
            names = {node.id for node in used if isinstance(node, ast.Name)}
            shadowed += [f"{owner.name}.{name}" for name in names & assigned]
    assert shadowed == []
