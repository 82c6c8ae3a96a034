"""The quantities that a test can measure, each with all that is particular to it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ..solvers.case import Case
from ..solvers.result import Result
from .units import Dimension


@dataclass(frozen=True)
class Structure:
    """A rectangular gravity wall, whose weight resists overturning.

    Parameters
    ----------
    height : float
        Of the wall, which may stand above the fill [m].
    thickness : float
        From its toe to its back face [m].
    unit_weight : float
        Of its material [kN/m³].
    fill_on_top : bool, default False
        Whether the fill covers its top, in a triangle from its front edge up to the top of the
        case's wall. That is then the plane through its back, and the triangle resists with it.
    """

    height: float
    thickness: float
    unit_weight: float
    fill_on_top: bool = False


@dataclass(frozen=True)
class Quantity:
    """Something that can be observed.

    Parameters
    ----------
    name : str
        As datasets and tables write it.
    label : str
        As a sentence does.
    dimension : str
        The kind of unit in which a source may give it.
    unit : str
        Its unit once it has been read.
    load_unit : str, optional
        The unit, relative to the wall, in which walls of every size can be set together. Only a
        load has one: it grows with the load on the wall, and so has a safe and an unsafe side.
    coefficient : str, optional
        The symbol of a load in that unit.
    role : str, optional
        What the importer and its recipes call a column of it.
    header_words : str, optional
        A regular expression for the headers of such a column, in lower case.
    formula : callable, optional
        Its value from a result, a case and a structure, if it is no field of a `Result`.
    needs_structure : bool, default False
        Whether a test that measures it must have a `Structure`.
    largest : callable, optional
        The most that it can be on a case's wall.
    typical : callable, optional
        Its value under a triangle of pressure, from the thrust [kN/m] and the wall's height [m].
    """

    name: str
    label: str
    dimension: Dimension
    unit: str
    load_unit: str = ""
    coefficient: str = ""
    role: str = ""
    header_words: str = ""
    formula: Callable[[Result, Case, Structure | None], float | None] | None = None
    needs_structure: bool = False
    largest: Callable[[Case], float] = lambda case: math.inf
    typical: Callable[[float, float], float] | None = None

    @property
    def with_article(self) -> str:
        """Its label after ``a`` or ``an``."""
        return f"{'an' if self.label[0] in 'aeiou' else 'a'} {self.label}"

    def predict(self, result: Result, case: Case, structure: Structure | None) -> float | None:
        """Return a result's single value of it, if it has one. A pressure is in its profile."""
        if self.formula:
            return self.formula(result, case, structure)
        value: float | None = getattr(result, self.name)
        return value


def _overturning_ratio(result: Result, case: Case, wall: Structure | None) -> float | None:
    """Divide overturning by resisting moment about the toe; weight and wall friction resist."""
    if wall is None or result.moment is None or result.thrust_vertical is None:
        return None
    weight = case.gravity * wall.unit_weight * wall.height * wall.thickness
    resisting = (weight / 2 + result.thrust_vertical) * wall.thickness
    if wall.fill_on_top:
        fill = case.layers[0].unit_weight * (case.wall.height - wall.height) * wall.thickness / 2
        resisting += case.gravity * fill * 2 * wall.thickness / 3
    return result.moment / resisting if resisting > 0 else None


PRESSURE = Quantity(
    "pressure",
    "pressure",
    "stress",
    "kPa",
    load_unit="gamma*H",
    coefficient="σh/γH",
    role="pressure",
    header_words=r"pressure|stress|pression|presi[oó]n|druck|σ|sigma|^p ?[ahpx]?$"
    r"|压力|壓力|应力|應力|土圧|토압|давлен",
)
THRUST = Quantity(
    "thrust_horizontal",
    "horizontal thrust",
    "force",
    "kN/m",
    load_unit="gamma*H^2/2",
    coefficient="K = 2Ph/γH²",
    role="thrust",
    header_words=r"thrust|force|resultant|^load$|kraft|合力|推力",
    typical=lambda thrust, height: thrust,
)
# Those that have one value for the whole wall at each stage, as a pressure has not.
SINGLE_VALUES = (
    THRUST,
    Quantity(
        "moment",
        "moment",
        "moment",
        "kN·m/m",
        load_unit="gamma*H^3/6",
        coefficient="6M/γH³",
        role="moment",
        header_words=r"moment|力矩|弯矩",
        typical=lambda thrust, height: thrust * height / 3,
    ),
    Quantity(
        "height",
        "resultant height",
        "length",
        "m",
        role="resultant",
        header_words=r"(height|point|position).*(resultant|application)|resultant.*height|作用点",
        largest=lambda case: case.wall.height,
    ),
    Quantity("slip_angle", "slip angle", "angle", "°", largest=lambda case: 180.0),
    Quantity(
        "overturning_ratio",
        "overturning ratio",
        "ratio",
        "ratio",
        load_unit="ratio",
        coefficient="overturning/resisting moment",
        formula=_overturning_ratio,
        needs_structure=True,
    ),
)
QUANTITIES = {each.name: each for each in (PRESSURE, *SINGLE_VALUES)}
LOADS = tuple(name for name, each in QUANTITIES.items() if each.load_unit)
