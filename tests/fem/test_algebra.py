"""The sparse factorisation and the cone programmes, against dense algebra, SciPy and Clarabel."""

import clarabel
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import linprog
from support import wall

from earthbench.fem.algebra.cholesky import Cholesky
from earthbench.fem.bounds import cone_programme
from earthbench.fem.bounds.cone_programme import Programme
from earthbench.fem.bounds.kinematic import kinematic_bound
from earthbench.fem.bounds.static import static_bound
from earthbench.fem.bounds.stress_mesh import stress_mesh
from earthbench.fem.elastoplastic.adaptation import adapt_to_wall
from earthbench.solvers import NotConverged
from earthbench.validation import solve


@given(st.integers(0, 10**6), st.integers(1, 300), st.integers(1, 8))
def test_any_pattern_is_solved_as_a_dense_matrix_is(seed, size, width):
    random, width = np.random.default_rng(seed), min(width, size)
    blocks = np.array([random.choice(size, width, replace=False) for _ in range(size // 2 + 1)])
    blocks[random.random(blocks.shape) < 0.1] = -1
    roots = random.normal(size=(len(blocks), width, width))
    free = random.random(size) > 0.1
    free[0] = True
    matrix, alone = Cholesky(blocks, free), np.arange(size)[:, None]
    dense, values = np.eye(size + 1), matrix.zeros()
    np.add.at(dense, (blocks[:, :, None], blocks[:, None]), roots @ roots.swapaxes(1, 2))
    np.add.at(values, matrix.slots(blocks), roots @ roots.swapaxes(1, 2))
    np.add.at(values, matrix.slots(alone), 1.0)
    matrix.factorise(values)
    right = random.normal(size=size)
    known = np.zeros(size)
    known[free] = np.linalg.solve(dense[:-1, :-1][free][:, free], right[free])
    assert matrix.solve(right) == pytest.approx(known, abs=1e-9)


@pytest.mark.parametrize("equalities", [0, 4])
@pytest.mark.parametrize("seed", range(5))
def test_a_linear_programme_has_scipys_optimum(seed, equalities):
    random, columns = np.random.default_rng(seed), np.arange(12)
    programme, rows = Programme(12), random.normal(size=(equalities, 12))
    programme.cost[:-1] = random.normal(size=12)
    for way in (1, -1):
        programme.positive(columns[:, None], way, 1.0)
    for _ in range(2 * bool(equalities)):  # the second time, they only repeat themselves
        programme.zero(columns, rows, 0.1)
    x, _ = programme.solve()
    known = linprog(programme.cost[:-1], A_eq=rows, b_eq=[-0.1] * equalities, bounds=(-1, 1))
    assert programme.cost @ x == pytest.approx(known.fun, rel=1e-4)


def test_a_cone_and_a_programme_with_no_solution():
    programme = Programme(3)
    programme.cost[:] = 0, 3, 4, 0
    programme.cone(np.arange(3)[None, :, None], 1.0)
    programme.zero(np.array([[0]]), 1.0, -2.0)
    assert programme.solve()[0] == pytest.approx([2, -1.2, -1.6, 0], abs=1e-3)
    programme.zero(np.array([[1]]), 1.0, -3.0)
    with pytest.raises(NotConverged, match="cone programme"):
        programme.solve()


def by_clarabel(cost, a, b, g, h):
    """The least cost·x where A x + b = 0 and each three rows of G x + h lie in a cone."""
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    kinds = [clarabel.ZeroConeT(len(b))] * bool(len(b))
    kinds += [clarabel.SecondOrderConeT(3)] * (len(h) // 3)
    nothing, rows = sparse.csc_matrix((len(cost),) * 2), sparse.csc_matrix(-sparse.vstack([a, g]))
    found = clarabel.DefaultSolver(nothing, cost, rows, np.r_[b, h], kinds, settings).solve()
    assert "Solved" in str(found.status)
    return found.obj_val


@pytest.mark.parametrize(
    ("values", "theory"),
    [
        ({"delta": 20, "slope": 10}, None),
        ({"state": "passive", "cohesion": 9, "adhesion": 4, "box": {"floor": True}}, None),
        ({"delta": 20}, "handy"),
    ],
)
def test_the_bounds_own_programmes_have_clarabels_optimum(values, theory, monkeypatch):
    ours, pairs = cone_programme.minimise, []

    def both(cost, *constraints):
        found = ours(cost, *constraints)
        pairs.append((cost @ found.x, by_clarabel(cost, *constraints)))
        return found

    monkeypatch.setattr(cone_programme, "minimise", both)
    case = wall(**values)
    adapted, diagram = adapt_to_wall(case, 200, 1), theory and solve(case, theory).profile
    kinematic_bound(case, adapted.mesh, diagram)
    static_bound(case, stress_mesh(adapted.model, adapted.limit, 80), diagram)
    (kinematic, known_kinematic), (static, known_static) = pairs
    assert (kinematic, static) == pytest.approx((known_kinematic, known_static), rel=2e-4)
