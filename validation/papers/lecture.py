"""The lecture notes' worked example of Rankine's theory."""

from ...solvers.classical.rankine import rankine_coefficient
from ...solvers.references import LECTURE_NOTES
from ...solvers.uniform import uniform_case
from ..runs.registry import solve
from .records import Paper, Printed, value


def check() -> Paper:
    case = uniform_case(height=5, unit_weight=18, phi=20, cohesion=12)
    profile = solve(case, "rankine", tension="keep").profile
    assert profile is not None
    top, foot = profile.at([0, 5]).tolist()
    crack = value(case, "rankine", "crack_depth")
    numbers = [
        Printed("Ka", "0.49", float(rankine_coefficient(20))),
        Printed("pressure at the top, kPa", "-16.8", top),
        Printed("pressure at the foot, kPa", "27.3", foot),
        Printed("crack depth, m", "1.9", crack),
        Printed(
            "thrust, kN/m",
            "42.32",
            value(case, "rankine"),
            "It is computed from the rounded pressure and crack depth.",
            round(foot, 1) * (5 - round(crack, 1)) / 2,
        ),
        Printed("resultant height, m", "1.03", value(case, "rankine", "height")),
    ]
    return Paper("The lecture notes on Rankine's theory", LECTURE_NOTES, numbers)
