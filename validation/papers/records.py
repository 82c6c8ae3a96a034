"""What checking a paper yields."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

from ...solvers.case import Case
from ...solvers.method import OptionValue
from ...solvers.result import NotApplicable
from ..charts import Chart
from ..runs.registry import get_method, solve


@dataclass(frozen=True)
class Printed:
    """A number as it is printed. ``replica`` is what the ``explanation`` gives, when followed."""

    what: str
    printed: str
    recomputed: float
    explanation: str = ""
    replica: float | None = None

    def matches(self, value: float) -> bool:
        """Tell whether a value agrees to one unit of the last printed digit."""
        unit = 10.0 ** -len(self.printed.partition(".")[2])
        return abs(value - float(self.printed)) <= unit * (1 + 1e-9)

    @property
    def difference(self) -> float:
        """The printed value minus ours, as a share of the larger of the two."""
        printed = float(self.printed)
        return (printed - self.recomputed) / max(abs(printed), abs(self.recomputed))

    @property
    def verdict(self) -> Literal["agrees", "differs, explained", "differs"]:
        if self.matches(self.recomputed):
            return "agrees"
        explained = self.replica is not None and self.matches(self.replica)
        return "differs, explained" if explained else "differs"


@dataclass(frozen=True)
class Claim:
    """A paper's statement. ``otherwise`` is the verdict if it does not hold, yet does not fail."""

    statement: str
    holds: bool
    evidence: str
    otherwise: str = ""


@dataclass(frozen=True, eq=False)
class Paper:
    title: str
    citation: str
    numbers: list[Printed]
    claims: list[Claim] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    note: str = ""

    @property
    def differences(self) -> list[list[Printed]]:
        """The values that differ from ours, by their cause. An unexplained one stands alone."""
        causes: dict[str, list[Printed]] = {}
        for number in self.numbers:
            if number.verdict != "agrees":
                cause = number.what if number.verdict == "differs" else number.explanation
                causes.setdefault(cause, []).append(number)
        return list(causes.values())


def printed_table(papers: Sequence[Paper]) -> pd.DataFrame:
    """Return a row for each printed value, beside ours."""
    rows = [
        {"paper": paper.title, **vars(each), "difference": each.difference, "verdict": each.verdict}
        for paper in papers
        for each in paper.numbers
    ]
    return pd.DataFrame(rows).astype({"printed": float})


def title(method: str) -> str:
    """Return a built-in method's display name."""
    return get_method(method).title


def lines(rows: list[tuple[str, str, float, float | None]]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=["panel", "method", "x", "y"]).astype({"y": float})


def value(
    case: Case, method: str, name: str = "thrust_horizontal", **options: OptionValue
) -> float:
    """Return one number of a solve that must succeed."""
    result = solve(case, method, **options)
    if (found := getattr(result, name)) is None:
        raise NotApplicable(f"{method} gives no {name} for the paper's example: {result.reason}")
    return float(found)
