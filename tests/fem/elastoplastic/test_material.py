import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from earthbench.fem.elastoplastic.interface import contact_map
from earthbench.solvers import Layer
from earthbench.validation.verification import model_problems


def test_every_face_edge_and_apex():
    errors = model_problems.return_errors()
    assert len(errors) == 10 and max(errors.values()) < 1e-12


def test_tangent_against_finite_differences():
    assert model_problems.tangent_error() < 1e-6


def test_elastic_patch_and_order():
    assert model_problems.elastic_error(3, 3) < 1e-12
    assert model_problems.elastic_error(16, 5) / model_problems.elastic_error(32, 5) == approx(
        4, rel=0.03
    )


@given(
    phi=st.one_of(st.just(0), st.floats(1, 55)),
    share=st.sampled_from([0, 0.4, 1]),
    cohesion=st.sampled_from([0, 15]),
    poisson=st.floats(0, 0.49),
)
def test_return_is_admissible_final_and_continuous(phi, share, cohesion, poisson):
    cohesion = cohesion if phi else 15
    soil = Layer(unit_weight=18, phi=phi, dilation=share * phi, cohesion=cohesion, poisson=poisson)
    random, still = np.random.default_rng(1), np.zeros((500, 3))
    trial = random.normal(-10, 60, (500, 4))
    stress = model_problems.point_response(soil, trial, still)[0]
    tensors = np.zeros((500, 3, 3))
    tensors[:, [0, 1, 0, 1, 2], [0, 1, 1, 0, 2]] = stress[:, [0, 1, 2, 2, 3]]
    low, _, high = np.linalg.eigvalsh(tensors).T
    angle = math.radians(phi)
    assert (high - low + (high + low) * math.sin(angle)).max() <= 2 * cohesion * math.cos(
        angle
    ) + 1e-8
    assert high.max() <= 1e-8
    assert model_problems.point_response(soil, stress, still)[0] == approx(stress, abs=1e-8)
    nearby = model_problems.point_response(
        soil, trial + random.normal(0, 1e-6, trial.shape), still
    )[0]
    assert nearby == approx(stress, abs=1e-3)


@pytest.mark.parametrize(
    ("gap", "traction"), [((0, 1), (-10, 1)), ((0, -8), (-10, -5)), ((11, 3), (0, 0))]
)
def test_contact_sticks_slips_and_separates(gap, traction):
    found, tangent = np.empty((1, 2)), np.empty((1, 2, 2))
    start = np.array([[-10.0, 0]])
    contact_map(
        np.full(1, 0.5),
        np.zeros(1),
        np.zeros(1),
        np.ones(1),
        start,
        np.array([gap], float),
        found,
        tangent,
    )
    assert found[0] == approx(traction)
