import os
import shutil
import signal
import time
from dataclasses import replace
from functools import partial

import pytest
from support import ROOT, dataset_folder, wall, write

from earthbench.datasets import load_dataset
from earthbench.solvers import lazy
from earthbench.validation import Runner, compare, get_method
from earthbench.validation.runs import provenance
from earthbench.validation.runs.runner import Job, WorkerLost

QUICK = {"elements": 250, "passes": 1}


class Counting:
    """A runner, and how many tasks it has had to compute."""

    def __init__(self, cache):
        self.computed, self.runner = 0, Runner(progress=self.count, cache=cache)

    def count(self, label, done, total):
        self.computed += bool(done)

    def thrust(self, case=None, method=None, **options):
        job = Job(method or get_method("fem"), case or wall(), QUICK | options)
        return self.runner.solve("", [job])[0].thrust_horizontal


@pytest.fixture
def cached(tmp_path):
    return Counting(tmp_path)


def test_cache_is_by_input(cached):
    assert cached.thrust() == cached.thrust(passes="1") and cached.computed == 1
    assert len({cached.thrust(), cached.thrust(wall(phi=31)), cached.thrust(elements=300)}) == 3
    assert cached.computed == 3


def test_cache_is_by_the_solvers_code(cached, tmp_path_factory, monkeypatch):
    copy = tmp_path_factory.mktemp("source")
    for name in provenance.SOLVERS:
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(provenance, "edited_while_running", lambda packages: False)  # a new process
    monkeypatch.setattr(provenance, "_folder", copy.joinpath)
    monkeypatch.setattr(provenance, "source_digest", provenance.source_digest.__wrapped__)
    cached.thrust(), cached.thrust()
    for count, name in enumerate(
        ("fem/elastoplastic/material.py", "solvers/common/geostatic.py"), start=2
    ):
        (copy / name).write_bytes((copy / name).read_bytes() + b"\n")
        cached.thrust()
        assert cached.computed == count


def test_code_edited_after_its_import_is_not_cached(
    cached, tmp_path, tmp_path_factory, monkeypatch
):
    source = write(tmp_path_factory.mktemp("source") / "model.py", "old")
    monkeypatch.setattr(provenance, "_folder", lambda package: source.parent)
    monkeypatch.setattr(provenance, "source_digest", provenance.source_digest.__wrapped__)
    monkeypatch.setattr(lazy, "FIRST_IMPORT_NS", time.time_ns())
    assert not provenance.edited_while_running()
    time.sleep(0.05)  # a file's clock is coarse
    source.write_text("new")
    with pytest.warns(UserWarning, match="changed since it was imported"):
        cached.thrust()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-9], lambda b: b[:500] + bytes([b[500] ^ 1]) + b[501:]]
)
def test_damaged_entry_is_recomputed(cached, tmp_path, damage):
    first = cached.thrust()
    (entry,) = (path for path in tmp_path.rglob("*") if path.is_file())
    entry.write_bytes(damage(entry.read_bytes()))
    assert cached.thrust() == cached.thrust() == first and cached.computed == 2


def test_a_users_method_is_never_cached(cached):
    fem = get_method("fem")
    own = replace(fem, function=lambda case, **options: fem.function(case, **options))
    cached.thrust(), cached.thrust(method=own), cached.thrust(method=own)
    assert cached.computed == 3


def test_a_cache_that_cannot_be_written_says_so(tmp_path):
    (tmp_path / "file").touch()
    with pytest.warns(UserWarning, match="nothing is being cached"):
        assert Counting(tmp_path / "file").thrust() > 0


def test_an_interrupted_run_resumes(cached):
    def interrupt(label, done, total):
        if done == 2:
            raise KeyboardInterrupt

    jobs = [Job(get_method("fem"), wall(phi=phi), QUICK) for phi in (25, 30, 35)]
    with pytest.raises(KeyboardInterrupt):
        replace(cached.runner, progress=interrupt).solve("", jobs)
    assert len(cached.runner.solve("", jobs)) == 3 and cached.computed == 1


def test_a_killed_worker_is_reported():
    def die(parent):
        assert os.getpid() != parent
        os.kill(os.getpid(), signal.SIGKILL)

    with pytest.raises(WorkerLost):
        list(Runner(jobs=2).map("", [partial(die, os.getpid())] * 2))


def test_results_do_not_depend_on_the_number_of_processes(tmp_path):
    data = [load_dataset(dataset_folder(tmp_path)), load_dataset("xie-2003")]
    one, two = (compare(data, ["liu", "fem"], runner=Runner(jobs)).table for jobs in (1, 2))
    assert one.equals(two) and one["predicted"].count() == 7


def test_the_cache_forgets_what_was_used_longest_ago(tmp_path, monkeypatch):
    monkeypatch.setenv("EARTHBENCH_CACHE_MB", "0.25")
    cached, mine = Counting(tmp_path), write(tmp_path / "notes/mine.txt", "x" * 10**6)
    for name in "abac":
        cached.runner.call("", partial(str.center, name, 100_000))
        time.sleep(0.02)
    assert cached.computed == 3 and mine.exists()
    for name, computed in (("a", 3), ("b", 4)):
        cached.runner.call("", partial(str.center, name, 100_000))
        assert cached.computed == computed
    monkeypatch.setenv("EARTHBENCH_CACHE_MB", "lots")
    with pytest.raises(ValueError, match="megabytes"):
        cached.runner.call("", dict)
