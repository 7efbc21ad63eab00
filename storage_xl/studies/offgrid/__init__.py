"""The cheapest plant of wind, PV, batteries and a generator that serves a load, off the grid or on a weak one.

components/ declares the inputs and their records, site/ makes series of them, sizing/ chooses a design,
questions/ sizes or simulates it again, and report/ writes Results. solving.py takes a run through these steps.
"""

from storage_xl.declare import Study
from storage_xl.studies.offgrid.components.battery_presets import BATTERY_PRESET
from storage_xl.studies.offgrid.questions.sensitivity import combinations, rows_from_dict, varied_inputs
from storage_xl.studies.offgrid.sheet_layout import DATA_SHEETS, GROUPS, SCALARS, TABLES
from storage_xl.studies.offgrid.solving import TITLE, solve
from storage_xl.studies.offgrid.starting_points import STARTING_POINTS

STUDY = Study(
    "offgrid",
    TITLE,
    "Finds the cheapest plant of solar PV, wind, batteries and a diesel or biomass generator that serves your load. "
    "As it comes, its load and weather are an example's.",
    (
        "On Inputs, enter the site's latitude and longitude, the equipment that may be used, and your prices.",
        "Put your load on Load, or list your devices on Appliances.",
        "Give your site's weather. Best: choose Get weather in the Storage menu, which puts ten years on SolarData. "
        "Next best: import or paste weather files there. With no connection: twelve means on MonthlyWeather.",
        "To check a vendor's quote, enter it on Designs. To compare values of any input, list them on Sensitivity.",
    ),
    GROUPS,
    solve,
    data_sheets=DATA_SHEETS,
    tables=TABLES,
    adjust=lambda values, keywords: rows_from_dict(values),
    preset=BATTERY_PRESET,
    starting_points=STARTING_POINTS,
    cases=lambda inputs: combinations(varied_inputs(inputs, SCALARS)),
)
