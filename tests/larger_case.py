"""A case with keys that the product does not have, as a later release might add them."""

from typing import Annotated

from earthbench.solvers import Case, Ground, Layer, Seismic, Strip, Wall
from earthbench.solvers.keys import Key, Range


class AnchoredWall(Wall):
    anchor: Annotated[float, Key("anchor force", "kN/m", usual=(Range(0.1, 0.2, "γH²"),))] = 0.0


class FrozenLayer(Layer):
    frozen: bool = False


class SkewStrip(Strip):
    skew: float = 0.0


class SkewGround(Ground):
    strips: tuple[SkewStrip, ...] = ()


class TiltedSeismic(Seismic):
    slope: float = 0.0  # the name of another table's key, which many methods take


class LargerCase(Case):
    """Five new keys, of which only the anchor has a declaration."""

    wall: AnchoredWall
    layers: tuple[FrozenLayer, ...]
    ground: SkewGround = SkewGround()
    seismic: TiltedSeismic = TiltedSeismic()
    temperature: float | None = None
