"""A test that was recorded as its wall moved: its curves, and its profiles by stage."""

from collections.abc import Iterator
from functools import partial

from ...datasets.model import QUANTITIES, Dataset, WallTest
from ...solvers.result import Result
from ...validation.study import Study
from .. import words
from ..document import Block, Figure, Line, Paragraph, Table
from ..figures import profiles
from ..figures.stages import curves, curves_of, profiles_of
from .tables import mark, shaded


def has_stages(test: WallTest) -> bool:
    return len(test.at_limit.observations) < len(test.observations)


def sections(study: Study, dataset: Dataset, test: WallTest) -> Iterator[Block]:
    results = _by_stage(study, dataset, test)
    name = f"datasets/{dataset.id}/{test.id}"
    if test.limit is None and not test.at_limit.observations:
        text = f"No stage of {test.id} is named as the limit state, so no limit theory is scored."
        yield Paragraph(text, "note")
    if found := list(curves_of(test, results)):
        yield Figure(
            f"{name}-curve",
            partial(curves, found),
            f"{test.id} as the wall moves. Predictions are at the measured displacements.",
        )
    if panels := profiles_of(test, results, (), profiles.PANELS - 1):
        total = sum(bool(stage.points) for stage in test.stages.values())
        yield Figure(
            f"{name}-stages",
            partial(profiles.profiles, panels),
            f"The pressure on {test.id} at {len(panels)} of {words.count(total, 'stage')}.",
        )
    yield _table(study, dataset, test)


def _by_stage(study: Study, dataset: Dataset, test: WallTest) -> dict[str, dict[float, Result]]:
    key = dataset.id, test.id
    found = {name: dict(each) for name, each in study.comparison.stages[key].items()}
    for moved, result in study.assumed.get(key, {}).items():
        if moved is not None:
            found.setdefault(result.method, {})[moved] = result
    return found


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
