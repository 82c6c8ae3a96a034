"""The wall problem, the result and the analytic methods. Only these names are public."""

from earthbench.solvers.arching.curved_layer import cao_coefficients, liu_coefficients
from earthbench.solvers.arching.handy import handy_coefficient
from earthbench.solvers.arching.paik_salgado import paik_salgado_coefficients
from earthbench.solvers.arching.wang import wang_coefficients
from earthbench.solvers.case import Case, Ground, Layer, Seismic, Strip, Wall
from earthbench.solvers.classical.at_rest import at_rest_coefficient
from earthbench.solvers.classical.rankine import rankine_coefficient
from earthbench.solvers.common.diagram import from_diagram
from earthbench.solvers.criteria.plane_strain import stress_ratio
from earthbench.solvers.criteria.twin_shear import twin_shear_coefficients
from earthbench.solvers.domain import Domain
from earthbench.solvers.method import Method, Option, OptionError
from earthbench.solvers.parameters import uniform_case
from earthbench.solvers.plasticity.lancellotta import lancellotta_coefficient
from earthbench.solvers.result import NotApplicable, NotConverged, Profile, Result
from earthbench.solvers.wedges.coulomb import coulomb_coefficient, coulomb_slip_angle
from earthbench.solvers.wedges.mononobe_okabe import mononobe_okabe_coefficient

__all__ = [
    "Case",
    "Domain",
    "Ground",
    "Layer",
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
