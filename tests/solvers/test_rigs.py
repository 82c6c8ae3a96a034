"""A test box's side friction and a centrifuge, where they meet the rest. All data is made up."""

import json
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from cross_checks.random_walls import random_wall
from cross_checks.side_friction import side_factor
from pytest import approx
from support import write

from earthbench.datasets import Structure, load_dataset
from earthbench.datasets.formats.cases import unit_slips
from earthbench.datasets.quantities import QUANTITIES
from earthbench.datasets.units import factor, pressure_factors
from earthbench.solvers import Domain, Method, NotApplicable, uniform_case
from earthbench.solvers.common.geostatic import water_pressure
from earthbench.solvers.parameters import similar_wall, with_values
from earthbench.solvers.side_friction import (
    ASSUMPTIONS,
    ON_ITS_WAY,
    SCALED,
    in_plane_strain,
    side_factors,
)
from earthbench.validation import compare, fit, methods, solve, support_factor, sweep
from earthbench.validation.comparison.assumed_dilation import assumed_results
from earthbench.validation.comparison.other_programs import NOT_SCALED
from earthbench.validation.side_friction import side_friction_of

KS, GROWTH = ASSUMPTIONS
WET = {"water_depth": 0.4, "saturated_unit_weight": 20}
ANALYTIC = methods(numerical=False)


def boxed(state="active", width=1, side_delta=10, **keys):
    box = {"width": width, "side_delta": side_delta}
    keys = {"height": 1, "unit_weight": 16, "phi": 35, "delta": 23, **keys}
    return uniform_case(state, box=box, **keys)


@pytest.mark.parametrize(("state", "way"), [("active", 1), ("passive", -1)])
@pytest.mark.parametrize(("load", "slope"), [(0, 0), (9, 0), (5, 12)])
def test_the_factor_is_that_of_the_wedge_in_closed_form(state, way, load, slope):
    phi, delta, beta = way * math.radians(35), way * math.radians(23), math.radians(slope)
    alpha = np.linspace(beta, np.pi / 2, 200_001)[1:-1]
    alpha = alpha[np.cos(alpha - phi - delta) > 0]
    reach = 1 / (np.tan(alpha) - math.tan(beta))

    def thrust(ks):
        sides = 2 * math.tan(math.radians(10)) * ks * (16 / 6 + load / 2) * reach
        drive = (16 / 2 + load) * reach * np.sin(alpha - phi) - way * sides
        return way * np.max(way * drive / np.cos(alpha - phi - delta))

    k = thrust(0) * math.cos(delta) / (16 / 2 + load)
    known = [thrust(ks) / thrust(0) for ks in (math.sqrt(k), 1 - math.sin(abs(phi)))]
    assert side_factors(boxed(state, surcharge=load, slope=slope)) == approx(known, abs=2e-4)


@pytest.mark.parametrize(("state", "width"), [("active", 1), ("passive", 2)])
def test_a_limit_analysis_agrees_with_the_wedge(state, width):
    case = boxed(state, width)
    assert side_factor(case, elements=80) == approx(side_factors(case)[0], rel=0.025)


@pytest.mark.parametrize("state", ["active", "passive"])
@pytest.mark.parametrize(
    "keys", [{}, WET, {**WET, "batter": 8}, {"cohesion": 0.5}, {"kh": 0.1}, {"displacement": 1e-3}]
)
def test_every_method_has_its_effective_loads_scaled_once(state, keys):
    case, depths, factors = boxed(state, **keys), np.linspace(0, 0.97, 14), set()
    water = water_pressure(case, depths)
    for method in ANALYTIC:
        plane, result = method.solve(in_plane_strain(case)), method.solve(case)
        assert result.status == plane.status
        if result.status != "ok":
            continue
        factors.add(scale := result.details["side_factor"])
        assert result.thrust_water == plane.thrust_water and result.slip_angle == plane.slip_angle
        soil = [each.thrust_horizontal - each.thrust_water for each in (result, plane)]
        assert soil[0] == approx(scale * soil[1])
        if result.profile:
            pressure = pickle.loads(pickle.dumps(result)).profile.at(depths)
            assert pressure - water == approx(scale * (plane.profile.at(depths) - water))
        if result.height:
            lean = math.tan(math.radians(case.wall.batter))
            force = result.thrust_horizontal + lean * result.thrust_vertical
            assert result.height * force == approx(result.moment)
    (scale,) = factors
    assert (scale < 1) == (state == "active")


