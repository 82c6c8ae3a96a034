"""The analytic methods, in the order in which they are listed."""

from earthbench.solvers import (
    at_rest,
    coulomb,
    criteria,
    curved_layer,
    handy,
    paik_salgado,
    rankine,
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
)
