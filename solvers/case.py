"""The wall problem that every method solves.

Units are m, kN, kPa and degrees, per metre of wall. Compression is positive and depth is
measured vertically down from the top of the wall. Each key is declared here and nowhere else;
``keys`` says what a declaration holds.
"""

import math
from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import InitErrorDetails, PydanticCustomError

from .consistency import DEPTH_TOLERANCE as DEPTH_TOLERANCE
from .consistency import Location as Location
from .consistency import disagreements
from .keys import Key, Range, key_of
from .notebook import html_card

State = Literal["active", "passive", "at-rest"]
LimitState = Literal["active", "passive"]
Movement = Literal["translation", "rotation-base", "rotation-top", "rotation"]


def _not_tiny(value: float) -> float:
    if value < 1e-9:
        raise ValueError(f"must be at least 1e-9, not {value!r}")
    return value


# The limits on magnitude are far outside any real wall; they keep every product finite.
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0, le=1e9), AfterValidator(_not_tiny)]
NonNegative = Annotated[Number, Field(ge=0, le=1e9)]
Signed = Annotated[Number, Field(ge=-1e9, le=1e9)]
Friction = Annotated[Number, Field(ge=0, le=89)]
Inclination = Annotated[Number, Field(gt=-90, lt=90)]


def _has_wall_friction(case: "Case") -> bool:
    return any(span.delta > 0 for span in case.spans)


def _has_friction_by_layer(case: "Case") -> bool:
    return any(span.delta != case.wall.delta for span in case.spans)


def _has_moved(case: "Case") -> bool:
    return case.wall.displacement is not None and case.state != "at-rest"


def _has_water_on_the_wall(case: "Case") -> bool:
    return case.water_depth < case.wall.height


def _has_layers_on_the_wall(case: "Case") -> bool:
    soils = [span.layer for span in case.spans]
    kinds = {(soil.unit_weight, soil.wet_unit_weight, soil.phi, soil.cohesion) for soil in soils}
    return len(kinds) > 1


def _has_cohesion_on_the_wall(case: "Case") -> bool:
    return any(span.layer.cohesion > 0 for span in case.spans)


def _has_history_on_the_wall(case: "Case") -> bool:
    return any(span.layer.ocr != 1 or span.layer.k0 is not None for span in case.spans)


