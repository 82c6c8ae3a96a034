"""Every verdict in every output agrees with one that is worked out plainly from results.csv."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import combinations

import pytest
from cross_checks import verdicts as oracle
from cross_checks.studies import FOLLOWERS, Study
from cross_checks.verdicts import Contest, read
from pytest import approx
from support import MANIFEST, dataset_folder, wall, write

from earthbench.datasets import Dataset, Observation, WallTest, load_dataset
from earthbench.reports import write_report
from earthbench.reports.csv import csv_bytes
from earthbench.reports.pages import statistics
from earthbench.solvers.parameters import with_values
from earthbench.validation import (
    compare,
    error_statistics,
    load_plugin,
    rank,
    report_results,
    scores,
)
from earthbench.validation.comparison.ranking import pair_table, ranking_table, rankings
from earthbench.validation.runs import registry

ORDERS, REPORTS = range(6), [0]
CHANGES = [(0, "helps"), (1, "harms"), (2, "both")]
PRINTED = 1e-7  # the files have about ten digits
TITLES = {
    "Rankine (1857)": "rankine",
    "Linear mobilisation": "mobilised",
    "At rest (K0)": "at-rest",
}


def datasets_of(study):
    """Load the study's plug-in afresh, and return its datasets."""
    registry._added.cache_clear()
    load_plugin(study.folder / "theory.py")
    return [load_dataset(study.folder / "data" / name) for name in study.datasets]


def as_rows(table, path):
    return read(write(path, csv_bytes(table)))


def gathered(rows, *columns):
    found = defaultdict(list)
    for row in rows:
        found[tuple(row[column] for column in columns)].append(row)
    return dict(found)


def wall_of(row):
    return row["dataset"], row["test"]


def contests(study, results):
    """Every ranking that the study should have, by its name."""
    at_limit = [row for row in results if row["limit"] == "True"]
    staged = {wall_of(row) for row in results if row["limit"] == "False"}
    followed = [row for row in results if wall_of(row) in staged and row["method"] in FOLLOWERS]
    found = {}
    for name, rows in {"all walls": at_limit, "all walls, at every stage": followed}.items():
        whole = Contest(rows, study.groups)
        states = {study.states[test] for test in whole.tests()}
        found |= {name: whole} if states else {}
        for state in states if len(states) > 1 else ():
            own = [row for row in rows if study.states[wall_of(row)] == state]
            found[f"{name}, {state}"] = Contest(own, study.groups)
    return found


def limit_contest(study, results, state, group=None):
    walls = {
        (w.dataset, w.id) for w in study.walls if w.state == state and group in (None, w.group)
    }
    rows = [row for row in results if row["limit"] == "True" and wall_of(row) in walls]
    return Contest(rows, study.groups)


def check_order(rows, contest, place="rank", error="error"):
    places = {row["method"]: float(row[place]) for row in rows if row[place]}
    assert sorted(places) == sorted(contest.methods)
    for winner, loser in contest.precedences:
        assert places[winner] < places[loser], f"{winner} beats {loser}"
    for row in (row for row in rows if row[place]):
        expected = contest.mean(oracle.relative_error, row["method"])
        assert float(row[error]) == approx(expected, abs=PRINTED)


def check_ranking(rows, contest):
    check_order(rows, contest)
    for row in rows:
        method, lead = row["method"], contest.leads.get((rows[0]["method"], row["method"]))
        assert int(row["tests"]) == len(contest.tests())
        assert int(row["tests_covered"]) == len(contest.tests(method))
        assert float(row["log_error"]) == approx(
            contest.mean(oracle.log_error, method), abs=PRINTED
        )
        behind = float(row["behind"]) if row["behind"] else None
        assert behind == approx(lead, abs=oracle.TIE)


def check_rankings(study, results, ranked, pairs):
    expected, ranked = contests(study, results), gathered(ranked, "walls")
    assert {name for (name,) in ranked if name.startswith("all walls")} == set(expected)
    for (name,), rows in ranked.items():
        of_a_class = limit_contest(study, results, name.split(",")[0])
        check_ranking(rows, expected.get(name, of_a_class))
    found = {(row["walls"], row["method"], row["other"]): row for row in pairs}
    assert set(found) == {(name, *pair) for name in expected for pair in expected[name].leads}
    for (name, *pair), row in found.items():
        assert float(row["lead"]) == approx(expected[name].leads[*pair], abs=oracle.TIE)
        assert int(row["tests"]) == expected[name].tests_shared[*pair]


