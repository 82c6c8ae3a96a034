"""Formulas, errors and hidden rows in each form of workbook. The numbers are made up."""

import io
import re
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest
from support import wall

from earthbench.datasets import Addition, InputError, add_to_dataset, import_points
from earthbench.datasets.additions.replay import replay
from earthbench.datasets.importer import source, workbook

XLS = Path(__file__).with_name("made-up.xls")
ODS = """<table xmlns:o="o" xmlns:c="c" xmlns="t" name="A">
<table-row><table-cell><p>Depth<s/>(m)</p></table-cell><table-cell><p>p (kPa)</p></table-cell>
<table-cell o:number-columns-repeated="16382"/></table-row>
<table-row o:number-rows-repeated="2"/>
<table-row o:visibility="collapse"><table-cell o:value="1" o:number-columns-repeated="2"/>
</table-row><table-row><table-cell o:value="2"/>{}</table-row>
<table-row o:number-rows-repeated="1048570"/></table>"""
ERROR = '<table-cell o:value-type="string" c:value-type="error"><p>#DIV/0!</p></table-cell>'


def zipped(members):
    with ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def xlsx(second, third, *changes):
    """Two points, at depths of 0 and 1 m, with any changes to the text of the members."""
    book = openpyxl.Workbook()
    for row in ["Depth (m)", "p (kPa)"], [0, second], [1, third]:
        book.active.append(row)
    book.save(buffer := io.BytesIO())
    archive = ZipFile(buffer)
    members = {name: archive.read(name).decode() for name in archive.namelist()}
    for change in (r"<v\s*/>|<v></v>", "<v>0</v>"), *changes:
        members = {name: re.sub(*change, text) for name, text in members.items()}
    return zipped(members)


ARRAY = xlsx("=A2:A3*4", 0, ("<f>", '<f t="array" ref="B2:B3">'))
STRICT = (
    r"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006",
    r"purl.oclc.org/ooxml/\1",
)
CALCULATED = ('fullCalcOnLoad="1"', ""), ("<workbookPr", '<fileVersion appName="xl"/><workbookPr')
READ = {
    "a product with zero": xlsx("=A2*4", 4),
    "a zero that was calculated": xlsx("=B3-4", 4, *CALCULATED),
    "strict": xlsx(0, 4, STRICT),
}
REFUSED = {
    "an array": (ARRAY, ":3: .* no saved value"),
    "a sum with zero": (xlsx("=A2+1", 4), ":2: .* no saved value"),
    "a product without": (xlsx("=A2*4", "=A3*4"), ":3: .* no saved value"),
    "an error in ods": (zipped({"content.xml": ODS.format(ERROR)}), ":5: pressure: '#DIV/0!'"),
}


@pytest.mark.parametrize("name", READ)
def test_what_is_read(read, name):
    assert [row.pressure for row in read(READ[name]).points.rows] == [0, 4]


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_refused(read, name):
    content, message = REFUSED[name]
    with pytest.raises(InputError, match=message):
        read(content)


def test_ods_tells_its_hidden_rows(read):
    found = read(zipped({"content.xml": ODS.format('<table-cell o:value="3"/>')}))
    assert [row[:3] for row in found.points.rows] == [(4, 1, 1), (5, 2, 3)]
    assert "hidden rows, which are read: 4" in str(found.notes)


def test_xls_tells_per_cent_errors_and_hidden_rows():
    found = import_points(XLS, columns=["displacement", "thrust"])
    assert [each.displacement for each in found.observations(wall(height=1))] == [0, 0.004]
    assert "hidden rows, which are read: 3" in str(found.notes)
    with pytest.raises(InputError, match="#DIV/0!"):
        import_points(XLS, columns=["displacement", "-", "thrust"], units=["thrust=kN/m"])


@pytest.mark.parametrize("name", ["an array", "an error in ods"])
def test_what_was_stored_as_saved_is_replayed_with_a_warning(read, tmp_path, monkeypatch, name):
    content, message = REFUSED[name]
    with monkeypatch.context() as patch:
        patch.setattr(source, "read_workbook", lambda *a: workbook.read_workbook(*a[:3], True))
        addition = Addition(points=read(content), case=wall(), citation="c")
    _, faults, notes = replay(add_to_dataset(tmp_path, "d", addition)[0].folder)
    assert not faults and re.search(f"{message}.*were misread", str(notes[-1]))
