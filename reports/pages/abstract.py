"""The findings that open the Summary, a sentence or two from each part of the report."""

from collections.abc import Iterator
from statistics import median

import pandas as pd

from ...solvers.parameters import values_of
from ...validation.comparing.ranking import ALL_WALLS, LEAST_GROUPS, SIGNIFICANCE, Ranking
from ...validation.mechanics import Mechanics
from ...validation.study import Study
from .. import labels, words
from ..document import Block, Inline, Link, Paragraph
from . import angles
from .coinciding import is_always_outside, is_numerical, joined_rows

_BASES = {
    "independent": "with independently known parameters",
    "calibrated": "with fitted parameters",
    "unstated": "with parameters of unstated origin",
}


def findings(study: Study) -> Iterator[Block]:
    """Yield a paragraph for each finding, with a link to the page that supports it."""
    found = [
        (_measurements(study), Link("Statistics", "statistics.html")),
        (_back_analyses(study), Link("Back-analyses", "fits.html")),
    ]
    if study.mechanics:
        found[1:1] = _from_mechanics(study.mechanics)
        found.append((_papers(study.mechanics), Link("Papers", "papers.html")))
    for text, link in found:
        if text:
            parts: list[Inline] = [f"{text.removesuffix('.')} (", link, ")."]
            yield Paragraph(parts)


def _from_mechanics(mechanics: Mechanics) -> list[tuple[str, Link]]:
    return [
        (_exact(mechanics.exact), Link("Exact solution", "exact.html")),
        (_finite_elements(mechanics), Link("Finite elements", "fem.html")),
        (_arching(mechanics), Link("Arching", "arching.html")),
    ]


def _measurements(study: Study) -> str:
    datasets = study.comparison.datasets
    tests = [each for each in datasets for test in each.tests if test.observations]
    if not tests:
        return "There is no measured test in this report, so no method is scored."
    sources = words.count(len({each.id for each in tests}), "source")
    kind = "made-up" if all(each.made_up for each in tests) else "measured"
    evidence = f"{words.count(len(tests), f'{kind} test')} from {sources}"
    # A closest method on one test among several would be a matter of luck.
    rankings = [each for each in study.rankings if each.walls == ALL_WALLS]
    rankings = [each for each in rankings if each.tests > 1 or len(tests) == 1]
    if not rankings:
        return f"The evidence is {evidence}, which is too little to rank the methods."
    ranking = max(rankings, key=lambda each: (each.tests, len(each.table)))
    where = f"On {evidence},"
    if ranking.tests < len(tests):
        where = f"The evidence is {evidence}. On the {ranking.tests}"
    basis = _BASES[ranking.basis]
    return f"{where} {basis}, {_closest(study, ranking)}. {_significance(ranking)}"


def _closest(study: Study, ranking: Ranking) -> str:
    """Name the first method that covers half of the tests, and is meant for one of them."""
    table = ranking.table
    is_inside = ~is_always_outside(table) | table["method"].map(is_numerical).astype(bool)
    is_wide = 2 * table["tests_covered"] >= ranking.tests
    best = pd.concat([table[is_inside & is_wide], table[is_inside], table]).iloc[0]
    name = labels.shown(best["method"])
    error = words.percent(best["error"], sign="")
    text = f"{name} is closest, with a mean error of {error}"
    if is_inside.any() and best["method"] != table[is_inside]["method"].iloc[0]:
        text = f"{name} is closest of the methods that cover half, with a mean error of {error}"
    if len(table) == 1:
        text = f"{name} has a mean error of {error}"
    if best["tests_covered"] < ranking.tests:
        text += f" on the {best['tests_covered']} that it covers"
    if 1 < ranking.groups < ranking.tests:
        text += ", counting each experiment once"
    if best["tests_warned"]:
        text += f" (outside its assumptions on {words.count(best['tests_warned'], 'test')})"
    for place, row in enumerate(table.to_dict("records"), start=1):
        if row["method"] in study.plugins and row["method"] != best["method"]:
            text += f"; {labels.shown(row['method'])} ranks {place} of {len(table)}, with "
            text += f"{row['error']:.0%} on {words.count(row['tests_covered'], 'test')}"
    return text


