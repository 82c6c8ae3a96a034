"""The analytic methods, in the order in which they are listed."""

from earthbench.solvers import (
    at_rest,
    coulomb,
    criteria,
    curved_layer,
    handy,
    lancellotta,
    log_spiral,
    mononobe_okabe,
    paik_salgado,
    rankine,
    slip_line,
    trial_wedge,
    twin_shear,
    wang,
)

ANALYTIC = (
    at_rest.AT_REST,
    rankine.RANKINE,
    coulomb.COULOMB,
    twin_shear.TWIN_SHEAR,
    criteria.SMP,
    criteria.LADE_DUNCAN,
    criteria.MISES,
    criteria.AC_SMP,
    wang.WANG,
    handy.HANDY,
    paik_salgado.PAIK_SALGADO,
    curved_layer.CAO,
    curved_layer.LIU,
    trial_wedge.TRIAL_WEDGE,
    mononobe_okabe.MONONOBE_OKABE,
    log_spiral.LOG_SPIRAL,
    lancellotta.LANCELLOTTA,
    slip_line.SLIP_LINE,
)