class Model(BaseModel):
    """An immutable record that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid")


class Wall(Model):
    """A rigid wall with a plane back face.

    Parameters
    ----------
    height : float
        Of the wall, measured vertically [m].
    delta : float, default 0
        The angle of friction of the back face, from 0 to the soil's in either state [°].
    batter : float, default 0
        Of the back face from the vertical; positive when the soil rests on it [°].
    movement : {'translation', 'rotation-base', 'rotation-top', 'rotation'}
        How the wall moves. 'rotation' is about the point at `pivot_depth`.
    pivot_depth : float, optional
        On the line of the back face, at or beyond either end; negative above the top [m].
    adhesion : float, default 0
        The face's shear strength under no normal stress. Against a layer that has less
        cohesion than this, it is that cohesion [kPa].
    displacement : float, optional
        How far the point that moves most has gone, horizontally and in the sense of the state.
        By default, far enough for the limit state [m].

    Raises
    ------
    ValueError
        If a key is unknown, or a value is out of its range.
    """

    height: Annotated[
        Positive, Key("H", "m", feature=None, usual=(Range(2, 9),), extreme=(Range(0.1, 0.6),))
    ]
    delta: Annotated[
        Friction,
        Key(
            "δ",
            "°",
            feature="wall friction",
            present=_has_wall_friction,
            usual=(Range(0.3, 0.9, "φ"), Range(1, 1, "φ")),
            fitted=Range(0, 1, "φ"),
            always_shown=True,
        ),
    ] = 0.0
    batter: Annotated[
        Inclination,
        Key(
            "batter",
            "°",
            feature="batter",
            usual=(Range(3, 28), Range(-25, -3)),
            extreme=(Range(30, 70), Range(-65, -30)),
        ),
    ] = 0.0
    movement: Annotated[
        Movement,
        Key(
            "movement",
            feature={
                "rotation-base": "rotation about the base",
                "rotation-top": "rotation about the top",
                "rotation": "rotation about a pivot",
            },
            always_shown=True,
        ),
    ] = "translation"
    pivot_depth: Annotated[
        Signed | None,
        Key(
            "pivot depth",
            "m",
            feature="rotation about a pivot",
            usual=(
                Range(1.05, 3, "H", needs=("movement=rotation",)),
                Range(-2, -0.05, "H", needs=("movement=rotation",)),
            ),
            fitted=Range(1, 10, "H", mirrored=True),
        ),
    ] = None
    adhesion: Annotated[
        NonNegative,
        Key(
            "adhesion",
            "kPa",
            feature="wall adhesion",
            usual=(Range(0.2, 0.9, "c", needs=("cohesion",)),),
            fitted=Range(0, 1, "c"),
        ),
    ] = 0.0
    displacement: Annotated[
        NonNegative | None,
        Key(
            "displacement",
            "m",
            feature="a wall displacement",
            present=_has_moved,
            usual=(Range(2e-4, 1.8e-3, "H"), Range(3e-3, 0.06, "H")),
        ),
    ] = None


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

    start: Annotated[
        NonNegative,
        Key(
            "strip start",
            "m",
            name="strip_start",
            feature=None,
            usual=(Range(0.02, 0.9, "H"),),
            extreme=(Range(0, 0), Range(1, 4, "H")),
            fitted=Range(0, 3, "H"),
        ),
    ]
    width: Annotated[
        Positive,
        Key(
            "strip width",
            "m",
            name="strip_width",
            feature=None,
            usual=(Range(0.15, 0.9, "H"),),
            fitted=Range(0.01, 3, "H"),
        ),
    ]
    pressure: Annotated[
        NonNegative,
        Key(
            "strip pressure",
            "kPa",
            name="strip_pressure",
            feature="strip loads",
            usual=(Range(0.08, 0.9, "γH"),),
            fitted=Range(0, 2, "γH"),
        ),
    ]


class Line(Model):
    """A downward load along a line of the surface, parallel to the wall.

    Parameters
    ----------
    start : float
        From the top of the wall, horizontally [m].
    load : float
        Per metre of wall [kN/m].

    Raises
    ------
    ValueError
        If a key is unknown, or a value is out of its range.
    """

    start: Annotated[
        NonNegative,
        Key(
            "line start",
            "m",
            name="line_start",
            feature=None,
            usual=(Range(0.05, 0.9, "H"),),
            extreme=(Range(0, 0), Range(1, 4, "H")),
            fitted=Range(0, 3, "H"),
        ),
    ]
    load: Annotated[
        NonNegative,
        Key(
            "line load",
            "kN/m",
            feature="line loads",
            usual=(Range(0.02, 0.2, "γH²"),),
            fitted=Range(0, 1, "γH²"),
        ),
    ]


class Box(Model):
    """A test box, or rock behind and below the fill.

    Parameters
    ----------
    length : float, optional
        From the foot of the wall to a fixed, vertical face. By default there is none [m].
    delta : float, optional
        The angle of friction of that face; by default the wall's [°].
    floor : bool, default False
        Whether there is a rigid, rough floor, level with the foot.
    width : float, optional
        Between the two sides, along the wall. Alone, it changes no result [m].
    side_delta : float, optional
        The angle of friction of the sides. Every method's effective pressures are then multiplied
        by the ``side_factor`` in its result's details. By default the strain is plane [°].

    Raises
    ------
    ValueError
        If a key is unknown, or a value is out of its range.
    """

    length: Annotated[
        Positive | None,
        Key(
            "box length",
            "m",
            name="box_length",
            feature="a fixed face",
            usual=(Range(0.8, 4, "H"), Range(0.1, 0.6, "H")),
            fitted=Range(0.02, 5, "H"),
        ),
    ] = None
    delta: Annotated[
        Friction | None,
        Key(
            "box δ",
            "°",
            name="box_delta",
            feature="a fixed face",
            usual=(Range(0.2, 0.9, "φ", needs=("box_length",)),),
            fitted=Range(0, 1, "φ"),
        ),
    ] = None
    floor: Annotated[bool, Field(strict=True), Key("a rigid floor", feature="a rigid floor")] = (
        False
    )
    width: Annotated[
        Positive | None,
        Key(
            "box width",
            "m",
            name="box_width",
            feature=None,
            usual=(Range(1.2, 4, "H"),),
            fitted=Range(0.2, 20, "H"),
        ),
    ] = None
    side_delta: Annotated[
        Friction | None,
        Key(
            "side δ",
            "°",
            feature=None,
            topic="side friction",
            usual=(Range(3, 11, needs=("box_width",)),),
            fitted=Range(0, 35),
        ),
    ] = None


# The two numbers of a break in the surface.
_Distance = Annotated[
    Positive,
    Key(
        "break distance",
        "m",
        name="distance",
        feature=None,
        usual=(Range(0.35, 1.1, "H", cumulative=True),),
        fitted=Range(0.01, 4, "H"),
    ),
]
_Rise = Annotated[
    Signed,
    Key(
        "break rise",
        "m",
        name="rise",
        feature="a broken surface",
        usual=(Range(0.03, 0.2, "H", cumulative=True), Range(-0.15, 0.1, "H", cumulative=True)),
        extreme=(Range(-0.9, 1.2, "H"),),
        fitted=Range(-1, 2, "H"),
    ),
]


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
    lines : sequence of Line, optional
        Loads along lines of the surface.
    surface : sequence of (float, float), optional
        In place of `slope`: the distance and rise of each break, from the top of the wall. The
        ground is level after the last [m].

    Raises
    ------
    ValueError
        If a key is unknown, or a value is out of its range.
    """

    slope: Annotated[
        Inclination,
        Key(
            "slope",
            "°",
            feature="slope",
            usual=(Range(3, 24), Range(-21, -3)),
            extreme=(Range(0.8, 1.2, "φ"), Range(-1.2, -0.8, "φ"), Range(1, 1, "φ")),
        ),
    ] = 0.0
    surcharge: Annotated[
        NonNegative, Key("q", "kPa", feature="surcharge", usual=(Range(0.03, 0.45, "γH"),))
    ] = 0.0
    water_depth: Annotated[
        NonNegative | None,
        Key(
            "water depth",
            "m",
            feature="water",
            present=_has_water_on_the_wall,
            usual=(Range(0.05, 0.9, "H"),),
            extreme=(Range(0, 0), Range(1, 1.3, "H")),
        ),
    ] = None
    water_unit_weight: Annotated[
        Positive,
        Key("γw", "kN/m³", feature=None, usual=(Range(9.9, 10.4, needs=("water_depth",)),)),
    ] = 9.81
    strips: tuple[Strip, ...] = ()
    lines: tuple[Line, ...] = ()
    surface: tuple[tuple[_Distance, _Rise], ...] = ()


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

    kh: Annotated[
        Number,
        Field(ge=0, le=2),
        Key(
            "kh",
            feature="seismic load",
            topic="an earthquake",
            usual=(Range(0.03, 0.27),),
            extreme=(Range(0.3, 0.9),),
        ),
    ] = 0.0
    kv: Annotated[
        Number,
        Field(gt=-1, lt=1),
        Key(
            "kv",
            feature="seismic load",
            topic="an earthquake",
            usual=(Range(0.02, 0.13), Range(-0.13, -0.02)),
        ),
    ] = 0.0


