"""The stated uncertainty of a test's parameters, carried to each prediction."""

from collections.abc import Mapping, Sequence

import numpy as np
from pydantic import ValidationError

from ...solvers.case import Case
from ...solvers.method import Method
from ...solvers.parameters import names_by_row, values_of, with_values
from ...solvers.result import Array
from ..running.runner import Runner
from .predict import Observed
from .significance import mean_of_known

# For each parameter: the change in every prediction, by side, method and observation, when it rises
# and when it falls by one standard deviation. It is NaN where the case or the method then fails.
Sensitivities = Mapping[str, Array]


def sensitivities_of(
    observed: Observed, methods: Sequence[Method], predicted: Array, runner: Runner
) -> Sensitivities:
    """Move each parameter that has a stated uncertainty, with every layer together."""
    test, found = observed.test, {}
    for name, parameter in test.parameters.items():
        if parameter.uncertainty is None:
            continue
        names = names_by_row(test.case, name)
        moved = [moved_case(test.case, names, way * parameter.uncertainty) for way in (1, -1)]
        jobs = [job for case in moved if case for m in methods for job in observed.jobs(m, case)]
        solved = iter(runner.solve("Propagating uncertainty", jobs))
        found[name] = np.full((2, *predicted.shape), np.nan)
        for side, case in enumerate(moved):
            if case is not None:
                values = [observed.values(method, solved) for method in methods]
                found[name][side] = values - predicted
    return found


def deviation(sensitivities: Sensitivities, predicted: Array) -> Array:
    """Return one standard deviation of each prediction; NaN if no uncertainty is stated.

    The mean sizes of the changes on the two sides add in quadrature. A side that fails is left out.
    """
    variance = np.zeros_like(predicted) if sensitivities else np.full_like(predicted, np.nan)
    for changes in sensitivities.values():
        variance += mean_of_known(np.moveaxis(np.abs(changes), 0, -1)) ** 2
    return np.sqrt(variance)


def moved_case(case: Case, names: Sequence[str], step: float) -> Case | None:
    """Add a step to these parameters, or return ``None`` if that is no valid case.

    The wall's friction follows φ down if it must.
    """
    values = [values_of(case, name)[0] for name in names]
    if not all(isinstance(value, float) for value in values):
        return None
    changes = {name: value + step for name, value in zip(names, values, strict=True)}
    try:
        if not names[0].startswith("phi"):
            return with_values(case, changes)
        smooth = with_values(case, {**changes, "delta": 0.0})
        return with_values(smooth, {"delta": min(case.wall.delta, smooth.weakest_phi)})
    except ValidationError:
        return None
