"""A test that was recorded as its wall moved: its curves, and its profiles by stage."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ...datasets.model import QUANTITIES, Dataset, WallTest
from ...datasets.resultant import resultant
from ...solvers.result import SCALARS, Result
from ...validation.study import Study
from .. import words
from ..document import Block, Figure, Line, Paragraph, Table
from ..figures import profiles
from ..figures.stages import Curve, curves
from .tables import mark, shaded


def has_stages(test: WallTest) -> bool:
    return len(test.at_limit.observations) < len(test.observations)


def sections(study: Study, dataset: Dataset, test: WallTest) -> Iterator[Block]:
    stages = {moved: each for moved, each in test.stages.items() if moved is not None}
    results = _by_stage(study, dataset, test)
    name = f"datasets/{dataset.id}/{test.id}"
    if test.limit is None and not test.at_limit.observations:
        text = f"No stage of {test.id} is named as the limit state, so no limit theory is scored."
        yield Paragraph(text, "note")
    if found := list(_curves(test, stages, results)):
        yield Figure(
            f"{name}-curve",
            partial(curves, found),
            f"{test.id} as the wall moves. Predictions are at the measured displacements.",
        )
    if profiled := [moved for moved, each in stages.items() if each.points]:
        evenly = np.linspace(0, len(profiled) - 1, profiles.PANELS).round().astype(int)
        shown = sorted({profiled[index] for index in evenly})
        panels = [
            profiles.Panel.of(
                _title(test, moved),
                test.case.wall.height,
                (each[moved] for each in results.values() if moved in each),
                stages[moved].points,
            )
            for moved in shown
        ]
        some = (
            f"{len(shown)} of the {len(profiled)}" if len(shown) < len(profiled) else "each of the"
        )
        yield Figure(
            f"{name}-stages",
            partial(profiles.profiles, panels),
            f"The pressure on {test.id} at {some} stages. Shading is the model's numerical error.",
        )
    yield _table(study, dataset, test)


def _title(test: WallTest, moved: float) -> str:
    return f"{1000 * moved:.4g} mm" + (", the limit" if moved == test.limit else "")


def _by_stage(study: Study, dataset: Dataset, test: WallTest) -> dict[str, dict[float, Result]]:
    key = dataset.id, test.id
    found = {name: dict(each) for name, each in study.comparison.stages[key].items()}
    for moved, result in study.assumed.get(key, {}).items():
        if moved is not None:
            found.setdefault(result.method, {})[moved] = result
    return found


def _curves(
    test: WallTest, stages: dict[float, WallTest], results: dict[str, dict[float, Result]]
) -> Iterator[Curve]:
    measured: dict[str, list[tuple[float, float, float | None]]] = {}
    for moved, stage in stages.items():
        for each in stage.observations:
            if each.quantity in SCALARS:
                measured.setdefault(each.quantity, []).append((moved, each.value, each.uncertainty))
    derived = "thrust_horizontal" not in measured
    if derived:
        areas = {moved: resultant(stage) for moved, stage in stages.items()}
        measured["thrust_horizontal"] = [(m, a.thrust, None) for m, a in areas.items() if a]
    for quantity, rows in measured.items():
        label, _, unit = QUANTITIES[quantity]
        if derived and quantity == "thrust_horizontal":
            label = "thrust, from the profiles' areas"
        predicted = {
            method: np.array([(moved, getattr(r, quantity)) for moved, r in each.items()], float)
            for method, each in results.items()
            if any(getattr(result, quantity) is not None for result in each.values())
        }
        if rows:
            yield Curve(f"{label} ({unit})", np.array(rows, float), predicted, test.limit)


def _table(study: Study, dataset: Dataset, test: WallTest) -> Table:
    scores, dated = study.scores, study.comparison.stages[dataset.id, test.id]
    own = scores[(scores["dataset"] == dataset.id) & (scores["test"] == test.id)]
    rows: list[list[Line]] = [
        [
            row["method"] + mark(row["warned"]),
            QUANTITIES[row["quantity"]].label,
            f"{row['n']} of {row['observed']}",
            f"{words.number(row['rmse'], 3)} {QUANTITIES[row['quantity']].unit}",
            shaded(words.percent(row["relative"], 1, ""), row["relative"]),
        ]
        for row in own.sort_values(["quantity", "relative"]).to_dict("records")
        if dated[row["method"]]
    ]
    caption = f"{test.id}: the methods that are scored before the limit"
    return Table(["method", "quantity", "values", "RMSE", "relative"], rows, caption, "llr")
