"""Files that were once misread, each standing for a kind. The points are synthetic."""

import io
import zipfile

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx
from support import dataset_folder, wall, write

from earthbench.datasets import (
    Addition,
    InputError,
    add_to_dataset,
    load_dataset,
    read_case,
)
from earthbench.datasets.additions.replay import replay
from earthbench.datasets.importer.proposal.questions import Question

ODS = 'xmlns:table="t" xmlns:office="o" xmlns:text="x"'
CASE = wall(height=1, unit_weight=16)
CELLS = "Displacement (mm),P1 z=0.2 m (kPa),P2 z=0.5 m (kPa)"
ROWS = "0,1.41,3.52\n4,0.81,1.95\n"
LOG = [(0, 0.2, 1.41), (0, 0.5, 3.52), (0.004, 0.2, 0.81), (0.004, 0.5, 1.95)]
PROFILE = [(None, 0.2, 0.8), (None, 0.5, 1.95)]
THRUST = "Displacement (mm),Thrust (kN/m)\n"
CURVE = [(0, None, 3.5), (0.004, None, 1.9)]


def triples(imported):
    found = [(o.displacement, o.depth, o.value) for o in imported.observations(CASE)]
    rounded = [tuple(value and round(value, 9) for value in each) for each in found]
    return sorted(rounded, key=lambda each: (each[0] or 0, each[1] or 0))


def in_format(number_format, share):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in (["S/H (%)", "Thrust (kN/m)"], [0, 3.5], [share, 1.9]):
        book.active.append(row)
    book.active["A2"].number_format = book.active["A3"].number_format = number_format
    book.save(buffer)
    return buffer.getvalue()


def ods_in_per_cent():
    def row(*cells):
        return f"<table:table-row>{''.join(cells)}</table:table-row>"

    def text(words):
        paragraph = f"<text:p>{words}</text:p>"
        return f'<table:table-cell office:value-type="string">{paragraph}</table:table-cell>'

    def number(kind, value):
        return f'<table:table-cell office:value-type="{kind}" office:value="{value}"/>'

    body = row(text("S/H (%)"), text("Thrust (kN/m)"))
    for share, thrust in ((0, 3.5), (0.004, 1.9)):
        body += row(number("percentage", share), number("float", thrust))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<table:table {ODS} table:name="A">{body}</table:table>')
    return buffer.getvalue()


