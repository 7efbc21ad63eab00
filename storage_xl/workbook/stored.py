"""A saved .xlsx, .xlsm or .ods workbook as a Book: its sheets, defined names, values and formulas."""

import html
import re
import zipfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from storage_xl.errors import InputError
from storage_xl.series import read_grids
from storage_xl.workbook.page import address

Grid = list[list[Any]]

_REFERENCE = re.compile(r"=?(?:'((?:[^']|'')+)'|([^!']+))!(.*)")
_ODS_ATTRIBUTE = re.compile(r'\b(?:\w+:)?([\w-]+)="([^"]*)"')
_ODS_SHEET = re.compile(r"<table:table\s[^>]*>")
_ODS_NAME = re.compile(r"<table:named-(?:range|expression)\s[^>]*>")
_ODS_ROW_OR_CELL = re.compile(r"<table:(?:(table-row)|(?:covered-)?table-cell)(?=[\s/>])[^>]*>")
_ODS_REFERENCE = re.compile(r"\$?('(?:[^']|'')+'|[^.']+)\.(.*)")


@dataclass(frozen=True)
class Book:
    """`names` maps defined names to references such as Inputs!$B$5; `grid` gives a sheet's values from A1.

    `formula(sheet, cell)` gives a cell's formula, with or without its "=", if it has one.
    """

    title: str
    sheets: Sequence[str]
    names: Mapping[str, str]
    grid: Callable[[str], Grid]
    formula: Callable[[str, str], Any] = lambda sheet, cell: ""


def named_sheet(book: Book, name: str) -> str | None:
    """The sheet to which a defined name points."""
    reference = _REFERENCE.fullmatch(book.names.get(name, ""))
    return reference and sheet_called(book, reference[2] or reference[1].replace("''", "'"))


def sheet_called(book: Book, title: str) -> str | None:
    return next((sheet for sheet in book.sheets if sheet.strip().lower() == title.strip().lower()), None)


def open_book(path: Path) -> Book:
    read_grids(path, sheets=[])  # gives the clear error for a file that is no workbook, or too large
    try:
        with zipfile.ZipFile(path.expanduser()) as archive:
            return _ods_book(path, archive) if "content.xml" in archive.namelist() else _xlsx_book(path, archive)
    except (zipfile.BadZipFile, KeyError, ElementTree.ParseError) as error:
        raise InputError(f"{path} is not an .xlsx, .xlsm or .ods workbook. Save it as .xlsx and run that.") from error


def sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Each sheet's path in an .xlsx package, in the order of the tabs."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).findall("{*}sheets/{*}sheet"):
        target = next((targets[value] for key, value in sheet.items() if key.endswith("}id")), "")
        parts[sheet.attrib["name"]] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


def _xlsx_book(path: Path, archive: zipfile.ZipFile) -> Book:
    root, parts = ElementTree.fromstring(archive.read("xl/workbook.xml")), sheet_parts(archive)
    names = {
        name.attrib["name"]: name.text or ""
        for name in root.findall("{*}definedNames/{*}definedName")
        if "localSheetId" not in name.attrib
    }

    @cache
    def grid(sheet: str) -> Grid:
        return read_grids(path, sheets=[sheet]).get(sheet, [])  # a sheet that is one chart has no cells

    @cache
    def formulas(sheet: str) -> dict[str | None, str]:
        with zipfile.ZipFile(path.expanduser()) as reopened:
            cells = ElementTree.fromstring(reopened.read(parts[sheet])).iterfind(".//{*}c")
        return {cell.get("r"): cell.findtext("{*}f", "") for cell in cells}

    return Book(str(path), list(parts), names, grid, lambda sheet, cell: formulas(sheet).get(cell, ""))


def _ods_book(path: Path, archive: zipfile.ZipFile) -> Book:
    """All of an .ods is one part, which can be long, so only the tags that matter are looked at."""
    grids = read_grids(path)
    content = archive.read("content.xml").decode(errors="replace")
    starts = {_attributes(tag[0]).get("name"): tag.end() for tag in _ODS_SHEET.finditer(content)}
    # Those that come after the last sheet are the workbook's own.
    named = map(_attributes, _ODS_NAME.findall(content, max(content.rfind("</table:table>"), 0)))
    names = {each.get("name", ""): _reference(each.get("cell-range-address", "")) for each in named}

    @cache
    def formulas(sheet: str) -> dict[str, str]:
        return _ods_formulas(content[starts[sheet] : content.find("</table:table>", starts[sheet])])

    return Book(str(path), list(grids), names, grids.__getitem__, lambda sheet, cell: formulas(sheet).get(cell, ""))


def _attributes(tag: str) -> dict[str, str]:
    return {name: html.unescape(value) for name, value in _ODS_ATTRIBUTE.findall(tag)}


def _reference(ods_address: str) -> str:
    """$Inputs.$B$5 as Inputs!$B$5."""
    parts = _ODS_REFERENCE.fullmatch(ods_address)
    return f"{parts[1]}!{parts[2]}" if parts else ""


def _ods_formulas(sheet_xml: str) -> dict[str, str]:
    formulas = {}
    row = column = next_row = 1
    for tag in _ODS_ROW_OR_CELL.finditer(sheet_xml):
        attributes = _attributes(tag[0])
        if tag[1]:
            row, column = next_row, 1
            next_row += int(attributes.get("number-rows-repeated", 1))
            continue
        if "formula" in attributes:
            formulas[address(row, column)] = attributes["formula"].partition("=")[2]
        column += int(attributes.get("number-columns-repeated", 1))
    return formulas
