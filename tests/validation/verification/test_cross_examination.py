"""A few of the walls; benchmarks/cross_examination.py has 200 others."""

from dataclasses import replace

import pytest
from cross_checks import rules
from cross_checks.random_walls import moved_wall, random_wall
from support import wall

from earthbench.solvers.parameters import FEATURES, features, similar_wall

FORCES = ("thrust_horizontal", "thrust_vertical", "moment")


@pytest.mark.parametrize("seed", [16, 105, 117, 120])
def test_no_rule_is_broken_in_silence(seed):
    results, findings = rules.cross_examine(random_wall(seed), scale_numerical=seed == 16)
    assert {rules.ORDER, rules.BETWEEN, rules.SCALE} <= {each.rule for each in findings}
    assert [each for each in findings if each.silent] == []
    assert results["static-bound"].details["gap"] < 0.02


def test_a_moved_wall_stays_short_of_its_limit():
    case = moved_wall(16)
    results, findings = rules.cross_examine(case, scale_numerical=True)
    assert {each.rule for each in findings} == {rules.SHORT, rules.SCALE}
    assert [each for each in findings if each.excess] == []
    factor = 0.1 if case.state == "active" else 10
    forces = {key: factor * getattr(results["fem"], key) for key in FORCES}
    (finding,) = rules.short_of_the_limit(case, replace(results["fem"], **forces))
    assert finding.excess > 0


def test_the_walls_cover_the_case_format():
    walls = [*map(random_wall, range(300)), *map(moved_wall, range(10))]
    assert {each for case in walls for each in features(case)} == set(FEATURES)
    assert max(layer.phi for case in walls for layer in case.layers) > 47.5
    assert random_wall(7) == walls[7]


@pytest.fixture(scope="module")
def solved():
    case = wall(delta=20)
    return case, rules.solve_all(case), rules.solve_all(similar_wall(case, rules.FACTOR), False)


@pytest.mark.parametrize(
    ("method", "factor", "rule"),
    [
        ("kinematic-bound", 1.02, rules.ORDER),
        ("fem", 0.98, rules.BETWEEN),
        ("fem", 1.02, rules.ESTIMATE),
        ("coulomb", 1.02, rules.WEDGE),
        ("slip-line", 1.01, rules.EXACT),
        ("liu", 1.0001, rules.SCALE),
    ],
)
def test_each_rule_can_be_broken(solved, method, factor, rule):
    case, results, larger = solved

    def broken(results):
        found = [*rules.against_bounds(case, results), *rules.scaling(case, results, larger)]
        return {each.rule for each in found if each.silent}

    wrong = replace(results[method], thrust_horizontal=factor * results[method].thrust_horizontal)
    assert not broken(results) and rule in broken({**results, method: wrong})
