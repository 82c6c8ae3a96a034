"""Lab sheets and test logs in every layout. The points are synthetic."""

import io
import zipfile

import numpy as np
import openpyxl
import pytest
from pytest import approx
from support import wall

from earthbench.datasets import InputError
from earthbench.datasets.importer.proposal.questions import Question

ODS = 'xmlns:table="t" xmlns:office="o" xmlns:text="x"'
CASE = wall(height=1, unit_weight=16)
XY = {"columns": ["pressure", "depth"], "units": ["kPa", "m"]}
H = "Depth (m),Pressure (kPa)"
TWO = [(None, 0.2, 0.9), (None, 0.4, 1.7)]
LOG = [(0, 0.2, 1.5), (0, 0.4, 2.9), (0.001, 0.2, 0.9), (0.001, 0.4, 1.7)]


def triples(imported):
    found = [(o.displacement, o.depth, o.value) for o in imported.observations(CASE)]
    rounded = [tuple(v and round(v, 9) for v in each) for each in found]
    return sorted(rounded, key=lambda each: (each[0] is None, each[0] or 0, each[1] or 0))


def workbook(rows, change=None):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    if change:
        change(book.active)
    book.save(buffer)
    return buffer.getvalue()


def ods(rows):
    def cell(value):
        if isinstance(value, str):
            text = f"<text:p>{value}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<table:table {ODS} table:name="A">{body}</table:table>')
    return buffer.getvalue()


def in_per_cent(sheet):
    sheet["A2"].number_format = sheet["A3"].number_format = "0.0%"


