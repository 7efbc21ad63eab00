"""The report's last appendix: the data and the inputs that a run used."""

import math
import re
from typing import Any, NamedTuple

import pandas as pd

from storage_xl.declare import PLACEHOLDER, Inputs, Scalar, Series, Study, Table
from storage_xl.declare.scenarios import ScenarioTable
from storage_xl.display.colours import GREY
from storage_xl.display.tables import Cell
from storage_xl.report.blocks import WIDTH, Blocks, breakable, cell
from storage_xl.report.wording import in_sentence, is_money
from storage_xl.results import Results, listed, rounded

# They head the report, name a unit, or ask for a section of it.
_NOT_ASSUMED = re.compile(
    r"project_name|client|author|logo|revision|currency|fuel_unit|sweeps|time_limit_seconds|(explore|compare|try)_.*"
)
# How to work the program, and figures that the tables hold.
_NOT_FOR_A_CLIENT = re.compile(r"Storage menu|^Dispatch lists|^From the .* row of |^Your own figures replace")
_EXAMPLE = "A built-in example"
_WEATHER = {"ghi": "sun", "temp_air": "temperature", "wind_speed": "wind"}


class Assumption(NamedTuple):
    scalar: Scalar
    value: Any
    source: str


def scalar_assumptions(study: Study, inputs: Inputs) -> dict[str, list[Assumption]]:
    """By the title of their group. Inputs that had no effect, or were left switched off, are not among them."""
    groups: dict[str, list[Assumption]] = {}
    for group in study.groups:
        for scalar in group.inputs:
            if scalar.name in inputs.unused or _NOT_ASSUMED.fullmatch(scalar.name):
                continue
            value, source = inputs.values.get(scalar.name), _source(scalar, study, inputs)
            is_limit = scalar.name == "max_unmet_fraction"
            if is_limit or not _is_off(scalar, value, bool(source)):
                groups.setdefault(group.title.partition(":")[0], []).append(Assumption(scalar, value, source))
    return groups


def to_replace(study: Study, inputs: Inputs) -> list[str]:
    """A sentence on the placeholders that were left, and one on the prices that no vendor gave."""
    used = [each for group in scalar_assumptions(study, inputs).values() for each in group if each.source]
    placeholders = [in_sentence(each.scalar.label) for each in used if each.source == PLACEHOLDER]
    published = [each.scalar for each in used if each.source != PLACEHOLDER and each.scalar.name.endswith("_price")]
    prices = [in_sentence(each.label).removesuffix(" price") for each in published]
    examples = [table for table in _used_tables(study, inputs) if _is_example(table, inputs)]
    placeholders += [f"the table “{table.label}”" for table in examples if any(map(is_money, table.columns))]
    sentences = {
        "Placeholders, still to be replaced with the project's own figures": placeholders,
        "General prices, still to be replaced with quotes": prices,
    }
    return [f"{opening}: {listed(names)}." for opening, names in sentences.items() if names]


def data_used(study: Study, inputs: Inputs) -> dict[str, str]:
    """By its label, what each time series covers and whose it is."""
    return {
        series.label: _described(series, inputs[series.name], series.name in inputs.examples)
        for series in study.series.values()
        if inputs.values.get(series.name) is not None and series.name not in inputs.unused
    }


def put_assumptions(blocks: Blocks, study: Study, inputs: Inputs) -> None:
    data = data_used(study, inputs)
    notes = [note for note in blocks.results.notes if not _NOT_FOR_A_CLIENT.search(note)]
    # A download's credit is beside its data.
    notes = [
        note for note in notes if not any(note.partition(": ")[2] in each for each in data.values() if ": " in note)
    ]
    if data or notes:
        blocks.heading("Data")
        rows = [[cell(label, GREY), cell(breakable(words))] for label, words in data.items()]
        if rows:
            blocks.rows(rows, [110, WIDTH - 110], ["left"] * 2)
        blocks.points(notes)
    marks: dict[str, str] = {}
    for table in _used_tables(study, inputs):
        if not _is_in_results(table, inputs[table.name], blocks.results):
            _put_table(blocks, table, inputs, marks)
    _put_scalars(blocks, scalar_assumptions(study, inputs), marks)
    if marks:
        blocks.heading("Sources of the figures")
        rows = [[cell(mark, GREY), cell(breakable(source))] for source, mark in marks.items()]
        blocks.rows(rows, [32, WIDTH - 32], ["left"] * 2)


def _mark(source: str | None, marks: dict[str, str]) -> str:
    """The number by which a source is listed at the end. A new one is added to `marks`."""
    return marks.setdefault(source, f"[{len(marks) + 1}]") if source and source != PLACEHOLDER else ""


