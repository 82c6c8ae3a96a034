import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from earthbench.cli import main
from earthbench.reports import contents, write_report
from earthbench.reports.figures import drawing
from earthbench.reports.figures.panels import numbers
from earthbench.reports.pictures import Picture
from earthbench.validation import Runner
from earthbench.validation.runs import registry
from earthbench.validation.runs.provenance import source_digest

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        def refuse(constant):
            raise AssertionError(f"{constant} is not strict JSON")

        return json.loads(self.out, parse_constant=refuse)


@pytest.fixture
def cli(capsys):
    """Run a command in this process; an uncaught exception fails the test."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def runner(tmp_path_factory):
    given = os.environ.get("EARTHBENCH_TEST_CACHE")
    return Runner(cache=Path(given) if given else tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def shipped_report(tmp_path_factory, runner):
    """The folder of a report by this same code: EARTHBENCH_REPORT if it is one, else a new one."""
    given = Path(os.environ.get("EARTHBENCH_REPORT", "none")).resolve()
    manifest = given / "report.json"
    if manifest.exists() and source_digest() in manifest.read_text("utf-8"):
        return given
    return write_report(tmp_path_factory.mktemp("pages"), fem=False, runner=runner).index.parent


def _undrawn_picture(block, names, formats):
    numbers(block.plot())
    return Picture(1, {"svg": b"<svg/>"})


@pytest.fixture
def undrawn(monkeypatch):
    """Reports and previews make their figures' data, but skip the drawing, which is slow."""

    def save(plot, path):
        numbers(plot())
        path.touch()

    monkeypatch.setattr(contents, "picture", _undrawn_picture)
    monkeypatch.setattr(contents, "FEW_FIGURES", 10**6)
    monkeypatch.setattr(drawing, "save", save)


@pytest.fixture(autouse=True)
def isolated(runner, monkeypatch):
    """No test touches the user's cache, or leaves a method behind."""
    monkeypatch.setenv("EARTHBENCH_CACHE", str(runner.cache))
    yield
    registry._added.cache_clear()
