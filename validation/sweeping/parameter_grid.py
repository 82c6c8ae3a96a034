"""A parameter study: methods over a grid of cases, in pieces that can run anywhere."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from pydantic import ValidationError

from ...datasets.errors import suggest
from ...datasets.files.toml import explain, field_name
from ...fem.errors import MesherCrashed
from ...fem.workspace import Workspace
from ...solvers.case import Case
from ...solvers.method import Method, OptionError, OptionValue
from ...solvers.parameters import NAMES, values_of, with_tie
from ...solvers.result import Result
from ..comparing.comparison import result_row
from ..running import registry
from ..running.runner import Job, Runner

MAX_CASES = 10_000_000
LARGEST_PIECE = 200


@dataclass(frozen=True)
class ParameterGrid:
    """``axes`` are parameters of the case or numeric options; the last varies fastest."""

    case: Case
    axes: Mapping[str, Sequence[float]]
    methods: Sequence[Method]
    options: Mapping[str, OptionValue]
    tie: float | None = None

    def __post_init__(self) -> None:
        options = {o.name for m in self.methods for o in m.options if not o.choices}
        for name in self.axes:
            if name.partition(".")[0] not in NAMES and name not in options:
                raise OptionError(
                    f"`vary`: {name!r} is unknown; {suggest(name, [*NAMES, *options])}"
                )
            try:
                if name not in options:
                    values_of(self.case, name)
            except LookupError as error:
                raise OptionError(f"`vary`: {error}") from None
        registry.share_options(self.methods, self.options)
        if self.tie is not None and ("delta" in self.axes or not 0 <= self.tie <= 1):
            raise OptionError("`tie`: delta must be from 0 to 1 times phi, and not varied too")
        if not (self.axes and 0 < self.size <= MAX_CASES):
            raise OptionError(f"`vary` must give from 1 to {MAX_CASES:,} cases")

    @property
    def size(self) -> int:
        return math.prod(map(len, self.axes.values()))

    def pieces(self, workers: int) -> list[range]:
        """Small enough to share out, and one case each where a case is slow. But a slow wall's
        displacements stay together, since one loading serves them all."""
        step = min(max(self.size // (8 * workers), 1), LARGEST_PIECE)
        if any(method.numerical for method in self.methods):
            names = list(self.axes)
            inner = names[names.index("displacement") :] if "displacement" in names else []
            step = math.prod(len(self.axes[name]) for name in inner)
        return [range(start, min(start + step, self.size)) for start in range(0, self.size, step)]

    def rows(self, piece: range, runner: Runner, lost: str = "") -> pd.DataFrame:
        """Return a row for each case and method.

        ``lost`` is the reason to give in place of solving.
        """
        points = {index: self._point(index) for index in piece}

        def wall(index: int) -> list[float]:
            return [value for name, value in points[index].items() if name != "displacement"]

        rows, workspace = {}, Workspace()
        for index in sorted(piece, key=wall):
            varied = {column(name): value for name, value in points[index].items()}
            results = (
                Result(method.name, "not-converged", lost)
                if lost
                else self._solve(method, points[index], runner, workspace)
                for method in self.methods
            )
            rows[index] = [{**varied, **result_row(result)} for result in results]
        return pd.DataFrame([row for index in piece for row in rows[index]])

    def _point(self, index: int) -> dict[str, float]:
        place = np.unravel_index(index, [len(values) for values in self.axes.values()])
        return {k: float(v[int(i)]) for (k, v), i in zip(self.axes.items(), place, strict=True)}

    def _solve(
        self, method: Method, point: dict[str, float], runner: Runner, workspace: Workspace
    ) -> Result:
        soil = {name: value for name, value in point.items() if name.partition(".")[0] in NAMES}
        given: dict[str, Any] = {
            **self.options,
            **{k: v for k, v in point.items() if k not in soil},
        }
        options = {o.name: given[o.name] for o in method.options if o.name in given}
        try:
            method.settings(options)
            job = Job(method, with_tie(self.case, soil, self.tie), options, True, workspace)
        except ValidationError as error:
            causes = (
                f"{field_name(each['loc'])}: {explain(Case, each)}" for each in error.errors()
            )
            return Result(method.name, "not-applicable", "invalid case: " + "; ".join(causes))
        except OptionError as error:
            return Result(method.name, "not-applicable", str(error))
        try:
            return runner.solve("", [job])[0]
        except MesherCrashed as error:  # it costs the sweep this row, and is not cached
            return Result(method.name, "not-converged", str(error))


def column(name: str) -> str:
    """Return the column of a varied parameter; ``height`` is the resultant's."""
    return "wall_height" if name == "height" else name
