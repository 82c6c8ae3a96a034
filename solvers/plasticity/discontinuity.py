"""The limit field of cohesionless soil where a stress discontinuity takes the fan's place.

Under its own weight the field is the same at every radius r from the top of the wall. With θ
measured down from the horizontal, let N, T and R be σθ, τ and σr over γr. Equilibrium is

    N′ = cos θ − 3T,    T′ = sin θ + N − 2R,

and yield gives R as either root of a quadratic. Rankine's zone has one root and the zone at the
wall the other; N and T are continuous across the ray between them. That ray is found by shooting
from it to the wall, whose friction must be just mobilised.
"""

import math

import numpy as np

from ..case import Case
from ..common.preconditions import friction, obliquity, require, sign, stable_slope
from ..result import Array, NotApplicable
from .characteristics import WallStresses
from .fan import fan_angle, normal_ratio

# Runge-Kutta steps from the ray to the wall; trial rays that bracket it; halvings that find it.
STEPS, TRIALS, HALVINGS = 32, 24, 36
# A field whose obliquity passes φ by more than this share is refused, not taken as rounding.
OVERSTRESS = 1e-4
# The logarithm of the furthest radius that is drawn.
FURTHEST = 10.0
NO_FIELD = "no single stress discontinuity joins Rankine's zone to this wall"

# θ, N and T.
Ray = tuple[float, float, float]


class _Wedge:
    """The soil between the surface and the wall. Angles are in radians."""

    def __init__(self, case: Case) -> None:
        phi = friction(case.layers[0].phi)
        slope = stable_slope(case.ground.slope, phi)
        self.phi, self.slope, self.way = float(phi), float(slope), sign(case.state)
        self.sine, self.delta = math.sin(phi), math.radians(case.wall.delta)
        self.wall = math.pi / 2 - math.radians(case.wall.batter)
        self.spread = self.way * (math.pi / 4 - self.phi / 2)
        # The direction of σ1 in Rankine's zone.
        self.major = (self.way * float(obliquity(slope, phi)) - self.slope) / 2
        if self.way > 0:
            self.major += math.pi / 2

    def rankine(self, theta: float) -> Ray:
        spare = math.sqrt(max(self.sine**2 - math.sin(self.slope) ** 2, 0.0))
        mean = math.sin(theta + self.slope) / (math.cos(self.slope) + self.way * spare)
        double = 2 * (self.major - theta)
        return theta, mean * (1 - self.sine * math.cos(double)), mean * self.sine * math.sin(double)

    def radial(self, n: float, t: float) -> float:
        """R on the wall's side. A trial ray may overstress the soil; the final one is checked."""
        cos2 = 1 - self.sine**2
        root = math.sqrt(max((self.sine * n) ** 2 - t**2 * cos2, 0.0))
        return ((1 + self.sine**2) * n + 2 * self.way * root) / cos2

    def shoot(self, jump: float) -> list[Ray]:
        """Return the rays from a trial discontinuity to the wall."""

        def rates(theta: float, n: float, t: float) -> tuple[float, float]:
            return math.cos(theta) - 3 * t, math.sin(theta) + n - 2 * self.radial(n, t)

        rays, step = [self.rankine(jump)], (self.wall - jump) / STEPS
        for _ in range(STEPS):
            theta, n, t = rays[-1]
            n1, t1 = rates(theta, n, t)
            n2, t2 = rates(theta + step / 2, n + step / 2 * n1, t + step / 2 * t1)
            n3, t3 = rates(theta + step / 2, n + step / 2 * n2, t + step / 2 * t2)
            n4, t4 = rates(theta + step, n + step * n3, t + step * t3)
            n, t = (
                n + step * (n1 + 2 * (n2 + n3) + n4) / 6,
                t + step * (t1 + 2 * (t2 + t3) + t4) / 6,
            )
            rays.append((theta + step, n, t))
        return rays

    def excess(self, jump: float) -> float:
        """Positive if this discontinuity asks for more friction than the wall has."""
        _, n, t = self.shoot(jump)[-1]
        return self.way * t - n * math.tan(self.delta)

    def rays(self) -> list[Ray]:
        """Return the rays from the discontinuity to the wall, or the wall alone if Rankine's zone
        reaches it.
        """
        characteristic = self.major - self.spread
        _, n, t = on_wall = self.rankine(self.wall)
        if self.wall <= characteristic and abs(t) <= n * math.tan(self.delta) * (1 + 1e-9):
            return [on_wall]
        near = min(characteristic, self.wall)
        too_much = self.excess(near) > 0
        for far in np.linspace(near, -self.slope, TRIALS + 1)[1:].tolist():
            if (self.excess(far) > 0) != too_much:
                break
            near = far
        else:
            raise NotApplicable(NO_FIELD)
        for _ in range(HALVINGS):
            middle = (near + far) / 2
            near, far = (middle, far) if (self.excess(middle) > 0) == too_much else (near, middle)
        rays = self.shoot(near)
        strength = math.tan(self.phi) * (1 + OVERSTRESS)
        require(all(abs(t) <= strength * n for _, n, t in rays), NO_FIELD)
        return rays

    def arc(self, rays: list[Ray]) -> tuple[Array, bool]:
        """Return the slip line from the wall at unit radius, as x + iz; and whether it surfaces."""
        theta, n, t = np.array(rays[::-1]).T
        radial = np.array([self.radial(*each) for each in zip(n, t, strict=True)])
        from_ray = np.unwrap(np.arctan2(2 * t, radial - n)) / 2 + self.spread
        growth = np.diff(theta) * np.tan(np.pi / 2 - (from_ray[1:] + from_ray[:-1]) / 2)
        # Where the line all but follows a ray it runs off; it is drawn only so far.
        line = np.exp(np.clip(np.r_[0.0, np.cumsum(growth)], -FURTHEST, FURTHEST) + 1j * theta)
        direction = self.major + self.spread
        crossing = math.sin(direction + self.slope)
        reach = abs(line[-1]) * math.sin(direction - theta[-1]) / crossing if crossing else -1.0
        if not 0 < reach < 1e6:
            return line, False
        return np.r_[line, reach * np.exp(-1j * self.slope)], True


