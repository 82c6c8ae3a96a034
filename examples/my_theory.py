"""A method of your own: ./run solve examples/wall.toml --plugin examples/my_theory.py

This one is an illustration, not a published theory. It spreads Coulomb's thrust over the wall in
proportion to z (1 − z/H)ⁿ, which is Coulomb's own triangle for n = 0.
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


def bulge(case: Case, n: float) -> Result:
    soil, height, delta = case.layers[0], case.wall.height, np.radians(case.wall.delta)
    thrust = coulomb_coefficient(soil.phi, case.wall.delta) * soil.unit_weight * height**2 / 2
    depth = np.linspace(0, height, 201)
    shape = depth * (1 - depth / height) ** n
    force = thrust * shape / np.trapezoid(shape, depth)
    return from_diagram(case, depth, force * np.cos(delta), force * np.sin(delta))


BULGE = Method(
    name="bulge",
    function=bulge,
    summary="Coulomb's thrust, with a pressure that falls to zero at the foot",
    source="An illustration that comes with earthbench",
    domain=Domain(states=("active",), covers=("wall friction",)),
    options=(Option("n", 0.3, "how early the pressure turns back", low=0, high=3),),
    equations=(r"\sigma_h \propto z\,(1 - z/H)^n",),
)
