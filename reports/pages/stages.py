"""A test that was recorded as its wall moved: its curves, and its profiles by stage."""

from collections.abc import Iterator
from functools import partial

from ...datasets.model import Dataset, WallTest
from ...datasets.quantities import QUANTITIES
from ...solvers.result import Result
from ...validation.report_results import ReportResults
from .. import words
from ..document import Block, Figure, Heading, Line, Paragraph, Table
from ..figures import profiles
from ..figures.charts import curves, curves_of
from ..labels import Label
from .coinciding import is_numerical
from .tables import shaded


def has_stages(test: WallTest) -> bool:
    return len(test.at_limit.observations) < len(test.observations)


def sections(study: ReportResults, dataset: Dataset, test: WallTest) -> Iterator[Block]:
    results = _by_stage(study, dataset, test)
    outside = [label for label in results if label.is_outside]
    hidden = tuple(outside) if len(outside) < len(results) else ()
    folder = f"datasets/{dataset.id}/{test.id}"
    yield Heading(f"{test.id} as the wall moves", 4)
    if test.limit is None and not test.at_limit.observations:
        text = f"No stage of {test.id} is named as the limit state, so no limit theory is scored."
        yield Paragraph(text, "note")
    if found := list(curves_of(test, results)):
        caption = f"The resultant on {test.id}. Predictions are at the measured displacements."
        yield Figure(f"{folder}/curve", partial(curves, found), caption, True, hidden)
    if panels := profiles.at_stages(test, results, {}, profiles.PANELS - 1):
        total = sum(bool(stage.points) for stage in test.stages.values())
        caption = f"The pressure on {test.id} at {len(panels)} of {words.count(total, 'stage')}."
        draw = partial(profiles.profiles, panels, one_scale=True)
        yield Figure(f"{folder}/stages", draw, caption, True, hidden)
    if (table := _table(study, dataset, test)).rows:
        yield table


def _by_stage(
    study: ReportResults, dataset: Dataset, test: WallTest
) -> dict[Label, dict[float, Result]]:
    key = dataset.id, test.id
    found = {name: dict(each) for name, each in study.comparison.stages[key].items()}
    for moved, result in study.assumed.get(key, {}).items():
        if moved is not None:
            found.setdefault(result.method, {})[moved] = result
    labelled = {}
    for name, each in found.items():
        if solved := [result for result in each.values() if result.status == "ok"]:
            label = _label(name, any(result.warnings for result in solved))
            labelled[label] = each
    return labelled


def _label(method: str, warned: bool) -> Label:
    return Label((method,), bool(warned) and not is_numerical(method))


def _table(study: ReportResults, dataset: Dataset, test: WallTest) -> Table:
    scores, dated = study.scores, study.comparison.stages[dataset.id, test.id]
    own = scores[(scores["dataset"] == dataset.id) & (scores["test"] == test.id)]
    rows: list[list[Line]] = [
        [
            _label(row["method"], row["warned"]),
            QUANTITIES[row["quantity"]].label,
            f"{row['n']} of {row['observed']}",
            f"{words.number(row['rmse'], 3)} {QUANTITIES[row['quantity']].unit}",
            shaded(words.percent(row["relative"], 1, ""), row["relative"]),
        ]
        for row in own.sort_values("quantity", kind="stable").to_dict("records")
        if dated[row["method"]]
    ]
    caption = f"{test.id}: the methods that are scored before the limit"
    return Table(
        ["method", "quantity", "values", "RMSE", "relative"], rows, caption, "llr", folds=True
    )
