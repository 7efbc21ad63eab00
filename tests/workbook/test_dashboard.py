"""The first screen of Results, and the names of the figures, as they are saved."""

from functools import cache

import pytest

import storage_xl
from storage_xl import studies
from storage_xl.declare import Place
from storage_xl.display.numbers import formatted, tile_format
from storage_xl.hosts.menu import STARTING_POINTS
from storage_xl.workbook.book import MOST_TABS, hide_details, names_of, result_pages
from storage_xl.workbook.dashboard_page import DOUBTS_ROW, HEADLINE_ROW, LAST_ROW
from storage_xl.workbook.input_pages import lay_out_inputs
from storage_xl.workbook.page import NOT_AVAILABLE
from storage_xl.workbook.reading import value_at
from storage_xl.workbook.stored import named_sheet, open_book
from tests.support import fixed, offgrid


@cache
def started(command):
    _, study, example = STARTING_POINTS[command]
    return storage_xl.run(study, **({"example": example} if example else {}))


def block_at(page, row):
    return next(block for block in page.blocks if (block.row, block.column) == (row, 1))


def test_the_menu_offers_every_starting_point():
    offered = {example for _, study, example in STARTING_POINTS.values() if study == "offgrid"}
    assert offered == set(studies.get_study("offgrid").starting_points)


@pytest.mark.parametrize("command", STARTING_POINTS)
def test_a_starting_point_has_few_tabs_and_its_whole_dashboard_on_a_laptops_screen(command):
    run = started(command)
    pages, laid = result_pages(run._results, {}), lay_out_inputs(run._study, run._inputs)
    hide_details(pages, run._results, len(laid.pages))
    assert len(laid.pages) + sum(not page.hidden for page in pages) <= MOST_TABS
    first = pages[0]
    assert sum(first.heights[row] for row in range(1, LAST_ROW)) <= 390
    assert sum(chart.row + chart.rows <= LAST_ROW for chart in first.charts) == 2 and first.pictures[0].row < LAST_ROW
    assert len(first.names) == 5 and all(tile.key in run.summary for tile in run._results.dashboard.tiles)


def test_every_summary_key_is_a_name_with_its_value(tmp_path):
    results = offgrid()
    book = open_book(results.save(tmp_path / "out.xlsx"))

    def named(key):
        cell = book.names[f"result_{key}"].rpartition("!")[2]
        return value_at(book, Place(named_sheet(book, f"result_{key}"), cell))

    assert {key: named(key) for key in results.summary} == results.summary
    assert named("grid_bill") == NOT_AVAILABLE.value


def test_tiles_and_sizes_keep_their_cells_whatever_is_switched_on():
    plain = names_of(result_pages(offgrid()._results, {}))
    more = offgrid(project_name="Clinic", load_growth=0.02, compare_generator_only=True, grid_import_kw=3)._results
    kept = [f"result_{key}" for key in (*(tile.key for tile in more.dashboard.tiles), *more.dashboard.keys)]
    assert {name: plain[name] for name in kept}.items() <= names_of(result_pages(more, {})).items()


def test_doubts_look_like_warnings_and_none_is_left_out():
    results = offgrid()._results
    results.warnings += [f"Doubt {number} is {'very ' * 30}long." for number in range(5)]
    results.add_caveat("One year only.")
    page = result_pages(results, {})[0]
    assert (
        block_at(page, HEADLINE_ROW).style == "headline" and "warnings below" in block_at(page, DOUBTS_ROW).rows[0][0]
    )
    for doubt in (*results.warnings, "One year only."):
        assert [block.style for block in page.blocks if doubt in str(block.rows[0][0])] == ["warning"]


def test_a_long_figure_is_shown_in_millions_or_billions():
    shown = [formatted(each, tile_format(each, "#,##0")) for each in (29_620.4, 320_841_907, 327_554_516_315)]
    assert shown == ["29,620", "320.8 million", "327.55 billion"]


def test_the_diagram_has_each_asset_on_its_bus_and_the_sentence_only_what_is_bought():
    dashboard = offgrid(
        **fixed(pv=20, battery=30),
        generators=[{"name": "Old set", "kw": 10, "owned": True}],
        pv_coupling="dc",
        dc_load_share=0.25,
    )._results.dashboard
    dc, ac = ([(box.name, box.size, box.owned) for box in bus.boxes] for bus in dashboard.diagram)
    assert dc == [("Solar PV", "20 kW", False), ("Battery", "30 kWh", False), ("Load", "30.2 kWh a day", False)]
    assert ac == [("Old set", "10 kW", True), ("Load", "90.8 kWh a day", False)]
    assert dashboard.headline.startswith("Buy 20 kW of solar PV and 30 kWh of battery, beside what you own: it serves")
