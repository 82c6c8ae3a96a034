"""What was read from a file, in m, kN and kPa."""

from dataclasses import replace

import numpy as np

from ...solvers.case import Case
from ..model import QUANTITIES, Observation
from ..stored.points import Points
from ..units import as_stage, factor, pressure_factors
from .reading import Imported, as_fields


def as_observations(imported: Imported, case: Case | None) -> list[Observation]:
    """Raises ``ValueError`` if they are relative to a wall and there is none."""
    found = []
    for profile in imported.profiles:
        if profile.axis == "height" and case is None:
            raise ValueError("a height needs the wall's own")
        positions = np.array([row.position for row in profile.rows])
        metres = positions * factor(profile.length_unit, "length", case)
        depths = Points(profile.axis, []).depth(metres, case.wall.height if case else 0.0)
        sizes = pressure_factors(profile.pressure_unit, depths, case).tolist()
        unit = factor(profile.displacement_unit or "m", "displacement", case)
        found += [
            Observation(
                "pressure",
                row.pressure * size,
                depth,
                row.uncertainty and row.uncertainty * size,
                line=row.line,
                displacement=row.displacement and as_stage(row.displacement * unit),
            )
            for row, depth, size in zip(profile.rows, depths.tolist(), sizes, strict=True)
        ]
    for curve in imported.curves:
        size = factor(curve.unit, QUANTITIES[curve.quantity].dimension, case)
        unit = factor(curve.displacement_unit or "m", "displacement", case)
        found += [
            Observation(
                curve.quantity,
                row.value * size,
                uncertainty=row.uncertainty and row.uncertainty * size,
                line=row.line,
                displacement=row.displacement and as_stage(row.displacement * unit),
            )
            for row in curve.rows
        ]
    return found


def with_uncertainty(imported: Imported, stated: float | None) -> Imported:
    """Each pressure's own, or else the stated one; and no less than a pixel of its figure."""
    figure, profiles = imported.figure, []
    for profile in imported.profiles:
        rows = []
        for row in profile.rows:
            floor = figure.pixel_size(row.pressure) if figure else 0.0
            spread = max(row.uncertainty or stated or 0.0, float(f"{floor:.4g}"))
            rows.append(row._replace(uncertainty=spread or None))
        profiles.append(replace(profile, rows=rows))
    return replace(imported, **as_fields(profiles))
