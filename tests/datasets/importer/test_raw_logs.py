"""Raw logs with noise, offsets, holds and loops, made up from a known curve."""

import numpy as np
import pytest
from datasets.importer.made_up_logs import outcome, pressure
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


def test_every_stage_of_a_made_up_log_is_right_or_warned_of(tmp_path):
    found = [outcome(tmp_path / "log.csv", seed, most_rows=1500) for seed in range(50)]
    assert set(found) <= {"right", "warned", "asked"} and found.count("right") > 25


def cell_log(folder, moved, values=None, **options):
    rows = zip(moved, pressure(moved) if values is None else values, strict=True)
    text = "S (mm),P1 z=0.8 m (kPa)\n" + "".join(f"{s:.4f},{p:.4f}\n" for s, p in rows)
    return import_points(write(folder / "log.csv", text), **options)


RAMP = np.linspace(0, 5, 51)
HOLDS = np.repeat([0, 0.48, 0.97, 4.97], 200)
FILTERED = np.convolve(np.random.default_rng(0).normal(0, 0.002, 815), np.ones(16), "valid")
CYCLES = np.r_[0, np.ravel([(peak, peak - 0.4) for peak in np.arange(0.5, 6.5, 0.5)])]


@pytest.mark.parametrize(
    ("gauge", "moved", "truth", "left_out"),
    [
        (HOLDS + FILTERED, HOLDS, [0, 0.48, 0.97], ""),
        (np.arange(100) / 4, np.arange(100) / 4, [0, 0.5, 1], ""),
        (CYCLES, CYCLES, [0, 0.5, 1], "unloading or reloading are left out: 4, 6, 8"),
        (np.where(np.arange(51) == 3, 4.5, RAMP), RAMP, [0, 0.5, 1], "spikes are left out: 5"),
    ],
    ids=["missed holds, smoothed noise", "a bare ramp", "cycles by hand", "a spike"],
)
def test_the_cut(tmp_path, gauge, moved, truth, left_out):
    found = cell_log(tmp_path, gauge, pressure(moved), zero=True, stages=["0", "0.5", "1 mm"])
    assert [row.pressure for row in found.points.rows] == approx(pressure(truth), abs=1e-3)
    said = [note.cause for note in found.notes if "left out" in note.cause]
    assert len(said) == bool(left_out) and left_out in str(said)


def test_a_stage_in_a_jump_is_asked_about(tmp_path):
    with pytest.raises(
        InputError, match=r"gap of 12\.5 mm, between lines 2-4, where the log jumps"
    ):
        cell_log(tmp_path, np.r_[0, 0, 12.5 + RAMP], zero=True, stages=["0", "1 mm"])


def test_a_missed_hold_that_is_emptied_is_remarked(tmp_path):
    found = cell_log(tmp_path, [0, 2, *[4.99] * 4], [5.6, 3.4, 3.3, 3.3, 0.1, 0.1], stages=["5 mm"])
    assert "lines 4-7, whose readings of 'P1 z=0.8 m (kPa)' disagree" in str(found.notes)


@pytest.mark.parametrize(
    ("values", "said"),
    [
        (np.where(RAMP < 1, pressure(RAMP), 1.25), "looks dead: it is stuck at one reading from"),
        (np.minimum(3 + RAMP, 6), "looks saturated: it is stuck at one reading from line 32 to 52"),
        (pressure(4 * RAMP), ""),
    ],
)
def test_a_stuck_cell_is_named(tmp_path, values, said):
    notes = cell_log(tmp_path, RAMP, values).notes
    assert len(notes) == bool(said) and said in str(notes)


def test_computed_stages_may_be_in_any_order(tmp_path):
    found = cell_log(tmp_path, [0, 4, 2], computed=True)
    assert [row.displacement for row in found.points.rows] == [0, 4, 2]


CELLS = "S (mm),Load cell A (kN),Load cell B (N)\n0,0.1,200\n5,1,2000\n9,0.8,1500\n"


def test_load_cells_are_summed_and_give_the_moment(tmp_path):
    path, options = write(tmp_path / "log.csv", CELLS), {"width": "0.5 m", "limit": "peak"}
    assert [o.value for o in import_points(path, **options).observations(CASE)] == [0.6, 6, 4.6]
    columns = ["displacement", "thrust@0.2m", "thrust@height 10cm"]
    found = import_points(path, columns=columns, case=CASE, **options)
    moments = [each.value for each in found.observations(CASE) if each.quantity == "moment"]
    assert (moments, found.limit) == (approx([0.2, 2, 1.58]), "5.0 mm")
    with pytest.raises(InputError, match="needs the `case`"):
        import_points(path, columns=columns, **options)


def test_one_of_several_thrusts_is_never_suggested(tmp_path):
    with pytest.raises(InputError, match="are summed") as asked:
        import_points(write(tmp_path / "log.csv", CELLS.replace("Load cell", "Force")), width="1m")
    assert not asked.value.answer


@pytest.mark.parametrize("change", [15, -0.6], ids=["passive", "active"])
def test_the_peak_of_a_noisy_log_becomes_a_stage(tmp_path, change):
    moved = np.linspace(0, 60, 3000)
    load = 1 + change * (0.6 * (1 - np.exp(-moved / 2)) + 0.4 * moved / 12 * np.exp(1 - moved / 12))
    noisy = load + np.random.default_rng(0).normal(0, 0.01 * abs(change), len(moved))
    noisy[2000] += 3 * change
    found = cell_log(tmp_path, moved, noisy, stages=["0", "60 mm"], limit="peak")
    _, peak, _ = found.points.rows
    assert (found.limit, peak.displacement) == (f"{peak.displacement} mm", approx(12, rel=0.15))
    assert peak.pressure == approx(1 + change, abs=0.01 * abs(change))
