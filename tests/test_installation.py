"""The package as it is installed away from the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from support import ROOT

PACKAGES = ("solvers", "fem", "datasets", "validation", "reports", "cli")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    source = tmp_path_factory.mktemp("source")
    for name in PACKAGES:
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    subprocess.run([sys.executable, "-P", "-c", build], cwd=source, check=True, capture_output=True)
    return next(source.glob("dist/*.whl"))


def test_wheel_holds_every_file_under_one_namespace(wheel):
    wanted = {
        f"earthbench/{path.relative_to(ROOT).as_posix()}"
        for name in PACKAGES
        for path in (ROOT / name).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert {n for n in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in n} == wanted


def test_solve_starts_without_the_heavy_libraries(tmp_path):
    script = (
        "import atexit, sys; from earthbench.cli import main;"
        "atexit.register(lambda: print(*sys.modules, file=sys.stderr));"
        f"main(['solve', {str(ROOT / 'examples/wall.toml')!r}])"
    )
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        check=True,
    )
    loaded = set(done.stderr.decode().split())
    assert "numpy" in loaded and not loaded & {"pandas", "scipy", "matplotlib", "numba", "gmsh"}
    assert "φ = 30°" in done.stdout.decode()
