"""A solve neither depends on the process that it runs in, nor changes it."""

import os
import subprocess
import sys

import numpy as np
import pytest
from support import wall

from earthbench.fem import compiling
from earthbench.fem.elastoplastic.linear import Singular, System
from earthbench.fem.meshing import graded
from earthbench.fem.meshing.geometry import wall_geometry

BESIDE_GMSH = """
import ctypes, locale, os, re
from earthbench.solvers import uniform_case
from earthbench.validation import solve

def thrust(phi):
    from earthbench.fem.refining.ladder import ladder_of
    ladder_of.cache_clear()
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
    assert compiling.kernel()(names["double"])(2) == 4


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
