"""A report's back-analyses as one table."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from ...datasets.model import Dataset
from ...solvers.case import Case
from ...solvers.parameters import unit, values_of
from .angles import Fitted
from .budget import COLUMNS as BUDGET_COLUMNS
from .fits import Estimate, Fit
from .requested import Requested

COLUMNS = (
    "dataset", "test", "method", "parameter", "value", "low", "high", "identifiable", "unit",
    "stated", "tie", "on_bound", "misfit", "weighted", "request", "status", "reason", "warnings",
)  # fmt: skip


def fit_table(
    datasets: Sequence[Dataset], angles: Fitted, requested: Sequence[Requested]
) -> pd.DataFrame:
    """Return a row for each parameter of each fit.

    A tied δ is not ``identifiable``: it follows φ.
    """
    cases = {(d.id, test.id): test.case for d in datasets for test in d.tests}
    rows: list[dict[str, Any]] = []
    for (dataset, test), fits in angles.items():
        for each in fits:
            rows += _rows(dataset, each.fit, each.tie, cases[dataset, test], "")
    for asked in requested:
        for fit in asked.fits:
            case = None if asked.request.joint else cases[asked.dataset, fit.test]
            rows += _rows(asked.dataset, fit, asked.request.tie, case, asked.request.title)
    return pd.DataFrame(rows, columns=COLUMNS)


def budgets_of_fits(angles: Fitted, requested: Sequence[Requested]) -> pd.DataFrame:
    """Return a row for each source of error of each parameter of each fit."""
    fits = [(dataset, "", each.fit) for (dataset, _), own in angles.items() for each in own]
    fits += [(asked.dataset, asked.request.title, fit) for asked in requested for fit in asked.fits]
    rows = [
        {"dataset": dataset, "test": fit.test, "method": fit.method, "request": request, **row}
        for dataset, request, fit in fits
        for row in fit.budget.to_dict("records")
    ]
    return pd.DataFrame(rows, columns=["dataset", "test", "method", "request", *BUDGET_COLUMNS])


def stated_value(case: Case | None, name: str) -> float | None:
    """Return a parameter's stated value, or ``None`` for a method's option and for what the case
    leaves out.
    """
    try:
        value: float | None = values_of(case, name)[0] if case else None
    except LookupError:
        return None
    return value


def _rows(
    dataset: str, fit: Fit, tie: float | None, case: Case | None, request: str
) -> Iterator[dict[str, Any]]:
    for name, each in (fit.parameters or {"phi": Estimate(None)}).items():
        yield {
            "dataset": dataset,
            "test": fit.test,
            "method": fit.method,
            "parameter": name,
            **vars(each),
            "identifiable": fit.identifiable and (name != "delta" or tie is None),
            "unit": unit(name),
            "stated": stated_value(case, name),
            "tie": tie,
            "misfit": fit.misfit,
            "weighted": fit.weighted,
            "request": request,
            "status": fit.status,
            "reason": fit.reason or "",
            "warnings": "; ".join(fit.warnings),
        }
