"""A dataset once it has been read: everything in m, kN, kPa and degrees."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

from ..solvers.case import Case
from ..solvers.result import Side
from .errors import Fault
from .units import Dimension

Origin = Literal["measured", "assumed", "recovered", "fitted", "unstated"]
Obtained = Literal["recorded", "tabulated", "digitised", "derived", "unstated"]
Basis = Literal["independent", "calibrated", "unstated"]


class Quantity(NamedTuple):
    """Something that can be observed."""

    label: str
    dimension: Dimension
    unit: str


QUANTITIES = {
    "pressure": Quantity("pressure", "stress", "kPa"),
    "thrust_horizontal": Quantity("horizontal thrust", "force", "kN/m"),
    "moment": Quantity("moment", "moment", "kN·m/m"),
    "height": Quantity("resultant height", "length", "m"),
    "slip_angle": Quantity("slip angle", "angle", "°"),
    "overturning_ratio": Quantity("overturning ratio", "ratio", "ratio"),
}
# The quantities that grow with the load on the wall, and so have a safe and an unsafe side.
LOADS = ("pressure", "thrust_horizontal", "moment", "overturning_ratio")


@dataclass(frozen=True, slots=True)
class Observation:
    """One measured number. ``uncertainty`` is one standard deviation.

    Only a pressure has a ``depth``; at a layer boundary, ``side`` says which layer it is in.
    """

    quantity: str
    value: float
    depth: float | None = None
    uncertainty: float | None = None
    side: Side = "below"
    obtained: Obtained = "unstated"
    note: str = ""
    file: Path | None = field(default=None, compare=False)
    line: int | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Parameter:
    """Where a parameter of a test came from. ``uncertainty`` is one standard deviation."""

    origin: Origin
    uncertainty: float | None = None
    note: str = ""


@dataclass(frozen=True)
class Structure:
    """A rectangular gravity wall, whose weight resists overturning."""

    height: float
    thickness: float
    unit_weight: float


@dataclass(frozen=True)
class WallTest:
    """One wall and what was measured on it, which may be nothing yet."""

    id: str
    case: Case
    observations: tuple[Observation, ...] = ()
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    structure: Structure | None = None
    note: str = ""
    pending: str = ""

    @property
    def points(self) -> list[Observation]:
        """The pressures, in the order of their file."""
        return [each for each in self.observations if each.quantity == "pressure"]

    @property
    def basis(self) -> Basis:
        """Whether a comparison with this test is a prediction."""
        origins = {parameter.origin for parameter in self.parameters.values()}
        if "fitted" in origins:
            return "calibrated"
        return "unstated" if "unstated" in origins or not origins else "independent"


@dataclass(frozen=True)
class Dataset:
    """The tests of one source. ``through`` names the work in which it was read, if another."""

    id: str
    title: str
    citation: str
    tests: tuple[WallTest, ...]
    through: str = ""
    url: str = ""
    licence: str = ""
    caveats: tuple[str, ...] = ()
    checksum: str = ""
    folder: Path | None = field(default=None, compare=False)
    notes: tuple[Fault, ...] = field(default=(), compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The dataset as JSON data."""
        heading = ("id", "title", "citation", "through", "url", "licence", "caveats", "checksum")
        shown = ("quantity", "depth", "value", "uncertainty", "obtained", "note")
        tests = [
            {
                "id": test.id,
                "case": test.case.model_dump(mode="json"),
                "parameters": {name: vars(each) for name, each in test.parameters.items()},
                "structure": vars(test.structure) if test.structure else None,
                "observations": [
                    {key: getattr(each, key) for key in shown} for each in test.observations
                ],
            }
            for test in self.tests
        ]
        return {**{key: getattr(self, key) for key in heading}, "tests": tests}
