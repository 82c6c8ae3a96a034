"""The wall problem that every method solves.

Units are m, kN, kPa and degrees, per metre of wall. Compression is positive and depth is
measured vertically down from the top of the wall.
"""

import math
from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import InitErrorDetails, PydanticCustomError

from .display import html_card
from .quantities import unit

State = Literal["active", "passive", "at-rest"]
LimitState = Literal["active", "passive"]
Movement = Literal["translation", "rotation-base", "rotation-top"]


def _not_tiny(value: float) -> float:
    if value < 1e-9:
        raise ValueError(f"must be at least 1e-9, not {value!r}")
    return value


# The limits on magnitude are far outside any real wall; they keep every product finite.
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0, le=1e9), AfterValidator(_not_tiny)]
NonNegative = Annotated[Number, Field(ge=0, le=1e9)]
Friction = Annotated[Number, Field(ge=0, le=89)]
Inclination = Annotated[Number, Field(gt=-90, lt=90)]

# Layer thicknesses that add up to the wall's height within this share of it reach the foot.
DEPTH_TOLERANCE = 1e-9

Location = tuple[str | int, ...]


class Model(BaseModel):
    """An immutable record that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid")


class Wall(Model):
    """A rigid wall with a plane back face.

    Parameters
    ----------
    height : float
        Measured vertically [m].
    delta : float, default 0
        The angle of friction of the back face, from 0 to the soil's in either state [°].
    batter : float, default 0
        Of the back face from the vertical; positive when the soil rests on it [°].
    movement : {'translation', 'rotation-base', 'rotation-top'}
        How the wall moves.

    Raises
    ------
    ValueError
        If a key is unknown, or a value is out of its range.
    """

    height: Positive
    delta: Friction = 0.0
    batter: Inclination = 0.0
    movement: Movement = "translation"


class Strip(Model):
    """A uniform downward load on a strip of the surface, parallel to the wall.

    Parameters
    ----------
    start : float
        From the top of the wall to the strip's near edge, horizontally [m].
    width : float
        Measured horizontally [m].
    pressure : float
        Per unit of plan area [kPa].

    Raises
    ------
    ValueError
        If a key is unknown, or a value is out of its range.
    """

    start: NonNegative
    width: Positive
    pressure: NonNegative


class Ground(Model):
    """The surface behind the wall, its loads, and the water.

    Parameters
    ----------
    slope : float, default 0
        Positive when the ground rises away from the wall [°].
    surcharge : float, default 0
        A downward load on the whole surface, per unit of plan area [kPa].
    water_depth : float, optional
        Of a level water table, below the top of the wall. By default the ground is dry [m].
    water_unit_weight : float, default 9.81
        Of the water [kN/m³].
    strips : sequence of Strip, optional
        Loads on parts of the surface.

    Raises
    ------
    ValueError
        If a key is unknown, or a value is out of its range.
    """

    slope: Inclination = 0.0
    surcharge: NonNegative = 0.0
    water_depth: NonNegative | None = None
    water_unit_weight: Positive = 9.81
    strips: tuple[Strip, ...] = ()


class Seismic(Model):
    """A pseudo-static earthquake.

    Parameters
    ----------
    kh : float, default 0
        Horizontal acceleration, from 0 to 2; it acts in the unfavourable direction [g].
    kv : float, default 0
        Vertical acceleration, between -1 and 1; positive lightens the soil [g].

    Raises
    ------
    ValueError
        If a key is unknown, or a value is out of its range.
    """

    kh: Annotated[Number, Field(ge=0, le=2)] = 0.0
    kv: Annotated[Number, Field(gt=-1, lt=1)] = 0.0


class Layer(Model):
    """A horizontal layer of Mohr-Coulomb soil.

    Parameters
    ----------
    thickness : float, optional
        Only the last layer may omit it, and that goes on downwards either way [m].
    unit_weight : float
        Above the water table [kN/m³].
    saturated_unit_weight : float, optional
        Total weight below the water table; by default `unit_weight` [kN/m³].
    phi : float
        The angle of friction, from 0 to 89 [°].
    cohesion : float, default 0
        The shear strength under no normal stress [kPa].
    young_modulus : float, default 13000
        For ``fem`` [kPa].
    poisson : float, default 0.3
        Poisson's ratio, from 0 to below 0.5, for ``fem`` [-].
    dilation : float, optional
        The angle of dilation, from 0 to `phi`; by default `phi`, which is associated flow [°].

    Raises
    ------
    ValueError
        If a key is unknown, or a value is out of its range.
    """

    thickness: Positive | None = None
    unit_weight: Positive
    saturated_unit_weight: Positive | None = None
    phi: Friction
    cohesion: NonNegative = 0.0
    young_modulus: Positive = 13000.0
    poisson: Annotated[Number, Field(ge=0, lt=0.5)] = 0.3
    dilation: Friction | None = None

    @property
    def wet_unit_weight(self) -> float:
        """The total unit weight below the water table, in kN/m³."""
        return self.saturated_unit_weight or self.unit_weight


@dataclass(frozen=True)
class Span:
    """The stretch of the wall that one layer touches."""

    top: float
    bottom: float
    layer: Layer


class Case(Model):
    """One wall, its ground and the state sought: the input of every method.

    It is immutable, and has the keys of a case file. Each part may be given as a dict.

    Parameters
    ----------
    format : {1}
        The version of the case format.
    state : {'active', 'passive', 'at-rest'}
        Whether the wall moves away from the soil, into it, or not at all.
    wall : Wall
        Its size, friction and movement.
    ground : Ground, optional
        By default level, dry and unloaded.
    seismic : Seismic, optional
        By default there is no earthquake.
    layers : sequence of Layer
        From the top of the wall down, at least to its foot.

    Raises
    ------
    ValueError
        If a key is unknown, a value is out of its range, or two values disagree.

    Examples
    --------
    >>> from earthbench.solvers import Case, Layer, Wall
    >>> layers = [Layer(thickness=2, unit_weight=17, phi=32), Layer(unit_weight=19, phi=25)]
    >>> Case(state="active", wall=Wall(height=6), layers=layers).weakest_phi
    25.0
    """

    format: Literal[1] = 1
    state: State
    wall: Wall
    ground: Ground = Field(default_factory=Ground)
    seismic: Seismic = Field(default_factory=Seismic)
    layers: tuple[Layer, ...]

    @property
    def spans(self) -> tuple[Span, ...]:
        """The ``top`` and ``bottom`` in m, and the ``layer``, of each soil on the wall."""
        height = self.wall.height
        spans: list[Span] = []
        top = 0.0
        for layer in self.layers:
            bottom = top + (layer.thickness or math.inf)
            if bottom >= height * (1 - DEPTH_TOLERANCE):
                spans.append(Span(top, height, layer))
                break
            spans.append(Span(top, bottom, layer))
            top = bottom
        return tuple(spans)

    @property
    def weakest_phi(self) -> float:
        """The least φ on the wall in degrees, which δ cannot exceed."""
        return min(span.layer.phi for span in self.spans)

    @property
    def limit_state(self) -> LimitState:
        """The state, for a method that has no answer at rest; there it raises `ValueError`."""
        if self.state == "at-rest":
            raise ValueError("at-rest is not a limit state")
        return self.state

    @property
    def water_depth(self) -> float:
        """The depth of the water table in m, infinite in dry ground."""
        return math.inf if self.ground.water_depth is None else self.ground.water_depth

    def on_wall(self, depth: ArrayLike) -> NDArray[np.bool_]:
        """Tell which depths lie between the top and the foot, but for rounding.

        Parameters
        ----------
        depth : array_like
            Below the top of the wall [m].

        Returns
        -------
        numpy.ndarray
            True for each depth that is on the wall.
        """
        share = np.asarray(depth, dtype=float) / self.wall.height
        return np.asarray(np.abs(share - 0.5) <= 0.5 + DEPTH_TOLERANCE / 2)

    def _repr_html_(self) -> str:
        tables: dict[str, Model] = {"wall": self.wall, "ground": self.ground}
        tables |= {f"strip {n}": each for n, each in enumerate(self.ground.strips, start=1)}
        tables["seismic"] = self.seismic
        tables |= {f"layer {n}": each for n, each in enumerate(self.layers, start=1)}
        rows = [
            (name, key, value, unit(key))
            for name, table in tables.items()
            for key, value in table.model_dump(exclude_defaults=True).items()
            if not isinstance(value, tuple)
        ]
        title = f"Case: {self.state}, {self.wall.movement}"
        return html_card(title, ("part", "key", "value", "unit"), rows)

    @model_validator(mode="after")
    def _fields_agree(self) -> Self:
        faults: list[tuple[Location, str]] = (
            self._layer_faults() if self.layers else [(("layers",), "needs a layer")]
        )
        if abs(self.ground.slope - self.wall.batter) >= 90:
            faults.append((("ground", "slope"), "must be within 90° of wall.batter"))
        if faults:
            details = [
                InitErrorDetails(
                    type=PydanticCustomError("inconsistent", "{cause}", {"cause": cause}),
                    loc=location,
                    input=None,
                )
                for location, cause in faults
            ]
            raise ValidationError.from_exception_data("Case", details)
        return self

    def _layer_faults(self) -> list[tuple[Location, str]]:
        faults: list[tuple[Location, str]] = []
        bottom = 0.0
        for index, layer in enumerate(self.layers):
            bottom += layer.thickness or math.inf
            if layer.thickness is None and index < len(self.layers) - 1:
                faults.append((("layers", index, "thickness"), "only the last layer may omit it"))
            if layer.dilation is not None and layer.dilation > layer.phi:
                cause = f"{layer.dilation:g}° exceeds the layer's phi, {layer.phi:g}°"
                faults.append((("layers", index, "dilation"), cause))
            water = self.ground.water_unit_weight
            if bottom > self.water_depth and layer.wet_unit_weight <= water:
                cause = (
                    f"the layer weighs {layer.wet_unit_weight:g} kN/m³ below the water table, "
                    f"which must exceed the water's {water:g}"
                )
                faults.append((("layers", index, "saturated_unit_weight"), cause))
        if bottom < self.wall.height * (1 - DEPTH_TOLERANCE):
            cause = (
                f"the layers end at {bottom:g} m, above the foot of the wall "
                f"(height {self.wall.height:g} m); thicken the last or omit its thickness"
            )
            faults.append((("layers", len(self.layers) - 1, "thickness"), cause))
        if self.wall.delta > (weakest := self.weakest_phi):
            cause = f"{self.wall.delta:g}° exceeds phi of the soil at the wall, {weakest:g}°"
            faults.append((("wall", "delta"), cause))
        return faults
