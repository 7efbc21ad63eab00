"""Every row of a long sheet reaches the model of Excel."""

import re

import numpy as np

import storage_xl
from storage_xl.hosts.excel.package import parts_of
from storage_xl.workbook import sheet_xml
from storage_xl.workbook.page import Block, Page
from storage_xl.workbook.xlsx_writer import XlsxWriter
from tests.support import SUNNY_DAY


def test_each_cell_of_an_hourly_year_has_its_address(tmp_path):
    path = storage_xl.new("offgrid", tmp_path / "year.xlsx", **SUNNY_DAY | {"load_kw": np.arange(8760.0)})
    sheets = b"".join(part for name, part in parts_of(path.read_bytes()).items() if name.startswith("xl/worksheets/"))
    assert re.search(rb'<c r="[A-Z]+876\d"[^>]*><v>8759</v>', sheets) and not re.search(rb"<c (?!r=)", sheets)


def test_the_model_sees_the_rows_beyond_those_with_addresses(on_windows, tmp_path, monkeypatch):
    monkeypatch.setattr(sheet_xml, "_ADDRESSED_ROWS", 450)
    rows, writer = [[float(row), -float(row)] for row in range(1, 501)], XlsxWriter()
    writer.add(Page("Long", [10.0] * 4, "000000", blocks=[Block(1, 1, rows, "data"), Block(1, 4, rows, "data")]))
    (tmp_path / "long.xlsx").write_bytes(writer.content())
    excel = on_windows.open(tmp_path / "long.xlsx")
    assert excel.cells("Long", "A1:E500").Value2 == tuple((*row, None, *row) for row in rows)
