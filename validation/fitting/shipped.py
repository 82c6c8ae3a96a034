"""The back-analyses of the shipped data that the report shows."""

from dataclasses import dataclass

import pandas as pd

from ...datasets.catalogue import SHIPPED, load_dataset
from ...datasets.units import factor
from .back_analysis import Fit, fit
from .misfit_map import misfit_map

PSF = factor("psf", "stress")
# Cain (1911): his own estimate of the sand's cohesion, and Leygue's shear test, in lb/ft².
COHESIONS = {"Cain's estimate": 1.0, "Leygue's shear test": 1.47}
THEORIES = ("coulomb", "handy", "paik-salgado", "cao", "liu", "lancellotta", "slip-line")


@dataclass(frozen=True, eq=False)
class BackAnalyses:
    """Tsagareli's thrust with δ = φ by each theory and with both free; Leygue's cohesion."""

    tied: list[Fit]
    both: Fit
    both_map: pd.DataFrame
    cohesion: Fit
    cohesion_map: pd.DataFrame
    cohesion_by_test: list[Fit]


def back_analyses() -> BackAnalyses:
    tsagareli, leygue = (load_dataset(SHIPPED / name) for name in ("tsagareli-1965", "leygue-1885"))
    (both,) = fit(tsagareli, "coulomb", ["phi", "delta"])
    (cohesion,) = fit(leygue, "trial-wedge", ["c"], joint=True, quantities=["moment"])
    return BackAnalyses(
        tied=[fit(tsagareli, name, ["phi"], tie=1.0)[0] for name in THEORIES],
        both=both,
        both_map=misfit_map(both),
        cohesion=cohesion,
        cohesion_map=misfit_map(cohesion),
        cohesion_by_test=fit(leygue, "trial-wedge", ["c"], quantities=["moment"]),
    )
