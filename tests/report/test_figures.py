"""Single charts and the notebook's display."""

from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from storage_xl import InputError, report
from storage_xl.results import Chart, Column, Results, Section
from tests.report.samples import CURE, QUOTE, sample


def axes_of(kind, x, columns, **options):
    results = Results("Title")
    table = results.add_table("t", {"x": Column("x", x), **{name: Column(name, v) for name, v in columns.items()}})
    results.add_section(Section("Section", charts=[Chart("Chart", kind, table, "x", list(columns), **options)]))
    figure = report.figure(results, "chart")
    FigureCanvasAgg(figure).draw()
    return figure.axes[0]


def assert_apart_and_inside(labels):
    boxes = [label.get_window_extent() for label in labels]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(labels[0].figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


def test_a_stack_rises_from_zero_and_its_negative_parts_hang_below():
    axes = axes_of("column", ["a", "b"], {"one": [1, 2], "two": [-3, 4], "three": [5, None]}, stacked=True)
    spans = [(bar.get_y(), bar.get_height()) for bar in axes.patches]
    assert spans == [(0, 1), (0, 2), (0, -3), (2, 4), (1, 5), (6, 0)]


def test_bars_start_at_zero_and_a_missing_value_has_no_label():
    axes = axes_of("bar", ["a", "b", "c"], {"cost": [1000.0, None, 1010.0]})
    assert axes.get_xlim()[0] == 0 and [text.get_text() for text in axes.texts] == ["1,000", "", "1,010"]


def test_the_weeks_dates_stand_apart_and_both_axes_are_in_the_legend():
    figure = report.figure(sample(), "The hardest week")
    FigureCanvasAgg(figure).draw()
    left, right = figure.axes
    assert [label.get_text() for label in left.get_xticklabels()] == [f"{day} Dec" for day in range(20, 27)]
    assert_apart_and_inside(left.get_xticklabels())
    assert [text.get_text() for text in left.get_legend().get_texts()] == ["Solar PV", "_State of charge"]
    assert left.get_title() == "The hardest week" and right.lines[0].get_ydata()[-1] == 1
    assert figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("kind", ["column", "bar", "line"])
def test_long_names_are_all_shown_and_never_overlap(kind):
    axes = axes_of(kind, [f"Photovoltaics ${n} and $x^_" for n in range(14)], {"y": np.arange(14.0)})
    labels = axes.get_yticklabels() if kind == "bar" else axes.get_xticklabels()
    assert len(labels) == 14
    assert_apart_and_inside(labels)


@pytest.mark.parametrize("kind", ["column", "bar", "line", "pie", "scatter"])
@pytest.mark.parametrize("values", [[], [0.0], [0.0, 0.0], [None, None], [1e-9, 1e17]])
def test_odd_data_is_drawn_without_a_warning(kind, values):
    axes = axes_of(kind, np.arange(len(values)), {"y": values}, log_y=kind == "scatter", log_x=kind == "scatter")
    assert axes.get_title() == "Chart"


def test_powers_of_ten_and_dates_are_written_out():
    axes = axes_of("scatter", pd.date_range("2001-03-01", periods=4), {"y": [0.01, 1, 0, 1000]}, log_y=True)
    assert {"0.01", "1", "1,000"} <= {label.get_text() for label in axes.get_yticklabels()}
    assert axes.get_xticklabels()[0].get_text() == "01 Mar"


def test_a_map_has_its_first_row_at_the_top_and_a_key():
    axes = report.figure(sample(), "State of charge").axes[0]
    pixels = axes.images[0].get_array()
    assert axes.get_ylim() == (24, 0) and bytes(pixels[12, 0]).hex() == "7b3294"
    assert bytes(pixels[11, 0]).hex() == bytes(pixels[12, 181]).hex() == "ffffff"
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["0%", "25%", "50%", "75%", "100%"]
    key = report.figure(sample(), "Who wins").axes[0].get_legend()
    assert [text.get_text() for text in key.get_texts()] == ["Generator", "Solar PV + battery"]


def test_an_unknown_title_lists_the_titles_and_twins_are_told_apart():
    results = sample()
    results.add_section(Section("Again", charts=results.sheets["Results"][1].charts), "Other")
    with pytest.raises(InputError, match=r"(?s)Did you mean The hardest week\?.*Who wins.*hardest week \(Again\)"):
        report.figure(results, "Hardest week")


def test_a_title_is_found_without_the_year_that_it_names():
    results = sample()
    (week,) = results.sheets["Results"][1].charts
    results.add_section(Section("Later", charts=[replace(week, title="The dullest week, in project year 25")]))
    assert report.figure(results, "The dullest week").axes[0].get_title() == "The dullest week, in project year 25"
    with pytest.raises(InputError, match="no chart"):
        report.figure(results, "The dullest")


def test_a_notebook_gets_the_answer_and_tables_with_users_text_escaped():
    page = ElementTree.fromstring(report.html(sample(client="<script>x</script>", meets_limits=False)))
    assert page.find(".//script") is None and page.find(".//b") is None
    texts = {element.text: element.get("style", "") for element in page.iter()}
    assert "Client: <script>x</script>" in texts and f"{QUOTE} – Cure: {CURE}" in texts
    assert all("B00010" in texts[words] for words in ("Buy 10 kW for $5 or $6.", QUOTE, "12,000,001"))
    assert "B00010" not in texts["12,000,002"]
