"""Piecewise-linear diagrams of soil pressure: drawn layer by layer, and integrated exactly."""

import math
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ..case import Case, Layer
from ..keys import Feature
from ..result import Array, Profile, Result
from .geostatic import Strata, water_pressure
from .preconditions import sign

BY_LAYER: Mapping[Feature, str] = {
    "layers": "applies the coefficient of uniform ground to each layer in turn",
    "water": "applies the coefficient of dry ground to the effective stress",
}

Law = Callable[[Layer, Array], Array]


def from_diagram(
    case: Case,
    depth: ArrayLike,
    horizontal: ArrayLike,
    vertical: ArrayLike = 0.0,
    *,
    slip_angle: float | None = None,
    cut_tension: bool = True,
) -> Result:
    """Make the result of a soil pressure that is linear between the given depths.

    Tension is cut off at its exact zero, the case's water pressure is added, and the diagram is
    integrated exactly.

    Parameters
    ----------
    case : Case
        The wall that the pressure acts on.
    depth : array_like
        From 0 at the top to the wall's height; a repeated depth is a jump [m].
    horizontal : array_like
        Effective horizontal force per unit of depth; compression is positive [kPa].
    vertical : array_like, default 0
        Effective vertical force per unit of depth; positive downwards on the wall [kPa].
    slip_angle : float, optional
        From the horizontal, if the method has one [°].
    cut_tension : bool, default True
        Whether the soil lets go of the wall where it would pull.

    Returns
    -------
    Result
        With its thrusts, moment, height, crack depth and profile.

    Examples
    --------
    >>> from earthbench.solvers import from_diagram, uniform_case
    >>> case = uniform_case(height=6, unit_weight=18, phi=30)
    >>> from_diagram(case, [0, 6], [0, 36]).thrust_horizontal
    108.0
    """
    z = np.asarray(depth, dtype=float)
    rows = np.empty((3, len(z)))
    rows[0], rows[1], rows[2] = z, horizontal, vertical
    lean = math.tan(math.radians(case.wall.batter))
    z, ph, pv = _with_water_table(case, _with_zero_crossings(rows, lean))
    # Tension is across the face. On a battered wall, a push may well point away from the wall.
    across = ph + pv * lean
    loaded = (across > 0).nonzero()[0]
    crack = z[max(loaded[0] - 1, 0)] if loaded.size else z[-1]
    if cut_tension:
        ph, pv = np.where(across < 0, 0.0, ph), np.where(across < 0, 0.0, pv)

    water = water_pressure(case, z)
    ph, pv = ph + water, pv + water * lean
    # Shear along the face has no arm about its foot, so this force alone makes the moment.
    turning = ph + pv * lean
    force, moment = area(z, turning), first_moment(z, turning)
    return Result(
        thrust_horizontal=area(z, ph),
        thrust_vertical=area(z, pv) + 0.0,
        thrust_water=area(z, water),
        moment=moment,
        height=moment / force if force > 0 else None,
        crack_depth=float(crack) if cut_tension else None,
        slip_angle=slip_angle,
        profile=Profile(z, ph),
    )


def inclined(case: Case, force: Array) -> tuple[Array, Array]:
    """Return the horizontal and downward parts of a force that mobilises the full wall friction."""
    angle = math.radians(case.wall.batter + sign(case.state) * case.wall.delta)
    return force * math.cos(angle), force * math.sin(angle)


def on_face(case: Case, normal: Array, shear: Array) -> tuple[Array, Array]:
    """Return the horizontal and downward force per unit of depth, from the stresses on the back
    face.

    ``shear`` is positive when it drags the wall towards its foot.
    """
    lean = math.tan(math.radians(case.wall.batter))
    return normal - shear * lean, shear + normal * lean


def pivot_arm(case: Case) -> float:
    """Return the depth between a rotating wall's pivot and its further end, which moves most."""
    assert case.pivot is not None
    return max(case.pivot, case.wall.height - case.pivot)


def working_load(case: Case, result: Result) -> float | None:
    """Return the force that works on the wall's movement, in kN/m, if the result gives it: the
    horizontal thrust on a translating wall, or the moment about the pivot over ``pivot_arm``.
    """
    if case.pivot is None:
        return result.thrust_horizontal
    for key in ("moment_about_top", "moment_about_pivot"):
        if isinstance(given := result.details.get(key), float):
            return given / pivot_arm(case)
    if result.moment is None:
        return None
    moment, below_foot = result.moment, case.pivot - case.wall.height
    if below_foot:
        if result.thrust_horizontal is None or result.thrust_vertical is None:
            return None
        lean = math.tan(math.radians(case.wall.batter))
        moment += below_foot * (result.thrust_horizontal + lean * result.thrust_vertical)
    return (moment if case.pivot > 0 else -moment) / pivot_arm(case)