def discontinuous_field(case: Case) -> WallStresses:
    """Build the stress field of one dry, static, cohesionless soil.

    A surcharge adds its own field, that of weightless soil: the sum of two admissible fields is
    admissible, but no longer at yield everywhere.
    """
    wedge = _Wedge(case)
    rays, length = wedge.rays(), case.wall.height / math.sin(wedge.wall)
    _, n, t = rays[-1]
    weight = case.layers[0].unit_weight * np.array([0.0, length])
    normal = n * weight + _from_surcharge(case, wedge, rays)

    arc, surfaces = wedge.arc(rays)
    chord = arc[-1] - arc[0]
    slip = math.degrees(math.atan2(-chord.imag, chord.real)) if surfaces else case.ground.slope
    radii = length * np.linspace(0, 1, 13)[1:]
    lines = [radius * arc for radius in radii]
    if len(rays) > 1:
        lines.append(np.array([0, length * arc[len(rays) - 1]]))  # the discontinuity
    return WallStresses(
        np.array([0.0, 1.0]),
        normal,
        normal * t / n,
        slip,
        [np.column_stack([line.real, line.imag]) for line in lines],
        "jump" if len(rays) > 1 else "rankine",
    )


def _from_surcharge(case: Case, wedge: _Wedge, rays: list[Ray]) -> float:
    """Return the normal stress on the wall."""
    load = case.ground.surcharge * math.cos(wedge.slope)
    if len(rays) == 1:  # as at the depth that has this load on a plane parallel to the surface
        return load * rays[0][1] / math.sin(wedge.wall + wedge.slope)
    phi, delta, slope = (np.asarray(angle) for angle in (wedge.phi, wedge.delta, wedge.slope))
    turn = float(fan_angle(wedge.way, phi, delta, math.pi / 2 - wedge.wall, slope, slope))
    across = math.sqrt(1 - (wedge.sine * math.cos(turn)) ** 2)
    step = wedge.way * wedge.sine * math.sin(turn)
    ratio = float(normal_ratio(wedge.way, phi, delta, slope, np.zeros(())))
    return load * math.cos(wedge.slope) * ratio * (across - step) / (across + step)
