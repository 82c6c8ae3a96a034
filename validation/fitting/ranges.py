"""Over what range each number of a case is searched, from the declaration of its key."""

from collections.abc import Sequence

from ...solvers.case import Case
from ...solvers.case_keys import KEYS
from ...solvers.common.geostatic import scale_of
from ...solvers.parameters import key_named, values_of

# A layer's own δ is fitted by its number, as in ``delta.2``.
FITTED = tuple(name for name, key in KEYS.items() if key.fitted and name != "layer_delta")
# A range in one of these scales ends at a property of the soil, which its key may not exceed.
_CAPS = {"φ": "phi", "c": "cohesion"}
# Any other range is widened to hold the stated value. One that is measured in a size of the wall
# reaches at least this many times the stated value.
HEADROOM = 3


def search_range(cases: Sequence[Case], name: str) -> tuple[float, float]:
    """Return the range of a parameter for a fit to all of these walls."""
    key = key_named(name)
    assert key is not None and key.fitted is not None
    lows, highs = zip(*(_range_on(case, name) for case in cases), strict=True)
    if key.fitted.per in _CAPS:
        return max(lows), min(highs)
    return max(lows), max(highs)


def _range_on(case: Case, name: str) -> tuple[float, float]:
    key = key_named(name)
    assert key is not None and key.fitted is not None
    declared, stated = key.fitted, float(values_of(case, name)[0] or 0.0)
    _, _, number = name.partition(".")
    scale = scale_of(case, declared.per)
    if declared.per in _CAPS:
        if number:
            scale = values_of(case, f"{_CAPS[declared.per]}.{number}")[0]
        return declared.low * scale, declared.high * scale

    low, high = declared.low * scale, declared.high * scale
    if declared.mirrored and stated <= 0:
        low, high = case.wall.height - high, case.wall.height - low
    if stated:
        low = min(low, stated)
    if declared.per != "1":
        high = max(high, HEADROOM * stated)
    high = max(high, stated)
    if key.name in _CAPS.values():
        low = max(low, _largest_capped(case, key.name, number))
    return low, high if high > low else low + 1


def _largest_capped(case: Case, cap: str, number: str) -> float:
    """Return the largest value that may not exceed this property, but for the wall's own δ."""
    largest = 0.0
    for key in KEYS.values():
        is_capped = any(_CAPS.get(usual.per) == cap for usual in key.usual)
        if not is_capped or key.name == "delta":
            continue
        name = f"{key.name}.{number}" if number and key.is_listed else key.name
        largest = max([largest, *filter(None, values_of(case, name))])
    return largest
