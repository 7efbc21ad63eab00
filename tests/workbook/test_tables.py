"""Tables as people sort and fill them, in every format."""

import random
import shutil
from datetime import time, timedelta
from pathlib import Path

import pytest

import storage_xl
from storage_xl import InputError, studies
from storage_xl.declare.checking import check
from storage_xl.declare.scenarios import ScenarioTable
from storage_xl.series import read_grids
from storage_xl.workbook.reading import draft_of, read_draft
from storage_xl.workbook.stored import open_book
from tests.support import SUNNY_DAY, Editable

FROZEN = Path(__file__).parents[1] / "frozen"
DEVICES = [["Lamp", 10, 9, 18, 23], ["Fridge", 1, 80], ["zinc pump", 1, 900, 9, 11], ["Autoclave", 1, 1500, 10, 11]]


def names_row(grid, table):
    return next(n for n, row in enumerate(grid) if all(column.name in row for column in table.columns[:2]))


def with_grid(book, sheet, grid, formula=""):
    """The draft of a workbook in which one sheet has been changed."""
    return draft_of(
        type(book)(
            book.title,
            book.sheets,
            book.names,
            lambda title: grid if title == sheet else book.grid(title),
            lambda title, cell: formula if title == sheet else book.formula(title, cell),
        )
    )


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    newest = storage_xl.new("offgrid", tmp_path_factory.mktemp("tables") / "new.xlsx", **SUNNY_DAY)
    return {3: open_book(newest)} | {n: open_book(FROZEN / f"format_{n}/offgrid.xlsx") for n in (1, 2)}


def appliances(book, rows):
    grid = book.grid("Appliances")
    top = next(n for n, row in enumerate(grid) if "watts" in row)
    return grid[: top + 1] + [[""] * grid[top].index("name") + row for row in rows], top


@pytest.mark.parametrize("version", [1, 2, 3])
@pytest.mark.parametrize("with_labels", [False, True])
def test_no_order_of_rows_and_headings_loses_a_row(version, with_labels, books):
    grid, top = appliances(books[version], DEVICES)
    first = top - 2 if with_labels else top - 1
    for seed in range(12):
        moved = random.Random(seed).sample(grid[first:], len(grid) - first)
        draft = with_grid(books[version], "Appliances", grid[:first] + moved)
        assert sorted(row["watts"] for row in draft.values["appliances"]) == [9, 80, 900, 1500]
        assert not draft.warnings and not draft.faults


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("study", studies.NAMES)
def test_every_old_table_reads_the_same_upside_down(study, version):
    book = open_book(FROZEN / f"format_{version}/{study}.xlsx")
    before = draft_of(book)
    for table in (each for each in before.study.tables if each.name in before.places):
        grid = book.grid(table.sheet)
        labels = names_row(grid, table) - 2
        after = with_grid(book, table.sheet, grid[:labels] + grid[labels:][::-1])
        assert after.values[table.name] == before.values[table.name][::-1] and not after.warnings


def test_a_bad_row_is_refused_or_warned_of_wherever_it_stands(books):
    grid, top = appliances(books[2], DEVICES)
    bad = ["Fan", "two", "lots"]
    with pytest.raises(InputError, match=rf"Appliances!B{top + 1} "):
        check(with_grid(books[2], "Appliances", [*grid[:top], bad, *grid[top:]]), {})
    draft = with_grid(books[2], "Appliances", [bad, *grid])
    assert "Row 1 of Appliances" in draft.warnings[0] and len(draft.values["appliances"]) == 4


@pytest.mark.parametrize(
    ("version", "typed", "formula", "hours", "warned"),
    [
        *((version, 2 / 3, "TIME(16,0,0)", 16, "") for version in (1, 2, 3)),
        *((version, "16.30", "", 16.5, "") for version in (1, 2, 3)),
        (3, 2 / 3, "", 2 / 3, "read as 0:40. If you mean 16:00"),
        (2, 16.3, "", 16.3, "read as 16:18. If you mean 16:30"),
        (2, "16.3", "", 16.3, "read as 16:18. If you mean 16:30"),
        (2, "16.25", "", 16.25, ""),
        (3, 16.5, "", 16.5, ""),
        (3, time(6, 15), "", 6.25, ""),
        (3, timedelta(days=19), "", 19, ""),
    ],
)
def test_a_time_in_a_cell(version, typed, formula, hours, warned, books):
    grid, _ = appliances(books[version], [["Pump", 1, 900, typed, 22]])
    inputs = check(with_grid(books[version], "Appliances", grid, formula), {})
    assert inputs["appliances"][0]["from_hour"] == pytest.approx(hours)
    assert [warned in warning for warning in inputs.warnings] == [True] * bool(warned)


def test_16_30_typed_as_a_number_is_not_guessed(books):
    grid, _ = appliances(books[3], [["Pump", 1, 900, 16.30, 22]])
    with pytest.raises(InputError, match=r"Appliances!E\d+ .*16:30 or 16:18"):
        check(with_grid(books[3], "Appliances", grid), {})


def test_times_are_saved_as_they_were_given_and_never_as_text(tmp_path):
    times = [(0.5, 24), (16.3, 18.5), (6, 6 + 1 / 3), (0, 1)]
    given = SUNNY_DAY | {"appliances": [(f"Pump {n}", 2, 500, *each) for n, each in enumerate(times)]}
    path = storage_xl.new("offgrid", tmp_path / "new.xlsx", **given)
    inputs = check(read_draft(path), {})
    read = [hour for row in inputs["appliances"] for hour in (row["from_hour"], row["to_hour"])]
    assert read == pytest.approx([hour for each in times for hour in each]) and not inputs.warnings
    grid = read_grids(path, ["Appliances"])["Appliances"]
    rows = [row for row in grid if str(row[1]).startswith("Pump")]
    assert not any(isinstance(cell, str) for row in rows for cell in row[4:6])
    assert [row[-1] for row in rows] == pytest.approx([23.5, 2.2, 1 / 3, 1])
    assert grid[0][-1] == pytest.approx(27 + 1 / 30)


def test_every_table_has_a_filter_on_its_names_and_no_help_in_its_columns(books):
    book = Editable(books[3].title)
    for table in studies.get_study("offgrid").tables:
        if not isinstance(table, ScenarioTable):
            sheet = book[table.sheet]
            heading = sheet[sheet.auto_filter.ref.partition(":")[0]]
            above = [cell.value for cell in sheet["B"][: heading.row - 1] if cell.value]
            assert heading.value == table.columns[0].name and heading.offset(-1).value is None
            assert len(above) == 1 and above[0].startswith(table.columns[0].label)


def test_months_are_filled_in_and_count_only_with_a_value(workbook):
    months = [cell for cell in workbook["Bills"]["B"] if isinstance(cell.value, int)]
    assert [cell.value for cell in months] == list(range(1, 13))
    assert read_draft(workbook.path).values["monthly_bills"] == []
    months[2].offset(column=1).value = 90
    assert read_draft(workbook.save()).values["monthly_bills"] == [{"month": 3, "kwh": 90}]


def test_in_an_old_workbook_a_sheet_with_a_newer_data_sheets_title_is_the_users_own(tmp_path):
    old = Editable(shutil.copy(FROZEN / "format_1/offgrid.xlsx", tmp_path / "old.xlsx"))
    old.book.create_sheet("Profiles").append(["Our staff", 3])
    draft = read_draft(old.save())
    assert "Profiles" not in draft.pasted and "taken for your own" in draft.warnings[0]