READ = {
    "dead cell": (
        "z_m   a_kPa  b_kPa\n0.2   0.9    1.5\n0.3          2.9\n0.4   1.7    4.3\n",
        {"series": "a_kPa"},
        TWO,
    ),
    "aligned words": (
        "Depth (m)   Earth pressure (kPa)\n0.2         0.9\n0.4         1.7\n",
        {},
        TWO,
    ),
    "index": (f",{H}\n0,0.2,0.9\n1,0.4,1.7\n", {}, TWO),
    "numbers as names": ("1,,2,\nX,Y,X,Y\n1,2,0.9,0.2\n3,4,1.7,0.4\n", {**XY, "series": "2"}, TWO),
    "a curve called Test": ("x,Test\n0.9,0.2\n1.7,0.4\n", XY, TWO),
    "second block": ("1,0.2\n2,0.4\n\n0.9,0.2\n1.7,0.4\n", {**XY, "series": "2"}, TWO),
    "comment headers": ("# A\n1,0.2\n2,0.4\n# B\n0.9,0.2\n1.7,0.4\n", {**XY, "series": "B"}, TWO),
    "mean": (f"Cell,{H}\nP1,0.2,0.9\nP2,0.4,1.7\nMean,0.3,1.3\n", {}, TWO),
    "relative error": (f"{H},Relative error\n0.2,0.9,4.7\n0.4,1.7,4.9\n", {}, TWO),
    "beside a theory": (f"{H},Rankine (kPa)\n0.2,0.9,1\n0.4,1.7,2\n", {}, TWO),
    "by name": (
        "Depth (m),Theory (kPa),Ours\n0.2,1,0.9\n0.4,2,1.7\n",
        {"columns": ["pressure=Ours"], "units": ["m", "kPa"]},
        TWO,
    ),
    "from the base": ("Depth from base (m),p (kPa)\n0.8,0.9\n0.6,1.7\n", {}, TWO),
    "overruled": ("z (m),p (kPa)\n0.8,0.9\n0.6,1.7\n", {"columns": ["height", "pressure"]}, TWO),
    "a factor": ("z (m),p (×10 kPa)\n0.2,0.09\n0.4,0.17\n", {"units": ["pressure=10 kPa"]}, TWO),
    "K": ("Depth (m),K = σh/γz\n0.2,0.28125\n0.4,0.265625\n", {}, TWO),
    "NaN": (f"{H}\n0.2,0.9\n0.3,NaN\n0.4,1.7\n", {}, TWO),
    "in rows": ("Cell,P1,P2\nDepth (m),0.2,0.4\nPressure (kPa),0.9,1.7\n", {}, TWO),
    "ods": (ods([H.split(","), (0.2, 0.9), (0.4, 1.7)]), {}, TWO),
    "cp1251": ("Глубина (м),Давление (кПа)\n0.2,0.9\n0.4,1.7\n".encode("cp1251"), {}, TWO),
    "big5": ("深度 (m),土壓力 (kPa)\n0.2,0.9\n0.4,1.7\n".encode("big5"), {}, TWO),
    "shift-jis": ("深さ (m),土圧 (kPa)\n0.2,0.9\n0.4,1.7\n".encode("shift_jis"), {}, TWO),
    "deflection": (f"{H},Displacement (mm)\n0.2,0.9,3\n0.4,1.7,2\n", {}, TWO),
    "cells": ("S (mm),P1 z=0.2m (kPa),P2 z=40 cm (kPa)\n0,1.5,2.9\n1,0.9,1.7\n", {}, LOG),
    "cells, stated": (
        "S (mm),P1 (kPa),P2 (kPa)\n0,1.5,2.9\n-1,0.9,1.7\n",
        {"columns": ["displacement", "pressure@0.2m", "pressure@0.4m"]},
        LOG,
    ),
    "cells, a row of depths": (
        "Cell,P1,P2\nDepth (m),0.2,0.4\nDisplacement (mm),kPa,kPa\n0,1.5,2.9\n1,0.9,1.7\n",
        {},
        LOG,
    ),
    "per cent cells": (
        workbook(
            [["S/H (%)", "0.2 m (kPa)", "0.4 m (kPa)"], [0, 1.5, 2.9], [0.001, 0.9, 1.7]],
            in_per_cent,
        ),
        {},
        LOG,
    ),
    "stages": (f"{H},\n,At rest,S/H = 0.1%\n0.2,1.5,0.9\n0.4,2.9,1.7\n", {}, LOG),
    "stage numbers": (
        "Depth (m),0,1\n0.2,1.5,0.9\n0.4,2.9,1.7\n",
        {"units": ["m", "kPa", "mm"]},
        LOG,
    ),
    "stage numbers, second row": (
        f"{H},\n,0,0.1\n0.2,1.5,0.9\n0.4,2.9,1.7\n",
        {"displacement": "%H"},
        LOG,
    ),
    "long": (f"S/H,{H}\n0,0.2,1.5\n,0.4,2.9\n0.001,0.2,0.9\n,0.4,1.7\n", {}, LOG),
    "dated series": (
        "1.5,0.2\n2.9,0.4\n\n0.9,0.2\n1.7,0.4\n",
        {**XY, "displacement": ["0", "0.1% H"]},
        LOG,
    ),
    "a named limit": (
        f"Stage,{H}\nat rest,0.2,1.5\nat rest,0.4,2.9\nactive,0.2,0.9\nactive,0.4,1.7\n",
        {"limit": "active"},
        LOG[:2] + TWO,
    ),
    "thrust": (
        "Displacement (mm),Thrust (N/m)\n0,4000\n2,2500\n",
        {},
        [(0, None, 4), (0.002, None, 2.5)],
    ),
}


@pytest.mark.parametrize("name", READ)
def test_what_is_read(read, name):
    content, options, expected = READ[name]
    assert triples(read(content, **options)) == expected