TOA5 = (
    '"TOA5","rig","CR1000X","1","Std"\n"TIMESTAMP","RECORD","LVDT","EPC(1)","EPC(2)"\n'
    '"TS","RN","mm","kPa","kPa"\n"","","Avg","Avg","Avg"\n'
    '"2024-01-01 10:00:00",0,0,1.41,3.52\n"2024-01-01 10:01:00",1,4,0.81,1.95\n'
)
# The content, the options, the points, and what a warning must say.
READ = {
    "a gauge that counts down": (
        f"{CELLS}\n12.48,1.41,3.52\n8.48,0.81,1.95\n",
        {"zero": True},
        LOG,
        "counted down from 12.48",
    ),
    "rows in reverse": (f"{CELLS}\n4,0.81,1.95\n0,1.41,3.52\n", {}, LOG, "runs backwards"),
    "a late start": (f"{THRUST}3,2\n4,1.9\n", {}, [(0.003, None, 2), CURVE[1]], "not from 0"),
    "a loop": (f"{CELLS}\n{ROWS}2,3,7\n4,0.9,2.1\n", {}, LOG, "left out: 4-5"),
    "a loop in long form": (
        "S (mm),z (m),p (kPa)\n0,0.2,1.41\n0,0.5,3.52\n4,0.2,0.81\n4,0.5,1.95\n2,0.2,3\n2,0.5,7\n",
        {},
        LOG,
        "left out: 6-7",
    ),
    "heights": (
        f"S (mm),P1 El. 0.8 m (kPa),P2 El. 0.5 m (kPa)\n{ROWS}",
        {"columns": ["displacement", "pressure@height 0.8m", "pressure@height 0.5m"]},
        LOG,
        "",
    ),
    "elevations": (f"S (mm),P1 El. -0.2 m (kPa),P2 El. -0.5 m (kPa)\n{ROWS}", {}, LOG, ""),
    "numbered cells": (f"Displacement_mm,P_1_20cm_kPa,P_2_50cm_kPa\n{ROWS}", {}, LOG, ""),
    "a piezometer": (
        f"{CELLS},PPT1 z=0.5 m (kPa)\n0,1.41,3.52,5\n4,0.81,1.95,5\n",
        {},
        LOG,
        "not read: 'PPT1",
    ),
    "unknown words": (
        "Depth (m),Tactile pad (kPa)\n0.2,0.8\n0.5,1.95\n",
        {},
        PROFILE,
        "'Tactile pad (kPa)' is taken for the horizontal earth pressure",
    ),
    "calibration rows": (
        f"Time,{CELLS}\nGauge factor,1,1,1\nSpan,1,9,9\n10:00,0,1.41,3.52\n10:05,4,0.81,1.95\n",
        {},
        LOG,
        ":3: is left out",
    ),
    "times on the right": (
        f"{CELLS},Time\n1,1,1,Gauge factor\n0,1.41,3.52,10:00\n4,0.81,1.95,10:05\n",
        {},
        LOG,
        ":2: is left out",
    ),
    "a row of zeros first": (f"{CELLS}\nZero,0.31,0.42\n{ROWS}", {}, LOG, "not read as points: 2"),
    "a row of zeros last": (f"{CELLS}\n{ROWS}\nRe-zero,0.31,0.42\n", {}, LOG, ":5: is left out"),
    "a remark of two cells": (f"{CELLS}\n0,1.41,3.52\nNote,paused\n4,0.81,1.95\n", {}, LOG, ": 3"),
    "groups of points": (
        "0.8, 0.2, 0, mean\n0.6, 0.2, 0, low\n1.95, 0.5, 1, mean\n1.3, 0.5, 1, low\n",
        {"columns": ["pressure", "depth"], "units": ["kPa", "m"], "series": "mean"},
        PROFILE,
        "",
    ),
    "doubled tabs": (
        "# depth_m\t\tpressure_kPa\t\tsigma_v_kPa\n0.2\t0.8\t3.2\n0.5\t1.95\t8.0\n",
        {},
        PROFILE,
        "not over its columns",
    ),
    "row names": ("depth_m\tpressure_kPa\n1\t0.2\t0.8\n2\t0.5\t1.95\n", {}, PROFILE, "row names"),
    "a unit for each column": (
        "s,P1,P2\n0,1410,3.52\n4,810,1.95\n",
        {
            "columns": ["displacement", "pressure@0.2m", "pressure@0.5m"],
            "units": ["mm", "Pa", "kPa"],
        },
        LOG,
        "",
    ),
    "padded per cent": (in_format(r"0.00%_);\(0.00%\)", 0.004), {}, CURVE, ""),
    "a literal per cent sign": (in_format(r"0.00\%", 0.4), {}, CURVE, ""),
    "per cent in ods": (ods_in_per_cent(), {}, CURVE, ""),
    "marks": (f"{THRUST}0,3.5\n-9999,2.4\n-2,7999\n-4,1.9\n", {}, CURVE, "holds 7999"),
    "a last row cut short": (f"{CELLS}\n{ROWS}5,0.8", {}, LOG, ":4: is left out"),
    "a last number that may be": (
        f"{THRUST}0,3.5\n4,2",
        {},
        [CURVE[0], (0.004, None, 2)],
        "not cut short",
    ),
    "noise at zero": (f"{THRUST}-0.002,3.5\n4,1.9\n", {}, CURVE, "taken as zero"),
    "no deviation": ("z (m),p (kPa),SD (kPa)\n0.2,0.8,0\n0.5,1.95,0.1\n", {}, PROFILE, ""),
    "negative compression": (
        "Y [m]\tσ_N [kN/m²]\n-0.2\t-0.8\n-0.5\t-1.95\n",
        {"columns": ["elevation", "pressure"], "units": ["pressure=-1 kPa"]},
        PROFILE,
        "",
    ),
    "Korean": ("깊이 (m),토압 (kPa)\n0.2,0.8\n0.5,1.95\n".encode("cp949"), {}, PROFILE, "cp949"),
    "a load cell": ("LVDT (mm),Load cell (N)\n0,1750\n4,950\n", {"width": "50 cm"}, CURVE, ""),
    "a word for no reading": (
        f"{CELLS}\n{ROWS}5,OverRange,-INF\n",
        {},
        LOG,
        ":4: has no 'P1",
    ),
    "marks of integers": (f"{CELLS}\n{ROWS}5,-99.99,-2147483648\n", {}, LOG, "holds -2147483648"),
    "Fortran": ("z(m) p(kPa)\n0.2D+00 0.8D+00\n5.0d-01 0.195D+01\n", {}, PROFILE, ""),
    "series by their id": (
        "id,z (m),p (kPa)\nT,0.2,9\nT,0.5,9\nRT,0.2,0.8\nRT,0.5,1.95\n",
        {"series": "RT"},
        PROFILE,
        "",
    ),
    "cells by their id": (
        "S (mm),id,z (m),p (kPa)\n0,A,0.2,1.41\n0,B,0.5,3.52\n4,A,0.2,0.81\n4,B,0.5,1.95\n",
        {},
        LOG,
        "",
    ),
    "a factor on the depths in names": (
        f"S (mm),P1 z=5 mm (kPa),P2 z=12.5 mm (kPa)\n{ROWS}",
        {"units": ["depth=40 mm"]},
        LOG,
        "",
    ),
    "LabVIEW's units": (
        "LabVIEW Measurement\t\nWriter_Version\t2\n***End_of_Header***\t\n\t\nChannels\t3\n"
        "Samples\t2\t2\t2\nY_Unit_Label\tmm\tkPa\tPa\nX_Dimension\tTime\tTime\tTime\n"
        "X0\t0.0E+0\t0.0E+0\t0.0E+0\nDelta_X\t1.0\t1.0\t1.0\n***End_of_Header***\t\t\t\n"
        "X_Value\tDisplacement\tP1 z=0.2 m\tP2 z=0.5 m\tComment\n"
        "0\t0\t1.41\t3520\n1\t4\t0.81\t1950\n",
        {},
        LOG,
        "",
    ),
    "a logger's four rows": (
        TOA5,
        {"columns": ["pressure@0.2m=EPC(1)", "pressure@0.5m=EPC(2)"]},
        LOG,
        "",
    ),
}


