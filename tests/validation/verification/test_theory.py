"""Each check against mechanics is failed by a made-up theory that breaks just that."""

from dataclasses import replace

import numpy as np
import pytest
from support import write

from earthbench.solvers import Domain, Method, NotConverged, coulomb_coefficient, from_diagram
from earthbench.validation import verify


def coulomb(case, factor=1.0, shear=1.0, top=0.0):
    soil, height, delta = case.layers[0], case.wall.height, np.radians(case.wall.delta)
    foot = factor * coulomb_coefficient(soil.phi, case.wall.delta) * soil.unit_weight * height
    force = foot * np.array([top, 1 - top])
    return from_diagram(case, [0, height], force * np.cos(delta), shear * force * np.sin(delta))


def with_tension(case):
    result = coulomb(case)
    foot = result.profile.pressure[-1]
    profile = replace(result.profile, pressure=foot * np.array([-0.2, 1.2]))
    return replace(result, profile=profile, moment=None, height=None)


def only_six_metres(case):
    if case.wall.height != 6:
        raise NotConverged("it gave up")
    return coulomb(case)


BROKEN = {
    "answers": only_six_metres,
    "rankine": lambda case: coulomb(case, 0.9),
    "scaling": lambda case: coulomb(case, (case.wall.height / 6) ** 0.05),
    "area": lambda case: replace(coulomb(case), moment=1.1 * coulomb(case).moment),
    "shear": lambda case: coulomb(case, shear=-1),
    "tension": with_tension,
    "continuity": lambda case: coulomb(case, 1.03 if case.wall.delta > 17.3 else 1),
}


def failed(function, **more):
    method = Method("mine", function, "", "", Domain("active", ("wall friction",)), **more)
    return {each.check: each for each in verify(method, support=False) if each.verdict == "fails"}


def test_a_sound_theory_passes():
    assert not failed(coulomb)


@pytest.mark.parametrize("check", BROKEN)
def test_each_identity_can_fail(check):
    found = failed(BROKEN[check])
    assert found[check].case is not None
    assert set(found) == {check} or check == "answers"


@pytest.mark.parametrize("movement", ["base", "top"])
def test_a_theory_that_is_wrong_only_for_one_movement(movement):
    def failing(factor, top=0.0):
        def theory(case):
            is_wrong = case.wall.movement == f"rotation-{movement}"
            return coulomb(case, factor, top=top) if is_wrong else coulomb(case)

        domain = Domain("active", ("wall friction", f"rotation about the {movement}"))
        outcomes = verify(Method("mine", theory, "", "", domain), support=False)
        return {each.check for each in outcomes if each.verdict == "fails"}

    assert failing(1.5) == {"rankine"}
    assert failing(1.0, top=0.3) == set()  # the same thrust, further up the wall
    assert "tension" in failing(1.0, top=1.3)  # it pulls at the foot, which is then cut off


def test_a_jump_is_located():
    assert failed(BROKEN["continuity"])["continuity"].case.wall.delta == pytest.approx(17.3)


def test_a_declared_departure_is_measured():
    assert not failed(BROKEN["rankine"], departures={"rankine": "it is stronger"})


def test_the_command_exits_1_and_shows_the_wall(cli, tmp_path):
    plugin = write(
        tmp_path / "wrong.py",
        "from earthbench.solvers import Domain, Method, from_diagram\n"
        "def wrong(case):\n"
        "    return from_diagram(case, [0, case.wall.height], [0, 1], [0, -10])\n"
        "WRONG = Method('wrong', wrong, 'Made up', 'Made up', Domain('active', ()))\n",
    )
    done = cli("verify", "--plugin", plugin, "--no-fem")
    assert done.status == 1 and "The plainest wall that shows it: active" in done.out
    assert cli("verify", "--method=liu", "--no-fem", "--json").json["passed"]
