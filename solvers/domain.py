"""Which cases a method covers, declared as data."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from .case import Case, State
from .case_keys import KEYS, features
from .keys import Feature
from .listing import listed

SMOOTH_WALL: Mapping[Feature, str] = {
    "wall friction": "assumes a smooth wall, so the wall friction is ignored",
    "wall friction by layer": "assumes a smooth wall, so the wall friction is ignored",
    "wall adhesion": "assumes a smooth wall, so the adhesion is ignored",
}
NO_ARCHING: Mapping[Feature, str] = {
    "rotation about the top": "ignores the arching behind a wall that rotates about its top",
    "rotation about a pivot": "takes no account of the point about which the wall turns",
}
# These have no bearing on a limit state. A theory sees no box unless it says so.
ANY_HISTORY: tuple[Feature, ...] = ("overconsolidation", "stiffness that grows with stress")
ROTATIONS = KEYS["movement"].all_features
DISPLACEMENT: Feature = "a wall displacement"
NO_BOX: Mapping[Feature, str] = {
    "a rigid floor": "takes the ground as endless, so the floor is ignored",
    "a fixed face": "takes the ground as endless, so the face behind the fill is ignored",
}


@dataclass(frozen=True)
class Domain:
    """The cases that a method covers, as data.

    A *feature* sets a case apart from a smooth, vertical, translating wall in level, dry sand. One
    that is neither covered nor tolerated makes the method not applicable.

    Parameters
    ----------
    states : str or tuple of str
        Of 'active', 'passive' and 'at-rest'.
    covers : str or tuple of str, optional
        The features that it models, of 'wall friction', 'batter', 'slope', 'cohesion', 'layers',
        'water', 'surcharge', 'strip loads', 'seismic load', 'rotation about the base',
        'rotation about the top', 'rotation about a pivot', 'wall adhesion', 'wall friction by
        layer', 'a broken surface', 'line loads', 'overconsolidation', 'a rigid floor', 'a
        fixed face', 'a wall displacement' and 'stiffness that grows with stress'.
    tolerates : mapping, optional
        The features despite which it computes, each with the warning to give.
    recommended_phi : float, optional
        Above this angle of friction it computes and warns [°].
    requires : mapping, optional
        The features without which it has no answer, each with the reason to give.

    Examples
    --------
    >>> from earthbench.solvers import Domain, uniform_case
    >>> Domain("active").refusal(uniform_case(height=2, unit_weight=18, phi=30, slope=10))
    'does not model slope'
    """

    states: tuple[State, ...]
    covers: tuple[Feature, ...] = ()
    tolerates: Mapping[Feature, str] = field(default_factory=dict)
    recommended_phi: float | None = None
    requires: Mapping[Feature, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "states", listed(self.states))
        object.__setattr__(self, "covers", listed(self.covers))

    def refusal(self, case: Case) -> str | None:
        """Say why a case cannot be computed.

        Parameters
        ----------
        case : Case
            The wall and its ground.

        Returns
        -------
        str or None
            None if nothing declared stands in the way.
        """
        if case.state not in self.states:
            return f"gives {' and '.join(self.states)} pressure only, not {case.state}"
        present = features(case)
        missing = [f for f in present if f not in self.covers and f not in self.tolerates]
        if DISPLACEMENT in missing:
            return "gives the limit state only, not that at a stated wall displacement"
        if missing:
            return f"does not model {', '.join(missing)}"
        for feature, reason in self.requires.items():
            if feature not in present:
                return reason
        return None

    def warnings(self, case: Case) -> tuple[str, ...]:
        """List the method's assumptions that a case breaks.

        Parameters
        ----------
        case : Case
            The wall and its ground.

        Returns
        -------
        tuple of str
            A sentence for each.
        """
        found = [self.tolerates[f] for f in features(case) if f in self.tolerates]
        limit = self.recommended_phi
        if limit is not None and max(span.layer.phi for span in case.spans) > limit:
            found.append(f"its authors recommend it only for φ up to {limit:g}°")
        return tuple(dict.fromkeys(found))

    def describe(self) -> str:
        """Put the domain in one line.

        Returns
        -------
        str
            Its states, what it takes and what it warns of.
        """
        parts = [", ".join(self.states)]
        if self.requires:
            parts.append("needs " + ", ".join(self.requires))
        if self.covers:
            parts.append("takes " + ", ".join(self.covers))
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
