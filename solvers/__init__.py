"""The wall problem, its result, and every analytic method.

Start with `uniform_case` or `Case`, and pass it to `earthbench.validation.solve` for a `Result`.
The ``*_coefficient`` functions give the theories' closed forms over arrays. `Method`, `Domain`,
`Option` and `from_diagram` make a method of your own.

Inside, the contract (``case``, ``result``, ``method``, ``domain``) is at the top, the theories are
in folders by family, and ``theories`` and ``analytic`` list them. ``moving_wall`` runs between two
theories, and ``side_friction`` scales any of them for a test box.
Only the names in ``__all__`` are public.
"""

from . import lazy  # noqa: F401  (first, since it notes the time)
from .arching.curved_layer import cao_coefficients, liu_coefficients
from .arching.handy import handy_coefficient
from .arching.paik_salgado import paik_salgado_coefficients
from .arching.wang import wang_coefficients
from .case import Box, Case, Ground, Layer, Line, Seismic, Strip, Wall
from .classical.rankine import rankine_coefficient
from .classical.strength_criteria import stress_ratio, twin_shear_coefficients
from .common.diagram import from_diagram
from .common.k0 import at_rest_coefficient
from .domain import Domain
from .method import Method, Option, OptionError
from .plasticity.lancellotta import lancellotta_coefficient
from .result import NotApplicable, NotConverged, Profile, Result
from .uniform import uniform_case
from .wedges.coulomb import coulomb_coefficient, coulomb_slip_angle
from .wedges.mononobe_okabe import mononobe_okabe_coefficient

__all__ = [
    "Box",
    "Case",
    "Domain",
    "Ground",
    "Layer",
    "Line",
    "Method",
    "NotApplicable",
    "NotConverged",
    "Option",
    "OptionError",
    "Profile",
    "Result",
    "Seismic",
    "Strip",
    "Wall",
    "at_rest_coefficient",
    "cao_coefficients",
    "coulomb_coefficient",
    "coulomb_slip_angle",
    "from_diagram",
    "handy_coefficient",
    "lancellotta_coefficient",
    "liu_coefficients",
    "mononobe_okabe_coefficient",
    "paik_salgado_coefficients",
    "rankine_coefficient",
    "stress_ratio",
    "twin_shear_coefficients",
    "uniform_case",
    "wang_coefficients",
]


def __dir__() -> list[str]:
    return list(__all__)
