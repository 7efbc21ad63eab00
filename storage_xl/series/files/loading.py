"""From a file, packed or not, or a pasted sheet, to its raw rows."""

import gzip
import io
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from storage_xl.errors import InputError
from storage_xl.files import FilePath
from storage_xl.series.files import workbooks
from storage_xl.series.files.markup import as_plain_values, html_tables, parse_xml, xml_sheets
from storage_xl.series.files.raw_rows import ONE_COLUMN, RawRows, spread
from storage_xl.series.files.records import parse_json, record_rows
from storage_xl.series.files.text import decode, find_delimiter, text_rows
from storage_xl.series.phrases import listing
from storage_xl.series.request import Question
from storage_xl.series.source import MAX_BYTES, MAX_ROWS, Cells, Place

_JSON = re.compile(r'\s*(\{\s*"|\[\s*[{\[]|\[[-\d\s.,e]+\]\s*$)')
_HTML = re.compile(r"(?is)\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|meta|table|div|style)")
_XML = re.compile(r"\s*<[?!a-zA-Z]")


def load_grids(source: FilePath | Cells, member: str | None = None) -> list[RawRows]:
    """Those of a text file or a pasted sheet, or of each sheet of a workbook.

    `member` names the file to take from a zip of several.
    """
    if isinstance(source, Cells):
        return [_sheet_rows(source.rows, Place(sheet=source.sheet))]
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A file's path is needed, not a {type(source).__name__}.")
    label = os.fspath(source)
    content = _unpack(label, workbooks.read_bytes(source), member)
    if content.startswith((workbooks.ZIP_MARK, workbooks.OLE_MARK)):
        return [_sheet_rows(rows, Place(label, name)) for name, rows in workbooks.grids_of(label, content).items()]
    place = Place(label)
    text = decode(content, place)
    del content
    if _JSON.match(text):
        return [record_rows(parse_json(text, place), place)]
    if _HTML.match(text):
        return [_sheet_rows(rows, Place(label, name)) for name, rows in html_tables(text, place).items()]
    if _XML.match(text):
        root = parse_xml(text, place)
        sheets = [_sheet_rows(rows, Place(label, name)) for name, rows in xml_sheets(root).items()]
        return sheets or [replace(record_rows(as_plain_values(root), place), document=root)]
    refuse_rows(max(text.count("\n"), text.count("\r")), place)
    return [text_rows(text, place)]


def refuse_rows(rows: int, place: Place) -> None:
    if rows > MAX_ROWS:
        raise place.error(
            f"It has {rows:,} rows, and the limit is {MAX_ROWS:,} (twenty years of 5-minute data). "
            "Keep fewer years, or average to a longer step."
        )


def _unpack(label: str, content: bytes, member: str | None) -> bytes:
    """The one data file inside a zip or gzip file; anything else as it is."""
    try:
        if content.startswith(b"\x1f\x8b"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_BYTES + 1)
            workbooks.refuse_large(label, len(content), "unpacks to")
        elif content.startswith(workbooks.ZIP_MARK):
            archive = workbooks.open_zip(label, content)
            names = [name for name in archive.namelist() if not name.endswith("/") and "__MACOSX" not in name]
            if "[Content_Types].xml" in names or "content.xml" in names:
                return content
            return archive.read(_data_member(label, names, member))
    except InputError:
        raise
    except (OSError, ValueError, *workbooks.ZIP_FAULTS) as error:
        raise InputError(f"{label} is damaged or has a password ({error}). Download or save it again.") from None
    return content


def _data_member(label: str, names: list[str], member: str | None) -> str:
    named = [name for name in names if member and member.lower() in name.lower()]
    # A weather download holds one EPW beside its design files; others hold a table beside its description.
    weather = [name for name in names if name.lower().endswith(".epw")]
    tables = [name for name in names if not re.search(r"(?i)meta|read.?me|licen[cs]e|\.(pdf|html|xslt?)$", name)]
    found = [member] if member in names else named or weather or tables
    if len(found) != 1:
        raise Question(
            f"{label} is a zip of {len(names)} files: {listing(names)}. Name the one to read as you would a sheet, "
            "or unpack it."
        )
    return found[0]


def _sheet_rows(rows: Sequence[Sequence[Any]], place: Place) -> RawRows:
    """A sheet's cells or, where whole lines of a CSV file were pasted into column A, those lines."""
    refuse_rows(len(rows), place)
    raw = RawRows(rows, place)
    stop = len(rows)
    while stop and not raw.row(stop - 1):
        stop -= 1
    sample = [row for row in map(raw.row, spread(0, stop, 30)) if row]
    packed = [
        row
        for row in sample
        if isinstance(row[0], str) and re.search(r"\d.*[;\t]|[;\t].*\d" if row[1:] else r"\d.*[,;\t ].*\d", row[0])
    ]
    if len(packed) * 2 <= len(sample):
        return RawRows(rows[:stop], place)
    if any(not isinstance(cell, str) for row in packed for cell in row[1:]):
        raise place.error(
            "The lines were split at their decimal commas, which loses digits. Open the file with the "
            "semicolon as its separator and paste it again, or import the file itself."
        )
    lines = [raw.text(number) for number in range(stop)]
    delimiter = find_delimiter(lines)
    if delimiter == ONE_COLUMN:
        return RawRows(rows[:stop], place)
    return RawRows(lines, replace(place, lines_in_column_a=True), delimiter)
