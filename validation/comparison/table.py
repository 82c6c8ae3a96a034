"""Every method on every test, as tidy tables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...datasets.model import Dataset, with_groups_joined
from ...datasets.quantities import QUANTITIES
from ...solvers.arguments import listed
from ...solvers.method import Method
from ...solvers.notebook import html_card
from ...solvers.result import SCALARS, Array, Result
from ..runs import registry
from ..runs.runner import Job, Runner
from .basis import basis_of, on_test
from .other_programs import computed_methods
from .predictions import (
    Observed,
    Prediction,
    Sensitivities,
    assumed_sensitivities,
    deviation,
    sensitivities_of,
)

COLUMNS = (
    "dataset", "test", "observation", "quantity", "depth", "unit", "measured", "uncertainty",
    "obtained", "basis", "method", "status", "predicted", "error", "relative_error",
    "parameter_uncertainty", "normalised_error", "reason",
    "warnings", "displacement", "limit", "excluded",
)  # fmt: skip

PROFILE_COLUMNS = ("dataset", "test", "method", "depth", "pressure")
# Depths over the height. The foot is left out, since some theories are infinite there.
PROFILE_DEPTHS = np.r_[np.linspace(0, 0.975, 40), 0.99]

# Numbers are the same if they agree to this share, which is the accuracy of a searching method.
SAME = 5e-4


@dataclass(frozen=True, eq=False)
class Comparison:
    """Every method's prediction beside every measurement.

    Parameters
    ----------
    datasets : sequence of Dataset
        What was compared.
    methods : sequence of Method
        And with what.
    results : dict
        Every `Result`, by (dataset id, test id) and then by the method's name.
    table : pandas.DataFrame
        A row for each test, observation and method, as in a report's ``results.csv``. Values are
        in the row's ``unit``, and ``error`` is predicted less measured. A missing prediction is
        NaN, and has its ``reason``. ``limit`` says whether the observation is of the limit state,
        and ``excluded`` why its test enters no statistic, if it enters none.
    stages : dict, optional
        Keyed as `results`, and then by displacement [m]: the `Result` at each stage on which the
        method is scored.
    sensitivities : dict, optional
        Keyed as `results`: the predictions by method and observation, and how they change with
        each parameter that has a stated uncertainty, and with what a side factor assumes.
    """

    datasets: Sequence[Dataset]
    methods: Sequence[Method]
    results: dict[tuple[str, str], dict[str, Result]]
    table: pd.DataFrame
    stages: dict[tuple[str, str], dict[str, dict[float, Result]]] = field(default_factory=dict)
    sensitivities: dict[tuple[str, str], tuple[Array, Sensitivities]] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.methods)} methods on {len(self.results)} tests>"

    def _repr_html_(self) -> str:
        rows = []
        for (dataset, method), own in self.table.groupby(["dataset", "method"], sort=False):
            errors = own["relative_error"].dropna()
            if len(errors):
                spread = f"{errors.min():+.1%} to {errors.max():+.1%}"
                warned = "yes" if (own["warnings"] != "").any() else ""
                computed = f"{own['predicted'].count()} of {len(own)}"
                rows.append((dataset, method, computed, spread, warned))
        return html_card(
            repr(self).strip("<>"),
            ("dataset", "method", "values predicted", "error over measured", "warned"),
            rows,
            ["Every row, and the reason for each missing prediction, is in .table."],
        )

    @property
    def predictions(self) -> pd.DataFrame:
        """A row for each test and method, whether or not anything was measured."""
        return pd.DataFrame(
            {"dataset": dataset, "test": test, **result_row(result)}
            for (dataset, test), results in self.results.items()
            for result in results.values()
        )


def result_row(result: Result) -> dict[str, Any]:
    """Return a result as one row of a table."""
    numbers = {name: getattr(result, name) for name in SCALARS}
    return {
        "method": result.method,
        "status": result.status,
        **{name: np.nan if value is None else value for name, value in numbers.items()},
        "reason": result.reason or "",
        "warnings": "; ".join(result.warnings),
    }


def compare(
    datasets: Dataset | Iterable[Dataset],
    methods: str | Method | Iterable[str | Method] | None = None,
    *,
    runner: Runner | None = None,
) -> Comparison:
    """Run methods on every test of some datasets.

    Parameters
    ----------
    datasets : Dataset or iterable of Dataset
        The measurements.
    methods : str or Method, or an iterable of them, optional
        By default, every analytic method. Other programs' results that the tests hold are added.
    runner : Runner, optional
        By default one process and no cache.

    Returns
    -------
    Comparison
        Its ``table`` has a row for each test, observation and method.

    Raises
    ------
    OptionError
        If a method is unknown.

    Examples
    --------
    >>> from earthbench.datasets import load_dataset
    >>> from earthbench.validation import compare
    >>> table = compare(load_dataset("tsagareli-1965"), "coulomb").table
    >>> table[["measured", "predicted"]].round(2).values.tolist()
    [[8.51, 8.46]]
    """
    sources = with_groups_joined(listed(datasets))
    chosen = registry.chosen_methods(methods)
    taken = [method.name for method in (*registry.methods(), *chosen)]
    chosen += computed_methods(sources, taken)
    runner = runner or Runner()
    tests, batch = [], []
    for dataset in sources:
        for test in dataset.tests:
            observed = Observed(test)
            on_this_test = [on_test(method, dataset.id, test.id) for method in chosen]
            tests.append((dataset.id, observed, on_this_test))
            batch += _jobs(observed, on_this_test)
    solved = iter(runner.solve("Solving the tests", batch))

    results, stages, sensitivities, blocks = {}, {}, {}, []
    for name, observed, on_this_test in tests:
        key = name, observed.test.id
        results[key], stages[key], scored = _collect(observed, on_this_test, solved)
        if observed.test.observations:
            predictions = list(map(observed.predict, on_this_test, scored))
            predicted = np.array([prediction.values for prediction in predictions])
            changes: Sensitivities = {
                **sensitivities_of(observed, on_this_test, predicted, runner),
                **assumed_sensitivities(observed, on_this_test, predicted, scored),
            }
            sensitivities[key] = predicted, changes
            spread = deviation(changes, predicted).ravel()
            blocks.append(_rows(name, observed, on_this_test, predictions, spread))
    table = pd.concat(blocks, ignore_index=True) if blocks else pd.DataFrame(columns=COLUMNS)
    return Comparison(sources, chosen, results, table, stages, sensitivities)


def _jobs(observed: Observed, methods: Sequence[Method]) -> list[Job]:
    """List one test's solves: every method's limit state, and then each one's stages."""
    case = observed.test.case
    jobs = [Job(method, case) for method in methods]
    for method in methods:
        jobs += [job for job in observed.jobs(method, case) if job.light]
    return jobs


