"""Meng et al. (2022): four strength criteria in plane strain."""

import math
from collections.abc import Iterator

import numpy as np

from ...datasets.catalogue import SHIPPED, load_dataset
from ...datasets.principal_stresses import skarpa_sand
from ...solvers.case import Case
from ...solvers.classical.rankine import rankine_coefficient
from ...solvers.classical.strength_criteria import stress_ratio
from ...solvers.common.geostatic import overburden
from ...solvers.references import MENG_2022
from ...solvers.result import NotApplicable
from ..charts import Chart
from .records import Claim, Paper, Printed, lines, title

# In the order of rising Kp that the paper's text gives.
CRITERIA = ("rankine", "smp", "lade-duncan", "mises", "ac-smp")
# kPa at the top and the bottom of each of the four layers.
TABLE_1 = {
    "mises": ("-21.363", "-13.574", "-0.466", "20.088", "5.423", "19.120", "19.805", "23.138"),
    "lade-duncan": (
        "-21.874",
        "-13.708",
        "-0.157",
        "22.825",
        "8.026",
        "24.432",
        "27.264",
        "31.691",
    ),
    "smp": ("-22.121", "-13.770", "-0.005", "24.121", "9.243", "26.876", "30.518", "35.416"),
    "rankine": ("-23.020", "-13.976", "0.383", "27.307", "11.688", "31.729", "35.816", "41.479"),
}
# Computed over measured pressure at the top of the third layer.
TABLE_2 = {"mises": "1.306", "lade-duncan": "1.933", "smp": "2.241", "rankine": "2.815"}
DATASET, MEASURED_AT = "xie-2003", 4
# The paper uses the closed forms of these criteria as Kp, and states the others as σ3/σ1.
GIVEN_AS_KP = ("mises", "ac-smp")
OTHER_FORM = (
    "The tables follow Rankine's cohesion term, σv/R − 2c/√R, and not the paper's own equations "
    "(24)-(30)."
)


def _ratio(phi: float, name: str) -> float:
    return float(
        rankine_coefficient(phi, state="passive") if name == "rankine" else stress_ratio(phi, name)
    )


def _pressures(case: Case, name: str) -> list[tuple[float, float, float]]:
    """Depth, and the pressure with its tension: by the paper's equations, and by Rankine's form."""
    rows = []
    for span in case.spans:
        ratio, c = _ratio(span.layer.phi, name), span.layer.cohesion
        shift = c / math.tan(math.radians(span.layer.phi)) * (ratio - 1)
        for depth in (span.top, span.bottom):
            load = float(overburden(case, depth))
            rows.append((depth, (load - shift) / ratio, load / ratio - 2 * c / math.sqrt(ratio)))
    return rows


def _numbers(case: Case, measured: float) -> Iterator[Printed]:
    for name, row in TABLE_1.items():
        for index, (text, found) in enumerate(zip(row, _pressures(case, name), strict=True)):
            what = f"Table 1, {title(name)}, layer {index // 2 + 1} at {found[0]:.1f} m"
            yield Printed(what, text, found[1], OTHER_FORM, found[2])
    for name, text in TABLE_2.items():
        _, own, other = _pressures(case, name)[MEASURED_AT]
        yield Printed(
            f"Table 2, {title(name)}, computed/measured",
            text,
            own / measured,
            OTHER_FORM,
            other / measured,
        )


def _formula_claims() -> Iterator[Claim]:
    """Yield the closed forms as printed, against the root of each criterion at φ = 20°."""
    n = _ratio(20, "rankine")
    smp, lade = (2 * n + 1) * (n + 2) / n, (n + 2) ** 3 / n
    mises, ac = 2 * (n - 1) ** 2 / (n + 2) ** 2, 2 * (n - 1) ** 2 / (9 * n**2)
    root = 2 * math.sqrt((5 + n) * (1 + 2 * n) ** 2 * ac)
    equations = {
        "smp": (9, (smp + math.sqrt(27 - 12 * smp + smp**2)) / 3 - 2),
        "lade-duncan": (12, 2 / 27 * (lade + math.sqrt(lade**2 - 27 * lade)) - 1),
        "mises": (15, (-2 + 2 * math.sqrt(6 * mises) - 3 * mises) / (3 * mises - 2)),
        "ac-smp": (18, (5 + n + (6 * n + 3 * n**2) * ac - root) / (5 + n - 9 * n**2 * ac)),
    }
    for name, (number, got) in equations.items():
        ratio = _ratio(20, name)
        said, wanted = ("serves as Kp", ratio) if name in GIVEN_AS_KP else ("is σ3/σ1", 1 / ratio)
        is_either = any(math.isclose(got, each, rel_tol=1e-6) for each in (ratio, 1 / ratio))
        yield Claim(
            f"Equation ({number}), for {title(name)}, {said}.",
            math.isclose(got, wanted, rel_tol=1e-6),
            f"At φ = 20° it gives {got:.4f}; σ1/σ3 is {ratio:.4f} and σ3/σ1 is {1 / ratio:.4f}.",
            "inverted; probably a misprint" if is_either else "not reproduced",
        )


