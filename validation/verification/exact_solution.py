"""The theories' coefficients, and how far each lies from the exact solution, over φ and δ/φ."""

from collections.abc import Iterator, Sequence
from itertools import product

import pandas as pd

from ...solvers.method import Method
from ..runs.registry import solve
from .reference_wall import HEIGHT, UNIT_WEIGHT, reference_case

PHIS = (20, 25, 30, 35, 40, 45)
ROUGHNESS = (0, 0.2, 0.4, 0.6, 0.8, 1.0)
# An error smaller than this is within the exact solution's own accuracy, and on neither side.
NEGLIGIBLE = 5e-4
# The values of δ/φ, each as it is written.
TABLED_ROUGHNESS = {"0": 0.0, "φ/3": 1 / 3, "φ/2": 1 / 2, "2φ/3": 2 / 3, "φ": 1.0}
# δ is tabled at every so many degrees too.
DELTA_STEP = 5
COLUMNS = ("state", "phi", "delta", "method", "coefficient", "height_over_h")


def against_exact(methods: Sequence[Method]) -> pd.DataFrame:
    """Return the error in horizontal thrust on a vertical, translating wall in level, dry sand.

    Too little active thrust, or too much passive resistance, is ``unsafe``.
    """
    rows = []
    for state, phi, share in product(("active", "passive"), PHIS, ROUGHNESS):
        case = reference_case(phi, share * phi, state=state)
        exact = solve(case, "slip-line").thrust_horizontal
        for method in methods:
            if state in method.domain.states and method.name != "slip-line":
                result = method.solve(case)
                rows.append(
                    (state, method.name, phi, share, exact, result.thrust_horizontal, result.reason)
                )
    columns = ["state", "method", "phi", "delta_over_phi", "exact", "thrust_horizontal", "reason"]
    table = pd.DataFrame(rows, columns=columns).astype({"exact": float, "thrust_horizontal": float})
    answered = table.groupby(["state", "method"])["thrust_horizontal"].transform("count") > 0
    table = table[answered]  # a method may need more than such a wall has, such as a box
    error = table["thrust_horizontal"] / table["exact"] - 1
    return table.assign(
        error=error, unsafe=error.where(table["state"] == "passive", -error) > NEGLIGIBLE
    )


def exact_summary(errors: pd.DataFrame) -> pd.DataFrame:
    """Give the range of the error and the share that is unsafe, by state and method, best first."""
    computed = errors.dropna(subset="error").assign(size=lambda table: table["error"].abs())
    found = computed.groupby(["state", "method"], sort=False).agg(
        walls=("error", "size"),
        low=("error", "min"),
        high=("error", "max"),
        worst=("size", "max"),
        unsafe=("unsafe", "mean"),
    )
    ordered = found.reset_index().assign(rank=lambda table: table["worst"].round(9))
    return ordered.sort_values(["state", "rank"], kind="stable").drop(columns="rank")


def coefficients(methods: Sequence[Method]) -> pd.DataFrame:
    """Return the horizontal thrust over γH²/2, and its height over H, as the wall translates.

    A method has a row only where the wall is within its assumptions.
    """
    rows = []
    for state, phi, delta in _tabled_walls():
        case = reference_case(phi, delta, state=state)
        for method in methods:
            result = method.solve(case)
            if result.thrust_horizontal is not None and not result.warnings:
                coefficient = result.thrust_horizontal / (UNIT_WEIGHT * HEIGHT**2 / 2)
                height = None if result.height is None else result.height / HEIGHT
                rows.append((state, phi, delta, method.name, coefficient, height))
    return pd.DataFrame(rows, columns=COLUMNS).astype({"height_over_h": float})


def _tabled_walls() -> Iterator[tuple[str, int, float]]:
    """Yield each state, φ and δ of the table, once."""
    for state, phi in product(("at-rest", "active", "passive"), PHIS):
        deltas = [share * phi for share in TABLED_ROUGHNESS.values()]
        deltas += range(0, phi, DELTA_STEP)
        for delta in sorted({round(float(each), 12) for each in deltas}):
            yield state, phi, delta
