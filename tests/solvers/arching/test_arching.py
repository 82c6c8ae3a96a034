import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad
from support import wall

from earthbench.solvers import liu_coefficients, wang_coefficients
from earthbench.validation import solve

ARCHING = ("liu", "cao", "paik-salgado", "handy", "wang")


@pytest.mark.parametrize(
    ("name", "thrust", "moment", "height"),
    [
        ("coulomb", 148.24, 395.30, 0.3333),
        ("liu", 157.06, 508.38, 0.4046),
        ("cao", 154.55, 480.49, 0.3886),
        ("paik-salgado", 199.38, 642.98, 0.4031),
        ("handy", 160.98, 586.56, 0.4555),
    ],
)
def test_lius_comparison(name, thrust, moment, height):
    result = solve(wall(height=8, delta=30), name)
    assert (result.thrust_horizontal, result.moment) == approx((thrust, moment), abs=0.005)
    assert result.height / 8 == approx(height, abs=5e-5)


def test_lius_other_values():
    assert solve(wall(delta=30), "liu").thrust_horizontal == approx(88.35, abs=0.005)
    assert solve(wall(delta=30), "coulomb").thrust_horizontal == approx(83.38, abs=0.005)
    loaded = solve(wall(height=8, delta=15, surcharge=20), "liu")
    assert (loaded.thrust_horizontal, loaded.moment) == approx((222.27, 684.54), abs=0.005)
    liu, coulomb = (solve(wall(phi=5, delta=5), m).thrust_horizontal for m in ("liu", "coulomb"))
    assert liu / coulomb == approx(0.994, abs=5e-4)


def printed_form(phi, delta):
    """Second derivation: Liu's (7)-(41) as printed, with cos(θO − α) in a2."""
    phi, delta = math.radians(phi), math.radians(delta)
    s, j, mu = math.sin(phi), math.tan(math.pi / 4 - phi / 2) ** 2, math.tan(delta)
    alpha = math.atan(
        math.sqrt(math.tan(phi) ** 2 + math.tan(phi) / math.tan(phi + delta)) + math.tan(phi)
    )
    d = math.atan((1 - j + math.sqrt((1 - j) ** 2 - 4 * j * mu**2)) / (2 * j * mu))
    e = alpha + math.pi / 4 - phi / 2

    def across(f):
        return f(e) - f(d)

    p, q = math.sqrt(2 * s), math.sqrt(1 + s)
    t1 = across(lambda t: math.atan(p / math.sqrt(1 - s) * math.sin(t))) / (p * math.sqrt(1 - s))
    t3 = (1 + s) * (
        across(lambda t: math.log(1 - s * math.cos(2 * t))) / (4 * s) - t1 * math.sin(d)
    )
    t4 = across(lambda t: math.log((q - p * math.cos(t)) / (q + p * math.cos(t)))) / (2 * p * q)
    t5 = across(lambda t: math.atan(math.tan(t) / math.sqrt(j))) / (2 * math.cos(phi))
    t7 = (1 + s) * ((e - d) / (2 * s) + t5 * (1 - 1 / s) - t4 * math.sin(d))
    cot = 1 / math.tan(alpha - phi)
    a2 = math.cos(alpha) / (math.cos((d + e) / 2 - alpha) * math.sin((e - d) / 2))
    a3, a4, a5 = (1 + s) * (t4 + t1 * cot), t7 + t3 * cot, a2 * (e - d) * math.sin(d)
    below = 4 * mu**2 + 1 - s**2
    kw = (1 + s**2 - math.sqrt((1 + s**2) ** 2 - below * (1 - s**2))) / below
    return kw, 2 * kw * (mu + cot) / (a2 * a3) - 1, (a2**2 * a4 + a5) / (a2 * a3)


@given(phi=st.floats(5, 50), rough=st.floats(0.1, 0.9999))
def test_quadrature_matches_the_printed_closed_forms(phi, rough):
    assert liu_coefficients(phi, rough * phi) == approx(printed_form(phi, rough * phi), abs=1e-8)


@pytest.mark.parametrize("name", ARCHING)
@pytest.mark.parametrize("delta", [0, 0.5, 15, 30])
def test_thrust_and_moment_are_the_profiles_integrals(name, delta):
    result = solve(wall(delta=delta, surcharge=0 if name == "handy" else 20), name)
    thrust = quad(lambda z: result.profile.at(z)[0], 0, 6, points=[5.9])[0]
    moment = quad(lambda z: result.profile.at(z)[0] * (6 - z), 0, 6, points=[5.9])[0]
    assert (result.thrust_horizontal, result.moment) == approx((thrust, moment), rel=1e-7)


@pytest.mark.parametrize(
    ("name", "share"), [("liu", 1), ("cao", 1), ("paik-salgado", 1), ("handy", 1.06)]
)
@pytest.mark.parametrize("delta", [0, 1e-300, 1e-9, 1e-5])
def test_smooth_wall_gives_rankine(name, share, delta):
    result = solve(wall(delta=delta), name)
    assert (result.thrust_horizontal, result.height) == approx((108 * share, 2), rel=1e-5)
    if delta == 0:
        assert result.profile.at(6) == approx(36 * share)


@pytest.mark.parametrize("k", [0.1, 0.5, 2])
def test_wang_has_coulombs_thrust_for_any_k(k):
    case = wall(delta=20, surcharge=10)
    assert solve(case, "wang", K=k).thrust_horizontal == approx(
        solve(case, "coulomb").thrust_horizontal
    )


def test_wang_says_when_it_is_singular():
    result = solve(wall(delta=20), "wang", K=0.1)
    assert "infinite" in result.warnings[0]
    assert result.to_dict()["profile"]["pressure"][-1] is None


def test_wang_is_regular_where_its_formula_is_zero_over_zero():
    k = 2 / float(wang_coefficients(30, 20, 1).n + 1)
    near, at = (
        solve(wall(delta=20), "wang", K=each).profile.at([1, 3, 5]) for each in (k + 1e-7, k)
    )
    assert np.isfinite(at).all() and at == approx(near, rel=1e-5)