@pytest.mark.parametrize("name", READ)
def test_what_is_read_and_what_is_said(read, name):
    content, options, expected, warning = READ[name]
    imported = read(content, **options)
    assert triples(imported) == expected
    assert warning in "\n".join(map(str, imported.notes))


def test_a_header_that_is_wholly_understood_draws_no_warning(read):
    assert not read(f"{CELLS}\n{ROWS}").notes


# The content, what the question must say, and the answer that the file supports.
ASKED = {
    "a gauge that counts down": (f"{THRUST}12.48,3.5\n8.48,1.9\n", "backwards", {"zero": True}),
    "both signs": (f"{THRUST}-2,9\n0,3.5\n2,1.9\n", "both signs", {}),
    "an underscore": (f"S_mm,EP_12_5cm_kPa,EP_37_5cm_kPa\n{ROWS}", "decimal point", {}),
    "an elevation": (f"S (mm),P1 El. 0.8 m (kPa),P2 El. 0.5 m (kPa)\n{ROWS}", "a height", {}),
    "two lengths": ("S (mm),P1 50 mm 0.2 m (kPa)\n0,1\n4,2\n", "more than one length", {}),
    "σyy": ("Depth [m]\tσ_yy [kPa]\n0.2\t3.2\n", "another quantity", {}),
    "S22": ("Depth (m),S22 (kPa)\n0.2,3.2\n", "another quantity", {}),
    "Mises": ("Depth (m),S Mises (kPa)\n0.2,3.2\n", "not the pressure on the wall", {}),
    "friction": ("S (mm),Friction force (kN/m)\n0,1\n", "not the pressure on the wall", {}),
    "Fv": ("S (mm),Fv (kN/m)\n0,1\n", "not the pressure on the wall", {}),
    "a cell in the floor": (
        f"{CELLS},Base cell z=1.0 m (kPa)\n0,1.41,3.52,16\n4,0.81,1.95,15\n",
        "another quantity",
        {"columns": ["displacement", "pressure", "pressure", "-"]},
    ),
    "kh": ("Depth (m),kh\n0.2,0.1\n", "a seismic coefficient", {}),
    "no coverage": ("z (m),p (kPa),Expanded uncertainty (kPa)\n0.2,1,0.1\n", "one standard", {}),
    "a logger's cells": (TOA5, "each cell's depth", {}),
    "no units": ("depth,pressure\n20,900\n", "the unit of the depth", {}),
    "no header": ("0.8,0.2\n", "does not name the columns", {}),
    "a negative y": (
        "Y [m],p [kPa]\n-0.2,1\n-0.4,2\n-0.6,3\n",
        "does not name",
        {"columns": ["elevation", "pressure"]},
    ),
}


@pytest.mark.parametrize("name", ASKED)
def test_what_is_asked_and_what_is_suggested(read, name):
    content, message, answer = ASKED[name]
    with pytest.raises(Question, match=message) as asked:
        read(content)
    assert asked.value.answer == answer


def test_a_force_is_never_taken_for_a_thrust(read):
    with pytest.raises(InputError, match="`width`"):
        read("S (mm),Load cell (kN)\n0,1.75\n4,0.95\n")


def test_a_force_is_no_unit_of_a_resultants_height(read):
    with pytest.raises(InputError, match="plain unit"):
        read("Displacement (mm),Resultant height (kN)\n" + "0,0.3\n4,0.4\n")


