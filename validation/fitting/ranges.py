"""Over what range each number of a case is searched."""

from collections.abc import Callable, Sequence

from ...datasets.units import soil_weight
from ...solvers.case import Case
from ...solvers.parameters import values_of

Range = tuple[float, float]
PHI_LIMITS = (0.0, 70.0)


def _stated(case: Case, name: str) -> float:
    return float(values_of(case, name)[0] or 0.0)


def _from_zero(scale: Callable[[Case], float]) -> Callable[[Case, str], Range]:
    """Up to a size that suits the wall, or three times the stated value."""
    return lambda case, name: (0.0, max(scale(case), 3 * _stated(case, name)))


def _in_heights(low: float, high: float) -> Callable[[Case, str], Range]:
    def find(case: Case, name: str) -> Range:
        stated, height = _stated(case, name), case.wall.height
        return min(low * height, stated or low * height), max(high * height, 2 * stated)

    return find


def _pivot(case: Case, name: str) -> Range:
    """On the side of the wall where it is stated to be."""
    low, high = (1, 10) if _stated(case, name) > 0 else (-9, 0)
    return _in_heights(low, high)(case, name)


def _cohesion(case: Case, name: str) -> Range:
    load = soil_weight(case) + case.ground.surcharge
    return case.wall.adhesion, max(load, 3 * _stated(case, name))


def _phi(case: Case, name: str) -> Range:
    """Above every angle that may not exceed it, the wall's own aside."""
    layers = [case.layers[int(name[4:]) - 1]] if "." in name else case.layers
    angles = [case.box.delta, *(x for each in layers for x in (each.dilation, each.delta))]
    floor = max(PHI_LIMITS[0], *(angle or 0.0 for angle in angles))
    return floor, max(PHI_LIMITS[1], floor + 1)


_RANGES: dict[str, Callable[[Case, str], Range]] = {
    "phi": _phi,
    "delta": lambda case, name: (0.0, _stated(case, name.replace("delta", "phi"))),
    "cohesion": _cohesion,
    "adhesion": lambda case, _: (0.0, max(span.layer.cohesion for span in case.spans)),
    "ocr": lambda *_: (1.0, 30.0),
    "k0": lambda *_: (0.05, 5.0),
    "young_modulus": lambda case, name: (
        min(200.0, _stated(case, name)),
        max(2e6, _stated(case, name)),
    ),
    "stiffness_exponent": lambda *_: (0.0, 1.0),
    "box_delta": lambda case, _: (0.0, case.weakest_phi),
    "box_length": _in_heights(0.02, 5),
    "pivot_depth": _pivot,
    "load": _from_zero(lambda case: soil_weight(case) * case.wall.height),
    "line_start": _in_heights(0, 3),
    "strip_pressure": _from_zero(lambda case: 2 * soil_weight(case)),
    "strip_start": _in_heights(0, 3),
    "strip_width": _in_heights(0.01, 3),
    "distance": _in_heights(0.01, 4),
    "rise": _in_heights(-1, 2),
}
FITTED = tuple(_RANGES)
# These are limited by other numbers of the case, so their range must suit every wall.
_CAPPED = ("delta", "adhesion", "box_delta")


def search_range(cases: Sequence[Case], name: str) -> Range:
    """For a fit to all of these walls. ``delta`` is one layer's."""
    kind = name.partition(".")[0]
    lows, highs = zip(*(_RANGES[kind](case, name) for case in cases), strict=True)
    return max(lows), min(highs) if kind in _CAPPED else max(highs)
