"""What a study found and how to show it, in terms that every host can draw."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from storage_xl.results_finance import PlantFinance

PERCENT = "0.0%"
WHOLE = "#,##0"


@dataclass(frozen=True)
class Figure:
    """One labelled number or word. Without a number format, one is chosen from the size."""

    label: str
    value: float | str
    unit: str = ""
    format: str | None = None
    remark: str = ""


@dataclass(frozen=True)
class Column:
    """A table's column. The label carries the unit; None is an empty cell; `colour` is RRGGBB in charts.

    `keys` are what Python's table holds in place of the words shown, for programs that look rows up by them.
    """

    label: str
    values: Any
    format: str | None = None
    colour: str | None = None
    keys: Sequence[Any] | None = None


@dataclass(frozen=True)
class Chart:
    """Columns `y` of one table against its column `x`.

    `lines` are drawn over a column chart, and `right` as lines on a second axis. A scatter chart joins
    its points unless `joined` is false. `point_colours` colours the slices or bars of a single series.
    """

    title: str
    kind: Literal["column", "bar", "line", "pie", "scatter"]
    table: str
    x: str
    y: Sequence[str]
    x_title: str = ""
    y_title: str = ""
    stacked: bool = False
    lines: Sequence[str] = ()
    right: Sequence[str] = ()
    right_title: str = ""
    log_x: bool = False
    log_y: bool = False
    markers: bool = False
    joined: bool = True
    wide: bool = False
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float | None] | None = None
    right_range: tuple[float, float] | None = None
    overlapping: bool = False
    label_every: int | None = None
    point_colours: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class HeatMap:
    """A grid of coloured cells: `values[row, column]`, with the first row at the top.

    With `categories` (name: RRGGBB) each value is the position of its category there. Otherwise values are shaded
    from white to `colour` over `value_range`, which is their own range if not given. There is a label for every
    row and column; a run of equal labels, such as a month's name on each of its days, is shown once.
    """

    title: str
    values: np.ndarray
    row_labels: Sequence[str]
    column_labels: Sequence[str]
    row_title: str = ""
    column_title: str = ""
    unit: str = ""
    format: str | None = None
    colour: str = "0072B2"
    value_range: tuple[float, float] | None = None
    categories: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.values.shape != (len(self.row_labels), len(self.column_labels)):
            raise ValueError(f"{self.title} needs one label for each row and column")
        if not np.isfinite(self.values).all():
            raise ArithmeticError(f"{self.title} holds a value that is not finite")


@dataclass(frozen=True)
class Section:
    """A heading, then whichever of text, figures, a table, charts and maps it has, in that order."""

    title: str
    text: Sequence[str] = ()
    figures: Sequence[Figure] = ()
    table: str | None = None
    charts: Sequence[Chart] = ()
    maps: Sequence[HeatMap] = ()


@dataclass(frozen=True)
class Box:
    """One piece of a plant in its diagram. `flow` is how power passes between it and its bus."""

    name: str
    size: str
    colour: str
    flow: Literal["to_bus", "from_bus", "both"]
    owned: bool = False


@dataclass(frozen=True)
class Bus:
    """What is wired together. `link`, such as an inverter, joins this bus to the next one of the diagram."""

    name: str
    boxes: Sequence[Box]
    link: Box | None = None


@dataclass(frozen=True)
class Tile:
    """A main figure: the summary's `key`, which may be absent, between its label and a short remark."""

    key: str
    label: str
    remark: str = ""
    format: str | None = None


@dataclass(frozen=True)
class Dashboard:
    """The first screen of Results. A study always gives the same tiles, in one order, so that each keeps its cell.

    `diagram` is laid out by display/diagram.py. `keys` are further figures that keep their cells, absent or not.
    `detail_sheets` are sheets of Results that nobody asked for, which stay out of sight when the tabs are many.
    """

    headline: str
    tiles: Sequence[Tile] = ()
    diagram: Sequence[Bus] = ()
    charts: Sequence[Chart] = ()
    keys: Sequence[str] = ()
    detail_sheets: Sequence[str] = ()


