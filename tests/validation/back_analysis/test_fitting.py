"""Except for the shipped datasets, every observation here is synthetic."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support import PSF, layered, wall

from earthbench.datasets import Dataset, Observation, WallTest, load_dataset
from earthbench.solvers import Domain, Method, Option, OptionError, from_diagram
from earthbench.validation import fit, solve, sweep
from earthbench.validation.back_analysis.search import simplex, trust_region

DEPTHS = np.linspace(0.5, 5.8, 12)


def dataset(*tests):
    return Dataset(
        "synthetic", "", "", tuple(WallTest(f"t{n}", *each) for n, each in enumerate(tests))
    )


def profile(case, method, noise=0.0, seed=0, stated=False, **options):
    values = solve(case, method, **options).profile.at(DEPTHS)
    values = values + np.random.default_rng(seed).normal(0, noise, len(DEPTHS))
    spread = noise if stated else None
    return tuple(Observation("pressure", v, z, spread) for z, v in zip(DEPTHS, values, strict=True))


def values(found):
    return {name: each.value for name, each in found.parameters.items()}


def test_tsagareli(cli):
    (found,) = cli(
        "fit", "tsagareli-1965", "--method=coulomb", "--free=phi", "--tie=delta=phi", "--json"
    ).json["fits"]
    assert (found["test"], found["identifiable"]) == ("h2.0", True)
    assert found["parameters"]["phi"] == {
        "value": approx(31.87, abs=0.005),
        "low": None,
        "high": None,
        "on_bound": False,
    }


def test_one_thrust_gives_a_curve_not_a_pair(cli, tmp_path):
    done = cli(
        "fit",
        "tsagareli-1965",
        "--method=coulomb",
        "--free=phi,delta",
        "--json",
        "--plot",
        tmp_path / "m.svg",
    )
    (found,) = done.json["fits"]
    curve = found["equally_good"]
    assert not found["identifiable"] and (tmp_path / "m.svg").exists()
    assert (curve[0], curve[-1]) == (
        approx({"phi": 38.14, "delta": 0}, abs=0.005),
        approx({"phi": 31.87, "delta": 31.87}, abs=0.005),
    )
    for pair in curve:
        assert solve(wall(height=2, **pair), "coulomb").thrust_horizontal == approx(8.51)


@pytest.mark.parametrize("method", ["coulomb", "rankine", "lancellotta"])
def test_a_straight_profile_fixes_only_k(method):
    (found,) = fit(dataset((wall(), profile(wall(delta=20), "liu", 0.5))), method, ["phi", "delta"])
    assert not found.identifiable and len(found.equally_good) > 10
    assert found.parameters["phi"].low is None


def test_two_separate_answers_are_not_one():
    thrust = solve(wall(delta=10), "paik-salgado").thrust_horizontal
    (found,) = fit(
        dataset((wall(), (Observation("thrust_horizontal", thrust),))), "paik-salgado", ["delta"]
    )
    assert not found.identifiable
    assert min(each["delta"] for each in found.equally_good) == approx(10)


def test_leygues_cohesion():
    (found,) = fit(
        load_dataset("leygue-1885"), "trial-wedge", ["c"], joint=True, quantities=["moment"]
    )
    cohesion = found.parameters["cohesion"]
    assert cohesion.low < 1 * PSF < cohesion.high < 1.47 * PSF
    assert (len(found.residuals), found.freedom) == (7, 6)


@pytest.mark.parametrize(
    ("method", "truth", "options", "free", "wanted"),
    [
        ("liu", wall(phi=36, delta=24), {}, ["phi", "delta"], {"phi": 36, "delta": 24}),
        ("wang", wall(phi=34), {"K": 0.35}, ["K", "phi"], {"phi": 34, "K": 0.35}),
        ("rankine", wall(phi=24, cohesion=4), {}, ["phi", "c"], {"phi": 24, "cohesion": 4}),
    ],
)
def test_exact_data_give_back_the_truth(method, truth, options, free, wanted):
    (found,) = fit(dataset((wall(), profile(truth, method, **options))), method, free)
    assert found.identifiable and values(found) == approx(wanted, rel=1e-4)


def with_an_option(name):
    """A made-up theory in which δ sets the pressure's gradient, and an option its uniform part."""

    def function(case, **options):
        uniform, gradient = 10 * options[name], 8 - case.wall.delta / 10
        return from_diagram(case, [0, 6], [uniform, uniform + 6 * gradient])

    option = Option(name, 0.5, "", low=0.1, high=2)
    return Method("made-up", function, "", "", Domain("active", "wall friction"), option)


