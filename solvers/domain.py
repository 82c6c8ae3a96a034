"""Which cases a method covers, declared as data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from .case import Case, State

Feature = Literal[
    "wall friction",
    "batter",
    "slope",
    "cohesion",
    "layers",
    "water",
    "surcharge",
    "strip loads",
    "seismic load",
    "rotation about the base",
    "rotation about the top",
]

SMOOTH_WALL: Mapping[Feature, str] = {
    "wall friction": "assumes a smooth wall, so the wall friction is ignored"
}
NO_ARCHING: Mapping[Feature, str] = {
    "rotation about the top": "ignores the arching behind a wall that rotates about its top"
}


def features(case: Case) -> list[Feature]:
    """What sets a case apart from a smooth, vertical, translating wall in level, dry sand."""
    soils = {
        (s.layer.unit_weight, s.layer.wet_unit_weight, s.layer.phi, s.layer.cohesion)
        for s in case.spans
    }
    present: dict[Feature, bool] = {
        "wall friction": case.wall.delta > 0,
        "batter": case.wall.batter != 0,
        "slope": case.ground.slope != 0,
        "cohesion": any(span.layer.cohesion > 0 for span in case.spans),
        "layers": len(soils) > 1,
        "water": case.water_depth < case.wall.height,
        "surcharge": case.ground.surcharge > 0,
        "strip loads": any(strip.pressure > 0 for strip in case.ground.strips),
        "seismic load": case.seismic.kh != 0 or case.seismic.kv != 0,
        "rotation about the base": case.wall.movement == "rotation-base",
        "rotation about the top": case.wall.movement == "rotation-top",
    }
    return [feature for feature, found in present.items() if found]


@dataclass(frozen=True)
class Domain:
    """A method models the features in ``covers`` and computes, with a warning, despite those
    in ``tolerates``. Any other feature makes it not applicable.

    Above ``recommended_phi`` it computes and warns.
    """

    states: tuple[State, ...]
    covers: tuple[Feature, ...] = ()
    tolerates: Mapping[Feature, str] = field(default_factory=dict)
    recommended_phi: float | None = None

    def refusal(self, case: Case) -> str | None:
        """Why the case cannot be computed, or ``None`` if nothing declared stands in the way."""
        if case.state not in self.states:
            return f"gives {' and '.join(self.states)} pressure only, not {case.state}"
        missing = [f for f in features(case) if f not in self.covers and f not in self.tolerates]
        return f"does not model {', '.join(missing)}" if missing else None

    def warnings(self, case: Case) -> tuple[str, ...]:
        """The assumptions of the method that the case breaks."""
        found = [self.tolerates[f] for f in features(case) if f in self.tolerates]
        limit = self.recommended_phi
        if limit is not None and max(span.layer.phi for span in case.spans) > limit:
            found.append(f"its authors recommend it only for φ up to {limit:g}°")
        return tuple(found)

    def describe(self) -> str:
        """The domain in one line."""
        parts = [", ".join(self.states)]
        if self.covers:
            parts.append("models " + ", ".join(self.covers))
        cautions: list[str] = list(self.tolerates)
        if self.recommended_phi is not None:
            cautions.append(f"φ above {self.recommended_phi:g}°")
        if cautions:
            parts.append("warns of " + ", ".join(cautions))
        return "; ".join(parts)


WEDGE: tuple[Feature, ...] = (
    "wall friction",
    "batter",
    "slope",
    "surcharge",
    "rotation about the base",
)
ONE_DRY_SOIL = Domain(("active", "passive"), (*WEDGE, "cohesion"), NO_ARCHING)
