"""Users' files and pasted ranges, as clean series on regular steps.

Bytes become cells in files/. A table is found in them by providers/, if it is a known export, or else by tables/.
clock/ puts its rows on even steps. Other packages import from here alone.
"""

from storage_xl.series.clock.days import DAY, HOUR
from storage_xl.series.clock.lining_up import Aligned, align
from storage_xl.series.clock.track import Track, has_times, track
from storage_xl.series.examples import example_path, example_weather
from storage_xl.series.facts import Facts
from storage_xl.series.files.loading import load_grids
from storage_xl.series.files.workbooks import read_grids
from storage_xl.series.inspecting import describe, quantities_in
from storage_xl.series.net_meters import is_net_flow, split_net_flow
from storage_xl.series.one_column import IMPORT_OF
from storage_xl.series.overview import Overview, main_series, picture_of_day
from storage_xl.series.phrases import clock_name
from storage_xl.series.plausible import doubts, sun_at_night
from storage_xl.series.reading import read_columns, read_export, read_one_of, read_series, read_weather
from storage_xl.series.request import Log
from storage_xl.series.sheet_layout import to_cells
from storage_xl.series.solar import solar_angles, split_irradiance, sun_position, with_beam_and_diffuse
from storage_xl.series.source import UNCALCULATED, Cells, column_letters
from storage_xl.series.tables.numbers import is_blank, is_number
from storage_xl.series.tables.units import unit_in
from storage_xl.series.weather import MONTHLY_MEANS, as_weather, monthly_means

__all__ = [
    "DAY",
    "HOUR",
    "IMPORT_OF",
    "MONTHLY_MEANS",
    "UNCALCULATED",
    "Aligned",
    "Cells",
    "Facts",
    "Log",
    "Overview",
    "Track",
    "align",
    "as_weather",
    "clock_name",
    "column_letters",
    "describe",
    "doubts",
    "example_path",
    "example_weather",
    "has_times",
    "is_blank",
    "is_net_flow",
    "is_number",
    "load_grids",
    "main_series",
    "monthly_means",
    "picture_of_day",
    "quantities_in",
    "read_columns",
    "read_export",
    "read_grids",
    "read_one_of",
    "read_series",
    "read_weather",
    "solar_angles",
    "split_irradiance",
    "split_net_flow",
    "sun_at_night",
    "sun_position",
    "to_cells",
    "track",
    "unit_in",
    "with_beam_and_diffuse",
]
