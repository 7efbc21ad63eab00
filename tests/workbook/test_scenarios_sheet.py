"""The Scenarios sheet, as a user fills it in."""

import pytest

import storage_xl
from storage_xl import InputError
from tests.support import SUNNY_DAY, Editable, offgrid

ROWS = [["fuel_price", 4, 4], ["name", "Dear", "Kept", None, 2030], ["keep_plant", None, "yes"], ["pv_price"]]


@pytest.fixture
def book(tmp_path):
    return Editable(storage_xl.new("offgrid", tmp_path / "made.xlsx", **SUNNY_DAY))


def test_each_column_is_a_scenario_whatever_the_order_of_the_rows(book):
    book.paste("Scenarios", ROWS)
    dear = {"name": "Dear", "fuel_price": 4}
    direct = offgrid(scenarios=[dear, dear | {"name": "Kept", "keep_plant": True}, {"name": "2030"}])
    assert book.run().tables["scenarios"].equals(direct.tables["scenarios"])


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["pv_prize", 1], "Scenarios!A5.*Did you mean pv_price"),
        (["load_scale", None, "lots"], "Scenarios!C5.*In “Kept”"),
        (["fuel_price", 5], "Scenarios!B5.*given twice"),
        ([None, 5], "Scenarios!A5.*no input"),
        (["load_scale", None, None, 2], "Scenarios!D5.*no name"),
    ],
)
def test_a_fault_is_told_at_its_cell(book, row, message):
    book.paste("Scenarios", [*ROWS, row])
    with pytest.raises(InputError, match=message):
        book.run()


def test_an_older_workbooks_own_sheet_of_that_title_is_left_alone(book):
    book.paste("Scenarios", [["name", "Mine"], ["notes", "anything"]])
    del book.book.defined_names[next(name for name in book.book.defined_names if name.lower().endswith("scenarios"))]
    assert "scenarios" not in book.run().tables
