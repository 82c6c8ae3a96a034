"""Each key of a case is declared once, and the rest follows from that."""

from operator import attrgetter

import pytest
from larger_case import LargerCase
from support import wall

from earthbench.solvers import Case, uniform_case
from earthbench.solvers.description import describe, traits
from earthbench.solvers.domain import Domain
from earthbench.solvers.parameters import (
    FEATURES,
    KEYS,
    ParameterName,
    features,
    keys_of,
    label,
    unit,
)
from earthbench.validation import methods
from earthbench.validation.back_analysis.free_parameters import search_range
from earthbench.validation.verification.seeded_walls import drawn_wall, variants_of

STRIP = {"start": 1, "width": 1, "pressure": 0}
NEW_KEYS = {
    "wall.anchor": {"wall": {"height": 6, "anchor": 5}},
    "layers.frozen": {"layers": [{"unit_weight": 18, "phi": 33, "frozen": True}]},
    "ground.strips.skew": {"ground": {"strips": [{**STRIP, "skew": 5}]}},
    "seismic.slope": {"seismic": {"slope": 5}},
    "temperature": {"temperature": 0},
}


def larger(state="active", **tables):
    plain = {"wall": {"height": 6}, "layers": [{"unit_weight": 18, "phi": 33}]}
    return LargerCase.model_validate({"state": state, **plain, **tables})


@pytest.mark.parametrize("feature", NEW_KEYS)
def test_every_method_refuses_a_new_key_that_nobody_listed(feature):
    for method in methods():
        for state in method.domain.states:
            result = method.solve(larger(state, **NEW_KEYS[feature]))
            assert result.reason == f"does not model {feature}", method.name


def test_a_new_key_is_taken_at_its_default_or_once_a_method_declares_it():
    assert features(larger()) == []
    anchored = larger(**NEW_KEYS["wall.anchor"])
    assert Domain("active", "wall.anchor").refusal(anchored) is None
    assert describe(anchored).endswith("δ = 0°, anchor force 5 kN/m")


def test_a_new_key_gets_walls_and_leaves_the_others_as_they_are():
    old, new = variants_of(Case), variants_of(LargerCase)
    assert set(new) - set(old) == {"anchor", "frozen"}
    assert drawn_wall("active", [new["anchor"]], 1, LargerCase).wall.anchor > 0
    for name in set(old) - {"movement=rotation"}:
        before = drawn_wall("active", [old[name]], name)
        after = drawn_wall("active", [new[name]], name, LargerCase)
        assert after.model_dump(exclude_unset=True) == before.model_dump(exclude_unset=True)


def test_every_key_has_a_name_of_its_own_and_values_for_the_baselines():
    assert len(KEYS) == len(keys_of(Case))
    assert [name for name, key in KEYS.items() if key.is_number and not key.usual] == []


def test_uniform_case_takes_every_declared_key():
    """Each key is given a value off its default, by its own name or within its table."""
    whole_tables = {"strips", "lines", "surface", "box"}
    taken = set()
    for name, variant in variants_of(Case).items():
        drawn = drawn_wall("active", [variant], name)
        if drawn is None:  # a rotation about no pivot
            continue
        soil = drawn.layers[-1].model_copy(update={"thickness": 2 * drawn.wall.height})
        case = drawn.model_copy(update={"layers": (soil,)})
        arguments = {}
        for key in KEYS.values():
            if whole_tables.intersection(key.table):
                arguments[key.table[-1]] = attrgetter(".".join(key.table))(case)
            else:
                arguments[key.name] = key.values(case)[0]
        assert uniform_case(**arguments) == case
        taken |= {key.name for key in KEYS.values() if key.is_used(case)}
    assert taken == set(KEYS)


def test_domains_and_their_manual_name_only_declared_features():
    for method in methods():
        domain = method.domain
        assert {*domain.covers, *domain.tolerates, *domain.requires} <= set(FEATURES), method.name
    manual = " ".join(Domain.__doc__.split())
    assert [feature for feature in FEATURES if f"'{feature}'" not in manual] == []


def test_units_labels_and_words():
    assert [unit(name) for name in ("delta.2", "rise.1", "load", "ocr", "reach")] == [
        "°", "m", "kN/m", "", ""
    ]  # fmt: skip
    assert (label("phi.2"), label("box_length")) == ("φ2 (°)", "box length (m)")
    case = wall(slope=-5, kh=0.1, poisson=0.2, box={"floor": True})
    assert describe(case) == (
        "active, translation, H = 6 m, γ = 18 kN/m³, φ = 30°, δ = 0°, slope −5°, kh = 0.1, "
        "ν = 0.2, a rigid floor"
    )
    assert traits(case) == {
        "slope": "slope", "kh": "an earthquake", "poisson": "", "floor": "a rigid floor"
    }  # fmt: skip
    surveyed = wall(surface=[(n, n / 10) for n in range(1, 100)])
    assert describe(surveyed).endswith("break distance 1 to 99 m, break rise 0.1 to 9.9 m")


@pytest.mark.parametrize(
    ("keys", "name", "expected"),
    [
        ({}, "phi", (0, 70)),
        ({"dilation": 12, "box": {"length": 3, "delta": 15}}, "phi", (15, 70)),
        ({"cohesion": 50, "adhesion": 5}, "cohesion", (5, 150)),
        ({"cohesion": 9}, "adhesion", (0, 9)),
        ({}, "delta.1", (0, 30)),
        ({"young_modulus": 100}, "young_modulus", (100, 2e6)),
        ({"stiffness_exponent": 0.9}, "stiffness_exponent", (0, 1)),
        ({"movement": "rotation", "pivot_depth": 7}, "pivot_depth", (6, 60)),
        ({"movement": "rotation", "pivot_depth": -1}, "pivot_depth", (-54, 0)),
    ],
)
def test_the_range_of_a_fit(keys, name, expected):
    assert search_range([wall(**keys)], ParameterName.parse(name)) == pytest.approx(expected)
