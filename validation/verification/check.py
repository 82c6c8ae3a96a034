"""A computed number beside a known one."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Literal

import pandas as pd

from ...solvers.case import Case
from ...solvers.method import OptionValue
from ...solvers.result import Result
from ..runs.registry import solve


@dataclass(frozen=True)
class Check:
    """``computed`` is ``None`` if the solve failed, which fails the check.

    Where ``known`` is only a limit, ``ideal`` is the value that a perfect solver would give.
    """

    group: str
    name: str
    known: float
    computed: float | None
    tolerance: float
    relation: Literal["equal", "at most", "at least"] = "equal"
    note: str = ""
    ideal: float | None = None

    @property
    def passed(self) -> bool:
        if self.computed is None:
            return False
        excess = self.computed - self.known
        if self.relation == "at most":
            return excess <= self.tolerance
        if self.relation == "at least":
            return -excess <= self.tolerance
        return abs(excess) <= self.tolerance


def check_table(checks: Iterable[Check]) -> pd.DataFrame:
    table = pd.DataFrame([{**asdict(check), "passed": check.passed} for check in checks])
    table = table.astype({"known": float, "computed": float, "ideal": float})
    ideal = table.pop("ideal")
    return table.assign(ideal=ideal.fillna(table["known"]))


def coefficient(case: Case, result: Result, inclined: bool = False) -> float | None:
    """Return the horizontal thrust, or the whole inclined one, over ½γH²."""
    if result.thrust_horizontal is None:
        return None
    vertical = (result.thrust_vertical or 0.0) if inclined else 0.0
    weight = case.layers[0].unit_weight * case.wall.height**2 / 2
    return abs(complex(result.thrust_horizontal, vertical)) / weight


def solved_coefficient(
    case: Case, method: str, inclined: bool = False, **options: OptionValue
) -> float | None:
    return coefficient(case, solve(case, method, **options), inclined)