class Layer(Model):
    """A horizontal layer of Mohr-Coulomb soil.

    Parameters
    ----------
    thickness : float, optional
        Of the layer. Only the last may omit it, and that goes on downwards either way [m].
    unit_weight : float
        Of the soil above the water table [kN/m³].
    saturated_unit_weight : float, optional
        Total weight below the water table; by default `unit_weight` [kN/m³].
    phi : float
        The soil's angle of friction, from 0 to 89 [°].
    cohesion : float, default 0
        The soil's shear strength under no normal stress [kPa].
    young_modulus : float, default 13000
        Of the soil, for ``fem`` and ``hyperbolic`` [kPa].
    poisson : float, default 0.3
        Poisson's ratio, from 0 to below 0.5, for ``fem`` [-].
    dilation : float, optional
        The angle of dilation, from 0 to `phi`; by default `phi`, which is associated flow [°].
    delta : float, optional
        The wall's angle of friction against this layer; by default the wall's own [°].
    ocr : float, default 1
        The overconsolidation ratio, which raises the stress at rest [-].
    k0 : float, optional
        In place of `ocr`: horizontal over vertical effective stress at rest [-].
    stiffness_exponent : float, default 0
        From 0 to 1. The modulus is `young_modulus` times the first vertical effective stress,
        over 100 kPa, to this power [-].

    Raises
    ------
    ValueError
        If a key is unknown, or a value is out of its range.
    """

    thickness: Annotated[
        Positive | None,
        Key(
            "thickness",
            "m",
            feature="layers",
            present=_has_layers_on_the_wall,
            usual=(Range(0.15, 0.65, "H"),),
            extreme=(Range(1, 1.3, "H"),),
        ),
    ] = None
    unit_weight: Annotated[Positive, Key("γ", "kN/m³", feature=None, usual=(Range(15, 20),))]
    saturated_unit_weight: Annotated[
        Positive | None,
        Key("γsat", "kN/m³", feature=None, usual=(Range(1.03, 1.15, "γ", needs=("water_depth",)),)),
    ] = None
    phi: Annotated[
        Friction,
        Key(
            "φ",
            "°",
            feature=None,
            usual=(Range(21, 48), Range(0, 0, needs=("cohesion#2",))),
            extreme=(Range(2, 18), Range(49, 62)),
            fitted=Range(0, 70),
        ),
    ]
    cohesion: Annotated[
        NonNegative,
        Key(
            "c",
            "kPa",
            feature="cohesion",
            present=_has_cohesion_on_the_wall,
            usual=(Range(0.01, 0.12, "γH"), Range(0.15, 0.4, "γH")),
            extreme=(Range(1e-4, 5e-3, "γH"), Range(0.5, 1, "γH")),
            fitted=Range(0, 1, "γH"),
        ),
    ] = 0.0
    young_modulus: Annotated[
        Positive,
        Key("E", "kPa", feature=None, usual=(Range(8e3, 6e4),), fitted=Range(200, 2e6)),
    ] = 13000.0
    poisson: Annotated[
        Number, Field(ge=0, lt=0.5), Key("ν", feature=None, usual=(Range(0.15, 0.42),))
    ] = 0.3
    dilation: Annotated[
        Friction | None, Key("ψ", "°", feature=None, usual=(Range(0.05, 0.5, "φ"),))
    ] = None
    delta: Annotated[
        Friction | None,
        Key(
            "layer δ",
            "°",
            name="layer_delta",
            feature="wall friction by layer",
            present=_has_friction_by_layer,
            usual=(Range(0.2, 0.95, "φ"),),
            fitted=Range(0, 1, "φ"),
        ),
    ] = None
    ocr: Annotated[
        Number,
        Field(ge=1, le=1e3),
        Key(
            "OCR",
            feature="overconsolidation",
            present=_has_history_on_the_wall,
            usual=(Range(1.3, 6),),
            extreme=(Range(20, 90),),
            fitted=Range(1, 30),
        ),
    ] = 1.0
    k0: Annotated[
        Annotated[Number, Field(gt=0, le=1e3)] | None,
        Key(
            "K0",
            feature="overconsolidation",
            present=_has_history_on_the_wall,
            usual=(Range(0.52, 1.3),),
            fitted=Range(0.05, 5),
        ),
    ] = None
    stiffness_exponent: Annotated[
        Number,
        Field(ge=0, le=1),
        Key(
            "stiffness exponent",
            feature="stiffness that grows with stress",
            usual=(Range(0.3, 0.8),),
            fitted=Range(0, 1),
        ),
    ] = 0.0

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
    # The wall's friction and adhesion against it.
    delta: float = 0.0
    adhesion: float = 0.0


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
    box : Box, optional
        A rigid floor, a fixed face behind the fill, or sides. By default the ground has no end.
    gravity : float, default 1
        A centrifuge's acceleration, as a multiple of g. Lengths and unit weights are the model's as
        it was built, loads are those in flight, and the results are the model's [-].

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
    box: Box = Field(default_factory=Box)
    gravity: Annotated[
        Number,
        Field(ge=0.01, le=1000),
        Key("gravity", feature=None, topic="a centrifuge", usual=(Range(10, 80),)),
    ] = 1.0

    @property
    def spans(self) -> tuple[Span, ...]:
        """The ``top`` and ``bottom`` in m, and the ``layer``, of each soil on the wall."""
        height = self.wall.height
        spans: list[Span] = []
        top = 0.0
        for layer in self.layers:
            bottom = top + (layer.thickness or math.inf)
            delta = self.wall.delta if layer.delta is None else layer.delta
            contact = delta, min(self.wall.adhesion, layer.cohesion)
            if bottom >= height * (1 - DEPTH_TOLERANCE):
                spans.append(Span(top, height, layer, *contact))
                break
            spans.append(Span(top, bottom, layer, *contact))
            top = bottom
        return tuple(spans)

    @property
    def pivot(self) -> float | None:
        """The depth in m of the point about which the wall turns; None if it translates."""
        ends = {"rotation-top": 0.0, "rotation-base": self.wall.height}
        return ends.get(self.wall.movement, self.wall.pivot_depth)

    @property
    def weakest_phi(self) -> float:
        """The least φ on the wall in degrees, which δ cannot exceed."""
        return min(span.layer.phi for span in self.spans)

    @property
    def face_delta(self) -> float:
        """The friction angle of a box's far face in degrees, which by default is the wall's."""
        return self.wall.delta if self.box.delta is None else self.box.delta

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
        tables |= {f"line {n}": each for n, each in enumerate(self.ground.lines, start=1)}
        tables |= {"seismic": self.seismic, "box": self.box}
        tables |= {f"layer {n}": each for n, each in enumerate(self.layers, start=1)}
        rows = [
            (name, key, value, key_of(key, type(table).model_fields[key]).unit)
            for name, table in tables.items()
            for key, value in table.model_dump(exclude_defaults=True).items()
            if key not in ("strips", "lines")
        ]
        if self.gravity != 1:
            rows.append(("case", "gravity", self.gravity, ""))
        title = f"Case: {self.state}, {self.wall.movement}"
        return html_card(title, ("part", "key", "value", "unit"), rows)

    @model_validator(mode="after")
    def _fields_agree(self) -> Self:
        faults = list(disagreements(self))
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
