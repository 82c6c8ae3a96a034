from collections import Counter

from pytest import approx

from earthbench.validation.papers import chen, lecture, liu, meng
from earthbench.validation.papers.records import Printed


def verdicts(paper):
    return {number.what: number.verdict for number in paper.numbers if number.verdict != "agrees"}


def test_an_explanation_must_reproduce_the_printed_number():
    assert Printed("", "1.20", 1.209).verdict == "agrees"
    assert Printed("", "1.20", 1.22, "why", 1.2).verdict == "differs, explained"
    assert Printed("", "1.20", 1.22, "why", 1.3).verdict == "differs"


def test_lecture_and_chen():
    assert verdicts(lecture.check()) == {"thrust, kN/m": "differs, explained"}
    paper = chen.check()
    assert Counter(verdicts(paper).values()) == {"differs, explained": 4}
    assert [claim.holds for claim in paper.claims] == [False, True]


def test_mengs_table_follows_the_other_form():
    paper = meng.check()
    table = [number for number in paper.numbers if number.what.startswith("Table 1")]
    assert len(table) == 32
    assert [number.replica for number in table] == approx(
        [float(n.printed) for n in table], abs=1e-3
    )
    assert max(abs(n.recomputed - float(n.printed)) for n in table) == approx(7, abs=0.1)
    assert [k for k, v in verdicts(paper).items() if v == "differs"] == [
        "Table 2, Matsuoka-Nakai, computed/measured"
    ]
    assert not any(claim.holds for claim in paper.claims)
    assert "0.26, 0.24, 0.19" in paper.claims[2].evidence


def test_liu():
    paper = liu.check(None)
    assert verdicts(paper) == {"h/H by Cao et al. (2020)": "differs"}
    *bounds, misprint = paper.claims
    assert not misprint.holds and "553.71" in misprint.evidence
    assert all(claim.holds or "holds within" in claim.otherwise for claim in bounds)
    assert [claim.holds for claim in bounds] == [False, True, False]


def test_differences_are_counted_by_their_cause():
    assert sorted(map(len, meng.check().differences)) == [1, 26]
    assert [len(each) for each in chen.check().differences] == [2, 2]