def _is_off(scalar: Scalar, value: Any, has_source: bool) -> bool:
    """Whether an input was left at a default that adds nothing: blank, no, 0, or a factor of 1."""
    return value == scalar.default and (not value or (str(value) in ("1", "1.0") and not has_source))


def _source(scalar: Scalar, study: Study, inputs: Inputs) -> str:
    """Nothing vouches for a figure of the user's."""
    preset = study.preset
    if preset and scalar.name in set(preset.inputs) - inputs.typed and inputs[preset.choice] not in (preset.own, None):
        chosen = inputs[preset.choice]
        row = next(row for row in inputs[preset.table] if row[preset.key] == chosen)
        as_it_came = inputs.baseline.get(preset.table, ())
        first: dict[str, Any] = next((row for row in as_it_came if row[preset.key] == chosen), {})
        is_credited = row[scalar.name] == first.get(scalar.name) or row.get("source") != first.get("source")
        return (row.get("source") or "") if is_credited else ""
    is_as_it_came = scalar.name in inputs.baseline and not inputs.is_changed(scalar.name)
    return inputs.source_of(scalar) if is_as_it_came else ""


def _put_scalars(blocks: Blocks, groups: dict[str, list[Assumption]], marks: dict[str, str]) -> None:
    """Each group in two columns."""
    if groups:
        blocks.heading("Figures assumed")
        blocks.paragraph("Inputs that were left at zero, blank or switched off are not listed.", leads=True)
    for title, group in groups.items():
        pairs = []
        for scalar, value, source in group:
            words = filter(None, [breakable(blocks.wording.value(scalar, value)), _mark(source, marks)])
            pairs.append([cell(scalar.label, GREY), cell("\u00a0".join(words))])
        pairs.append([cell(""), cell("")])
        half = math.ceil(len(group) / 2)
        blocks.heading(title, 3)
        blocks.rows([pairs[n] + pairs[n + half] for n in range(half)], [0.26 * WIDTH, 0.24 * WIDTH] * 2, ["left"] * 4)


def _used_tables(study: Study, inputs: Inputs) -> list[Table]:
    """Those with rows and an effect. A table of presets counts through the figures that it gave."""
    skipped = inputs.unused | ({study.preset.table} if study.preset else set())
    return [table for table in study.tables if inputs.values.get(table.name) and table.name not in skipped]


def _is_example(table: Table, inputs: Inputs) -> bool:
    return table.name in inputs.baseline and not inputs.is_changed(table.name)


def _is_in_results(table: Table, rows: list[dict[str, Any]], results: Results) -> bool:
    """Whether a table of cases holds nothing that the results of those cases do not repeat."""
    if isinstance(table, ScenarioTable):
        texts = [text for sections in results.sheets.values() for section in sections for text in section.text]
        return all(any(text.startswith(f"“{row['scenario']}”") for text in texts) for row in rows)
    return table.name == "sensitivity" or (table.name == "designs" and not any(row["battery_preset"] for row in rows))


def _put_table(blocks: Blocks, table: Table, inputs: Inputs, marks: dict[str, str]) -> None:
    """With the rows that are in use, and the columns that say anything."""
    wording = blocks.wording
    grid: list[list[Cell]] = []
    rows = [row for row in inputs[table.name] if row.get("use") is not False and row.get("input", "") is not None]
    for column in sorted(table.columns, key=lambda column: column.name == "source"):
        values = [row.get(column.name) for row in rows]
        if column.name == "use" or all(each is None or (grid and _is_off(column, each, True)) for each in values):
            continue
        entries = [_mark(each, marks) if column.name == "source" else wording.entry(column, each) for each in values]
        grid.append([Cell(wording.heading(column)), *map(Cell, entries)])
    if grid:
        blocks.heading(table.label + f" ({_EXAMPLE.lower()})" * _is_example(table, inputs))
        blocks.table(grid)


def _described(series: Series, data: pd.Series | pd.DataFrame, is_example: bool) -> str:
    words = f"{len(data):,} values"
    if isinstance(data.index, pd.DatetimeIndex) and len(data) > 1:
        hours = (data.index[1] - data.index[0]).total_seconds() / 3600
        days = len(data) * hours / 24
        step = f"{hours:.4g} h" if hours >= 1 else f"{60 * hours:.4g} min"
        words = f"{rounded(days)} {'day' if days == 1 else 'days'} in steps of {step}"
    if isinstance(data, pd.Series):
        words += f", mean {rounded(data.mean())} and peak {rounded(data.max())} {series.unit}".rstrip()
    elif series.quantity == "weather":
        words += f", of {listed([noun for name, noun in _WEATHER.items() if name in data]) or 'sun'}"
    else:
        words += f", of {listed([f'“{name}”' for name in data.columns])}"
    return ". ".join(filter(None, [words, _EXAMPLE if is_example else data.attrs.get("credit")]))