def _with_zero_crossings(rows: Array, lean: float) -> Array:
    z, pressure = rows[0], rows[1] + lean * rows[2]
    before = ((pressure[:-1] * pressure[1:] < 0) & (z[1:] > z[:-1])).nonzero()[0]
    if not before.size:
        return rows
    share = pressure[before] / (pressure[before] - pressure[before + 1])
    crossings = rows[:, before] + share * (rows[:, before + 1] - rows[:, before])
    crossings[1] = 0.0 - lean * crossings[2]
    return np.insert(rows, before + 1, crossings, axis=1)


def _with_water_table(case: Case, rows: Array) -> Array:
    z, table = rows[0], case.water_depth
    if table >= z[-1] or table in z:
        return rows
    point = [table, *(np.interp(table, z, row) for row in rows[1:])]
    return np.insert(rows, np.searchsorted(z, table), point, axis=1)


def area(z: Array, pressure: Array) -> float:
    """Return the integral of a piecewise-linear pressure."""
    return float((z[1:] - z[:-1]) @ (pressure[1:] + pressure[:-1]) / 2)


def first_moment(z: Array, pressure: Array) -> float:
    """Return the moment of a piecewise-linear pressure about its last depth."""
    arm = z[-1] - z
    upper = pressure[:-1] * (2 * arm[:-1] + arm[1:])
    lower = pressure[1:] * (arm[:-1] + 2 * arm[1:])
    return float((z[1:] - z[:-1]) @ (upper + lower) / 6)


def layered_diagram(
    case: Case, law: Law, *, points: int = 2, breaks: Iterable[float] = (), load_factor: float = 1.0
) -> tuple[Array, Array]:
    """Return depths and ``law(layer, effective vertical stress)``, with both sides of every jump.

    Two ``points`` on each stretch between breaks are exact for a linear law.
    A law may give several rows. ``load_factor`` scales the uniform surcharge.
    """
    bands = [
        (_projection(case, s.start), _projection(case, s.start + s.width), s.pressure)
        for s in case.ground.strips
    ]
    cuts = {case.water_depth, *breaks, *(depth for band in bands for depth in band[:2])}
    depths, pressures, strata = [], [], Strata.of(case)
    for span in case.spans:
        inside = sorted(cut for cut in cuts if span.top < cut < span.bottom)
        for top, bottom in pairwise([span.top, *inside, span.bottom]):
            z = np.linspace(top, bottom, points) if points > 2 else np.array([top, bottom])
            load = load_factor * case.ground.surcharge
            load += sum(q for start, end, q in bands if start < (top + bottom) / 2 < end)
            depths.append(z)
            pressures.append(law(span.layer, strata.stress(z) + load))
    z, pressure = np.concatenate(depths), np.concatenate(pressures, axis=-1)
    if len(depths) == 1:
        return z, pressure
    changes = (np.diff(np.atleast_2d(pressure)) != 0).any(axis=0)
    distinct = np.r_[True, (np.diff(z) != 0) | changes]
    return z[distinct], pressure[..., distinct]


def on_one_grid(*profiles: Profile) -> tuple[Array, ...]:
    """Return the depths of them all, with both sides of every jump, and each one's pressures."""
    depth = np.unique(np.concatenate([each.depth for each in profiles]))
    sides = np.array([np.column_stack([p.at(depth, "above"), p.at(depth)]) for p in profiles])
    jumps = ~np.isclose(sides[..., 0], sides[..., 1]).all(axis=0)
    kept = np.column_stack([jumps, np.ones_like(jumps)])
    return np.repeat(depth, 2)[kept.ravel()], *sides[:, kept]


def common_to_layers(case: Case, value: Callable[[Layer], float]) -> float | None:
    """Return the value if every layer at the wall gives the same one."""
    values = {value(span.layer) for span in case.spans}
    return values.pop() if len(values) == 1 else None


def _projection(case: Case, distance: float) -> float:
    """Find where a Rankine slip line from the surface meets the wall, bending at each layer."""
    for span in case.spans:
        gradient = math.tan(math.radians(45 + sign(case.state) * span.layer.phi / 2))
        depth = span.top + distance * gradient
        if depth <= span.bottom:
            return depth
        distance -= (span.bottom - span.top) / gradient
    return math.inf
