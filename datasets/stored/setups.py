"""A test's case as a dataset writes it: shared with other tests, and in the source's units."""

from typing import Any

from ...solvers.quantities import unit
from ..units import factor
from .schema import UnitsTable, as_angle


def merged(shared: Any, own: Any) -> Any:
    """The shared tables with the test's own keys laid over them. A list is replaced whole."""
    if not (isinstance(shared, dict) and isinstance(own, dict)):
        return own
    return shared | {key: merged(shared.get(key), value) for key, value in own.items()}


def size(units: UnitsTable, key: str) -> float:
    """The factor that takes this key's value from the dataset's units to ours."""
    if unit(key) == "m":
        return factor(units.length, "length")
    if unit(key) == "kN/m":
        return factor(units.stress, "stress") * factor(units.length, "length")
    if unit(key) == "kN/m³":
        return factor(units.unit_weight, "unit weight")
    return factor(units.stress, "stress") if unit(key) == "kPa" else 1.0


def converted(data: Any, units: UnitsTable, key: str = "", *, back: bool = False) -> Any:
    """The same tables in our units, or ``back`` in the dataset's.

    What is not a number is left for validation to refuse.
    """
    if isinstance(data, dict):
        return {name: converted(value, units, name, back=back) for name, value in data.items()}
    if isinstance(data, list):
        return [converted(value, units, key, back=back) for value in data]
    if unit(key) == "°":
        return as_angle(data)
    scale = size(units, key) ** (-1 if back else 1)
    return data * scale if scale != 1 and type(data) in (int, float) and abs(data) < 1e99 else data