ASKED = {
    "two blocks": ("1,0.2\n2,0.4\n\n0.9,0.2\n1.7,0.4\n", XY, "2 'lines 4-5'", True),
    "a column of conditions": (
        f"Sand,{H}\nloose,0.2,1\nloose,0.4,2\ndense,0.2,1\ndense,0.4,2\n",
        {},
        "'dense'",
        True,
    ),
    "side by side": (
        f"Test 1,,Test 2,\n{H},{H}\n0.2,1,0.2,1\n",
        {},
        "1 'Test 1' .* 2 'Test 2'",
        True,
    ),
    "walls of two heights": (f"{H},\n,H = 2 m,H = 3 m\n0.2,1,2\n", {}, "several series", True),
    "a rival": (f"{H},Measured\n0.2,1,1.1\n", {}, "could be the measurement too", True),
    "a theory": ("Depth (m),Measured,Rankine pressure (kPa)\n0.2,1,2\n", {}, "a theory's", True),
    "negative depths": (f"{H}\n-0.2,1\n-0.4,2\n-0.6,3\n", {}, "wrong sign", True),
    "no limit named": (f"{H},\n,At rest,Active\n0.2,1.5,0.9\n", {}, "`limit='Active'`", True),
    "vertical stress": (
        "Depth (m),σ'v (kPa)\n0.2,3.2\n",
        {},
        "not the pressure on the wall",
        False,
    ),
    "a factor": ("z (m),p ×10 (kPa)\n0.2,3\n", {}, "plain unit", False),
    "split decimals": ("x,Curve1\n0,91,0,2\n1,72,0,4\n", XY, "semicolons", False),
    "no such limit": ("S (mm),Thrust (kN/m)\n0,4\n2,3\n", {"limit": "3"}, "0 mm, 2 mm", False),
}


@pytest.mark.parametrize("name", ASKED)
def test_what_is_asked_and_that_the_answer_works(read, name):
    content, options, message, answered = ASKED[name]
    with pytest.raises(Question, match=message) as asked:
        read(content, **options)
    assert bool(asked.value.answer) == answered
    if answered:
        assert read(content, **{**options, **asked.value.answer}).points.rows


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("z_m a_kPa b_kPa\n0.2 0.9 1.5\n0.4 2.9\n", "does not line up"),
        (f"{H}\n0.2,-9999\n", ":2: has no pressure"),
        (f"{H}\n0.2,broken\n0.4,1\n", ":2: pressure"),
        (workbook([H.split(","), (0.2, 0.9), ("=A2+1", "=B2*2")]), "recalculate"),
    ],
)
def test_a_doubtful_cell_is_a_fault(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, series="1")


def test_uncertainties_hidden_rows_and_overruling_are_told(read):
    found = read(f"{H}\n0.2,0.9±0.1\n0.4,1.7 +/- 0.2\n", units=["cm", "kPa"])
    assert [row.uncertainty for row in found.points.rows] == [0.1, 0.2]
    assert found.length_unit == "cm" and "against its header" in str(found.notes)
    assert read(f"{H},SD (Pa)\n0.2,0.9,100\n").points.rows[0].uncertainty == approx(0.1)
    hidden = workbook(
        [H.split(","), (0.2, 1), (0.4, 2)], lambda s: setattr(s.row_dimensions[3], "hidden", True)
    )
    assert "hidden rows, which are read: 3" in str(read(hidden).notes)


