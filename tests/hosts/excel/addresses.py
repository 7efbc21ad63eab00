"""pyOpenVBA drops a cell that has no address. The file format puts it after its neighbour, and so does this."""

import re

from openpyxl.utils import column_index_from_string, get_column_letter
from pyopenvba.apps.excel import _io

_ROW_OR_CELL = re.compile(r'<row r="(\d+)"|<c\b(?: r="([A-Z]+)\d+")?(?![^>]* r=")')
_read_cells = _io._read_cells


def with_addresses(rows_xml):
    row, column = "", 0

    def addressed(tag):
        nonlocal row, column
        if tag[1]:
            row, column = tag[1], 0
            return tag[0]
        column = column_index_from_string(tag[2]) if tag[2] else column + 1
        return f'<c r="{get_column_letter(column)}{row}"'

    return _ROW_OR_CELL.sub(addressed, rows_xml)


def keep_cells_without_addresses():
    _io._read_cells = lambda sheet, rows_xml, *rest: _read_cells(sheet, with_addresses(rows_xml), *rest)