def _collect(
    observed: Observed, methods: Sequence[Method], solved: Iterator[Result]
) -> tuple[dict[str, Result], dict[str, dict[float, Result]], list[list[Result]]]:
    """Take the results of one test's jobs. Return those at the limit and at the stages, by method,
    and each method's in the order in which they are scored.
    """
    at_limit = {method.name: next(solved) for method in methods}
    at_stages, scored = {}, []
    for method in methods:
        stages = observed.stages(method)
        moved = {stage: next(solved) for stage in stages if stage is not None}
        in_order = [at_limit[method.name] if stage is None else moved[stage] for stage in stages]
        at_stages[method.name] = moved
        scored.append(in_order)
    return at_limit, at_stages, scored


def _rows(
    dataset: str,
    observed: Observed,
    methods: Sequence[Method],
    predictions: Sequence[Prediction],
    spread: Array,
) -> pd.DataFrame:
    """Return one test's rows of the table."""
    test, count = observed.test, len(observed.value)
    predicted, reason, status, warnings = map(np.concatenate, zip(*predictions, strict=True))

    def tiled(values: Any) -> Any:
        return np.tile(values, len(methods))

    measured = tiled(observed.value)
    error = predicted - measured
    stated = [spread, tiled(observed.uncertainty), tiled(observed.calibration * observed.value)]
    combined = np.linalg.norm(np.nan_to_num(stated), axis=0)
    columns = {
        "dataset": dataset,
        "test": test.id,
        "observation": tiled(np.arange(1, count + 1)),
        "quantity": tiled(observed.quantity),
        "depth": tiled(observed.depth),
        "unit": tiled([QUANTITIES[name].unit for name in observed.quantity]),
        "measured": measured,
        "uncertainty": tiled(observed.uncertainty),
        "obtained": tiled([each.obtained for each in test.observations]),
        "basis": np.repeat([basis_of(method, test) for method in methods], count),
        "method": np.repeat([method.name for method in methods], count),
        "status": status,
        "predicted": predicted,
        "error": error,
        "relative_error": error / np.where(measured == 0, np.nan, np.abs(measured)),
        "parameter_uncertainty": spread,
        "normalised_error": error / np.where(combined > 0, combined, np.nan),
        "reason": reason,
        "warnings": warnings,
        "displacement": tiled(observed.displacement),
        "limit": tiled(observed.is_limit),
        "excluded": test.excluded,
    }
    return pd.DataFrame(columns)


def profile_table(comparison: Comparison) -> pd.DataFrame:
    """Tabulate every profile in its test's own state, whether or not a pressure was measured."""
    rows = []
    for dataset in comparison.datasets:
        for test in dataset.tests:
            depths = PROFILE_DEPTHS * test.case.wall.height
            for method, result in comparison.results[dataset.id, test.id].items():
                if result.profile:
                    points = zip(depths, result.profile.at(depths), strict=True)
                    rows += [(dataset.id, test.id, method, *point) for point in points]
    return pd.DataFrame(rows, columns=PROFILE_COLUMNS).dropna()


def coinciding_groups(numbers: Mapping[str, ArrayLike]) -> list[list[str]]:
    """Group the names whose numbers agree, and are missing in the same places."""
    arrays = {name: np.asarray(values, dtype=float) for name, values in numbers.items()}
    groups: list[list[str]] = []
    for name, own in arrays.items():
        # A number that is next to nothing beside the others is compared with those.
        least = SAME / 100 * np.abs(own[np.isfinite(own)]).max(initial=0.0)
        for group in groups:
            if np.allclose(own, arrays[group[0]], SAME, least, equal_nan=True):
                group.append(name)
                break
        else:
            groups.append([name])
    return groups