def random_file(random):
    """Known points, written with a random choice at every turn. Returns them and the file."""

    def pick(*options):
        return options[random.integers(len(options))]

    def maybe(chance=0.3):
        return random.random() < chance

    depths = np.sort(random.choice(np.arange(1, 20), random.integers(2, 6), replace=False)) / 20
    layout = pick("profile", "profile", "cells", "stages", "long")
    moved = [None] if layout == "profile" else [0, 0.5, 2][: random.integers(2, 4)]
    values = {(m, z): round(random.uniform(0.5, 9), 2) for m in moved for z in depths.tolist()}
    length, per_metre = pick(("m", 1), ("cm", 100), ("mm", 1000))
    stress, per_kpa = pick(("kPa", 1), ("Pa", 1000), ("kN/m²", 1))
    upwards, delimiter = layout != "cells" and maybe(), pick(",", ";", "\t", "xlsx", "aligned")
    comma = delimiter == ";" and maybe(0.6)

    def number(value):
        text = f"{value:.10g}"
        return value if delimiter == "xlsx" else text.replace(".", ",") if comma else text

    def named(name, unit):
        return pick("{} ({})", "{} [{}]", "{}/{}").format(name, unit)

    def reading(key):
        if maybe(0.05) and len(values) > 4:
            del values[key]
            return pick("", "NaN", "-", "n/a")
        cell = number(values[key] * per_kpa)
        return f"{cell}±{number(0.5)}" if maybe(0.1) else cell

    def place(z):
        return number((1 - z if upwards else z) * per_metre)

    position = named(
        pick("Height above base", "Depth from base") if upwards else pick("Depth", "z"), length
    )
    pressure = named(pick("Pressure", "Earth pressure", "σh", "Measured pressure"), stress)
    displacement, zs = named(pick("Displacement", "S"), "mm"), depths.tolist()
    if layout == "cells":
        header = [
            [
                displacement,
                *(named(f"P{n} z={z * per_metre:g} {length}", stress) for n, z in enumerate(zs)),
            ]
        ]
        rows = [[number(m), *(reading((m, z)) for z in zs)] for m in moved]
        wrong = [number(77.0)] * len(zs)
        if maybe():  # unloading, and reloading to the peak
            rows += [[number(moved[-1] / 2), *wrong], [number(moved[-1]), *wrong]]
        if maybe():
            rows.insert(1, [number(pick(-9999.0, -7999.0)), *wrong])
        if maybe():
            other = pick("PPT1", "Piezometer", "PWP", "σv", "Pore pressure")
            header[0].append(named(f"{other} z=0.5 m", stress))
            rows = [[*row, number(4.9)] for row in rows]
        if maybe():
            label = pick("Zero", "Gauge factor", "Offset")
            rows.insert(pick(0, len(rows)), [label, *[number(0.31)] * (len(header[0]) - 1)])
    elif layout == "stages":
        names = [pick("S = {} mm", "{} mm").format(m) for m in moved]
        header = [[position, pressure, *[""] * (len(moved) - 1)], ["", *names]]
        rows = [[place(z), *(reading((m, z)) for m in moved)] for z in zs]
    else:
        columns = [[position, *(place(z) for _ in moved for z in zs)]]
        columns.append([pressure, *(reading((m, z)) for m in moved for z in zs)])
        count = len(columns[0]) - 1
        if layout == "long":
            columns.append([displacement, *(number(m) for m in moved for _ in zs)])
        for decoy in (
            "Rankine (kPa)",
            "σ'v (kPa)",
            "Relative error",
            "Pore pressure (kPa)",
            "Other",
            "Mises (kPa)",
            "S22 (kPa)",
        ):
            if maybe(0.15):
                columns.append(
                    [decoy, *(number(round(random.uniform(1, 9), 2)) for _ in range(count))]
                )
        columns = [columns[i] for i in random.permutation(len(columns))]
        if labelled := maybe():
            columns.insert(0, ["Cell", *(f"P{n % len(zs)}" for n in range(count))])
        if maybe(0.15):
            header, rows = [], columns
        else:
            header, *rows = map(list, zip(*columns, strict=True))
            header = [header]
            if labelled and maybe():
                rows.append([pick("Mean", "Total"), *(number(0.35) for _ in columns[1:])])
    if header and maybe(0.2):
        rows.insert(random.integers(1, len(rows) + 1), pick([], ["# cell reset"]))
    table = [*pick([], [["Test 7"]], [["Wall A"], []], [["H", number(1.0)], []]), *header, *rows]
    table += pick([], [[], ["Checked"]])
    if delimiter == "xlsx":
        content = workbook([[None if cell == "" else cell for cell in row] for row in table])
    else:
        lines = [
            "".join(f"{c:<36}" for c in row) if delimiter == "aligned" else delimiter.join(row)
            for row in table
        ]
        content = pick("\n", "\r\n").join(lines).encode(pick("utf-8", "utf-8-sig", "utf-16"))
    known = [(m and m / 1000, z, value) for (m, z), value in values.items()]
    return sorted(known, key=lambda each: (each[0] or 0, each[1])), content


def test_any_layout_gives_the_same_points_or_a_refusal(read):
    outcomes = []
    for seed in range(600):
        known, content = random_file(np.random.default_rng(seed))
        try:
            found = triples(read(content))
        except InputError:
            outcomes.append(False)
        else:
            assert found == known, (seed, content)
            outcomes.append(True)
    assert np.mean(outcomes) > 0.75
