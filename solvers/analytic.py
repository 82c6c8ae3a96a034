"""The analytic methods, in the order in which they are listed."""

from .arching import curved_layer, handy, paik_salgado, wang
from .classical import at_rest, rankine
from .criteria import plane_strain, twin_shear
from .plasticity import eurocode_7, lancellotta, mylonakis, slip_line
from .wedges import coulomb, log_spiral, mononobe_okabe, trial_wedge

ANALYTIC = (
    at_rest.AT_REST,
    rankine.RANKINE,
    coulomb.COULOMB,
    twin_shear.TWIN_SHEAR,
    plane_strain.SMP,
    plane_strain.LADE_DUNCAN,
    plane_strain.MISES,
    plane_strain.AC_SMP,
    wang.WANG,
    handy.HANDY,
    paik_salgado.PAIK_SALGADO,
    curved_layer.CAO,
    curved_layer.LIU,
    trial_wedge.TRIAL_WEDGE,
    mononobe_okabe.MONONOBE_OKABE,
    log_spiral.LOG_SPIRAL,
    lancellotta.LANCELLOTTA,
    eurocode_7.EUROCODE_7,
    mylonakis.MYLONAKIS,
    slip_line.SLIP_LINE,
)
