"""The findings that open the Summary, a sentence or two from each part of the report."""

from collections.abc import Iterator
from statistics import median
from typing import Any

import pandas as pd

from ...solvers.parameters import values_of
from ...validation.comparison.head_to_head import EQUAL
from ...validation.comparison.ranking import ALL_WALLS, LEAST_GROUPS, SIGNIFICANCE, Ranking
from ...validation.known_answers import KnownAnswers
from ...validation.report_results import ReportResults
from .. import labels, words
from ..document import Block, Inline, Link, Paragraph
from . import angles
from .coinciding import is_always_outside, is_numerical, joined_rows
from .experiments import no_order

_BASES = {
    "independent": "with parameters that were not fitted to them",
    "calibrated": "with parameters that were fitted to them",
    "unstated": "with parameters of unstated origin",
}
_MEDIAN = "as a median over the methods that are within their assumptions"
_APART = {
    "independent": "nothing was fitted for it",
    "calibrated": "that error is a calibration and no prediction",
    "unstated": "the origin of its parameters is not stated",
}


def findings(study: ReportResults) -> Iterator[Block]:
    """Yield a paragraph for each finding, with a link to the page that supports it."""
    found = [
        (_measurements(study), Link("Statistics", "statistics.html")),
        (_back_analyses(study), Link("Back-analyses", "fits.html")),
    ]
    if study.known_answers:
        found[1:1] = _from_mechanics(study.known_answers)
        found.append((_papers(study.known_answers), Link("Papers", "papers.html")))
    for text, link in found:
        if text:
            parts: list[Inline] = [f"{text.removesuffix('.')} (", link, ")."]
            yield Paragraph(parts)


def _from_mechanics(mechanics: KnownAnswers) -> list[tuple[str, Link]]:
    return [
        (_exact(mechanics.exact), Link("Exact solution", "exact.html")),
        (_finite_elements(mechanics), Link("Finite elements", "fem.html")),
        (_arching(mechanics), Link("Arching", "arching.html")),
    ]


def _measurements(study: ReportResults) -> str:
    tests = study.evidence
    if not tests:
        return "There is no measured test in this report, so no method is scored."
    sources = words.count(len({dataset.source_of(test) for dataset, test in tests}), "source")
    kind = "made-up" if all(dataset.made_up for dataset, _ in tests) else "measured"
    evidence = f"{words.count(len(tests), f'{kind} test')} from {sources}"
    rankings = [each for each in study.rankings if each.scope == ALL_WALLS and each.state]
    # A closest method on one test among several would be a matter of luck.
    telling = [each for each in rankings if each.tests > 1 or len(tests) == 1]
    if not telling:
        return f"The evidence is {evidence}, which is too little to rank the methods."
    sentences = [f"The evidence is {evidence}."]
    for state in dict.fromkeys(each.state for each in telling):
        own = [each for each in rankings if each.state == state]
        sentences += _of_one_state(own, study.plugins)
    return " ".join(sentences)


def _of_one_state(rankings: list[Ranking], plugins: list[str]) -> Iterator[str]:
    """Sum up the ranking with the most tests, and set the user's methods beside its closest."""
    ranking = max(rankings, key=lambda each: (each.tests, each.basis == "independent"))
    best, basis = _closest(ranking), _BASES[ranking.basis]
    if ranking.tests == 1:
        basis = basis.replace("them", "it")
    tests = words.count(ranking.tests, f"{ranking.state} test")
    yield f"On {tests} {basis}, {_of_the_closest(ranking, best)}."
    others = [each for each in rankings if each is not ranking]
    yield from _of_the_plugins(plugins, ranking, others, best["method"])
    yield _significance(ranking)


def _closest(ranking: Ranking) -> dict[Any, Any]:
    """Return the first method that covers half of the tests, and is meant for one of them."""
    table = ranking.table
    is_inside = ~is_always_outside(table) | table["method"].map(is_numerical).astype(bool)
    is_wide = 2 * table["tests_covered"] >= ranking.tests
    return pd.concat([table[is_inside & is_wide], table[is_inside], table]).to_dict("records")[0]


def _of_the_closest(ranking: Ranking, best: dict[Any, Any]) -> str:
    name, error = labels.shown(best["method"]), words.percent(best["error"], sign="")
    text = f"the closest method is {name}, with a mean error of {error}"
    if not ranking.firsts or words.absent(best["place"]):
        text = f"{name} has a mean error of {error}"
    if best["tests_covered"] < ranking.tests:
        text += f" on the {best['tests_covered']} that it covers"
    if 1 < ranking.groups < ranking.tests:
        text += ", counting each experiment once"
    if best["tests_warned"]:
        text += f" (outside its assumptions on {words.count(best['tests_warned'], 'test')})"
    ahead = ranking.table.iloc[: list(ranking.table["method"]).index(best["method"])]
    if best["method"] in ranking.firsts or not ranking.firsts:
        return text
    if (~is_always_outside(ahead)).any():
        text += ". Methods that cover fewer than half of the tests are not counted"
    if is_always_outside(ahead).any():
        text += ". Methods that are outside their assumptions on every test are not counted"
    return text


