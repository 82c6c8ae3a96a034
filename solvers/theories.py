"""The theories of the state at rest and of the limit states, in the order of their listing."""

from dataclasses import replace

from .arching import curved_layer, dubrova, handy, janssen, paik_salgado, wang
from .classical import at_rest, rankine
from .criteria import plane_strain, twin_shear
from .domain import ANY_HISTORY, NO_BOX
from .method import Method
from .plasticity import eurocode_7, lancellotta, mylonakis, slip_line
from .wedges import coulomb, log_spiral, mononobe_okabe, trial_wedge


def _in_any_ground(method: Method) -> Method:
    """Add what holds for every theory here, so that a test in a box still has their answers."""
    domain = method.domain
    if "passive" not in domain.states:  # only passive soil moves below the foot of the wall
        domain = replace(domain, covers=(*domain.covers, "a rigid floor"))
    covers = tuple(dict.fromkeys((*domain.covers, *ANY_HISTORY)))
    tolerates = {**domain.tolerates, **{k: v for k, v in NO_BOX.items() if k not in covers}}
    return replace(method, domain=replace(domain, covers=covers, tolerates=tolerates))


_FAMILIES = (
    ("classical", [at_rest.AT_REST, rankine.RANKINE]),
    ("wedges", [coulomb.COULOMB]),
    ("criteria", [twin_shear.TWIN_SHEAR, plane_strain.SMP, plane_strain.LADE_DUNCAN]),
    ("criteria", [plane_strain.MISES, plane_strain.AC_SMP]),
    ("arching", [wang.WANG, handy.HANDY, paik_salgado.PAIK_SALGADO, curved_layer.CAO]),
    ("arching", [curved_layer.LIU, dubrova.DUBROVA, janssen.JANSSEN]),
    ("wedges", [trial_wedge.TRIAL_WEDGE, mononobe_okabe.MONONOBE_OKABE, log_spiral.LOG_SPIRAL]),
    ("plasticity", [lancellotta.LANCELLOTTA, eurocode_7.EUROCODE_7, mylonakis.MYLONAKIS]),
    ("plasticity", [slip_line.SLIP_LINE]),
)
THEORIES = tuple(
    replace(_in_any_ground(method), family=family)
    for family, members in _FAMILIES
    for method in members
)