def check_subgroups(study, results, rows):
    expected = oracle.statistics(results, study.groups, study.states)
    stated = gathered(
        (row for row in rows if row["kind"] == "predicted"), "state", "quantity", "method"
    )
    assert set(stated) == set(expected)
    for name, (row,) in stated.items():
        found = [float(row[column] or "nan") for column in ("n", "bias", "scatter")]
        assert found == approx(expected[name], nan_ok=True, abs=PRINTED)
        assert row["by"] == row["value"] == ""


@pytest.mark.parametrize("seed", ORDERS)
def test_orders_and_statistics(tmp_path, seed):
    study = Study(tmp_path, seed, tests=[1, 3, 6, 8][seed % 4])
    comparison = compare(datasets_of(study), study.methods)
    scored, ranked = scores(comparison), rankings(comparison)
    tables = comparison.table, rank(scored), ranking_table(ranked), pair_table(ranked)
    results, order, ranked, pairs = (as_rows(table, tmp_path / "table.csv") for table in tables)

    check_ranking(order, Contest(results, study.groups))
    check_rankings(study, results, ranked, pairs)
    check_subgroups(
        study, results, as_rows(error_statistics(scored, by="state"), tmp_path / "table.csv")
    )


def shifted_results(study, datasets, rows):
    """The results of one experiment's methods, each with the shift of φ that its row gives."""
    found = []
    for row in (row for row in rows if row["shift"]):
        shifted = []
        for dataset in datasets:
            tests = [
                replace(test, case=shift(test.case, float(row["shift"])), computed={})
                for test in dataset.tests
                if (test.group, test.case.state) == (row["group"], row["state"])
            ]
            shifted.append(replace(dataset, tests=tuple(tests)))
        found += as_rows(compare(shifted, row["method"]).table, study.folder / "table.csv")
    return found


def shift(case, angle):
    return with_values(case, {"phi": case.layers[0].phi + angle})


def methods_in(text):
    """The methods in a listing on a page, in its order."""
    names = re.split(r", | and | = ", re.sub(r" †| \(outside its assumptions\)", "", text))
    return [TITLES.get(name, name) for name in names if not re.fullmatch(r"\d+ more", name)]


def check_first(text, opening, contest):
    named = re.search(rf"{opening}, (?:the first place|it) goes to (.+?)\.(?: [A-Z]|$)", text)
    assert bool(named) == bool(contest.wins)
    for method in methods_in(named[1]) if named else ():
        assert not contest.ahead_of(method)
        assert any(winner == method for winner, _ in contest.wins), f"{method} beats nothing"


def check_experiments(study, datasets, results, rows, pages):
    experiments = gathered(rows, "group", "state")
    stated = {
        (w.group, w.state): limit_contest(study, results, w.state, w.group) for w in study.walls
    }
    assert set(experiments) == {key for key, contest in stated.items() if contest.methods}
    for (group, state), own in experiments.items():
        calibrated = limit_contest(study, shifted_results(study, datasets, own), state, group)
        check_order(own, stated[group, state])
        check_order(own, calibrated, "calibrated_rank", "calibrated_error")
        (text,) = re.findall(rf"### On the {state} tests of {group}, with .+\s+(.+)", pages)
        assert ("there is no order" in text) == (not stated[group, state].wins)
        check_first(text, "With the stated parameters", stated[group, state])
        check_first(text, "With φ shifted to suit each method", calibrated)


def check_summary(study, results, pages):
    """Check the error and the place that the Summary gives each of the user's methods."""
    summary = pages.partition("## The evidence")[0]
    said = r"has a mean error of (\d+)% on (\d+) tests? in the (\w+) state\.?"
    said += r"(?: It is in place (\d+))?"
    lines = re.findall(r"(?m)^- (.+?) (has a mean error.+)", summary)
    assert lines and "closest" not in summary
    for name, text in lines:
        (method,) = methods_in(name)
        for error, count, state, place in re.findall(said, text):
            contest = limit_contest(study, results, state)
            assert int(count) == len(contest.tests(method))
            assert int(error) == round(100 * contest.mean(oracle.relative_error, method))
            assert place != "1" or not contest.ahead_of(method)
            assert place in ("", "1") or contest.wins
            assert not place or int(place) > len(contest.ahead_of(method))


