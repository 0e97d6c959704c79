"""XLS and ODS. The two files are one workbook, as LibreOffice saves it in each format."""

import io
import zipfile
from pathlib import Path

import pytest

from loadtrim.reading.textfile import FileError

from ...commands import run
from .lists import read

WORKBOOKS = Path(__file__).parent / "workbooks"
both_formats = pytest.mark.parametrize("name", ["cases.xls", "cases.ods"])


@both_formats
def test_merges_formulas_and_truth_values_are_read_and_a_hidden_worksheet_is_not(name):
    items = read((WORKBOOKS / name).read_bytes()).items
    assert [(i["id"], i["label"], i["weight_kg"], i["width_m"], i["stack"]) for i in items] == [
        ("C1", "Valves / Gaskets", 500, 0.8, {"max_above_kg": 0}),
        ("C2", "Pumps", 700, 0.8, {"max_above_kg": 0}),  # its "fragile" is merged with the first
        ("C3", "Räder", 1250, 1.0, {}),
    ]
    assert run("solve", str(WORKBOOKS / name), "--vehicle", "rigid-18t").exit_code == 0


@both_formats
def test_a_file_that_was_cut_short_is_refused(name):
    data = (WORKBOOKS / name).read_bytes()
    with pytest.raises(FileError, match="cannot be opened as a workbook"):
        read(data[: len(data) // 2])


def test_a_file_whose_sectors_go_round_in_a_ring_is_refused(monkeypatch):
    monkeypatch.setattr("loadtrim.reading.packing_list.other_workbooks._PATIENCE_S", 1)
    data = bytearray((WORKBOOKS / "cases.xls").read_bytes())
    table, directory = (int.from_bytes(data[at : at + 4], "little") for at in (76, 48))
    entry = 512 * (table + 1) + 4 * directory
    data[entry : entry + 4] = data[48:52]  # the directory's first sector is followed by itself
    with pytest.raises(FileError, match="cannot be opened as a workbook"):
        read(bytes(data))


def test_a_row_that_is_repeated_without_end_is_refused():
    changed = io.BytesIO()
    with zipfile.ZipFile(WORKBOOKS / "cases.ods") as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            if name == "content.xml":
                at = part.rindex(b'table:style-name="ro', 0, part.index(b">C3<"))
                part = part[:at] + b'table:number-rows-repeated="999999999" ' + part[at:]
            new.writestr(name, part)
    with pytest.raises(FileError, match=r"cannot be opened as a workbook|more than 10,000 rows"):
        read(changed.getvalue())
