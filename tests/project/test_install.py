"""The package as users get it: installed outside the checkout, and running the README."""

import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
from documents import run_examples
from support import ROOT

pytestmark = pytest.mark.install


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def snapshot(folder):
    """A new repository with the files of this one as they are now."""
    listed = call("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in listed.split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for arguments in ["init"], ["add", "."], [*identity, "commit", "-m", "Snapshot"]:
        call("git", *arguments, cwd=folder)
    return folder


@pytest.mark.parametrize("build", ["compiled", "plain"])
@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_installed_package_runs_the_readme(tmp_path, monkeypatch, origin, build):
    source = snapshot(tmp_path / "source")
    declarations = len(list(source.rglob("*.pxd")))
    environment = {
        k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "PBPROOF_COMPILE")
    }
    if build == "plain":
        environment["CC"] = str(tmp_path / "no-such-compiler")
    target = f"git+{source.as_uri()}"
    if origin == "wheel":  # `build` makes it from the sdist, so that is tested too
        call(sys.executable, "-m", "build", cwd=source, env=environment)
        (target,) = (source / "dist").glob("*.whl")
        if build == "compiled":  # as `make dist` does; the result needs no compiler
            environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
            call("auditwheel", "repair", "--wheel-dir", tmp_path, target, env=environment)
            (target,) = tmp_path.glob("*manylinux*.whl")
            environment["CC"] = str(tmp_path / "no-such-compiler")
        names = zipfile.ZipFile(target).namelist()
        assert {name.split("/")[0].split("-")[0] for name in names} == {"pbproof"}
        assert "pbproof/py.typed" in names
        assert [name for name in names if name.endswith(".c")] == []
    venv = tmp_path / "venv"
    call(sys.executable, "-m", "venv", "--without-pip", venv)
    python = venv / "bin" / "python"
    install = ["--python", python, "install", "--no-compile", target]
    call(sys.executable, "-m", "pip", *install, env=environment)
    shutil.rmtree(source)
    compiled = len(list(venv.glob("lib/*/site-packages/pbproof/**/*.so")))
    assert compiled == (declarations + 1 if build == "compiled" else 0)  # and Cython's support
    monkeypatch.setenv("PBPROOF_VERIPB", str(tmp_path / "no-such-checker"))
    assert run_examples(ROOT / "README.md", tmp_path / "work", python)


def test_the_lowest_version_that_each_extra_allows(tmp_path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = [
        project["optional-dependencies"][name] for name in ("cluster", "pandas", "pulp", "pyomo")
    ]
    numpy = [each for each in project["dependencies"] if each.startswith("numpy")]  # of their time
    pins = [each.split(",")[0].replace(">=", "==") for group in (*extras, numpy) for each in group]
    call(sys.executable, "-m", "pip", "install", "--no-compile", "--target", tmp_path, *pins)
    tests = ["tests/models/test_modelling_tools.py", "tests/models/test_results.py"]
    tests += ["tests/solvers/test_parallel.py", "-k", "modelling_tools or pandas or cluster"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    where = "import pyomo, pulp, pandas, distributed as d; print(pyomo, pulp, pandas, d)"
    assert call(sys.executable, "-c", where, env=environment).count(str(tmp_path)) == 4
    call(sys.executable, "-m", "pytest", "-q", *tests, cwd=ROOT, env=environment)
