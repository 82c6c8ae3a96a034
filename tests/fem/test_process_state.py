"""A solve neither depends on the process that it runs in, nor changes it."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from support import wall
from threadpoolctl import threadpool_info, threadpool_limits

from earthbench.fem import kernels
from earthbench.fem.elastoplastic.elements import Singular, System
from earthbench.fem.errors import MesherUnavailable
from earthbench.fem.meshing import gmsh_server, graded
from earthbench.fem.meshing.geometry import wall_geometry
from earthbench.fem.threads import one_thread
from earthbench.validation import Runner, get_method, solve
from earthbench.validation.runs.runner import Job

BESIDE_GMSH = """
import ctypes, locale, os, re
from earthbench.solvers import uniform_case
from earthbench.validation import solve

def thrust(phi):
    case = uniform_case(height=6, unit_weight=18, phi=phi)
    return solve(case, "fem", elements=250, passes=1).thrust_horizontal

def state():
    getenv = ctypes.CDLL(None).getenv
    getenv.restype = ctypes.c_char_p
    ignored = re.findall(r"SigIgn.*|SigCgt.*", open("/proc/self/status").read())
    # Threads, once there are any, make the C library catch signals 32 and 33 for itself.
    masks = [int(line.split()[1], 16) & (2**31 - 1) for line in ignored]
    return masks, getenv(b"PATH"), locale.setlocale(locale.LC_ALL)

before, alone = state(), thrust(30)
assert state() == before
reader, writer = os.pipe()
os.close(reader)
try:
    os.write(writer, b"x")
except BrokenPipeError:
    pass

import gmsh
gmsh.initialize()
gmsh.model.add("mine")
gmsh.option.setNumber("Mesh.MeshSizeMin", 0.5)
assert thrust(30) == alone
assert gmsh.model.getCurrent() == "mine" and gmsh.option.getNumber("Mesh.MeshSizeFromPoints") == 1
print("finished")
"""


@pytest.mark.skipif(not os.path.exists("/proc/self/status"), reason="reads Linux's /proc")  # noqa: PTH110
def test_signals_path_locale_and_a_users_gmsh_session(tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", BESIDE_GMSH], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout.endswith("finished\n"), done.stderr


def test_a_mesher_that_has_died_is_started_again():
    first = graded.graded_mesh(wall_geometry(wall()), 0.3)
    graded._SERVER._process.kill()
    graded._SERVER._process.wait()
    assert np.array_equal(graded.graded_mesh(wall_geometry(wall()), 0.3).nodes, first.nodes)


def test_a_kernel_with_nowhere_to_be_cached_still_runs():
    names = {}
    exec("def double(x):\n    return 2 * x", names)  # it has no file, and so no folder
    assert kernels.kernel()(names["double"])(2) == 4


@pytest.mark.parametrize("edited", ["rule.py", "user.py"])
def test_a_kernel_is_compiled_again_after_an_edit_to_what_it_uses(tmp_path, edited):
    package = tmp_path / "toy"
    package.mkdir()
    (package / "rule.py").write_text(
        "from earthbench.fem.kernels import inner\n@inner()\ndef gain():\n    return 2\n"
    )
    (package / "user.py").write_text(
        "from earthbench.fem.kernels import kernel\nfrom .rule import gain\n"
        "@kernel()\ndef answer():\n    return 2 * gain()\n"
    )
    script = "from toy.user import answer; print(answer(), len(answer.stats.cache_hits))"

    def answer_and_cache_hits():
        command = [sys.executable, "-B", "-c", script]
        return subprocess.check_output(command, cwd=tmp_path, text=True).split()

    assert answer_and_cache_hits() == ["4", "0"]
    assert answer_and_cache_hits() == ["4", "1"]
    (package / edited).write_text((package / edited).read_text().replace("2", "3"))
    assert answer_and_cache_hits() == ["6", "0"]


def test_a_singular_update_is_not_taken_for_a_solution():
    system = System(np.array([[0, 1]]), np.ones(2, dtype=bool))

    def factorise(matrix):
        values = system.zeros()
        np.add.at(values, system.element_slots, [matrix])
        system.factorise(values)

    factorise([[2, 1], [1, 2]])
    assert system.solve(np.array([3.0, 3])) == pytest.approx([1, 1])
    with pytest.raises(Singular, match="linear solver"):
        factorise([[1, 1], [1, 1]])
        system.solve(np.array([1.0, 2]))


def test_threads_give_exactly_what_one_thread_gives():
    cases = [wall(dilation=0, displacement=moved) for moved in (0.001, 0.002, 0.003)]

    def thrust(case):
        return solve(case, "fem", elements=200, passes=1).thrust_horizontal

    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(thrust, cases))
    job = partial(Job, get_method("fem"), options={"elements": 200, "passes": 1})
    sharing = Runner().solve("", [job(case) for case in reversed(cases)])
    assert together == [each.thrust_horizontal for each in reversed(sharing)]


def test_scipys_blas_is_held_until_the_last_user_leaves():
    def counts():
        return {each["num_threads"] for each in threadpool_info()}

    first, second = one_thread(), one_thread()
    with threadpool_limits(2):
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert counts() == {1}
        second.__exit__(None, None, None)
        assert 2 in counts()


@pytest.fixture
def crashing(tmp_path, monkeypatch):
    """Make gmsh's process end so many times before it works."""

    def crash(times):
        script = tmp_path / "mesher.py"
        script.write_text(
            "import pathlib, runpy, sys\n"
            f"count = pathlib.Path({str(tmp_path / 'count')!r})\n"
            "count.write_text(count.read_text() + 'x' if count.exists() else 'x')\n"
            f"if len(count.read_text()) <= {times}: sys.exit('out of cheese')\n"
            f"runpy.run_path({gmsh_server.__file__!r}, run_name='__main__')\n"
        )
        graded._SERVER.stop()
        monkeypatch.setattr(gmsh_server, "__file__", str(script))

    return crash


def test_one_crash_of_gmsh_is_retried(crashing):
    crashing(1)
    assert len(graded.graded_mesh(wall_geometry(wall()), 0.3).triangles) > 50


def test_a_second_crash_is_shown_and_never_cached(crashing, tmp_path):
    crashing(2)
    runner = Runner(cache=tmp_path / "cache")
    jobs = [Job(get_method("kinematic-bound"), wall(), {"elements": 200})]
    with pytest.raises(MesherUnavailable, match="out of cheese"):
        runner.solve("", jobs)
    assert runner.solve("", jobs)[0].status == "ok"
