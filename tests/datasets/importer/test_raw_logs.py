"""Raw logs with noise, offsets, holds and loops, made up from a known curve."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx
from support import wall, write

from earthbench.datasets import InputError, import_points

CASE = wall(height=1, unit_weight=16)
STAGES = np.array([0, 0.5, 1, 2, 5])


def thrust(moved):
    return 8 * (0.24 + 0.2 * np.exp(-moved / 0.6))


def raw_log(seed, noise=0.003, step=0.004, start=12.48, way=-1, holds=(0, 0.5, 2, 5), loop=True):
    """The wall is 0.5 m wide. While it is unloaded the thrust is far too high."""
    random, moved = np.random.default_rng(seed), [0.0]
    for target in (0, 0.5, 1, 2, *((1.2, 2) if loop else ()), 5):
        moved += np.linspace(moved[-1], target, int(abs(target - moved[-1]) / step) + 2)[
            1:
        ].tolist()
        moved += [target] * (80 if target in holds else 0)
    moved = np.array(moved)
    force = 0.5 * (thrust(moved) + 5 * (np.maximum.accumulate(moved) - moved))
    gauge = start + way * moved + random.normal(0, noise, len(moved))
    force += 0.2 + random.normal(0, noise, len(moved))
    battery = np.round(12.5 + random.normal(0, 0.05, len(moved)), 1)
    rows = [
        f"{n},{v},{g:.4f},{f:.4f}"
        for n, (v, g, f) in enumerate(zip(battery, gauge, force, strict=True))
    ]
    return ["Time (s),Supply (V),LVDT (mm),Load cell (kN)", *rows]


def reduced(folder, lines, **options):
    path = write(folder / "log.csv", "\n".join(lines) + "\n")
    usual = {"zero": True, "width": "0.5 m", "offsets": ["0.2"], "limit": "last"}
    return import_points(path, **usual, **{"stages": ["0", "0.5", "1", "2", "5 mm"], **options})


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=40)
@given(
    seed=st.integers(0, 10**6),
    noise=st.sampled_from([0, 0.001, 0.003, 0.006]),
    step=st.sampled_from([0.002, 0.01, 0.04]),
    start=st.floats(-30, 30),
    way=st.sampled_from([1, -1]),
    holds=st.sampled_from([(0,), (0, 5), (0, 0.5, 1, 2, 5)]),
    loop=st.booleans(),
)
def test_any_raw_log_gives_its_curve(tmp_path, seed, noise, step, start, way, holds, loop):
    imported = reduced(tmp_path, raw_log(seed, noise, step, start, way, holds, loop))
    found = imported.observations(CASE)
    assert [each.displacement for each in found] == approx(STAGES / 1000)
    assert [each.value for each in found] == approx(thrust(STAGES), abs=0.002 + 8 * noise)
    assert ("unloading" in str(imported.notes)) == loop
    assert "disagree" not in str(imported.notes)
    assert (imported.limit, imported.obtained) == ("5.0 mm", "derived")


@pytest.mark.parametrize(
    ("rows", "forces", "stage"),
    [
        (slice(1, 41), np.linspace(0.2, 1.9, 40), "0 mm"),  # the box is being filled
        (slice(-40, None), np.linspace(1.1, 0.2, 40), "5 mm"),  # it is being emptied
        (slice(-20, None), np.zeros(20), "5 mm"),  # the cell fails
        (slice(-20, -19), [99.9], "5 mm"),
    ],
)
def test_a_hold_whose_readings_disagree_is_remarked(tmp_path, rows, forces, stage):
    lines = raw_log(1)
    pairs = zip(lines[rows], forces, strict=True)
    lines[rows] = [f"{line.rpartition(',')[0]},{force:.4f}" for line, force in pairs]
    (note,) = [each for each in reduced(tmp_path, lines).notes if "disagree" in each.cause]
    assert f"the stage at {stage}" in note.cause and "Load cell" in note.cause


def test_a_gauge_that_names_its_position_is_remarked_and_can_be_scaled(tmp_path):
    lines = raw_log(1, holds=(0, 5))
    lines[0] = lines[0].replace("LVDT", "LVDT z=0.5 m")
    assert "names a position" in str(reduced(tmp_path, lines).notes)
    doubled = reduced(tmp_path, lines, units=["displacement=2 mm"], stages=["0", "1", "10 mm"])
    found = [each.value for each in doubled.observations(CASE)]
    assert found == approx(thrust(np.array([0, 0.5, 5])), abs=0.03)


def test_no_guess_is_offered_between_two_gauges(tmp_path):
    lines = ["LVDT bottom (mm),LVDT top (mm),Load cell (kN)", "0,0,2", "0.1,1,1.5", "0.5,5,1"]
    with pytest.raises(InputError, match="the end that moves most") as asked:
        reduced(tmp_path, lines)
    assert not asked.value.answer


def test_a_hold_is_averaged_and_a_passing_stage_interpolated(tmp_path):
    lines = ["S (mm),Force (kN)", "0,2.2", "0,2.4", "2,1.3", "5,0.6", "5,0.7", "5,1.1"]
    found = reduced(tmp_path, lines, stages=["0", "1", "5 mm"]).observations(CASE)
    assert [each.value for each in found] == approx([4.2, 3.2, 1.2])


def test_a_spike_neither_hides_the_loading_nor_becomes_the_limit(tmp_path):
    lines = raw_log(1)
    lines[150] = "149,12.5,3.0,1.5"
    assert [o.value for o in reduced(tmp_path, lines).observations(CASE)] == approx(
        thrust(STAGES), abs=0.02
    )
    whole = reduced(tmp_path, lines, stages=[])
    assert float(whole.limit.split()[0]) == approx(5, abs=0.01)
    assert "thin it, as with `stages=" in str(whole.notes)


def test_a_stage_that_was_never_reached_is_not_made_up(tmp_path):
    imported = reduced(tmp_path, raw_log(2), stages=["0", "2", "6 mm"])
    assert [each.displacement for each in imported.observations(CASE)] == [0, 0.002]
    assert "the stage at 6 is left out" in str(imported.notes)


@pytest.mark.parametrize("stages", [["0", "0.2% H"], ["0", "0.2 cm"]])
def test_stages_may_be_in_another_unit(tmp_path, stages):
    found = reduced(tmp_path, raw_log(3), stages=stages, case=CASE).observations(CASE)
    assert (found[1].displacement, found[1].value) == approx((0.002, thrust(2)), rel=0.005)
