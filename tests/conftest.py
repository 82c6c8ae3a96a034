import json
from dataclasses import dataclass

import pytest
from hypothesis import settings

from earthbench.cli import main
from earthbench.validation import Runner, registry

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
    return Runner(cache=tmp_path_factory.mktemp("cache"))


@pytest.fixture(autouse=True)
def isolated(runner, monkeypatch):
    """No test touches the user's cache, or leaves a method behind."""
    monkeypatch.setenv("EARTHBENCH_CACHE", str(runner.cache))
    yield
    registry._added.cache_clear()
