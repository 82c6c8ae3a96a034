"""The model short of the limit state, its profile's band, and its averaging."""

import numpy as np
import pytest
from pytest import approx
from support import wall

from earthbench.fem.elastoplastic import loading
from earthbench.fem.elastoplastic.model import Model, StressState
from earthbench.fem.elastoplastic.shear_bands import AveragedModel
from earthbench.fem.meshing.geometry import Geometry, wall_geometry
from earthbench.fem.meshing.graded import graded_mesh
from earthbench.validation import solve, sweep
from earthbench.validation.verification import model_problems

QUICK = {"elements": 400, "passes": 2}


def moved(displacement, **values):
    return solve(wall(displacement=displacement, **values), "fem", **QUICK)


def test_it_stops_at_the_displacement_between_rest_and_the_limit():
    rest, part, far = (moved(each) for each in (0, 0.002, 5))
    assert (rest.thrust_horizontal, far.thrust_horizontal) == approx((162, 108), rel=0.01)
    assert 115 < part.thrust_horizontal < 150 and part.slip_angle is None
    for result, displacement in ((part, 0.002), (far, 5)):
        assert result.details["displacement"] == result.solution.displacement[-1] == displacement
        assert result.solution.thrust[-1] == approx(result.thrust_horizontal)
    assert moved(0.001, young_modulus=26000).thrust_horizontal == approx(part.thrust_horizontal)


@pytest.mark.parametrize("exponent", [0, 0.5, 1])
def test_elastic_soil_on_rollers_unloads_as_its_modulus_says(exponent):
    case = wall(cohesion=500, surcharge=50, k0=1, poisson=0, stiffness_exponent=exponent)
    corners = np.array([[0.0, 0], [0, -6], [12, -6], [12, 0]])
    geometry = Geometry(corners, ("wall", "roller", "roller", "surface"), (-1, 0))
    model = Model(case, graded_mesh(geometry, 0.15, 0.5))
    steps = loading.Loading(model, loading.at_rest(model, 1e-6), 1.25, 1e-6).to(0.001).steps
    mean = 13000 * np.mean(((50 + 18 * np.linspace(0, 6, 601)) / 100) ** exponent)
    change = model.resistance(steps[0].state) - model.resistance(steps[-1].state)
    assert change == approx(6 * mean * 0.001 / (12 + 0.004 * 6), rel=0.003)


def test_a_sweep_loads_each_wall_once(monkeypatch):
    started, real = [], loading.Loading.__init__

    def counted(self, *arguments):
        started.append(self)
        real(self, *arguments)

    monkeypatch.setattr(loading.Loading, "__init__", counted)
    solve(wall(displacement=0.001), "fem", elements=200, passes=0)
    loadings_of_one = len(started)
    started.clear()
    axes = {"displacement": np.linspace(0.0001, 0.002, 12), "phi": [28, 31, 34, 37]}
    table = sweep(wall(), axes, "fem", options={"elements": 200, "passes": 0})
    assert len(started) == 4 * loadings_of_one and list(table["phi"][:5]) == [28, 31, 34, 37, 28]
    assert (table.groupby("phi")["thrust_horizontal"].diff().dropna() < 0).all()


def test_the_band_covers_the_exact_profile_and_is_in_the_json():
    case, depths = wall(delta=20, movement="rotation-base"), np.linspace(0, 6, 40)
    profile, exact = (
        solve(case, "fem", elements=600).to_dict(depths)["profile"],
        solve(case, "slip-line"),
    )
    assert (np.abs(profile["pressure"] - exact.profile.at(depths)) <= profile["error"]).all()
    assert np.mean(profile["error"]) < 0.1 * np.mean(profile["pressure"])
    assert "error" not in exact.to_dict()["profile"]


@pytest.mark.parametrize("dilation", [0, 12])
def test_simple_shear_reaches_davis_strength(dilation):
    assert max(model_problems.simple_shear_errors(dilation).values()) < 1e-4


def test_averaging_keeps_the_work_and_leaves_rankines_field_alone():
    case, random = wall(dilation=0), np.random.default_rng(0)
    plain = Model(case, graded_mesh(wall_geometry(case), 0.2))
    start = plain.initial
    averaged = AveragedModel(case, plain.mesh, 0.4, start.stress)
    rankine = StressState(start.stress * [2 / 3, 1, 1, 1], start.traction)
    assert averaged.out_of_balance(rankine) == approx(plain.out_of_balance(rankine), abs=1e-9)

    change, move = random.normal(size=start.stress.shape), random.normal(size=plain.free.size)
    forces = [
        averaged.out_of_balance(StressState(start.stress + c, start.traction)) for c in (0, change)
    ]
    inner = (change[:, :3] * averaged.strains(move * plain.free)).sum(axis=1)
    assert (forces[0] - forces[1]) @ move == approx(inner @ np.repeat(plain.mesh.areas / 3, 3))