def _claims(measured: float) -> Iterator[Claim]:
    orders = {tuple(sorted(CRITERIA, key=lambda name: _ratio(phi, name))) for phi in range(1, 43)}
    yield Claim(
        f"Kp rises in the order {', '.join(map(title, CRITERIA))}.",
        orders == {CRITERIA},
        "From φ = 1° to 42° the order is "
        + " or ".join(", ".join(map(title, each)) for each in sorted(orders))
        + ".",
        "holds for some φ" if CRITERIA in orders else "not reproduced",
    )
    own = {name: ours for name, _, ours, _ in at_the_reading()}
    as_printed = min(at_the_reading(), key=lambda row: abs(row[1] - measured))[0]
    closest = sorted(own, key=lambda name: abs(own[name] - measured))
    yield Claim(
        "Under the paper's own equations, generalised Mises is closest to the measurement.",
        closest[0] == "mises",
        f"Against the measured {measured} kPa, with tension cut off: "
        + ", ".join(f"{title(name)} {own[name]:.2f}" for name in closest)
        + ". One reading cannot rank them.",
        "only with the tables' cohesion term" if as_printed == "mises" else "not reproduced",
    )
    sand = skarpa_sand()
    yield Claim(
        "In plane strain b = (σ2 − σ3)/(σ1 − σ3) is 0.5, as Chen's m = 1 also assumes.",
        min(sand.b) <= 0.5 <= max(sand.b),
        f"One sand gives b = {', '.join(f'{b:.2f}' for b in sand.b)}, which is too little to judge "
        f"by. Source: {sand.citation}. {sand.caveat}",
        "left open",
    )
    yield from _formula_claims()


def _charts(case: Case, measured: float) -> Iterator[Chart]:
    ratios = []
    for name in CRITERIA:
        for phi in np.linspace(0, 50, 201).tolist():
            try:
                ratios.append((name, phi, _ratio(phi, name)))
            except NotApplicable:
                break
    ends = "A curve ends where its criterion has no solution."
    active = lines([("", name, phi, 1 / ratio) for name, phi, ratio in ratios])
    passive = lines([("", *row) for row in ratios if row[2] < 100])
    yield Chart(
        "meng-fig-1-ka",
        f"How does Ka fall with φ under each criterion? This is their Fig. 1. {ends}",
        "φ (°)",
        "Ka",
        active,
    )
    yield Chart(
        "meng-fig-2-kp",
        "How does Kp rise? This is their Fig. 2, up to Kp = 100.",
        "φ (°)",
        "Kp",
        passive,
        log=True,
    )
    rows: list[tuple[str, str, float, float | None]] = []
    for column, panel in ((2, "as in Table 1"), (1, "by the paper's equations")):
        rows += [(panel, n, row[column], row[0]) for n in TABLE_1 for row in _pressures(case, n)]
        rows.append((panel, "measured", measured, case.spans[2].top))
    caption = "How much does the cohesion term matter? This is their Fig. 5, drawn both ways."
    yield Chart(
        "meng-fig-5-pressures",
        caption,
        "active pressure (kPa)",
        "depth (m)",
        lines(rows),
        depth_down=True,
    )


def at_the_reading() -> list[tuple[str, float, float, float]]:
    """Return each criterion, with its pressure at Xie's one reading in kPa: as Meng et al. print
    it, by their equations with tension cut off, and as measured.
    """
    test = load_dataset(SHIPPED / DATASET).tests[0]
    rows = []
    for name, printed in TABLE_1.items():
        ours = max(_pressures(test.case, name)[MEASURED_AT][1], 0.0)
        rows.append((name, float(printed[MEASURED_AT]), ours, test.points[0].value))
    return rows


def check() -> Paper:
    test = load_dataset(SHIPPED / DATASET).tests[0]
    known = (test.case, test.points[0].value)
    note = (
        "The soils were recovered from Table 1, so twelve of its 32 entries are not an "
        "independent check."
    )
    return Paper(
        "Meng et al. (2022): strength criteria",
        MENG_2022,
        [*_numbers(*known)],
        [*_claims(test.points[0].value)],
        [*_charts(*known)],
        note,
    )