@pytest.mark.parametrize("start", [b"%PDF-1.7\n\xe2\xe3", b"\x89PNG\r\n", b"\xff\xd8\xff\xe0"])
def test_a_picture_is_to_be_digitised(read, start):
    with pytest.raises(InputError, match="WebPlotDigitizer"):
        read(start)


def test_a_relative_density_is_no_unit_weight(tmp_path):
    with pytest.raises(InputError, match="tags"):
        read_case(write(tmp_path / "c.toml", "[[layers]]\nrelative_density = 0.7\n"))


@pytest.mark.parametrize(
    ("header", "cell", "units"),
    [
        ("±2σ (kPa)", 0.1, []),
        ("2 SD (Pa)", 100, []),
        ("Uncertainty (k=2)", 0.1, []),
        ("Expanded uncertainty k=2.5 (kPa)", 0.125, []),
        ("±2σ (kPa)", 0.1, ["uncertainty=0.5 kPa"]),
        ("Error (3σ)", 0.15, []),
        ("+/-2 sigma", 0.1, []),
        ("Cell 2 SD (kPa)", 0.05, []),
        ("z=1.5 SD (kPa)", 0.05, []),
        ("SD", 50, ["m", "kPa", "Pa"]),
    ],
)
def test_an_uncertainty_becomes_one_standard_deviation(read, header, cell, units):
    (row,) = read(f"z (m),p (kPa),{header}\n0.2,0.8,{cell}\n", units=units).points.rows
    assert row.uncertainty == approx(0.05)


def test_an_uncertainty_in_a_gauges_unit_takes_its_calibration(read):
    (row,) = read("z (m),p (mV),SD (mV)\n0.2,8,0.5\n", units=["pressure=0.1 kPa"]).points.rows
    assert (row.pressure, row.uncertainty) == approx((0.8, 0.05))


def test_check_names_an_uncertainty_that_was_stored_too_large(read, tmp_path):
    def stored(header, cell, **options):
        points = read(f"z (m),p (kPa),{header}\n0.2,0.8,{cell}\n", **options)
        addition = Addition(points=points, case=CASE, citation="c")
        dataset, _ = add_to_dataset(tmp_path, "d", addition, force=True)
        _, faults, notes = replay(dataset.folder)
        assert not faults
        return str([*dataset.notes, *notes])

    assert stored("±2σ (kPa)", 0.1) == "[]"
    assert "but is more" in stored("±2σ (kPa)", 0.1, units=["uncertainty=1 kPa"])
    assert "check their unit" in stored("SD", 50)


def test_a_mark_that_was_stored_is_named(tmp_path):
    folder = dataset_folder(tmp_path / "d", "0.5,2.75\n1,-2147483648\n1.5,6.35\n")
    assert "may be a logger's mark" in str(load_dataset(folder).notes)


SIZES = {"m": 1, "cm": 0.01, "mm": 0.001, "kPa": 1, "Pa": 0.001, "bananas": None}
# Files in which every number is 1, with the fields of an observation that their columns give.
ONES = {
    "z (m),p (kPa),SD (kPa)\n1,1,1\n": ("depth", "pressure", "uncertainty"),
    "S (mm),P z=1 m (kPa),SD (kPa)\n1,1,1\n": ("displacement", "pressure", "uncertainty"),
    "z (m),p at 1 mm (kPa)\n1,1\n": ("depth", "pressure"),
}
FIELDS = {"pressure": "value", "thrust": None}
STATED = st.tuples(st.sampled_from([1, 2, 40]), st.sampled_from(list(SIZES)))


@settings(
    max_examples=300, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)
@given(
    st.sampled_from(list(ONES)),
    st.lists(
        st.sampled_from(["depth", "displacement", "uncertainty", *FIELDS]), min_size=1, max_size=2
    ),
    st.lists(STATED, min_size=3, max_size=3),
    st.booleans(),
)
def test_a_stated_unit_is_applied_or_refused(read, text, kinds, stated, is_in_order):
    pairs = list(zip(ONES[text] if is_in_order else kinds, stated, strict=False))
    units = [f"{kind}=" * (not is_in_order) + f"{n} {unit}" for kind, (n, unit) in pairs]
    try:
        options = {"columns": ONES[text]} if is_in_order else {}
        (found,) = read(text, units=units, **options).observations(CASE)
    except InputError:
        return
    for kind, (n, unit) in pairs:
        if is_in_order and kind == "uncertainty" and unit.endswith("m"):
            kind = "depth"  # a length after the columns' own units is that in the cells' names
        assert getattr(found, FIELDS.get(kind, kind)) == approx(n * SIZES[unit])
