"""The theories of the state at rest and of the limit states, in the order of their listing."""

from dataclasses import replace

from .arching import curved_layer, dubrova, handy, janssen, paik_salgado, wang
from .classical import at_rest, rankine, strength_criteria
from .plasticity import eurocode_7, lancellotta, mylonakis, slip_line
from .wedges import coulomb, log_spiral, mononobe_okabe, trial_wedge

_FAMILIES = (
    ("classical", [at_rest.AT_REST, rankine.RANKINE]),
    ("wedges", [coulomb.COULOMB]),
    (
        "criteria",
        [strength_criteria.TWIN_SHEAR, strength_criteria.SMP, strength_criteria.LADE_DUNCAN],
    ),
    ("criteria", [strength_criteria.MISES, strength_criteria.AC_SMP]),
    ("arching", [wang.WANG, handy.HANDY, paik_salgado.PAIK_SALGADO, curved_layer.CAO]),
    ("arching", [curved_layer.LIU, dubrova.DUBROVA, janssen.JANSSEN]),
    ("wedges", [trial_wedge.TRIAL_WEDGE, mononobe_okabe.MONONOBE_OKABE, log_spiral.LOG_SPIRAL]),
    ("plasticity", [lancellotta.LANCELLOTTA, eurocode_7.EUROCODE_7, mylonakis.MYLONAKIS]),
    ("plasticity", [slip_line.SLIP_LINE]),
)
THEORIES = tuple(
    replace(method, family=family) for family, members in _FAMILIES for method in members
)
