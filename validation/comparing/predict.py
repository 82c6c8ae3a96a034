"""What a result predicts for each observation of a test."""

import numpy as np
from numpy.typing import NDArray

from ...datasets.model import QUANTITIES, Structure, WallTest
from ...solvers.case import Case
from ...solvers.result import Array, Result


def overturning_ratio(result: Result, wall: Structure, case: Case) -> float | None:
    """Overturning over resisting moment about the toe; weight and wall friction resist."""
    if result.moment is None or result.thrust_vertical is None:
        return None
    weight = wall.unit_weight * wall.height * wall.thickness
    resisting = (weight / 2 + result.thrust_vertical) * wall.thickness
    if wall.fill_on_top:
        fill = case.layers[0].unit_weight * (case.wall.height - wall.height) * wall.thickness / 2
        resisting += fill * 2 * wall.thickness / 3
    return result.moment / resisting if resisting > 0 else None


class Observed:
    """A test's observations as arrays, in their order. A missing depth or uncertainty is NaN."""

    def __init__(self, test: WallTest) -> None:
        self.test, each = test, test.observations
        self.quantity = np.array([o.quantity for o in each], dtype=object)
        self.value = np.array([o.value for o in each], dtype=float)
        self.depth = np.array([o.depth for o in each], dtype=float)
        self.uncertainty = np.array([o.uncertainty for o in each], dtype=float)
        self.is_point = ~np.isnan(self.depth)
        self._above = np.array([o.side == "above" for o in each], dtype=bool)

    def predict(self, result: Result) -> tuple[Array, NDArray[np.object_]]:
        """The predictions; where there is none, NaN and the reason."""
        values = np.full(len(self.value), np.nan)
        reasons = np.full(len(values), result.reason or "", dtype=object)
        if result.status != "ok":
            return values, reasons
        for index in np.flatnonzero(~self.is_point):
            quantity, wall = self.quantity[index], self.test.structure
            if quantity == "overturning_ratio" and wall:
                values[index] = overturning_ratio(result, wall, self.test.case)
            else:
                values[index] = getattr(result, quantity)
            if np.isnan(values[index]):
                reasons[index] = f"predicts no {QUANTITIES[quantity].label}"
        if result.profile is None:
            reasons[self.is_point] = "predicts no pressure profile"
            return values, reasons
        on_wall = self.test.case.on_wall(self.depth)
        reasons[self.is_point & ~on_wall] = "the point is not on the wall"
        below, above = on_wall & ~self._above, on_wall & self._above
        values[below] = result.profile.at(self.depth[below])
        values[above] = result.profile.at(self.depth[above], "above")
        reasons[np.isinf(values)] = "its pressure is infinite at this depth"
        return np.where(np.isinf(values), np.nan, values), reasons