OPTION_NAMES = ["phi_factor", "phi2", "phi.1", "phi.top", "delta_x", "delta.x", "c_u", "c", "E"]


@pytest.mark.parametrize("name", [*OPTION_NAMES, "phi", "cohesion_share"])
def test_an_option_is_fitted_alike_whatever_its_name(name):
    def estimates(name):
        method = with_an_option(name)
        measured = profile(wall(delta=20), method, 0.02, **{name: 0.23})
        (found,) = fit(dataset((wall(delta=10), measured)), method, [name, "delta"])
        return found.parameters[name], found.parameters["delta"]

    option, delta = estimates(name)
    assert (option.value, delta.value) == approx((0.23, 20), rel=0.01)
    assert (option, delta) == estimates("plain")


@pytest.mark.parametrize("name", OPTION_NAMES)
def test_an_option_is_swept_whatever_its_name(name):
    rows = sweep(wall(), {name: [0.2, 0.4]}, with_an_option(name), tie=0.5)
    assert list(rows["thrust_horizontal"]) == approx([12 + 117, 24 + 117])


def test_each_layer_has_its_own_parameters():
    truth, start = (
        layered((3, 18, a, 0), (None, 19, b, c)) for a, b, c in ((33, 22, 6), (28, 28, 0))
    )
    (found,) = fit(
        dataset((start, profile(truth, "rankine"))), "rankine", ["phi.1", "phi.2", "c.2"]
    )
    assert values(found) == approx({"phi.1": 33, "phi.2": 22, "cohesion.2": 6}, rel=1e-4)


def test_optimum_on_a_bound_is_said_and_delta_never_passes_phi():
    data = dataset((wall(), (Observation("thrust_horizontal", 70, uncertainty=2),)))
    (found,) = fit(data, "coulomb", ["delta"])
    assert (found.parameters["delta"].value, found.parameters["delta"].high) == (30, 30)
    assert found.parameters["delta"].on_bound and "bound" in found.warnings[0]


def test_stated_uncertainties_weight_the_fit_and_set_the_interval():
    thrusts = (
        Observation("thrust_horizontal", 100, uncertainty=3),
        Observation("thrust_horizontal", 105, uncertainty=4),
    )
    (found,) = fit(dataset((wall(), thrusts)), "rankine", ["phi"])
    phi = found.parameters["phi"]
    mean, spread = (100 * 16 + 105 * 9) / 25, 1.959964 * 12 / 5
    reached = [
        solve(wall(phi=each), "rankine").thrust_horizontal
        for each in (phi.value, phi.low, phi.high)
    ]
    assert reached == approx([mean, mean + spread, mean - spread], abs=0.02)


def test_tie_to_a_share_of_phi(cli):
    (found,) = cli(
        "fit", "tsagareli-1965", "--method=coulomb", "--free=phi", "--tie=delta=2/3*phi", "--json"
    ).json["fits"]
    assert found["parameters"]["delta"]["value"] == approx(
        2 / 3 * found["parameters"]["phi"]["value"]
    )


def test_observations_that_cannot_be_fitted_are_named():
    (found,) = fit(load_dataset("leygue-1885"), "liu", ["phi"], tie=1, joint=True)
    assert "leaves out 12 of the observations: does not model batter" in " ".join(found.warnings)
    (refused,) = fit(load_dataset("xie-2003"), "liu", ["phi"])
    assert (refused.status, refused.parameters["phi"].value) == ("not-applicable", None)


@pytest.mark.parametrize(
    ("free", "tie"),
    [
        (["gamma"], None),
        (["phi.2"], None),
        (["phi", "phi.1"], None),
        (["delta"], 1),
        (["phi"], 1.5),
        ([], None),
    ],
)
def test_bad_requests(free, tie):
    with pytest.raises(OptionError):
        fit(load_dataset("tsagareli-1965"), "coulomb", free, tie=tie)


def test_fem_finds_the_exact_solutions_angle():
    data = load_dataset("tsagareli-1965")
    (model,) = fit(data, "fem", ["phi"], tie=1, options={"elements": 400, "passes": 2})
    assert values(model) == approx(values(fit(data, "slip-line", ["phi"], tie=1)[0]), abs=0.5)