def check_tables(study, results, pages):
    """Check the order of the rows of each ranking, and of each profile's errors."""

    def check(table, contest):
        cells = [line.split(" | ")[0].removeprefix("| ") for line in table.splitlines()[2:]]
        order = [methods_in(cell)[0] for cell in cells if cell != "from the points"]
        assert order and set(order) <= set(contest.methods)
        for earlier, later in combinations(order, 2):
            assert (later, earlier) not in contest.precedences

    table = r"[^\n]*\*\*\s+((?:\|.+\n)+)"
    rankings = re.findall(rf"In what order do the methods come on \d+ (\w+) tests?,{table}", pages)
    assert rankings
    for state, rows in rankings:
        check(rows, limit_contest(study, results, state))
    profiles = [row for row in results if row["quantity"] == "pressure" and row["limit"] == "True"]
    for test, rows in re.findall(rf"the errors in the pressure on (\w+)\?{table}", pages):
        check(rows, Contest([row for row in profiles if row["test"] == test], study.groups))


@pytest.fixture
def no_figures_or_fits(undrawn, monkeypatch):
    """Leave out the slow parts of a report, which give no verdict."""
    fit_angles = report_results.fit_angles
    monkeypatch.setattr(statistics, "MOST_EXPERIMENTS", 99)
    monkeypatch.setattr(
        report_results, "fit_angles", lambda data, _, run: fit_angles(data, [], run)
    )


@pytest.mark.parametrize("seed", REPORTS)
def test_a_report(tmp_path, no_figures_or_fits, seed):
    study, out = Study(tmp_path, seed), tmp_path / "report"
    datasets = datasets_of(study)
    write_report(out, tmp_path / "data", fem=False, only=study.datasets, methods=study.methods)
    results, pages = read(out / "results.csv"), (out / "report.md").read_text("utf-8")

    check_rankings(study, results, read(out / "rankings.csv"), read(out / "head_to_head.csv"))
    check_subgroups(study, results, read(out / "subgroups.csv"))
    check_experiments(study, datasets, results, read(out / "experiments.csv"), pages)
    check_summary(study, results, pages)
    check_tables(study, results, pages)


def check_json(outcome, expected):
    names = "dataset", "test", "quantity", "method"
    found = gathered(outcome.json["verdicts"], *names)
    assert outcome.status == 1 and set(found) == set(expected)
    for key, (row,) in found.items():
        assert (row["before"], row["after"], row["verdict"]) == approx(expected[key], abs=PRINTED)


def check_text(outcome, expected):
    lines = re.findall(r"^(\S+) +(\w+)/(\w+) +(\w+) +(\S+)% +(\S+)% +(\w+)", outcome.out, re.M)
    assert sorted(lines) == sorted(
        (method, dataset, test, quantity.split("_")[0], f"{100 * b:.1f}", f"{100 * a:.1f}", verdict)
        for (dataset, test, quantity, method), (b, a, verdict) in expected.items()
    )
    by_test = defaultdict(set)
    for key, (*_, verdict) in expected.items():
        by_test[key[:2]] |= {verdict} - {"same"}
    counts = Counter(
        "mixed" if len(own) > 1 else min(own, default="same") for own in by_test.values()
    )
    sentence = re.search(r"mine is .+?\.", " ".join(outcome.out.split()))[0]
    said = re.findall(r"(better|worse|mixed|same) on (?:all )?(\d+|the one|both)", sentence)
    assert {word: int({"the one": 1, "both": 2}.get(n, n)) for word, n in said} == counts, sentence


@pytest.mark.parametrize(("seed", "kind"), CHANGES)
def test_a_change(tmp_path, cli, seed, kind):
    study = Study(tmp_path, seed, tests=4)
    old, new = tmp_path / "old", tmp_path / "new"

    def run(*arguments):
        registry._added.cache_clear()
        return cli(*arguments, "--most", 100)

    before = as_rows(compare(datasets_of(study), study.methods).table, old / "results.csv")
    assert run("accept", study.path, "--jobs", 1).status == 0
    study.change(kind)
    after = as_rows(compare(datasets_of(study), study.methods).table, new / "results.csv")

    expected = oracle.changes(before, after)
    on_loads = {verdict for key, (*_, verdict) in expected.items() if key[2] in oracle.LOADS}
    assert on_loads == {"helps": {"better"}, "harms": {"worse"}}.get(kind, on_loads)
    for command in (["diff", old, new], ["regress", study.path, "--jobs", 1]):
        check_json(run(*command, "--json"), expected)
        check_text(run(*command), expected)


THEORY = """
from earthbench.solvers import Domain, Method, from_diagram
def half(case):
    return from_diagram(case, [0, 2], [0, 18])
MINE = Method("mine", half, "Made up", "Made up", Domain("active", "wall friction"))
"""


