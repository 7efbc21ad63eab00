"""A workbook that calls every worksheet function on a year of real weather, with Python's answers saved in it."""

import re
from dataclasses import dataclass, replace
from typing import Any
from xml.sax.saxutils import escape

import numpy as np

from storage_xl import functions, series
from storage_xl.display.numbers import number_format
from storage_xl.functions.registry import REGISTRY
from storage_xl.hosts.excel.package import packed, parts_of
from storage_xl.studies.examples import VILLAGE_KW
from storage_xl.workbook.page import Block, Page, address
from storage_xl.workbook.styles import INPUT_TAB, RESULT_TAB, wrapped
from storage_xl.workbook.xlsx_writer import XlsxWriter

_HOURS, _DATA_COLUMNS = 8760, 3
# Columns of the Year sheet after the data, each a name for later formulas, its headings, and its call.
_COLUMNS = (
    ("pv", ["PV, kW"], ("PV_POWER", "ghi", 100, 0.14)),
    ("wind", ["Wind, kW"], ("WIND_POWER", "speed", 60, 3, 12, 25, 3)),
    ("level", ["Level, kWh"], ("STORAGE_LEVELS", "pv+wind", "load")),
    ("long", ["Long-term level, kWh"], ("FEASIBLE_BAND_TRAJECTORY", "level", 500)),
    ("shape", ["Evening supply"], ("SUPPLY_SHAPE", "load", '"square_wave"')),
    ("power", ["Storage power, kW"], ("STORAGE_POWER", "pv", "shape", 0.85)),
    (
        "battery",
        ["Charge, kW", "Discharge, kW", "Stored, kWh", "Excess, kW", "Unmet load, kW"],
        ("BATTERY_DISPATCH", "pv+wind", "load", 300),
    ),
)
_ANSWERS = (
    ("FEASIBLE_BAND_THROUGHPUT", "level", [100, 500, 5000]),
    ("CYCLES_AT_CAPACITY", "level", 100),
    ("CRITICAL_DERIVATIVE", 30, 1.5, 0.01, 0.09),
    ("STORAGE_MIX", "level", [30, 5, 0.5], [0.01, 0.2, 1.5]),
    ("BIN_CYCLES", "pv+wind", "load", 250),
    ("STORAGE_CLASSES", "pv+wind", "load"),
    ("PIA_FOR_EFFICIENCY", "pv", 1, [0.8, 0.85, 0.9]),
    ("EFFICIENCY_FOR_PIA", "pv", 1, 100),
    ("ENERGY_FOR_EFFICIENCY", "pv", 1, 0.85),
    ("LCOS", 353, 111, 4, [100, 200, 365], 0.85, 16, 0.06, 0.05),
    ("COST_OF_ENERGY", [120_000, 210_000, 105_000], 11_000, 160_000, 25, 0.06, [25, 25, 15]),
)
_OFFGRID_SERIES = ("load", "pv/100", "wind/60")
_OFFGRID_SETTINGS: list[list[Any]] = [
    ["wind_price", 5776],
    ["battery_preset", "lithium iron phosphate"],
    ["max_unmet_fraction", 0.01],
]
_FUEL_PRICES = (0.8, 1.6, 2.4)
_CASE_KEYS = ["pv_kw", "wind_kw", "battery_kwh", "generator_kw", "cost_of_energy", "warnings"]


@dataclass(frozen=True)
class Range:
    """Cells that a formula on the same sheet takes as an argument."""

    reference: str
    rows: list[list[Any]]


@dataclass(frozen=True)
class Call:
    """A formula whose answer fills `rows` from a cell."""

    sheet: str
    row: int
    column: int
    formula: str
    rows: list[list[Any]]

    @property
    def cells(self) -> str:
        last = address(self.row + len(self.rows) - 1, self.column + len(self.rows[0]) - 1)
        return f"{address(self.row, self.column)}:{last}"


def _introduce(page: Page, row: int, name: str) -> int:
    """A function's name and summary. Gives the next free row."""
    page.banner(row, name, "heading")
    lines = wrapped(REGISTRY[name].summary, sum(page.widths), "text")
    page.blocks.append(Block(row + 1, 1, [[line] for line in lines], "text"))
    return row + len(lines) + 1


