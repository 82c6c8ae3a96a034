"""Every method on every test, as tidy tables."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...datasets.model import QUANTITIES, Dataset, WallTest
from ...solvers.method import Method
from ...solvers.result import SCALARS, Result
from ..running import registry
from ..running.runner import Job, Runner
from .predict import Observed
from .uncertainty import propagate

COLUMNS = (
    "dataset", "test", "observation", "quantity", "depth", "unit", "measured", "uncertainty",
    "obtained", "basis", "method", "status", "predicted", "error", "relative_error",
    "parameter_uncertainty", "normalised_error", "reason",
    "warnings",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Comparison:
    """``table`` has a row for each test, observation and method; an empty cell is NaN.

    ``results`` holds every solve by (dataset, test) and then by method.
    """

    datasets: Sequence[Dataset]
    methods: Sequence[Method]
    results: dict[tuple[str, str], dict[str, Result]]
    table: pd.DataFrame

    @property
    def predictions(self) -> pd.DataFrame:
        """A row for each test and method, whether or not anything was measured."""
        return pd.DataFrame(
            {"dataset": dataset, "test": test, **result_row(result)}
            for (dataset, test), results in self.results.items()
            for result in results.values()
        )


def result_row(result: Result) -> dict[str, Any]:
    """A result as one row of a table."""
    numbers = {name: getattr(result, name) for name in SCALARS}
    return {
        "method": result.method,
        "status": result.status,
        **{name: np.nan if value is None else value for name, value in numbers.items()},
        "reason": result.reason or "",
        "warnings": "; ".join(result.warnings),
    }


def compare(
    datasets: Iterable[Dataset],
    methods: Iterable[str | Method] | None = None,
    *,
    runner: Runner | None = None,
) -> Comparison:
    """Run the methods, by default the analytic ones, on every test of the datasets."""
    sources = list(datasets)
    chosen = [registry.get_method(m) for m in methods or registry.methods(numerical=False)]
    tests = [(dataset, test) for dataset in sources for test in dataset.tests]
    batch = [Job(method, test.case) for _, test in tests for method in chosen]
    runner = runner or Runner()
    solved = iter(runner.solve("Solving the tests", batch))
    results = {(d.id, test.id): {m.name: next(solved) for m in chosen} for d, test in tests}
    blocks = [
        _rows(d.id, test, chosen, results[d.id, test.id], runner)
        for d, test in tests
        if test.observations
    ]
    table = pd.concat(blocks, ignore_index=True) if blocks else pd.DataFrame(columns=COLUMNS)
    return Comparison(sources, chosen, results, table)


def _rows(
    dataset: str,
    test: WallTest,
    methods: Sequence[Method],
    results: dict[str, Result],
    runner: Runner,
) -> pd.DataFrame:
    observed, count = Observed(test), len(test.observations)
    answers = [observed.predict(result) for result in results.values()]
    predicted, reason = (np.concatenate(part) for part in zip(*answers, strict=True))

    def tiled(values: Any) -> Any:
        return np.tile(values, len(results))

    def repeated(values: Iterable[str]) -> Any:
        return np.repeat(np.array(list(values), dtype=object), count)

    measured, status = tiled(observed.value), repeated(r.status for r in results.values())
    status[(status == "ok") & np.isnan(predicted)] = "not-applicable"
    error = predicted - measured
    spread = propagate(observed, methods, predicted.reshape(len(methods), -1), runner).ravel()
    combined = np.hypot(np.nan_to_num(spread), tiled(np.nan_to_num(observed.uncertainty)))
    columns = {
        "dataset": dataset,
        "test": test.id,
        "observation": tiled(np.arange(1, count + 1)),
        "quantity": tiled(observed.quantity),
        "depth": tiled(observed.depth),
        "unit": tiled(np.array([QUANTITIES[q].unit for q in observed.quantity], dtype=object)),
        "measured": measured,
        "uncertainty": tiled(observed.uncertainty),
        "obtained": tiled(np.array([o.obtained for o in test.observations], dtype=object)),
        "basis": test.basis,
        "method": repeated(results),
        "status": status,
        "predicted": predicted,
        "error": error,
        "relative_error": error / np.where(measured == 0, np.nan, np.abs(measured)),
        "parameter_uncertainty": spread,
        "normalised_error": error / np.where(combined > 0, combined, np.nan),
        "reason": reason,
        "warnings": repeated("; ".join(result.warnings) for result in results.values()),
    }
    return pd.DataFrame(columns)
