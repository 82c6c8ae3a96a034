"""The points here are synthetic."""

import io
import json
import tarfile
import zipfile

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support import CASE, write

from earthbench.datasets import InputError, import_points, read_case

POINTS = [(0.25, 1.42), (0.5, 2.75), (1.0, 5.1), (1.5, 6.35), (1.75, 5.9), (2.0, 3.05)]
HEADER = "depth (m),pressure (kPa)\n"
DIGITISED = {"columns": ["pressure", "depth"], "units": ["kPa", "m"]}
reusing_folder = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


def rows(template, comma=False):
    def show(value):
        return f"{value:g}".replace(".", "," if comma else ".")

    return "".join(template.format(z=show(z), p=show(p)) + "\n" for z, p in POINTS)


PLAIN = rows("{z},{p}")
PROJECT = json.dumps(
    {"datasetColl": [{"name": "A", "data": [{"x": 9, "y": 9, "value": [p, z]} for z, p in POINTS]}]}
)


def tar(**members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, text in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(text)
            archive.addfile(info, io.BytesIO(text.encode()))
    return buffer.getvalue()


def xlsx(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


TABLE = [("depth (m)", "pressure (kPa)"), *POINTS]


@pytest.fixture
def read(tmp_path):
    return lambda content, **options: import_points(write(tmp_path / "points", content), **options)


def pairs(imported):
    return [(row.position, row.pressure) for row in imported.points.rows]


def notes(imported):
    return "\n".join(map(str, imported.notes))


FORMS = {
    "plain": (HEADER + PLAIN, {}),
    "bom and crlf": ("\ufeff" + (HEADER + PLAIN).replace("\n", "\r\n"), {}),
    "old mac": ((HEADER + PLAIN).replace("\n", "\r"), {}),
    "utf-16 tabs": ((HEADER + PLAIN).replace(",", "\t").encode("utf-16"), {}),
    "utf-16 unmarked": ((HEADER + PLAIN).encode("utf-16-be"), {}),
    "gbk": (("模型试验,\n,\n深度（m）,土压力/kPa\n" + PLAIN).encode("gbk"), {}),
    "cp1252": (("Tiefe [m];Erddruck [kN/m²]\n" + rows("{z};{p}", True)).encode("cp1252"), {}),
    "sep line": ("sep=;\nz (m);σh (kPa)\n" + rows("{z};{p}"), {}),
    "unit row": ("Depth,Pressure\n(m),[kPa]\n" + PLAIN, {}),
    "snake case": ("pressure_kpa,depth_m\n" + rows("{p},{z}"), {}),
    "title with numbers": ("Test 3\nH,2,gamma,18\n\n" + HEADER + PLAIN + "\nSigned: the lab\n", {}),
    "blank rows": (HEADER + rows("{z},{p}\n,"), {}),
    "repeated header": (HEADER + PLAIN.replace("1,5.1\n", "1,5.1\n" + HEADER), {}),
    "remark": (HEADER + PLAIN.replace("1,5.1\n", "1,5.1\n# cell reset\n"), {}),
    "margin and extras": (
        ",no.,depth (m),pore pressure (kPa),earth pressure (kPa)\n" + rows(",7,{z},0,{p}"),
        {},
    ),
    "spaces": (rows("  {p}   {z}"), DIGITISED),
    "units by option": ("depth,pressure\n" + PLAIN, {"units": ["m", "kPa"]}),
    "wpd": (rows("{p}, {z}"), DIGITISED),
    "wpd comma": (rows("{p}; {z}", True), DIGITISED),
    "wpd extra columns": (rows("{p}, {z}, 3.5"), DIGITISED),
    "wpd all": (
        "Fit,,Test 1, dense,\nX,Y,X,Y\n1,1," + rows(",,{p},{z}")[2:],
        {**DIGITISED, "series": "Test 1, dense"},
    ),
    "wpd json": (PROJECT, DIGITISED),
    "wpd 3": ('{"wpd":' + PROJECT.replace("datasetColl", "dataSeries") + "}", DIGITISED),
    "wpd tar": (tar(**{"../p/wpd.json": PROJECT, "p/image.png": "x"}), DIGITISED),
    "engauge comma": ("x,Curve1\n" + rows('"{p}","{z}"', True), DIGITISED),
    "engauge relation": ("x,A,x,B\n" + rows("1,1,{p},{z}"), {**DIGITISED, "series": "B"}),
    "engauge blocks": ("x,A\n1,1\n\nx,B\n" + rows("{p},{z}"), {**DIGITISED, "series": "B"}),
    "gnuplot": ("# x A\n1 1\n\n\n# x B\n" + rows("{p} {z}"), {**DIGITISED, "series": "B"}),
    "two pressures": ("z (m),A (kPa),B (kPa)\n" + rows("{z},9,{p}"), {"series": "B (kPa)"}),
    "skipped column": (
        rows("{z},9,{p}"),
        {"columns": ["depth", "-", "pressure"], "units": ["m", "kPa"]},
    ),
    "long form": ("test," + HEADER + "a,1,1\n" + rows("b,{z},{p}"), {"series": "b"}),
    "xlsx": (xlsx(notes=[["Read me"]], data=[["Title"], [], *TABLE]), {}),
    "xlsx sheets": (xlsx(one=TABLE[:3], two=TABLE), {"series": "two"}),
    "xlsx text cells": (xlsx(a=[[str(cell) for cell in row] for row in TABLE]), {}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_points(read, form):
    content, options = FORMS[form]
    imported = read(content, **options)
    assert (imported.points.axis, imported.length_unit, imported.pressure_unit) == (
        "depth",
        "m",
        "kPa",
    )
    assert pairs(imported) == POINTS


REFUSALS = {
    "no header": (PLAIN, {}, "`columns"),
    "bare x and y": ("x,y\n" + PLAIN, {}, "`columns"),
    "no unit": ("depth,pressure\n" + PLAIN, {}, "`units"),
    "odd unit": ("depth (m),pressure (mV)\n" + PLAIN, {}, "`units"),
    "several series": ("A,,B,\nX,Y,X,Y\n1,2,3,4\n", DIGITISED, "`series"),
    "several sheets": (xlsx(one=TABLE, two=TABLE), {}, "`series"),
    "titled blocks": (f"A\n{HEADER}{PLAIN}\nB\n{HEADER}{PLAIN}", {}, "`series"),
    "thousands or decimals": (HEADER + '1,"1,234"\n', {}, "`decimal"),
    "thousands beside points": (HEADER + '0.5,"1,234"\n', {}, "`decimal"),
    "german thousands": ("z (mm);p (Pa)\n250;1.420\n", {}, "`decimal"),
    "commas twice over": (HEADER + "0,25,1,42\n", {}, "semicolons"),
    "commas twice, no header": ("1,42,0,25\n", DIGITISED, "semicolons"),
    "units out of order": (PLAIN, {**DIGITISED, "units": ["m", "kPa"]}, "no unit of"),
    "typo": (HEADER + "0.5,2.7x\n1,5\n", {}, ":2: pressure: '2.7x'"),
    "typo in a first row": ("0.5x,2.7x\n1,5\n", DIGITISED, ":1: "),
    "superscript": (HEADER + "1,10²\n", {}, "not a number"),
    "overflow": (HEADER + "1,1e999\n", {}, "finite"),
    "open quote": (HEADER + '0.5,"2\n1,5\n2,3\n', {}, "never closed"),
    "pixels only": (PROJECT.replace("value", "other"), DIGITISED, "calibrate"),
    "other json": ('{"a": 1}', {}, "not a WebPlotDigitizer"),
    "uncalculated formula": (
        xlsx(a=[*TABLE, (2, "=B2*2")]),
        {},
        "'=B2\\*2' is a formula with no saved",
    ),
    "damaged xlsx": (xlsx(a=TABLE)[:-40], {}, "not a readable xlsx"),
    "empty": ("", {}, "no rows"),
    "too many rows": ("1,1\n" * 1_000_001, {}, "limit of 1,000,000 rows"),
    "too many members": (tar(**{str(i): "" for i in range(1001)}), {}, "limit of 1,000 members"),
}


@pytest.mark.parametrize("fault", REFUSALS)
def test_refusal_says_what_settles_it(read, fault):
    content, options, message = REFUSALS[fault]
    with pytest.raises(InputError, match=message):
        read(content, **options)


def test_size_limits(read, tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(65 * 2**20)
    with pytest.raises(InputError, match="64 MiB"):
        import_points(tmp_path / "huge")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("sheet", "")
        archive.infolist()[0].file_size = 2**30
    with pytest.raises(InputError, match="256 MiB"):
        read(buffer.getvalue())


@pytest.mark.parametrize(
    ("text", "decimal", "value"),
    [
        ("1,234", "comma", 1.234),
        ("1,234", "point", 1234),
        ("1,234.5", None, 1234.5),
        ("1.234,5", None, 1234.5),
        ("1\u202f234,5", None, 1234.5),
        ("0,234", None, 0.234),
        ("−1,5E-1", None, -0.15),
        ("１２．５", None, 12.5),
    ],
)
def test_numbers(read, text, decimal, value):
    assert pairs(read(f"z (m);p (kPa)\n1;{text}\n", decimal=decimal)) == [(1, value)]


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("z/H,σ/(γH)", ("depth", "H", "gamma*H")),
        ("Height above base (ft),Lateral stress (lb/ft²)", ("height", "ft", "psf")),
        ("Elevation [mm],p [tf/m²]", ("elevation", "mm", "tf/m2")),
        ("深度/cm,土压力/(kgf/cm2)", ("depth", "cm", "kgf/cm2")),
    ],
)
def test_headers(read, header, expected):
    imported = read(f"{header}\n1,2\n")
    assert (imported.points.axis, imported.length_unit, imported.pressure_unit) == expected


def test_what_is_passed_over_is_announced(read):
    imported = read("Title\ndepth (m),pressure (kPa),cell\n1,2,a\n1.5,n/a,b\n")
    assert pairs(imported) == [(1, 2)]
    for said in ("lines not read as points: 1", "columns not read: 'cell'", ":4: has no pressure"):
        assert said in notes(imported)


def test_engauges_default_export_is_warned_of(read):
    assert "invents points" in notes(read("x,A,B\n1,2,3\n2,3,4\n", **DIGITISED, series="A"))
    assert not notes(read(FORMS["engauge comma"][0], **DIGITISED))


# A logger's marks for no reading, such as -999, are refused.
READINGS = st.floats(-1e6, 1e6).filter(lambda value: "999" not in f"{value:.0f}")


@reusing_folder
@given(
    points=st.lists(st.tuples(READINGS, READINGS), min_size=1, max_size=8),
    delimiter=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "gbk"]),
)
def test_points_keep_their_values_order_and_repeats(read, points, delimiter, encoding):
    lines = [("深度 (m)", "σ (kPa)"), *points, points[0]]
    text = "\n".join(delimiter.join(map(str, line)) for line in lines)
    stated = {"decimal": "point", "columns": ["depth", "pressure"]}
    assert pairs(read(text.encode(encoding), **stated)) == [*points, points[0]]


@settings(reusing_folder, max_examples=400)
@given(
    st.one_of(
        st.binary(max_size=60),
        st.lists(st.sampled_from([*'xXY12.,;"\n\n #{', HEADER, "1,2\n"])).map("".join),
    )
)
def test_any_file_is_read_or_refused(read, content):
    try:
        assert read(content).points.rows
    except InputError as error:
        assert error.faults


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_case_saved_on_windows(tmp_path, encoding):
    saved = ("# 32° sand\n" + CASE).replace("\n", "\r\n").encode(encoding)
    assert read_case(write(tmp_path / "a", saved)) == read_case(write(tmp_path / "b", CASE))