def test_a_plug_in_that_builds_on_a_method_is_scaled_once_and_weighed_once():
    domain = Domain("active", "wall friction")
    mine = Method("mine", lambda case: solve(case, "coulomb"), "", "", domain)
    case = boxed(gravity=30)
    assert mine.solve(case).thrust_horizontal == solve(case, "coulomb").thrust_horizontal


def test_the_factor_grows_from_none_at_rest_to_the_limits():
    limit = side_factors(boxed("passive"))[0]
    results = [solve(boxed("passive", displacement=s), "mobilised") for s in (0, 0.005, 0.05)]
    assert [each.details["side_factor"] for each in results] == approx([1, (3 + limit) / 4, limit])
    assert [ON_ITS_WAY in each.warnings for each in results] == [False, True, False]
    assert [ASSUMPTIONS[GROWTH] in each.details for each in results] == [False, True, False]
    for case, name in ((boxed("at-rest"), "at-rest"), (boxed(side_delta=None), "coulomb")):
        assert solve(case, name).to_dict() == solve(in_plane_strain(case), name).to_dict()


def test_a_scaled_bound_claims_to_be_none_and_keeps_its_water():
    case = boxed(movement="rotation-top", **WET)
    plane, result = (solve(c, "static-bound", elements=200) for c in (in_plane_strain(case), case))
    assert SCALED in result.warnings and "gap" not in result.details
    assert result.details["plane_strain_gap"] == plane.details["gap"]
    water = 9.81 * 0.6**2 / 2 * 0.8
    soil = [each.details["moment_about_top"] - water for each in (result, plane)]
    assert soil[0] == approx(result.details["side_factor"] * soil[1])
    with pytest.raises(NotApplicable, match="side friction"):
        support_factor(case, solve(case, "rankine").profile)


def test_it_warns_beyond_what_was_checked_and_refuses_where_there_is_no_factor():
    assert solve(boxed(), "coulomb").warnings == ()
    assert "tan δs above" in solve(boxed(side_delta=20), "coulomb").warnings[0]
    assert "cohesion" in solve(boxed(cohesion=0.5), "rankine").warnings[-1]
    assert "sides alone" in solve(boxed(width=0.02), "coulomb").reason
    assert "no plane wedge" in solve(boxed(cohesion=50), "rankine").reason
    for keys, cause in (({"width": None}, "needs a width"), ({"side_delta": 40}, "exceeds phi")):
        with pytest.raises(ValueError, match=cause):
            boxed(**keys)


@pytest.mark.parametrize(("state", "slope"), [("active", 35), ("passive", -35)])
def test_ground_at_its_angle_of_repose_has_the_factor_of_ground_just_short_of_it(state, slope):
    at, near = (side_factors(boxed(state, slope=share * slope))[0] for share in (1, 1 - 1e-5))
    assert at == approx(near, rel=0.02)


@pytest.mark.parametrize("seed", range(12))
def test_any_wall_has_a_factor_on_the_right_side_that_is_the_same_to_scale(seed):
    case = random_wall(seed)
    angle = min(8.0, case.weakest_phi)
    case = with_values(case, {"box_width": 2 * case.wall.height, "side_delta": angle})
    found = solve(case, "trial-wedge").details.get("side_factor", 1.0)
    assert found <= 1 if case.state == "active" else found >= 1
    larger = solve(similar_wall(case, 3.0, 1.7), "trial-wedge")
    assert larger.details.get("side_factor", 1.0) == approx(found, rel=1e-5)


