"""Geostatic stresses down the wall, under the case's own gravity."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike

from ..case import Case
from ..keys import Scale
from ..result import Array


def at_one_g(case: Case) -> Case:
    """Return the wall of the same size and stresses whose soil and water weigh as in flight."""
    if case.gravity == 1:
        return case
    layers = []
    for layer in case.layers:
        weights = {"unit_weight": case.gravity * layer.unit_weight}
        if layer.saturated_unit_weight:
            weights["saturated_unit_weight"] = case.gravity * layer.saturated_unit_weight
        layers.append(layer.model_copy(update=weights))
    water = {"water_unit_weight": case.gravity * case.ground.water_unit_weight}
    ground = case.ground.model_copy(update=water)
    return case.model_copy(update={"gravity": 1.0, "layers": tuple(layers), "ground": ground})


def water_pressure(case: Case, depth: ArrayLike) -> Array:
    """Hydrostatic pore pressure."""
    head = np.maximum(np.asarray(depth, dtype=float) - case.water_depth, 0.0)
    return np.asarray(case.gravity * case.ground.water_unit_weight * head)


@dataclass(frozen=True, eq=False)
class Strata:
    """The layers, cut at the water table, so that the stress is linear within each stratum.

    The first stratum goes on upwards, as the soil of a rising slope does, and the last downwards.
    ``layers`` has each one's index among the case's. The rows of ``weights`` are the effective and
    the total unit weights, and those of ``at_tops`` the vertical stresses that they give.
    """

    tops: Array
    layers: list[int]
    weights: Array
    at_tops: Array

    @classmethod
    def of(cls, case: Case) -> "Strata":
        """Return the strata of a case."""
        bottoms = list(accumulate(layer.thickness or 0.0 for layer in case.layers[:-1]))
        cuts = sorted({*bottoms, case.water_depth} - {math.inf})
        tops = [0.0, *cuts]
        layers = [0, *(bisect_right(bottoms, cut) for cut in cuts)]
        total, water = [case.layers[0].unit_weight], [0.0]
        for top, index in zip(cuts, layers[1:], strict=True):
            soil, is_wet = case.layers[index], top >= case.water_depth
            total.append(soil.wet_unit_weight if is_wet else soil.unit_weight)
            water.append(case.ground.water_unit_weight if is_wet else 0.0)
        weights = case.gravity * np.array([np.subtract(total, water), total])
        at_tops = np.zeros_like(weights)
        at_tops[:, 1:] = np.cumsum(weights[:, :-1] * np.diff(tops), axis=1)
        return cls(np.array(tops), layers, weights, at_tops)

    def stress(self, depth: Array, is_total: bool = False) -> Array:
        """Return the vertical stress in kPa, were the ground level with the top of the wall.

        It is negative above that level.
        """
        stratum = np.searchsorted(self.tops[1:], depth)
        at_top, weight = self.at_tops[int(is_total)], self.weights[int(is_total)]
        return np.asarray(at_top[stratum] + weight[stratum] * (depth - self.tops[stratum]))


def overburden(case: Case, depth: ArrayLike) -> Array:
    """Return the effective vertical stress from the soil's weight alone, in kPa."""
    return Strata.of(case).stress(np.maximum(np.asarray(depth, dtype=float), 0.0))


def soil_weight(case: Case) -> float:
    """Return γH, the total weight of a column of the soil as high as the wall, in kPa."""
    return float(overburden(case, case.wall.height) + water_pressure(case, case.wall.height))


def scale_of(case: Case, scale: Scale) -> float:
    """Return the size of the wall in which a declared range is measured, in m, kN and degrees."""
    sizes = {
        "1": 1.0,
        "H": case.wall.height,
        "γ": max(layer.unit_weight for layer in case.layers),
        "γH": soil_weight(case),
        "γH²": soil_weight(case) * case.wall.height,
        "φ": case.weakest_phi,
        "c": max(span.layer.cohesion for span in case.spans),
    }
    return sizes[scale]
