"""The wall problem, the result and the analytic methods. Only these names are public."""

from earthbench.solvers.at_rest import at_rest_coefficient
from earthbench.solvers.case import Case, Ground, Layer, Seismic, Strip, Wall
from earthbench.solvers.coulomb import coulomb_coefficient, coulomb_slip_angle
from earthbench.solvers.criteria import stress_ratio
from earthbench.solvers.curved_layer import cao_coefficients, liu_coefficients
from earthbench.solvers.diagram import from_diagram
from earthbench.solvers.domain import Domain
from earthbench.solvers.handy import handy_coefficient
from earthbench.solvers.lancellotta import lancellotta_coefficient
from earthbench.solvers.method import Method, Option, OptionError
from earthbench.solvers.mononobe_okabe import mononobe_okabe_coefficient
from earthbench.solvers.paik_salgado import paik_salgado_coefficients
from earthbench.solvers.parameters import uniform_case
from earthbench.solvers.rankine import rankine_coefficient
from earthbench.solvers.result import NotApplicable, NotConverged, Profile, Result
from earthbench.solvers.twin_shear import twin_shear_coefficients
from earthbench.solvers.wang import wang_coefficients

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