@pytest.fixture
def plain_study(tmp_path, cli):
    """Return a function that writes the one dataset of a study, and runs a command on that."""
    write(tmp_path / "theory.py", THEORY)
    keys = 'only = ["d"]\nplugins = ["theory.py"]\nmethods = ["mine"]\n'
    path = write(tmp_path / "study.toml", keys)

    def run(command, points="0.5,3\n1,5\n", manifest=MANIFEST):
        dataset_folder(tmp_path / "d", points, manifest)
        registry._added.cache_clear()
        return cli(command, path, "--jobs", 1)

    return run


@pytest.mark.parametrize(
    "edit",
    [{"points": "0.5,3\n"}, {"manifest": MANIFEST.replace('id = "a"', 'id = "b"')}],
    ids=["a reading is deleted", "a test is renamed"],
)
def test_an_edit_of_the_data_is_not_blamed_on_the_method(plain_study, edit):
    plain_study("accept")
    outcome = plain_study("regress", **edit)
    assert outcome.status == 1 and "no longer predicts" not in outcome.out


def test_a_corrected_measurement_is_not_said_to_leave_the_error_alone(plain_study):
    plain_study("accept")
    outcome = plain_study("regress", points="0.5,4.5\n1,9\n")
    assert outcome.status == 1 and "No error on a measured test moved" not in outcome.out


def test_a_change_on_a_measured_zero_is_in_the_verdict(plain_study, tmp_path):
    plain_study("accept", points="0.5,0\n1,0\n")
    write(tmp_path / "theory.py", THEORY.replace("[0, 18]", "[0, 24.5]"))
    outcome = plain_study("regress", points="0.5,0\n1,0\n")
    assert "mine moved away from a measured zero" in " ".join(outcome.out.split())


def reported(folder, methods, *tests):
    """Return the report on made-up tests, each given as its own keys and those of its thrusts."""
    head, _, rest = MANIFEST.partition('[[tests]]\nid = "a"\n')
    case = rest.partition("[[tests.profiles]]")[0]
    thrust = '[[tests.observations]]\nquantity = "thrust_horizontal"\nunit = "kN/m"\n'
    for number, (keys, *thrusts) in enumerate(tests):
        head += f'[[tests]]\nid = "t{number}"\n{keys}\n{case}'
        head += "".join(f'{thrust}obtained = "derived"\n{each}\n' for each in thrusts)
    write(folder / "data/d/dataset.toml", head)
    write_report(folder / "out", folder / "data", only="d", methods=methods, fem=False)
    return (folder / "out/report.md").read_text("utf-8")


def test_a_test_that_no_method_predicts_validates_nothing(tmp_path, no_figures_or_fits):
    text = reported(tmp_path, ["rankine"], ("", 'value = 12\ndisplacement = "1 mm"'))
    assert "no theory is validated" in text and "1 test that none of its methods predicts" in text


def test_a_measured_zero_is_not_counted_in_a_mean_error(tmp_path, no_figures_or_fits):
    text = reported(tmp_path, ["rankine"], *(("", f"value = {each}") for each in (0, 10, 11)))
    assert "horizontal thrust, 2 active tests" in text and "A measured zero has no" in text


@pytest.mark.parametrize("earlier", [[], ['value = 14\ndisplacement = "1 mm"']])
def test_bias_says_when_its_rows_are_of_different_stages(tmp_path, no_figures_or_fits, earlier):
    test = 'limit = "20 mm"', *earlier, 'value = 10\ndisplacement = "20 mm"'
    text = reported(tmp_path, ["rankine", "mobilised"], test)
    assert ("their rows cannot be compared" in text) == bool(earlier)


def test_stored_results_that_reach_no_measured_stage_do_not_stop_a_study(plain_study):
    profile = MANIFEST[MANIFEST.index("[[tests.profiles]]") :]
    computed = f'{profile}computed_by = "Other"\ndisplacement = "1 mm"\n'
    assert plain_study("accept", manifest=MANIFEST + computed).status == 0


def test_scores_read_from_a_file_do_not_set_rest_against_the_limit():
    thrusts = [Observation("thrust_horizontal", 160, displacement=0.0)]
    thrusts.append(Observation("thrust_horizontal", 100, displacement=0.01))
    dataset = Dataset("d", "", "", (WallTest("a", wall(), tuple(thrusts), limit=0.01),))
    scored = scores(compare(dataset, ["at-rest", "rankine"]))
    assert rank(scored)["behind"].isna().all()
    as_stored = scored.drop(columns="points")
    assert rank(as_stored)["behind"].isna().all()
