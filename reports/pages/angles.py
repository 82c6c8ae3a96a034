"""One test's back-analysis of φ and δ."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd

from ...datasets.model import Dataset, WallTest
from ...solvers.method import Method
from ...solvers.parameters import ParameterName, values_of
from ...solvers.parameters import label as axis_label
from ...solvers.result import Array
from ...validation.back_analysis.angles import Angles, shown_stage
from ...validation.back_analysis.fit_table import stated_value
from ...validation.back_analysis.fits import Estimate
from ...validation.report_results import ReportResults
from .. import labels, words
from ..budget import budget_table
from ..document import Block, Details, Figure, Heading, Line, Paragraph, Table
from ..figures import fits as figures
from ..figures.profiles import Pressures, profiles
from ..labels import Label
from .coinciding import SHARES, joined, unopened


def at_a_limit(stopped: bool) -> str:
    return " (at the end of its range)" if stopped else ""


def determined(fits: Sequence[Angles]) -> list[Angles]:
    """Keep the fits of methods within their assumptions, whose φ the data determine."""
    return [
        each
        for each in fits
        if each.fit.identifiable
        and not each.outside
        and not any(phi.on_bound for phi in each.phis.values())
    ]


def phi_range(fits: Sequence[Angles]) -> tuple[float, float] | None:
    """Return the least and the greatest φ of the fits that are determined."""
    estimates = (phi for each in determined(fits) for phi in each.phis.values())
    values = [phi.value for phi in estimates if phi.value is not None]
    return (min(values), max(values)) if values else None


def stated_phi(test: WallTest, fits: Sequence[Angles]) -> str:
    """Give the stated φ of the layers whose φ is fitted."""
    names = sorted({name for each in fits if not each.outside for name in each.phis}) or ["phi"]
    values = dict.fromkeys(f"{value:.4g}" for name in names for value in values_of(test.case, name))
    layers = [str(name.row) for name in map(ParameterName.parse, names) if name.row]
    return "/".join(values) + "°" + (f" in layer {'/'.join(layers)}" if layers else "")


def distinct(every: Sequence[Angles]) -> dict[Label, Angles]:
    """Return the fits that were made, by label. Methods that give the same fit appear once."""
    solved = _solved(every)
    parameters = _parameters(solved)
    names = joined(
        {name: _numbers(each, parameters) for name, each in solved.items()},
        {name for name, each in solved.items() if each.outside},
    )
    return {label: solved[name] for name, label in names.items()}


def _solved(every: Sequence[Angles]) -> dict[str, Angles]:
    """Return the fits that were made, by method."""
    return {each.fit.method: each for each in every if each.fit.status == "ok"}


def _parameters(solved: Mapping[str, Angles]) -> list[str]:
    """List the parameters of these fits, with δ last."""
    names = {name for each in solved.values() for name in each.fit.parameters}
    return sorted(names, key=lambda name: (name == "delta", name))


def sections(study: ReportResults, dataset: Dataset, test: WallTest) -> Iterator[Block]:
    every = study.angles.get((dataset.id, test.id), [])
    if not every:
        return
    yield Heading(f"Back-analysis of {test.id}", 4)
    solved = _solved(every)
    fits, parameters = distinct(every), _parameters(solved)
    if fits:
        yield Paragraph(_summary(test, list(solved.values())))
        folder = f"datasets/{dataset.id}/{test.id}"
        yield from _intervals(folder, test, fits, parameters)
        yield from _before_and_after(folder, test, solved, study.comparison.methods)
        yield _table(test, fits, parameters)
        label, best = min(fits.items(), key=lambda item: (item[1].outside, *quality(item[1])))
        if best.fit.budget.get("deviation", pd.Series()).notna().any():
            yield budget_table(
                best.fit.budget, f"Sources of uncertainty in the fit by {labels.shown(label)}"
            )
    yield from _cautions(every)


def _numbers(each: Angles, parameters: list[str]) -> Array:
    estimates = (each.fit.parameters.get(name, Estimate(None)) for name in parameters)
    return np.array([each.tie, each.fit.misfit, *(one.value for one in estimates)], dtype=float)


def _summary(test: WallTest, fits: list[Angles]) -> str:
    free = [each for each in fits if each.tie is None]
    both = [labels.shown(Label((each.fit.method,), each.outside)) for each in free]
    ties = [each.tie for each in fits if each.tie is not None]
    text = (
        f"With {words.listing(both, 30)} the data separate φ from δ, so both are fitted. "
        if both
        else ""
    )
    if ties:
        who = "The other methods cannot" if both else "No method can"
        text += (
            f"{who} separate φ from δ on these data, so φ is fitted with δ tied as stated, "
            f"{words.tie(ties[0])}. "
        )
    if ends := phi_range(fits):
        text += (
            f"The methods that are within their assumptions fit with φ = {words.degrees(*ends)}. "
            f"The stated φ is {stated_phi(test, fits)}."
        )
    return text.strip()


def _intervals(
    folder: str, test: WallTest, fits: Mapping[Label, Angles], parameters: list[str]
) -> Iterator[Block]:
    known = {label: each for label, each in fits.items() if each.fit.identifiable}
    inside = {label: each for label, each in known.items() if not label.is_outside}
    drawn = inside or known
    if any(phi.low is not None for each in drawn.values() for phi in each.phis.values()):
        tied = frozenset(label for label, each in drawn.items() if each.tie is not None)
        panels = [
            figures.Angle(
                name,
                stated_value(test.case, name),
                {k: v.fit.parameters[name] for k, v in drawn.items() if name in v.fit.parameters},
                tied if name == "delta" else frozenset(),
            )
            for name in parameters
        ]
        yield Figure(
            f"{folder}/angles",
            partial(figures.intervals, panels),
            f"The angles that fit {test.id}, with their 95% intervals."
            + (" A hollow δ is tied to φ, not fitted." if tied else ""),
        )


def _before_and_after(
    folder: str, test: WallTest, fits: Mapping[str, Angles], methods: Sequence[Method]
) -> Iterator[Block]:
    stage, height = shown_stage(test), test.case.wall.height
    pairs = {
        name: (each.before.profile, each.after.profile)
        for name, each in fits.items()
        if each.before and each.after and each.before.profile and each.after.profile
    }
    if not pairs or len(test.stages[stage].points) < 2:
        return
    # Methods that ask for the same angles may still differ in their profiles.
    names = joined(
        {name: np.ravel([one.at(SHARES * height) for one in pair]) for name, pair in pairs.items()},
        {name for name in pairs if fits[name].outside},
    )
    points = Pressures.of("", height, {}, test.stages[stage].points).points
    before, after = (
        Pressures(
            title, height, {label: pairs[name][side] for name, label in names.items()}, points
        )
        for side, title in enumerate(("as stated", "as fitted"))
    )
    in_order = sorted(fits, key=lambda name: quality(fits[name]))
    when = "the limit" if stage in (None, test.limit) else f"{1000 * (stage or 0):.4g} mm"
    yield Figure(
        f"{folder}/fitted",
        partial(profiles, [before, after], one_scale=True),
        f"The pressure on {test.id} at {when}, before and after the fit. It shows the best "
        "fit of each family.",
        True,
        unopened(names.values(), in_order, methods),
    )


def _table(test: WallTest, fits: Mapping[Label, Angles], parameters: list[str]) -> Table:
    stated = (words.fixed(stated_value(test.case, name), 2) for name in parameters)
    rows: list[list[Line]] = [["stated", *(cell for each in stated for cell in (each, "")), "", ""]]
    for label, each in sorted(fits.items(), key=lambda item: quality(item[1])):
        cells = [cell for name in parameters for cell in _estimate(each, name)]
        misfit = words.misfit(each.fit.misfit, each.fit.weighted)
        rows.append([label, *cells, str(each.fit.observations), misfit])
    header = [cell for name in parameters for cell in (axis_label(name), "95% interval")]
    caption = f"The back-analysed angles of {test.id}, by the number of values and then the misfit"
    return Table(
        ["method", *header, "values fitted", "RMS misfit"], rows, caption, pinned=1, folds=True
    )


def quality(each: Angles) -> tuple[int, float]:
    """Order fits. A misfit is comparable only with another to as many observations."""
    return -each.fit.observations, round(each.fit.misfit or 0.0, 4)


def _estimate(fit: Angles, name: str) -> tuple[str, str]:
    each = fit.fit.parameters.get(name)
    if each is None:
        return words.MISSING, "held as stated"
    value = words.fixed(each.value, 2)
    if name == "delta" and fit.tie is not None:
        return value, "tied to φ"
    if not fit.fit.identifiable:
        return words.MISSING, "not determined"
    ends = f"{words.fixed(each.low, 2)} to {words.fixed(each.high, 2)}"
    return value + at_a_limit(each.on_bound), words.MISSING if each.low is None else ends


def _cautions(fits: Sequence[Angles]) -> Iterator[Block]:
    methods: dict[str, list[str]] = defaultdict(list)
    for each in fits:
        assumptions = each.before.warnings if each.before else ()
        for text in (*each.fit.warnings, *filter(None, [each.fit.reason])):
            if text not in assumptions:  # those are at the foot of the page
                methods[text].append(labels.shown(each.fit.method))
    if methods:
        rows = [
            [text, "all" if len(names) == len(fits) else ", ".join(names)]
            for text, names in methods.items()
        ]
        title = words.count(len(rows), "caution")
        yield Details(
            f"{title} on these fits", [Table(["caution", "methods"], rows, "Cautions", "l")]
        )