def model_of(prototype, times):
    """The model of the same soil, under the same stresses."""
    small = similar_wall(prototype, 1 / times, times)
    weights = {"water_unit_weight": prototype.ground.water_unit_weight, "gravity": times}
    for number, layer in enumerate(prototype.layers, start=1):
        weights[f"unit_weight.{number}"] = layer.unit_weight
        weights[f"saturated_unit_weight.{number}"] = layer.saturated_unit_weight
    return with_values(small, weights)


def assert_to_scale(model, prototype, times, tolerance):
    assert (model.status, model.reason) == (prototype.status, prototype.reason)
    powers = {"thrust_horizontal": 1, "thrust_water": 1, "moment": 2, "height": 1, "slip_angle": 0}
    for name, power in powers.items():
        if (value := getattr(prototype, name)) is not None:
            assert getattr(model, name) * times**power == approx(value, rel=tolerance), name
    if prototype.profile:
        depths = prototype.profile.depth[-1] * np.array([0.31, 0.77])
        assert model.profile.at(depths / times) == approx(prototype.profile.at(depths), tolerance)


def test_every_theory_gives_a_centrifuge_its_prototypes_answer():
    solved = set()
    for state in ("active", "passive", "at-rest"):
        more = [{"cohesion": 9, "surcharge": 12}, {"kh": 0.1}, {"movement": "rotation-base"}]
        more += [{"water_depth": 3, "saturated_unit_weight": 20}, {"phi": 27, "delta": 0}]
        more += [{"displacement": 0.01, "water_depth": 2}, {"displacement": 0.01}] * (
            state != "at-rest"
        )
        cases = [boxed(state, width=12, height=8, **keys) for keys in ({}, *more)]
        for prototype in (*cases, with_values(cases[0], {"box_length": 2.0})):
            for method in ANALYTIC:
                result = method.solve(prototype)
                assert_to_scale(method.solve(model_of(prototype, 40.0)), result, 40, 1e-5)
                solved |= {method.name} if result.status == "ok" else set()
    assert solved == {method.name for method in ANALYTIC}


@pytest.mark.parametrize("method", ["fem", "static-bound", "kinematic-bound"])
def test_the_numerical_methods_do_so_too(method):
    prototype = boxed(width=12, height=8, water_depth=3, saturated_unit_weight=20)
    pair = [solve(case, method, elements=200) for case in (model_of(prototype, 32.0), prototype)]
    assert pair[0].status == "ok"
    assert_to_scale(*pair, 32, 0.02)


def test_a_centrifuges_units_and_ratios_are_its_prototypes():
    prototype = boxed(width=12, height=8, water_depth=3, surcharge=600)
    model = model_of(prototype, 40.0)
    assert list(unit_slips(model)) == []
    assert factor("gamma*H", "stress", model) == approx(factor("gamma*H", "stress", prototype))
    assert pressure_factors("gamma*z", np.array([0.1]), model) == approx([64])
    ratios = []
    for case, size in ((prototype, 1), (model, 1 / 40)):
        wall = Structure(7 * size, 3 * size, 24, fill_on_top=True)
        ratios.append(QUANTITIES["overturning_ratio"].predict(solve(case, "rankine"), case, wall))
    assert ratios[0] == approx(ratios[1])
    assert [place for place, _ in unit_slips(boxed(width=500, gravity=9.81))] == [
        ("box", "width"),
        ("gravity",),
    ]


def test_the_new_keys_can_be_swept():
    table = sweep(boxed(), {"gravity": [1, 40], "side_delta": [0, 10]}, "coulomb")
    thrusts = table["thrust_horizontal"].to_numpy()
    scale = side_factors(boxed())[0]
    assert thrusts / thrusts[0] == approx([1, scale, 40, 40 * scale])


