"""A made-up theory with one free parameter. Copy this file to write your own.

It spreads Coulomb's thrust over the wall in proportion to z (1 − z/H)ⁿ. The exponent n is the
option ``a``, times a factor for the wall's movement.
"""

import numpy as np

from earthbench.solvers import (
    Case,
    Domain,
    Method,
    Option,
    Result,
    coulomb_coefficient,
    from_diagram,
)

FACTORS = {"translation": 1.0, "rotation-base": 0.0, "rotation-top": 2.0}


def arch(case: Case, a: float) -> Result:
    soil, height, delta = case.layers[0], case.wall.height, np.radians(case.wall.delta)
    thrust = coulomb_coefficient(soil.phi, case.wall.delta) * soil.unit_weight * height**2 / 2
    depth = np.linspace(0, height, 201)
    shape = depth * (1 - depth / height) ** (a * FACTORS[case.wall.movement])
    force = thrust * shape / np.trapezoid(shape, depth)
    return from_diagram(case, depth, force * np.cos(delta), force * np.sin(delta))


ARCH = Method(
    name="my-arch",
    title="My arching theory",
    function=arch,
    summary="Coulomb's thrust, with a pressure that bulges as the foot of the wall moves",
    source="Made up for earthbench's example",
    domain=Domain("active", ("wall friction", "rotation about the base", "rotation about the top")),
    options=Option("a", 0.3, "how much the pressure bulges", low=0, high=2),
    family="arching",
)