def _of_the_plugins(
    plugins: list[str], ranking: Ranking, others: list[Ranking], best: str
) -> Iterator[str]:
    """Give the error of each of the user's methods, and set it against the closest method."""
    for name in (each for each in plugins if each != best):
        own = next((r for r in (ranking, *others) if name in set(r.table["method"])), None)
        if own is None:
            continue
        (row,) = own.table[own.table["method"] == name].to_dict("records")
        tests = words.count(row["tests_covered"], "test")
        text = f"{labels.shown(name)} has a mean error of {row['error']:.0%} on {tests}"
        if own is not ranking:
            yield f"{text}; it is ranked apart, since {_APART[own.basis]}."
            continue
        pair = own.pairs[(own.pairs["method"] == name) & (own.pairs["other"] == best)]
        for lead in pair["lead"]:
            how = "closer than" if lead > 0 else "not as close as"
            how = "as close as" if abs(lead) < EQUAL else how
            text += f", and is {how} {labels.shown(best)} on what both predict"
        yield f"{text}."


def _significance(ranking: Ranking) -> str:
    others = len(ranking.table) - 1
    beaten = int((ranking.table["p"] < SIGNIFICANCE).sum())
    if not ranking.firsts:
        return no_order(ranking)
    if beaten:
        first = labels.shown(ranking.table["method"].iloc[0])
        return f"{first} is significantly better than {beaten} of the {others} other methods."
    text = "The tests do not show any method to be better than another"
    if ranking.too_few:
        text += (
            f": that would take {LEAST_GROUPS} independent experiments, and they amount to "
            f"{ranking.groups}"
        )
    return text


def _exact(exact: pd.DataFrame) -> str:
    """Give Coulomb's errors, over the angles at which he has an answer for every δ."""
    coulomb = exact[exact["method"] == "coulomb"]
    unanswered = coulomb.loc[coulomb["error"].isna(), "phi"]
    rows = exact[~exact["phi"].isin(unanswered)].assign(size=exact["error"].abs())
    errors = rows[rows["method"] == "coulomb"].set_index("state")["error"]
    passive = joined_rows(rows[rows["state"] == "passive"], ["phi", "delta_over_phi"], ["error"])
    answers_all = passive["size"].notna().groupby(passive["method"]).all()
    worst = passive.groupby("method")["size"].max()[answers_all]
    active_error, passive_error = -errors.loc[["active"]].min(), errors.loc[["passive"]].max()
    return (
        f"Against the exact solution for a vertical wall in level sand, with φ from "
        f"{rows['phi'].min():g}° to {rows['phi'].max():g}°, Coulomb's active thrust is up to "
        f"{active_error:.1%} too low and his passive thrust up to "
        f"{passive_error:.0%} too high; the "
        f"closest passive theory, {labels.shown(worst.idxmin())}, is within {worst.min():.1%}."
    )


def _finite_elements(mechanics: KnownAnswers) -> str:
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


def _arching(mechanics: KnownAnswers) -> str:
    from . import arching  # slow to import, and a focused report is quick

    return arching.finding(mechanics.arching)


def _back_analyses(study: ReportResults) -> str:
    """Give the shift of φ. Methods that give the same fit count as one."""
    shifts, frees_delta = [], []
    for dataset, test in study.evidence:
        every = angles.distinct(study.angles.get((dataset.id, test.id), []))
        fits = angles.determined(list(every.values()))
        own = [
            (each.value or 0.0) - values_of(test.case, name)[0]
            for fit in fits
            for name, each in fit.phis.items()
        ]
        if own:
            shifts.append(median(own))
            frees_delta.append([each.tie is None for each in fits])
    tests, separated = len(shifts), sum(map(any, frees_delta))
    if not tests:
        return ""
    ends = dict.fromkeys(words.signed_degrees(each) for each in (min(shifts), max(shifts)))
    by = f"by {' to '.join(ends)}"
    if tests == 1:
        text = f"The back-analysed φ differs from the stated one {by}, {_MEDIAN}. "
        if not separated:
            return text + "No method can separate δ from φ on these data."
        able, methods = sum(frees_delta[0]), len(frees_delta[0])
        return text + f"Of those methods, {able} of {methods} can separate δ from φ."
    text = f"On {tests} tests the back-analysed φ differs from the stated one {by}, {_MEDIAN}. "
    if not separated:
        return text + "No method can separate δ from φ on any of them."
    return text + f"On {separated} of those tests, some methods can separate δ from φ."


def _papers(mechanics: KnownAnswers) -> str:
    from . import papers

    return papers.finding(mechanics.papers)