@pytest.fixture
def dataset(tmp_path):
    thrust = solve(boxed("passive", width=2), "coulomb").thrust_horizontal
    text = f"""
        format = 1
        title = "Made up"
        made_up = true
        source = {{ citation = "None" }}
        [case]
        state = "passive"
        wall = {{ height = 1, delta = 23 }}
        layers = [{{ unit_weight = 16, phi = 35 }}]
        box = {{ width = 2, side_delta = 10 }}
        [[tests]]
        id = "a"
        [[tests.observations]]
        quantity = "thrust_horizontal"
        value = {thrust}
        uncertainty = 0.5
        unit = "kN/m"
        obtained = "tabulated"
    """
    return load_dataset(write(tmp_path / "box/dataset.toml", text))


def test_the_assumption_is_in_a_predictions_uncertainty_and_in_a_fits_budget(dataset):
    (test,) = dataset.tests
    nominal, at_k0 = side_factors(test.case)
    (row,) = compare(dataset, "coulomb").table.to_dict("records")
    assert row["parameter_uncertainty"] == approx(row["predicted"] * (1 - at_k0 / nominal))

    (found,) = fit(dataset, "coulomb", ["phi"])
    assert found.parameters["phi"].value == approx(35, abs=0.01)
    deviations = found.budget.set_index("source")["deviation"]
    thrusts = [
        solve(boxed("passive", 2, phi=phi), "coulomb").thrust_horizontal for phi in (34.9, 35.1)
    ]
    slope = (thrusts[1] - thrusts[0]) / 0.2
    assert deviations[f"{KS}, as assumed"] == approx(row["parameter_uncertainty"] / slope, rel=0.01)
    assert "side_delta, held exactly" in deviations
    for name, value in (("side_delta", 10), ("box_width", 2)):
        assert fit(dataset, "coulomb", [name])[0].parameters[name].value == approx(value, rel=1e-3)


def test_another_programs_results_stay_as_they_were_stored(dataset):
    (test,) = dataset.tests
    test = replace(test, case=with_values(test.case, {"gravity": 5.0}))
    test = replace(test, computed={"theirs": test.observations})
    row = compare(replace(dataset, tests=(test,)), "coulomb").table.iloc[-1]
    assert (row["predicted"], row["warnings"]) == (row["measured"], NOT_SCALED)


def test_tests_are_sorted_by_what_they_say_of_their_sides(dataset):
    cases = boxed(), boxed(width=0.02), boxed(side_delta=None), in_plane_strain(boxed())
    cases += boxed("at-rest"), in_plane_strain(boxed(height=6))
    tests = [replace(dataset.tests[0], case=case) for case in cases]
    found = side_friction_of(tests)
    assert found.scaled == [(tests[0], approx(0.869, abs=1e-3)), (tests[1], None)]
    assert (found.unchecked, found.without_width) == ([tests[1]], [tests[3]])
    assert found.possible[0][1][1] == approx(0.742, abs=1e-3)


def test_solve_shows_the_factor(cli, tmp_path):
    text = 'state = "active"\ngravity = 40\nwall = { height = 0.2, delta = 23 }\n'
    text += "box = { width = 0.2, side_delta = 10 }\nlayers = [{ unit_weight = 16, phi = 35 }]"
    file = write(tmp_path / "wall.toml", text)
    done = cli("solve", file, "--method", "coulomb")
    assert "Side factor 0.869" in done.out and "gravity 40" in done.out and not done.err
    (result,) = json.loads(cli("solve", file, "--method", "coulomb", "--json").out)["results"]
    assert result["details"]["side_factor"] == approx(0.869, abs=1e-3)


def test_the_wall_of_an_assumed_dilation_is_scaled_back_with_its_rig(dataset):
    """Coulomb's wedge stands in for the slow model, and scales as that does."""

    class ByCoulomb:
        def solve(self, label, jobs):
            return [solve(job.case, "coulomb") for job in jobs]

    test = replace(dataset.tests[0], case=boxed(height=0.3, width=0.5, gravity=40))
    (found,) = assumed_results([replace(dataset, tests=(test,))], ByCoulomb()).values()
    assert found[None].moment == approx(solve(test.case, "coulomb").moment)
