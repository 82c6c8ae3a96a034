"""Seeded logs whose truth is known. To try more than the tests do, from the repository's root:

python tests/datasets/importer/made_up_logs.py FIRST_SEED COUNT
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from earthbench.datasets import InputError, import_points

STAGES = np.array([0, 0.5, 1, 2, 5])


def pressure(moved):
    return 3.3 + 2.3 * np.exp(-np.asarray(moved) / 0.6)


def path_of_wall(random, rows):
    """Ramps, holds that may miss their marks, and cycles; and where each stage truly is."""
    places, times, truth = [0.0], [0.0], []
    pace = random.choice([0.03, 1, 1])
    for stage in STAGES:
        is_held = pace < 1 or random.random() < 0.6
        place = stage * (1 - is_held * random.choice([0, random.uniform(0, 0.04)]))
        truth.append(place)
        legs = [(place, pace * (place - places[-1]))]
        legs += [(place, random.uniform(0.5, 2))] * int(is_held)
        if 0 < stage < 5 and rows > 200 and random.random() < 0.3:
            back = random.uniform(0.2, 0.45)
            legs += [(place - back, pace * back), (place, pace * back)] * random.integers(1, 6)
        for end, duration in legs:
            places.append(end)
            times.append(times[-1] + duration)
    return np.interp(np.linspace(0, times[-1], rows), times, places), np.array(truth), pace


def made_up(seed, most_rows):
    """Return a log's text, its true stages, the error allowed, and the causes of any fault."""
    random = np.random.default_rng(seed)
    rows = int(np.exp(random.uniform(np.log(20), np.log(most_rows))))
    moved, truth, pace = path_of_wall(random, rows)
    load = pressure(moved) + 5 * (np.maximum.accumulate(moved) - moved)
    causes = ["gap"] if rows < 200 or pace < 1 else []
    noise, scatter = random.choice([0, 0.001, 0.004]), random.choice([0, 0.003, 0.02])
    load += random.normal(0, scatter, rows)
    extra = max(rows // 10, 3)
    if random.random() < 0.15:  # the box is filled
        moved, load = np.r_[np.zeros(extra), moved], np.r_[np.linspace(0, 5.6, extra), load]
        causes.append("disagree")
    if random.random() < 0.15:  # it is emptied
        moved, load = np.r_[moved, [moved[-1]] * extra], np.r_[load, np.linspace(3.3, 0, extra)]
        causes.append("disagree")
    window = random.choice([1, 1, 5, 20]) if rows > 500 else 1
    white = random.normal(0, noise, len(moved) + window - 1)
    gauge = moved + np.convolve(white, np.ones(window) / np.sqrt(window), "valid")
    if rows > 50 and random.random() < 0.3:
        gauge[random.integers(6, len(gauge) - 6, 2)] += random.choice([-4, 4])
        causes.append("gap")
    if random.random() < 0.1:
        load[random.integers(3, len(load) - 3)] += 30
        causes.append("disagree")
    gauge = random.uniform(-30, 30) + random.choice([-1, 1]) * gauge
    lines = [f"{g:.4f},{p:.4f}" for g, p in zip(gauge, load, strict=True)]
    if random.random() < 0.2:  # the logger stops for a while
        first = random.integers(rows // 4, rows // 2)
        del lines[first : first + rows // 10]
        causes.append("gap")
    text = "\n".join(["LVDT (mm),P1 z=0.8 m (kPa)", *lines, ""])
    return text, pressure(truth), 0.04 + 4 * scatter + 12 * noise, causes


def outcome(path, seed, most_rows):
    """Say whether every stage is right, or else warned of or asked about by its cause."""
    text, truth, allowed, causes = made_up(seed, most_rows)
    path.write_text(text)
    try:
        imported = import_points(path, zero=True, stages=[f"{each} mm" for each in STAGES])
    except InputError as error:
        return "asked" if "gap" in causes and "gap" in str(error) else f"WRONG: {error}"
    found = {row.displacement: row.pressure for row in imported.points.rows}
    notes, result = [note.cause for note in imported.notes], "right"
    if any("looks dead" in note or "looks saturated" in note for note in notes):
        return f"WRONG: {notes}"
    for stage, true in zip(STAGES, truth, strict=True):
        if not abs(found.get(stage, np.nan) - true) <= allowed:
            own = [note for note in notes if f"stage at {stage:g} " in note]
            is_short = stage not in found and true > pressure(stage) and "left out" in str(own)
            if not (is_short or any(cause in note for cause in causes for note in own)):
                return f"WRONG: {found.get(stage)} at {stage}, not {true:.3f}; {own}"
            result = "warned"
    return result


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    counts = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(first, first + count):
            found = outcome(Path(folder) / "log.csv", seed, 3000 if seed % 25 else 100_000)
            counts[found.partition(":")[0]] += 1
            if found.startswith("WRONG"):
                print(seed, found[:200])
    print(dict(counts))