def _significance(ranking: Ranking) -> str:
    others = len(ranking.table) - 1
    beaten = int((ranking.table["p"] < SIGNIFICANCE).sum())
    if not others:
        return "There is no other method to compare it with."
    if beaten:
        first = labels.shown(ranking.table["method"].iloc[0])
        return f"{first} is significantly better than {beaten} of the {others} other methods."
    text = "The tests do not show any method to be better than another"
    if ranking.too_few:
        text += f", since that takes {LEAST_GROUPS} independent experiments, not {ranking.groups}"
    return text


def _exact(exact: pd.DataFrame) -> str:
    """Give Coulomb's errors, over the angles at which he has an answer for every δ."""
    coulomb = exact[exact["method"] == "coulomb"]
    unanswered = coulomb.loc[coulomb["error"].isna(), "phi"]
    rows = exact[~exact["phi"].isin(unanswered)].assign(size=exact["error"].abs())
    errors = rows[rows["method"] == "coulomb"].set_index("state")["error"]
    passive = joined_rows(rows[rows["state"] == "passive"], ["phi", "delta_over_phi"], ["error"])
    worst = passive.groupby("method")["size"].max(skipna=False).dropna()
    active_error, passive_error = -errors.loc[["active"]].min(), errors.loc[["passive"]].max()
    return (
        f"Against the exact solution for a vertical wall in level sand, with φ from "
        f"{rows['phi'].min():g}° to {rows['phi'].max():g}°, Coulomb's active thrust is up to "
        f"{active_error:.1%} too low and his passive thrust up to "
        f"{passive_error:.0%} too high; the "
        f"closest passive theory, {labels.shown(worst.idxmin())}, is within {worst.min():.1%}."
    )


def _finite_elements(mechanics: Mechanics) -> str:
    if mechanics.reference is None:
        return "The numerical methods were left out, so there is no finding on them or on arching."
    table = mechanics.reference.table
    errors = table.loc[table["method"] == "slip-line", "against_fem"].dropna().abs()
    if errors.empty:
        return "The finite-element model did not converge on the reference walls."
    return (
        f"The finite-element model reproduces the exact active thrust within {errors.max():.2%} "
        f"on {words.count(len(errors), 'wall')}."
    )


def _arching(mechanics: Mechanics) -> str:
    from . import arching  # slow to import, and a focused report is quick

    return arching.finding(mechanics.arching)


def _back_analyses(study: Study) -> str:
    shifts, separated, tests = [], 0, 0
    for dataset in study.comparison.datasets:
        for test in dataset.tests:
            fits = angles.determined(study.angles.get((dataset.id, test.id), []))
            own = [
                (each.value or 0.0) - values_of(test.case, name)[0]
                for fit in fits
                for name, each in fit.phis.items()
            ]
            if own:
                shifts.append(median(own))
                separated += any(each.tie is None for each in fits)
                tests += 1
    if not tests:
        return ""
    ends = dict.fromkeys(words.signed_degrees(each) for each in (min(shifts), max(shifts)))
    by = f"by {' to '.join(ends)}"
    if tests == 1:
        can = "can" if separated else "cannot"
        return (
            f"The back-analysed φ, as a median over the methods, differs from the stated one {by}, "
            f"and the data {can} separate δ from φ."
        )
    return (
        f"On {tests} tests the back-analysed φ, as a median over the methods, differs from the "
        f"stated one {by}; the data separate δ from φ in {separated or 'none'} of them."
    )


def _papers(mechanics: Mechanics) -> str:
    from . import papers

    return papers.finding(mechanics.papers)
