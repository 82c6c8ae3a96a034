"""A wall as a case file or a dataset writes it, and the numbers that seem to be in another unit."""

import copy
import math
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any

from ...solvers.case import Case, Layer, Location
from ...solvers.parameters import KEYS, CaseKey, unit
from ..errors import Fault, InputError
from ..files.toml import TomlFile
from ..units import UNITS, factor
from .schema import UnitsTable, as_angle

# kN/m³. Soils lie within the first range, from peat to ore, and water or brine within the second.
SOIL_WEIGHTS, WATER_WEIGHTS = (8.0, 35.0), (9.0, 13.0)
# What a unit weight may have been typed in, and how many kN/m³ one of those is.
_WEIGHT_UNITS = {"g/cm³": 9.80665, "lb/ft³": 0.157087, "kg/m³": 0.00980665, "N/m³": 0.001}
# An angle up to these, other than zero, is more likely in radians than in degrees.
SMALL_PHI, SMALL_ANGLE = 1.6, 0.9
TALL = 50.0  # m
WIDE = 40.0  # a box's width, in heights of its wall
# No soil is so strong, nor so soft or stiff; kPa.
STRONG, SOFT, STIFF = 1000.0, 300.0, 5e6
# A load of more than this many times γH, and than this many kPa, dwarfs the soil.
HEAVY_SHARE, HEAVY = 15.0, 500.0

Slip = tuple[Location, str]


def read_case(path: str | PathLike[str]) -> Case:
    """Read a case file.

    Parameters
    ----------
    path : str or path-like
        A TOML file, in m, kN and kPa unless it has a ``[units]`` table.

    Returns
    -------
    Case
        In m, kN, kPa and degrees.

    Raises
    ------
    InputError
        With every fault that was found, each with its file and line.
    """
    return read_case_with_notes(Path(path))[0]


def read_case_with_notes(path: Path) -> tuple[Case, list[Fault]]:
    """Return the case, and a note on each number that looks as if it were in another unit."""
    file = TomlFile(path)
    data = dict(file.data)
    units = file.check(UnitsTable, data.pop("units", {}), ("units",))
    case = file.check(Case, converted(data, units or UnitsTable()))
    if case is None or file.faults:
        raise InputError(*file.faults)
    return case, [file.fault(*slip) for slip in unit_slips(case, units)]


def merged(shared: Any, own: Any) -> Any:
    """Return the shared tables with the test's own keys laid over them.

    A list is replaced whole.
    """
    if not (isinstance(shared, dict) and isinstance(own, dict)):
        return own
    return shared | {key: merged(shared.get(key), value) for key, value in own.items()}


def size(units: UnitsTable, name: str) -> float:
    """Return the factor that takes this parameter's value from the dataset's units to ours."""
    length, stress = factor(units.length, "length"), factor(units.stress, "stress")
    sizes = {
        "": 1.0,
        "°": 1.0,
        "m": length,
        "kPa": stress,
        "kN/m": factor(units.line_load, "force") if units.line_load else stress * length,
        "kN/m³": factor(units.unit_weight, "unit weight"),
    }
    return sizes[unit(name)]


def converted(case: Any, units: UnitsTable, *, back: bool = False) -> Any:
    """Return the tables of a case in our units, or ``back`` in the dataset's.

    What is malformed is left as it is, for validation to refuse.
    """
    case = copy.deepcopy(case)
    for key in KEYS.values():
        for table in _tables_with(case, key):
            table[key.field] = converted_value(table[key.field], units, key.name, back=back)
    return case


def converted_value(value: Any, units: UnitsTable, name: str, *, back: bool = False) -> Any:
    """Return one parameter's value in our units, or ``back`` in the dataset's."""
    if unit(name) == "°":
        return as_angle(value)
    scale = size(units, name) ** (-1 if back else 1)
    is_number = type(value) in (int, float) and abs(value) < 1e99
    return value * scale if is_number and scale != 1 else value


def _tables_with(case: Any, key: CaseKey) -> list[Any]:
    """Return the tables in which the key is written."""
    found = case
    for step in key.table:
        found = found.get(step) if isinstance(found, dict) else None
    tables = found if isinstance(found, list) else [found]
    if isinstance(key.field, int):
        return [row for row in tables if isinstance(row, list) and len(row) > key.field]
    return [table for table in tables if isinstance(table, dict) and key.field in table]


