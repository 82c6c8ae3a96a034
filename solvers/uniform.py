"""A case in one soil, from plain arguments."""

from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from typing import Any, ParamSpec

from .case import Box, Case, Ground, Layer, Line, Model, Movement, Seismic, State, Strip, Wall

P = ParamSpec("P")


def _with_first_layers_names(function: Callable[P, Case]) -> Callable[P, Case]:
    """Make a function take ``phi.1`` for ``phi``, as a fit names it, keeping its signature."""

    @wraps(function)
    def call(*arguments: P.args, **keywords: P.kwargs) -> Case:
        for name in Layer.model_fields:
            if f"{name}.1" in keywords:
                keywords[name] = keywords.pop(f"{name}.1")
        return function(*arguments, **keywords)

    return call


@_with_first_layers_names
def uniform_case(
    state: State = "active",
    *,
    height: float,
    unit_weight: float,
    phi: float,
    delta: float = 0.0,
    cohesion: float = 0.0,
    batter: float = 0.0,
    movement: Movement = "translation",
    slope: float = 0.0,
    surcharge: float = 0.0,
    strips: Sequence[Strip | Mapping[str, float]] = (),
    water_depth: float | None = None,
    water_unit_weight: float = 9.81,
    saturated_unit_weight: float | None = None,
    kh: float = 0.0,
    kv: float = 0.0,
    young_modulus: float = 13000.0,
    poisson: float = 0.3,
    dilation: float | None = None,
    thickness: float | None = None,
    adhesion: float = 0.0,
    pivot_depth: float | None = None,
    surface: Sequence[Sequence[float]] = (),
    lines: Sequence[Line | Mapping[str, float]] = (),
    ocr: float = 1.0,
    k0: float | None = None,
    box: Box | Mapping[str, float | bool] | None = None,
    displacement: float | None = None,
    stiffness_exponent: float = 0.0,
) -> Case:
    """Make a case in which the ground is all one soil.

    Parameters
    ----------
    state : {'active', 'passive', 'at-rest'}
        Whether the wall moves away from the soil, into it, or not at all.
    height : float
        Vertical height of the wall [m].
    unit_weight : float
        Of the soil above the water table [kN/m³].
    phi : float
        The soil's angle of friction, from 0 to 89 [°].
    delta : float, default 0
        The wall's angle of friction, from 0 to `phi` in either state [°].
    cohesion : float, default 0
        Of the soil [kPa].
    batter : float, default 0
        Of the back face from the vertical; positive when the soil rests on it [°].
    movement : {'translation', 'rotation-base', 'rotation-top', 'rotation'}
        How the wall moves.
    slope : float, default 0
        Of the ground; positive when it rises away from the wall [°].
    surcharge : float, default 0
        A downward load on the whole surface, per unit of plan area [kPa].
    strips : sequence of Strip or dict, optional
        Downward loads on parts of the surface.
    water_depth : float, optional
        Of the water table, below the top of the wall. By default the ground is dry [m].
    water_unit_weight : float, default 9.81
        Of the water [kN/m³].
    saturated_unit_weight : float, optional
        Total weight of the soil below the water table; by default `unit_weight` [kN/m³].
    kh : float, default 0
        Horizontal acceleration, which acts in the unfavourable direction [g].
    kv : float, default 0
        Vertical acceleration; positive lightens the soil [g].
    young_modulus : float, default 13000
        Of the soil, for ``fem`` [kPa].
    poisson : float, default 0.3
        Poisson's ratio, for ``fem`` [-].
    dilation : float, optional
        The angle of dilation, from 0 to `phi`; by default `phi` [°].
    thickness : float, optional
        Of the soil, at least `height`. It goes on downwards either way [m].
    adhesion : float, default 0
        The wall's shear strength under no normal stress, up to `cohesion` [kPa].
    pivot_depth : float, optional
        Of the point about which a 'rotation' turns; negative above the top [m].
    surface : sequence of (float, float), optional
        In place of `slope`: the distance and rise of each break in the ground [m].
    lines : sequence of Line or dict, optional
        Downward loads along lines of the surface.
    ocr : float, default 1
        The overconsolidation ratio [-].
    k0 : float, optional
        In place of `ocr`: horizontal over vertical effective stress at rest [-].
    box : Box or dict, optional
        A rigid floor, or a fixed face behind the fill.
    displacement : float, optional
        Of the point of the wall that moves most. By default, enough for the limit state [m].
    stiffness_exponent : float, default 0
        The modulus grows as the vertical stress, over 100 kPa, to this power [-].

    Returns
    -------
    Case
        With one layer.

    Raises
    ------
    ValueError
        If a value is out of its range, or two disagree.

    Examples
    --------
    >>> from earthbench.solvers import uniform_case
    >>> uniform_case(height=6, unit_weight=18, phi=30, delta=20).wall.delta
    20.0
    """
    given = locals()

    def table(model: type[Model]) -> dict[str, Any]:
        """Leave out the defaults, so that a stored case lists only what was chosen."""
        return {
            name: given[name]
            for name, field in model.model_fields.items()
            if name in given and (field.is_required() or given[name] != field.default)
        }

    return Case.model_validate(
        {
            "state": state,
            "wall": table(Wall),
            "ground": table(Ground),
            "seismic": table(Seismic),
            "layers": [{k: v for k, v in table(Layer).items() if k != "delta"}],
            "box": box or {},
        }
    )
