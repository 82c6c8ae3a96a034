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

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Wall(Model):
    """A rigid wall. ``batter`` is positive when the soil rests on the back face."""

    height: Positive
    delta: Friction = 0.0
    batter: Inclination = 0.0
    movement: Movement = "translation"


class Strip(Model):
    """A strip load that begins ``start`` behind the top of the wall."""

    start: NonNegative
    width: Positive
    pressure: NonNegative


class Ground(Model):
    """The surface and the water. ``slope`` is positive when it rises away from the wall.

    Surface loads are vertical, per unit of plan area. No ``water_depth`` means dry ground.
    """

    slope: Inclination = 0.0
    surcharge: NonNegative = 0.0
    water_depth: NonNegative | None = None
    water_unit_weight: Positive = 9.81
    strips: tuple[Strip, ...] = ()


class Seismic(Model):
    """Pseudo-static accelerations in g. A positive ``kv`` lightens the soil."""

    kh: Annotated[Number, Field(ge=0, le=2)] = 0.0
    kv: Annotated[Number, Field(gt=-1, lt=1)] = 0.0


class Layer(Model):
    """A horizontal soil layer. No ``dilation`` means associated flow, ψ = φ."""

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
        """The total unit weight below the water table."""
        return self.saturated_unit_weight or self.unit_weight


@dataclass(frozen=True)
class Span:
    """The stretch of the wall that one layer touches."""

    top: float
    bottom: float
    layer: Layer


class Case(Model):
    """One wall, its ground and the limit state sought."""

    format: Literal[1] = 1
    state: State
    wall: Wall
    ground: Ground = Field(default_factory=Ground)
    seismic: Seismic = Field(default_factory=Seismic)
    layers: tuple[Layer, ...]

    @property
    def spans(self) -> tuple[Span, ...]:
        """The layers that touch the wall, top down, the last one ending at the foot."""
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
        """The least φ on the wall, which δ cannot exceed."""
        return min(span.layer.phi for span in self.spans)

    @property
    def limit_state(self) -> LimitState:
        """The state, for a method that has no answer at rest."""
        if self.state == "at-rest":
            raise ValueError("at-rest is not a limit state")
        return self.state

    @property
    def water_depth(self) -> float:
        """The depth of the water table, infinite in dry ground."""
        return math.inf if self.ground.water_depth is None else self.ground.water_depth

    def on_wall(self, depth: ArrayLike) -> NDArray[np.bool_]:
        """Which depths lie between the top and the foot, but for rounding."""
        share = np.asarray(depth, dtype=float) / self.wall.height
        return np.asarray(np.abs(share - 0.5) <= 0.5 + DEPTH_TOLERANCE / 2)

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
