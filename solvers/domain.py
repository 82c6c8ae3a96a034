"""Which cases a method covers, declared as data."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from .arguments import listed
from .case import Case, State
from .common import reach
from .keys import Feature
from .parameters import KEYS, features

SMOOTH_WALL: Mapping[Feature, str] = {
    "wall friction": "assumes a smooth wall, so the wall friction is ignored",
    "wall friction by layer": "assumes a smooth wall, so the wall friction is ignored",
    "wall adhesion": "assumes a smooth wall, so the adhesion is ignored",
}
NO_ARCHING: Mapping[Feature, str] = {
    "rotation about the top": "ignores the arching behind a wall that rotates about its top",
    "rotation about a pivot": "takes no account of the point about which the wall turns",
}
ROTATIONS = KEYS["movement"].all_features
DISPLACEMENT: Feature = "a wall displacement"
# A method that does not model a box still computes in one, and says so where the box matters.
NO_BOX: Mapping[Feature, str] = {
    reach.FLOOR: "takes the ground as endless, but the floor cuts its mechanism",
    reach.FACE: "takes the ground as endless, but the face behind the fill is too near",
}


@dataclass(frozen=True)
class Domain:
    """The cases that a method covers, as data.

    A *feature* sets a case apart from a smooth, vertical, translating wall in level, dry sand. One
    that is neither covered nor tolerated makes the method not applicable, if it bears on the
    answer. A box, a load or a break in the surface beyond the mechanism does not, nor does the
    soil's history at a limit state. A box that does is always tolerated.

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
        tolerates = dict(self.tolerates)
        for feature, warning in NO_BOX.items():
            if feature in self.covers:
                tolerates.pop(feature, None)
            else:
                tolerates.setdefault(feature, warning)
        object.__setattr__(self, "tolerates", tolerates)

    def bearing_part(self, case: Case) -> Case:
        """Take out of a case what the method does not model, where that has no bearing.

        Parameters
        ----------
        case : Case
            The wall and its ground.

        Returns
        -------
        Case
            What the method's function is given. It has the same load as `case`.
        """
        uncovered = frozenset(features(case)).difference(self.covers)
        return reach.without(case, uncovered) if uncovered else case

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
        present, taken = features(self.bearing_part(case)), {*self.covers, *self.tolerates}
        missing = [feature for feature in present if feature not in taken]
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
        present = features(self.bearing_part(case))
        found = [self.tolerates[feature] for feature in present if feature in self.tolerates]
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
SMOOTH_LEVEL = Domain(
    states=("active", "passive"),
    covers=("cohesion", "layers", "water", "surcharge", "strip loads", "rotation about the base"),
    tolerates={**SMOOTH_WALL, **NO_ARCHING},
)