def unit_slips(case: Case, units: UnitsTable | None = None) -> Iterator[Slip]:
    """Yield the key of each number that seems to be in another unit, and what it looks like.

    ``units`` are those of its file.
    """
    wall, ground = case.wall, case.ground
    if units and not units.line_load and ground.lines:
        yield from _line_load_slips(units)
    if wall.height > TALL:
        yield ("wall", "height"), f"{wall.height:g} m looks like a length in cm or mm"
    yield from _angle_slips(("wall", "delta"), wall.delta, SMALL_ANGLE)
    yield from _angle_slips(("wall", "batter"), wall.batter, SMALL_ANGLE)
    yield from _angle_slips(("box", "side_delta"), case.box.side_delta or 0.0, SMALL_ANGLE)
    if (width := case.box.width) and width > WIDE * wall.height:
        yield ("box", "width"), f"{width:g} m looks like a length in cm or mm"
    if math.isclose(case.gravity, 9.81, abs_tol=0.015):
        yield ("gravity",), f"{case.gravity:g} g looks like an acceleration in m/s²"
    yield from _angle_slips(("ground", "slope"), ground.slope, SMALL_ANGLE)
    yield from _weight_slips(
        ("ground", "water_unit_weight"), ground.water_unit_weight, WATER_WEIGHTS
    )
    heavy = max(HEAVY_SHARE * case.gravity * case.layers[0].unit_weight * wall.height, HEAVY)
    yield from _stress_slips(("ground", "surcharge"), ground.surcharge, heavy)
    for index, strip in enumerate(ground.strips):
        yield from _stress_slips(("ground", "strips", index, "pressure"), strip.pressure, heavy)
    if case.seismic.kh > 1:
        yield ("seismic", "kh"), f"{case.seismic.kh:g} g looks like an acceleration in m/s²"
    for index, layer in enumerate(case.layers):
        yield from _layer_slips(("layers", index), layer)


def _line_load_slips(units: UnitsTable) -> Iterator[Slip]:
    """Remark on a stress times a length that is no unit in which anyone gives a line load."""
    meant = size(units, "load")
    named = [each for each in UNITS["force"].values() if isinstance(each, float)]
    is_usual = units.length in ("m", "ft") and any(math.isclose(meant, each) for each in named)
    if not is_usual:
        yield (
            ("ground", "lines", 0, "load"),
            f"is read in {units.stress} × {units.length}, which is {meant:.4g} kN/m; state its "
            'unit under [units], as in line_load = "kN/m"',
        )


def _layer_slips(place: Location, layer: Layer) -> Iterator[Slip]:
    yield from _weight_slips((*place, "unit_weight"), layer.unit_weight, SOIL_WEIGHTS)
    if (wet := layer.saturated_unit_weight) is not None:
        yield from _weight_slips((*place, "saturated_unit_weight"), wet, SOIL_WEIGHTS)
    yield from _angle_slips((*place, "phi"), layer.phi, SMALL_PHI)
    yield from _angle_slips((*place, "dilation"), layer.dilation or 0.0, SMALL_ANGLE)
    yield from _stress_slips((*place, "cohesion"), layer.cohesion, STRONG)
    if not SOFT <= layer.young_modulus <= STIFF:
        other = "MPa" if layer.young_modulus < SOFT else "Pa"
        cause = f"{layer.young_modulus:g} kPa looks like a value in {other}"
        yield (*place, "young_modulus"), cause


def _angle_slips(place: Location, value: float, small: float) -> Iterator[Slip]:
    if 0 < abs(value) <= small:
        yield place, f"{value:g}° looks like an angle in radians, or its tangent; use degrees"


def _stress_slips(place: Location, value: float, large: float) -> Iterator[Slip]:
    if value >= large:
        yield place, f"{value:g} kPa looks like a value in Pa or lb/ft²"


def _weight_slips(place: Location, value: float, usual: tuple[float, float]) -> Iterator[Slip]:
    low, high = usual
    if low <= value <= high:
        return
    for name, size in _WEIGHT_UNITS.items():
        if low <= value * size <= high:
            cause = f"{value:g} kN/m³ looks like a value in {name}: {value * size:.3g} kN/m³"
            yield place, f"{cause}. [units] can say so"
            return
    yield place, f"{value:g} kN/m³ is outside the usual {low:g} to {high:g}; check its unit"
