"""Every verdict, worked out plainly from the rows of results.csv. It imports nothing of ours."""

import csv
import math
from collections import defaultdict
from itertools import permutations
from statistics import fmean, variance

LOADS = ("pressure", "thrust_horizontal", "moment")
TIE = 1e-4


def read(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def predictions(rows):
    """By method, then (dataset, test, quantity), then observation: (predicted, measured)."""
    found = defaultdict(lambda: defaultdict(dict))
    for row in rows:
        if row["predicted"]:
            key = row["dataset"], row["test"], row["quantity"]
            pair = float(row["predicted"]), float(row["measured"])
            found[row["method"]][key][row["observation"]] = pair
    return {method: dict(own) for method, own in found.items()}


def rms(values):
    return math.sqrt(fmean(value**2 for value in values))


def relative_error(pairs):
    return rms(p - m for p, m in pairs) / rms(m for _, m in pairs)


def log_error(pairs):
    sizes = rms(p for p, _ in pairs) * rms(m for _, m in pairs)
    share = rms(p - m for p, m in pairs) / math.sqrt(sizes) if sizes else math.inf
    return min(2 * math.asinh(share / 2), math.log(100))


def shared(one, other):
    """Yield each test and quantity, with the values of both on the observations that both have."""
    for key in one.keys() & other.keys():
        both = sorted(one[key].keys() & other[key].keys())
        if any(one[key][each][1] for each in both):
            yield key, [one[key][each] for each in both], [other[key][each] for each in both]


def by_group(values, groups):
    """Gather values that are keyed by (dataset, test, quantity)."""
    found = defaultdict(list)
    for key, value in values.items():
        found[groups[key[:2]]].append(value)
    return list(found.values())


def mean_over_groups(values, groups):
    return fmean(fmean(own) for own in by_group(values, groups))


class Contest:
    """The methods on the loads among some rows. ``groups`` is by (dataset, test)."""

    def __init__(self, rows, groups):
        self.groups = groups
        self.methods = predictions(row for row in rows if row["quantity"] in LOADS)
        self.leads, self.tests_shared = {}, {}
        for one, other in permutations(self.methods, 2):
            pairs = shared(self.methods[one], self.methods[other])
            gains = {key: log_error(theirs) - log_error(own) for key, own, theirs in pairs}
            if gains:
                self.leads[one, other] = mean_over_groups(gains, groups)
                self.tests_shared[one, other] = len({key[:2] for key in gains})
        self.wins = {pair for pair, lead in self.leads.items() if lead >= TIE}

    def tests(self, *methods):
        return {key[:2] for method in methods or self.methods for key in self.methods[method]}

    def mean(self, error, method):
        errors = {key: error(own.values()) for key, own in self.methods[method].items()}
        return mean_over_groups(errors, self.groups)

    def is_above(self, one, other):
        """Whether a chain of wins leads from one to the other."""
        reached = {one}
        for _ in self.methods:
            reached |= {loser for winner, loser in self.wins if winner in reached}
        return other in reached

    @property
    def precedences(self):
        """The wins that are part of no circle, which every order must respect."""
        return {(winner, loser) for winner, loser in self.wins if not self.is_above(loser, winner)}

    def ahead_of(self, method):
        return {winner for winner, loser in self.precedences if loser == method}


def changes(old_rows, new_rows):
    """By (dataset, test, quantity, method): the error before, the error after, and the verdict."""
    old, new, found = predictions(old_rows), predictions(new_rows), {}
    for method in old.keys() & new.keys():
        for key, before, after in shared(old[method], new[method]):
            if all(
                math.isclose(b[0], a[0], rel_tol=1e-6) for b, a in zip(before, after, strict=True)
            ):
                continue
            gain = log_error(before) - log_error(after)
            verdict = "same" if abs(gain) < TIE else "better" if gain > 0 else "worse"
            found[*key, method] = relative_error(before), relative_error(after), verdict
    return found


def statistics(rows, groups, states):
    """By (state, quantity, method): the number of tests, the bias and the scatter."""
    moved = {
        (row["method"], row["dataset"], row["test"], row["quantity"])
        for row in rows
        if row["predicted"] and float(row["displacement"] or "inf") > 0
    }
    logs = defaultdict(dict)
    for method, own in predictions(rows).items():
        for key, pairs in own.items():
            predicted, measured = map(fmean, zip(*pairs.values(), strict=True))
            state = states[key[:2]] if (method, *key) in moved else "at-rest"
            logs[state, key[2], method][key] = math.log(predicted / measured)
    return {
        name: (len(own), math.exp(mean_over_groups(own, groups)), _scatter(by_group(own, groups)))
        for name, own in logs.items()
    }


def _scatter(groups):
    """The variance of the groups' means, and the part within a group that its mean hides."""
    freedom = sum(len(own) - 1 for own in groups)
    squares = sum((value - fmean(own)) ** 2 for own in groups for value in own)
    within = squares / freedom if freedom else 0.0
    if len(groups) == 1:
        return math.sqrt(within) if freedom else math.nan
    hidden = 1 - fmean(1 / len(own) for own in groups)
    return math.sqrt(variance(map(fmean, groups)) + hidden * within)