@pytest.mark.parametrize(
    ("method", "free", "stated", "runs"),
    [("coulomb", ["phi"], True, 100), ("paik-salgado", ["phi", "delta"], False, 80)],
)
def test_intervals_cover_the_truth(method, free, stated, runs):
    truth, wanted = wall(phi=34, delta=24), {"phi": 34, "delta": 24}
    noisy = dataset(
        *((wall(delta=24), profile(truth, method, 0.4, seed, stated)) for seed in range(runs))
    )
    fits = fit(noisy, method, free)
    for name in free:
        estimates = [each.parameters[name] for each in fits]
        assert np.mean([each.value for each in estimates]) == approx(wanted[name], abs=0.3)
        assert (
            0.90 <= np.mean([each.low <= wanted[name] <= each.high for each in estimates]) <= 0.98
        )


@pytest.mark.parametrize(("method", "seed"), [("liu", 0), ("liu", 3), ("wang", 1), ("handy", 2)])
def test_an_interval_ends_where_the_least_misfit_has_risen_enough(method, seed):
    """The search along δ must be able to leave δ = 0. Here δ is tried on a grid instead."""
    case = wall(phi=32, delta=16)
    (found,) = fit(dataset((case, profile(case, "liu", 1.2, seed))), method, ["phi", "delta"])
    assert not any("systematic" in warning for warning in found.warnings)
    phi = found.parameters["phi"]
    measured = np.array([each.value for each in profile(case, "liu", 1.2, seed)])

    def cost(phi, delta):
        predicted = solve(wall(phi=phi, delta=delta), method).profile
        return np.inf if predicted is None else np.sum((predicted.at(DEPTHS) - measured) ** 2)

    least = cost(**values(found))
    rises = []
    for end in (phi.low, phi.high):
        costs = [cost(end, d) for d in np.linspace(0, end, 150)]
        rises.append(min(costs) / least - 1)
    # Student's t for ten degrees of freedom.
    assert rises == approx([2.228**2 / 10] * 2, rel=0.01)


def test_the_trust_region_leaves_a_lower_bound():
    def residuals(x):
        return np.array([x[0] - 0.3, 1.0])

    found = trust_region(residuals, lambda x: np.array([[1.0], [0.0]]), np.zeros(1), 1e-4, 60)
    assert found == approx([0.3], abs=0.01)


def scaled(case, method, factor):
    return tuple(replace(each, value=factor * each.value) for each in profile(case, method))


@pytest.mark.parametrize(
    ("method", "keys"),
    [
        ("coulomb", {}),
        ("coulomb", {"slope": 30}),
        ("eurocode-7", {"slope": 30, "state": "passive"}),
    ],
)
def test_a_method_that_jumps_with_the_least_cohesion_is_fitted_with_none(method, keys):
    truth = profile(wall(phi=33, delta=16.5, **keys), method)
    data = dataset((wall(phi=30, delta=15, **keys), truth))
    (found,) = fit(data, method, ["phi", "cohesion"], tie=0.5)
    assert found.misfit < 1e-5
    assert values(found) == approx({"phi": 33, "cohesion": 0, "delta": 16.5}, abs=1e-3)


def test_a_search_follows_the_edge_of_a_methods_domain():
    """The data ask for a φ below the slope's angle, so δ must be fitted with φ held there."""
    cases = [wall("passive", phi=33, delta=20, **keys) for keys in ({"batter": 14}, {"slope": 33})]
    data = dataset(*((case, scaled(case, "eurocode-7", 0.8)) for case in cases))
    (both,) = fit(data, "eurocode-7", ["phi", "delta"], joint=True)
    (alone,) = fit(data, "eurocode-7", "delta", joint=True)
    assert values(both) == approx({"phi": 33, **values(alone)}, abs=0.02)
    assert values(alone)["delta"] < 11


def test_the_simplex_follows_an_edge_that_runs_close_beside_the_valley():
    def misfit(x):
        if x[0] + x[1] < 1:
            return np.inf
        return (30 * (x[0] + x[1] - 0.9)) ** 2 + (x[0] - 0.2) ** 2

    def slopes(x):
        return np.array([[30.0, 30.0], [1.0, 0.0]])

    assert simplex(misfit, slopes, np.array([0.8, 0.2])) == approx([0.2, 0.8], abs=0.01)
