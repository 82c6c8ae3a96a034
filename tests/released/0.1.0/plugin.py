"""A user's method as written against earthbench 0.1.0. Never edit it."""

import numpy as np

from earthbench.solvers import (
    Domain,
    Method,
    NotApplicable,
    Option,
    Profile,
    Result,
    from_diagram,
    rankine_coefficient,
)


def scaled(case, factor, shape):
    span = case.spans[0]
    if span.layer.phi > 45:
        raise NotApplicable("too dense")
    depth = np.array([span.top, span.bottom])
    ka = rankine_coefficient(span.layer.phi, state=case.limit_state)
    pressure = factor * ka * span.layer.unit_weight * depth
    if shape == "triangle":
        return from_diagram(case, depth, pressure, 0.0, slip_angle=None, cut_tension=True)
    mean = float(pressure.mean())
    return Result(
        thrust_horizontal=mean * case.wall.height,
        profile=Profile(depth, np.full(2, mean)),
        details={"mean": mean},
    )


SCALED = Method(
    "scaled",
    scaled,
    "Rankine's pressure times a factor",
    "A test",
    Domain(("active",), ("rotation about the base",), {"wall friction": "ignores it"}, 40.0),
    (
        Option("factor", 1.0, "what Rankine is multiplied by", (), 0.1, 3),
        Option("shape", "triangle", "of the diagram", ("triangle", "block")),
    ),
    (r"\sigma_h = f K_a \gamma z",),
    False,
)