def _formats(rows: list[list[Any]]) -> list[str]:
    return [number_format(column) for column in zip(*rows, strict=True)]


class Showcase:
    def __init__(self) -> None:
        weather = series.example_weather("sand_point")
        self.calls: list[Call] = []
        self._columns: dict[str, tuple[int, np.ndarray]] = {}
        self._year = Page(
            "Year", [14.0] * 14, INPUT_TAB, frozen_rows=1, gridlines=True, landscape=True, heights={1: 32}
        )
        for name, heading, values in (
            ("ghi", "Irradiance, W/m²", weather["ghi"]),
            ("speed", "Wind at 10 m, m/s", weather["wind_speed"]),
            ("load", "Load, kW", np.resize(VILLAGE_KW, _HOURS) / 2),
        ):
            self._add_columns(name, [heading], [[float(value)] for value in values], "data")
        for name, headings, call in _COLUMNS:
            rows = self._call("Year", 2, len(self._columns) + 1, *call)
            self._add_columns(name, headings, rows, "plain")
        live = self._answers_page()
        self._pages = [self._saved_page(live), live, self._year]

    def _add_columns(self, name: str, headings: list[str], rows: list[list[Any]], style: str) -> None:
        column = len(self._columns) + 1
        self._year.put(1, column, headings, "header")
        self._year.blocks.append(Block(2, column, rows, style, ["#,##0.0"] * len(headings)))
        self._columns[name] = column, np.array(rows)[:, 0]

    def _argument(self, given: Any, sheet: str) -> tuple[str, Any]:
        """As the formula writes it, and as Python takes it."""
        if given is None:
            return "", None
        if isinstance(given, Range):
            return given.reference, given.rows
        if isinstance(given, list):
            return "{" + ",".join(map(str, given)) + "}", [given]
        if not isinstance(given, str) or given.startswith('"'):
            return str(given), given.strip('"') if isinstance(given, str) else given
        if "/" in given:
            name, divisor = given.split("/")
            text, values = self._argument(name, sheet)
            return f"{text}/{divisor}", values / float(divisor)
        columns = [self._columns[name] for name in given.split("+")]
        prefix = "" if sheet == "Year" else "Year!"
        text = "+".join(f"{prefix}{address(2, column)}:{address(_HOURS + 1, column)}" for column, _ in columns)
        return text, np.sum([values for _, values in columns], axis=0)

    def _call(self, sheet: str, row: int, column: int, name: str, *given: Any) -> list[list[Any]]:
        arguments = [self._argument(each, sheet) for each in given]
        answer = getattr(functions, name)(*(value for _, value in arguments))
        rows = answer if isinstance(answer, list) else [[answer]]
        self.calls.append(Call(sheet, row, column, f"{name}({','.join(text for text, _ in arguments)})", rows))
        return rows

    def _answers_page(self) -> Page:
        page = Page("Functions", [42.0, 21.0, *[16.0] * 8], RESULT_TAB, landscape=True, heights={1: 30})
        page.put(1, 1, ["The worksheet functions"], "title")
        note = "Live formulas: Saved reads without the add-in. If Excel shows #NAME?, press Storage, Reconnect."
        page.put(2, 1, [note], "note")
        on_year = list(self.calls)
        row = self._show_offgrid(page, 4)
        for name, *given in _ANSWERS:
            row = _introduce(page, row, str(name))
            rows = self._call(page.name, row + 1, 1, str(name), *given)
            page.put(row, 1, [f"={self.calls[-1].formula}"], "note")
            page.blocks.append(Block(row + 1, 1, rows, "figure", _formats(rows)))
            row += len(rows) + 2
        for call in on_year:
            row = _introduce(page, row, call.formula.partition("(")[0])
            page.put(row, 1, [f"Year!{address(call.row, call.column)}: ={call.formula}"], "note")
            row += 2
        row = _introduce(page, row, "STORAGE_XL_ERROR")
        page.put(row, 1, ["=STORAGE_XL_ERROR()"], "note")
        page.put(row + 1, 1, [None], "text")
        self.calls.append(Call(page.name, row + 1, 1, "STORAGE_XL_ERROR()", [[""]]))
        return page

    def _show_offgrid(self, page: Page, row: int) -> int:
        """One plant with its labels, then a table of cases. Gives the next free row."""
        row = _introduce(page, row, "OFFGRID")
        page.put(row, 1, ["Setting", "Value"], "header")
        page.blocks.append(Block(row + 1, 1, _OFFGRID_SETTINGS, "data"))
        last = row + len(_OFFGRID_SETTINGS)
        settings = Range(f"{address(row + 1, 1)}:{address(last, 2)}", _OFFGRID_SETTINGS)
        row = last + 2
        rows = self._call(page.name, row + 1, 1, "OFFGRID", *_OFFGRID_SERIES, settings)
        page.put(row, 1, [f"={self.calls[-1].formula}"], "note")
        page.blocks += [Block(at, 1, [each], "figure", _formats([each])) for at, each in enumerate(rows, row + 1)]

        note_row = row + len(rows) + 2
        row = note_row + 1
        page.put(row, 1, ["Setting", "Value", *_CASE_KEYS], "header")
        keys = Range(f"C${row}:{series.column_letters(2 + len(_CASE_KEYS))}${row}", [_CASE_KEYS])
        cases = [["fuel_price", price] for price in _FUEL_PRICES]
        page.blocks.append(Block(row + 1, 1, cases, "data"))
        found = []
        for at, case in enumerate(cases, row + 1):
            settings = Range(f"A{at}:B{at}", [case])
            found += self._call(page.name, at, 3, "OFFGRID", *_OFFGRID_SERIES[:2], None, settings, keys)
        page.blocks.append(Block(row + 1, 3, found, "figure", _formats(found)))
        page.put(note_row, 1, [f"A table of cases, without wind: ={self.calls[-len(cases)].formula}"], "note")
        return row + len(cases) + 2

    def _saved_page(self, live: Page) -> Page:
        """Calc shows #NAME? for a function that it lacks, whatever value was saved with it."""
        page = replace(live, name="Saved", blocks=[b for b in live.blocks if b.row != 2], heights=dict(live.heights))
        note = "Saved answers, on the weather of Sand Point, Alaska (NREL TMY3). Functions and Year hold them live."
        page.put(2, 1, [note], "note")
        row = max(block.row + len(block.rows) for block in live.blocks) + 1
        page.banner(row, "The columns of Year, on 1 July", "heading")
        calculated = [block for block in self._year.blocks if block.column > _DATA_COLUMNS]
        for block in calculated:
            is_heading = block.row == 1
            rows = block.rows if is_heading else block.rows[181 * 24 : 182 * 24]
            page.blocks.append(replace(block, row=row + block.row, column=block.column - _DATA_COLUMNS, rows=rows))
        page.widths, page.heights[row + 1] = [*page.widths, 14.0], 32
        return page

    def content(self) -> bytes:
        """openpyxl keeps a formula or its value, not both, so the formulas are put into its XML."""
        writer = XlsxWriter()
        for page in self._pages:
            writer.add(page)
        writer.workbook.calculation.fullCalcOnLoad, writer.workbook.calculation.calcId = False, 191029
        parts = parts_of(writer.content())
        for call in self.calls:
            name = writer.workbook[call.sheet].path.lstrip("/")
            cell, value = address(call.row, call.column), call.rows[0][0]
            old = re.search(rf'<c r="{cell}"( s="\d+")?[^>]*?(/>|>.*?</c>)', parts[name].decode())
            assert old is not None
            kind = ' t="str"' if isinstance(value, str) else ""
            new = (
                f'<c r="{cell}"{old[1] or ""}{kind}><f t="array" '
                f'ref="{call.cells}">{escape(call.formula)}</f><v>{escape(str(value))}</v></c>'
            )
            parts[name] = parts[name].replace(old[0].encode(), new.encode())
        return packed(parts)
