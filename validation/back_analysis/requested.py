"""The back-analyses that datasets ask for in their own files."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import pandas as pd

from ...datasets.errors import Fault
from ...datasets.formats.loader import MANIFEST
from ...datasets.model import Dataset, FitRequest
from ...solvers.method import Method, OptionError
from ..runs.registry import get_method
from ..runs.runner import Runner
from .fits import Fit, fit, select
from .free_parameters import FreeParameters
from .misfit_map import misfit_map


@dataclass(frozen=True, eq=False)
class Requested:
    """``fits`` is empty if the request has a ``fault``, or its method was left out of the run. A
    single fit by an analytic method has a ``map`` of its misfit."""

    dataset: str
    request: FitRequest
    fits: list[Fit] = field(default_factory=list)
    map: pd.DataFrame | None = None
    fault: Fault | None = None


def fault_of(dataset: Dataset, request: FitRequest) -> Fault | None:
    """Why the request cannot be met, found without solving anything."""
    try:
        method = get_method(request.method)
        method.settings(request.options)
        tests = select(dataset, request.tests, request.quantities)
        for group in [tests] if request.joint else [[test] for test in tests]:
            FreeParameters([test.case for test in group], method, request.free, request.tie)
    except OptionError as error:
        file = dataset.folder / MANIFEST if dataset.folder else dataset.id
        return Fault(file, f"fits: {str(error).replace('`', '')}", request.line)
    return None


def fit_requested(
    datasets: Sequence[Dataset], methods: Sequence[Method], runner: Runner
) -> list[Requested]:
    """Return every request, and carry out those that are by these methods."""
    by_name = {method.name: method for method in methods}
    wanted = [(dataset, request) for dataset in datasets for request in dataset.fits]
    found = [Requested(d.id, request, fault=fault_of(d, request)) for d, request in wanted]
    tasks = {}
    for index, (dataset, request) in enumerate(wanted):
        method = by_name.get(request.method)
        if method is None or found[index].fault:
            continue
        if method.numerical:  # its solves are shared out and cached one by one
            found[index] = _fit_request(dataset, request, method, runner)
        else:
            tasks[index] = partial(_fit_request, dataset, request, method, Runner())
    answers = runner.map("Back-analysing as asked", list(tasks.values()), cached=True)
    for index, answer in zip(tasks, answers, strict=True):
        found[index] = answer
    return found


def _fit_request(
    dataset: Dataset, request: FitRequest, method: Method, runner: Runner
) -> Requested:
    fits = fit(
        dataset,
        method,
        request.free,
        tie=request.tie,
        joint=request.joint,
        tests=request.tests,
        quantities=request.quantities,
        options=request.options,
        runner=runner,
    )
    mapped = len(fits) == 1 and fits[0].status == "ok" and not method.numerical
    table = misfit_map(fits[0]) if mapped else None
    return Requested(dataset.id, request, [replace(each, problem=None) for each in fits], table)
