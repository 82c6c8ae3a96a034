import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import wall

from earthbench.datasets import load_dataset
from earthbench.solvers import NotApplicable, stress_ratio, twin_shear_coefficients
from earthbench.validation import solve

# The left sides of Meng's (2)-(5); the right sides are these in triaxial compression.
CRITERIA = {
    "smp": lambda a, b, c, n: (a + b + c) * (a * b + b * c + a * c) / (a * b * c),
    "lade-duncan": lambda a, b, c, n: (a + b + c) ** 3 / (a * b * c),
    "mises": lambda a, b, c, n: ((a - b) ** 2 + (b - c) ** 2 + (a - c) ** 2) / (a + b + c) ** 2,
    "ac-smp": lambda a, b, c, n: (
        ((a - b) ** 2 + (a - c) ** 2 + n * (b - c) ** 2) / (a + n * b + n * c) ** 2
    ),
}


@pytest.mark.parametrize("name", CRITERIA)
@given(phi=st.floats(1, 42))
def test_closed_form_satisfies_the_criterion(name, phi):
    n, ratio = math.tan(math.radians(45 + phi / 2)) ** 2, float(stress_ratio(phi, name))
    assert ratio > n
    assert CRITERIA[name](ratio, (ratio + 1) / 2, 1, n) == approx(
        CRITERIA[name](n, 1, 1, n), rel=1e-10
    )


@pytest.mark.parametrize(
    ("name", "ratios"),
    [
        ("smp", [2.2650, 3.4914]),
        ("lade-duncan", [2.3654, 3.9176]),
        ("mises", [2.6085, 5.5108]),
        ("ac-smp", [2.4507, 4.5]),
    ],
)
def test_ratios(name, ratios):
    assert stress_ratio([20, 30], name) == approx(ratios, abs=5e-5)


@pytest.mark.parametrize(
    ("name", "advised", "limit"), [("mises", 30, 42.22), ("ac-smp", 20, 47.17)]
)
def test_computes_then_warns_then_refuses(name, advised, limit):
    assert solve(wall(phi=advised), name).warnings == ()
    assert f"{advised}°" in solve(wall(phi=limit - 0.01), name).warnings[0]
    assert solve(wall(phi=limit + 0.01), name).status == "not-applicable"
    with pytest.raises(NotApplicable):
        stress_ratio(limit + 0.01, name)


@pytest.mark.parametrize(
    ("name", "printed"), [("mises", 5.423), ("lade-duncan", 8.026), ("smp", 9.243)]
)
def test_mengs_table_follows_rankines_form_not_his_equations(name, printed):
    case = load_dataset("xie-2003").tests[0].case
    assert solve(case, name, cohesion="rankine").profile.at(3.8) == approx(printed, abs=1e-3)
    ratio = stress_ratio(24.8, name)
    shifted = (72.36 - 14 / math.tan(math.radians(24.8)) * (ratio - 1)) / ratio
    assert solve(case, name).profile.at(3.8) == approx(max(shifted, 0))


@pytest.mark.parametrize("name", CRITERIA)
def test_phi_zero_is_von_mises_in_plane_strain(name):
    for phi in (0, 1e-7):
        result = solve(wall("passive", phi=phi, cohesion=10), name)
        assert result.profile.at(0) == approx(40 / math.sqrt(3))


@pytest.mark.parametrize(
    ("m", "kp", "kc", "thrust"), [(1, 2.386, 1.904, 1740.02), (0.9, 2.503, 1.970, 1819.89)]
)
def test_chens_example(m, kp, kc, thrust):
    case = wall("passive", height=8, phi=20, cohesion=12)
    assert twin_shear_coefficients(20, m) == approx((kp, kc), abs=6e-4)
    assert solve(case, "twin-shear", m=m).thrust_horizontal == approx(thrust, abs=0.005)
    assert solve(case, "rankine").thrust_horizontal == approx(1449.02, abs=0.005)


def test_active_twin_shear_satisfies_the_criterion():
    minor = solve(wall(phi=20, cohesion=12), "twin-shear", m=0.8).profile.at(6)[0]
    mean = (0.8 * (108 + minor) / 2 + 108) / 2
    phi = math.radians(20)
    assert mean - minor - (mean + minor) * math.sin(phi) == approx(24 * math.cos(phi))
