"""The stated uncertainty of a test's parameters, carried to each prediction."""

from collections.abc import Sequence

import numpy as np
from pydantic import ValidationError

from ...solvers.case import Case
from ...solvers.method import Method
from ...solvers.parameters import values_of, with_values
from ...solvers.result import Array
from ..running.runner import Runner
from .predict import Observed


def propagate(
    observed: Observed, methods: Sequence[Method], predicted: Array, runner: Runner
) -> Array:
    """One standard deviation of each prediction, by method and observation; NaN if none is stated.

    Each parameter moves by one standard deviation either way, and the mean sizes of the changes
    add in quadrature. A side on which the case or the method fails is left out of the mean.
    """
    test, variance = observed.test, None
    for name, parameter in test.parameters.items():
        if parameter.uncertainty is None:
            continue
        moved = (_moved(test.case, name, way * parameter.uncertainty) for way in (1, -1))
        pairs = [(method, case) for case in moved if case for method in methods]
        jobs = [job for pair in pairs for job in observed.jobs(*pair)]
        solved = iter(runner.solve("Propagating uncertainty", jobs))
        others = [observed.predict(method, solved).values for method, _ in pairs]
        changes = np.abs(np.reshape(others, (-1, *predicted.shape)) - predicted)
        sides = np.isfinite(changes).sum(axis=0)
        change = np.nansum(changes, axis=0) / np.where(sides, sides, np.nan)
        variance = change**2 if variance is None else variance + change**2
    return np.full_like(predicted, np.nan) if variance is None else np.sqrt(variance)


def _moved(case: Case, name: str, step: float) -> Case | None:
    """Every layer moves together; δ follows φ down if it must."""
    values = values_of(case, name)
    if not all(isinstance(value, float) for value in values):
        return None
    names = [name] if len(values) == 1 else [f"{name}.{n + 1}" for n in range(len(values))]
    changes = {key: value + step for key, value in zip(names, values, strict=True)}
    try:
        if not name.startswith("phi"):
            return with_values(case, changes)
        smooth = with_values(case, {**changes, "delta": 0.0})
        return with_values(smooth, {"delta": min(case.wall.delta, smooth.weakest_phi)})
    except ValidationError:
        return None