@dataclass
class Results:
    """`answer` is what the terminal prints. On the Results sheet it follows the `dashboard`, and notes close it.

    `sheets` holds the sections of each sheet, "Results" first. `listings` gives long tables a sheet each.
    `report_sections` are for the PDF alone, which report/outline.py arranges. The answer is shown in red unless
    `meets_limits`, and so are its `failed_lines` and the `failed_rows` of each table, counted from 0. Its
    `caveats` are shown as warnings are. `figures` are the summary's values that have a label, by key.
    """

    title: str
    answer: list[str] = field(default_factory=list)
    summary: dict[str, float | str] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sheets: dict[str, list[Section]] = field(default_factory=lambda: {"Results": []})
    listings: dict[str, str] = field(default_factory=dict)
    columns: dict[str, dict[str, Column]] = field(default_factory=dict)
    meets_limits: bool = True
    failed_lines: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    dashboard: Dashboard | None = None
    figures: dict[str, Figure] = field(default_factory=dict)
    failed_rows: dict[str, list[int]] = field(default_factory=dict)
    project_name: str = ""
    client: str = ""
    site: str = ""
    report_sections: list[Section] = field(default_factory=list)
    finance: PlantFinance | None = None

    def is_failure(self, line: str) -> bool:
        """Whether this line of the answer is shown in red."""
        return not self.meets_limits or line in self.failed_lines

    def add_caveat(self, line: str) -> None:
        """Add a line to the answer that is a reason to doubt it."""
        self.answer.append(line)
        self.caveats.append(line)

    def charts(self) -> list[Chart]:
        """Those of every sheet, in order."""
        return [chart for sections in self.sheets.values() for section in sections for chart in section.charts]

    def record(self, key: str, value: Any) -> float | str:
        """Put a plain number or text in the summary."""
        plain = value.item() if isinstance(value, np.generic) else value
        if not isinstance(plain, str) and not math.isfinite(plain):
            raise ArithmeticError(f"{key} came out as {plain}")
        self.summary[key] = plain
        return plain

    def figure(
        self, key: str, value: Any, label: str, unit: str = "", format: str | None = None, remark: str = ""
    ) -> Figure:
        """Put a value in the summary, and return it labelled for a section."""
        self.figures[key] = Figure(label, self.record(key, value), unit, format, remark)
        return self.figures[key]

    def add_table(self, key: str, columns: Mapping[str, Column]) -> str:
        """Keep a table under `key`, and return the key."""
        self.tables[key] = pd.DataFrame({name: _finite(key, name, c.values) for name, c in columns.items()})
        self.columns[key] = dict(columns)
        return key

    def keyed_table(self, key: str) -> pd.DataFrame:
        """A table as Python's callers get it, with its columns' keys in place of their words."""
        keyed = {name: _finite(key, name, c.keys) for name, c in self.columns[key].items() if c.keys is not None}
        return self.tables[key].assign(**keyed) if keyed else self.tables[key]

    def add_section(self, section: Section, sheet: str = "Results") -> None:
        self.sheets.setdefault(sheet, []).append(section)


def _finite(table: str, name: str, values: Any) -> np.ndarray | pd.Series:
    """The values as a column in which None stays None and no NaN hides."""
    if isinstance(values, np.ndarray | pd.Series | pd.Index) and values.dtype.kind in "fiuM":
        column: np.ndarray | pd.Series = np.asarray(values)
        sound = values.dtype.kind != "f" or bool(np.isfinite(column).all())
    else:
        cells = list(values)
        column = pd.Series(cells, dtype=object if any(cell is None for cell in cells) else None)
        sound = all(math.isfinite(cell) for cell in cells if isinstance(cell, float))
    if not sound:
        raise ArithmeticError(f"{table}.{name} holds a value that is not finite")
    return column


def rounded(value: float, digits: int = 3) -> str:
    """A number for a sentence: thousands separated, with at least `digits` significant figures."""
    if value == 0:
        return "0"
    decimals = min(max(digits - 1 - math.floor(math.log10(abs(value))), 0), 9)
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def percent(share: float) -> str:
    return f"{rounded(100 * share)}%"


def priced(number: str, currency: str) -> str:
    """A sign such as $ goes before the number, and a word such as EUR after."""
    return f"{number} {currency}" if currency[-1].isalpha() else currency + number


def money(amount: float, currency: str) -> str:
    size = abs(amount)
    scale, word = (1e9, " billion") if size >= 1e9 else (1e6, " million") if size >= 1e7 else (1, "")
    return "-" * (amount < 0) + priced(rounded(size / scale, 4 if word else 3) + word, currency)


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
