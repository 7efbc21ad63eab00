"""Which input stands where in a workbook. A newcomer sees the first few; the rest are folded away by component."""

from storage_xl.declare import Group, Scalar, scalars_of, sheets_of, tables_of
from storage_xl.studies.heading import REPORT_GROUP
from storage_xl.studies.offgrid.components.battery_presets import BATTERIES
from storage_xl.studies.offgrid.components.finance import Financing
from storage_xl.studies.offgrid.components.grid import GRID_SHEET
from storage_xl.studies.offgrid.components.load import LOAD_SHEET
from storage_xl.studies.offgrid.components.meter import METER_SHEET
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.components.other_sources import PROFILES_SHEET
from storage_xl.studies.offgrid.components.pv import SOLAR_SHEET
from storage_xl.studies.offgrid.components.questions import SCENARIOS, SENSITIVITY, CascadeRules, Questions
from storage_xl.studies.offgrid.components.spot import SPOT_SHEET
from storage_xl.studies.offgrid.components.wind import WIND_SHEET

_FIRST = {
    "Project": ("project_name", "client", "currency", "project_years", "discount_rate"),
    "Site and load": ("latitude", "longitude", "time_zone", "load_scale", "max_unmet_fraction"),
    "Try a plant by hand, or leave these blank": tuple(each.name for each in scalars_of(Questions, "trial")),
    "Equipment that may be used": (
        "pv_max_size",
        "wind_max_size",
        "battery_max_size",
        "generator_max_size",
        "battery_preset",
    ),
    "Prices": ("pv_price", "wind_price", "battery_price", "converter_price", "generator_price", "fuel_price"),
}
_FOLDED = {
    "Solar PV": scalars_of(Microgrid, "pv"),
    "Wind": scalars_of(Microgrid, "wind"),
    "Battery": scalars_of(Microgrid, "battery"),
    "More stores": scalars_of(Microgrid, "storage"),
    "Inverter (converter)": scalars_of(Microgrid, "converter"),
    "Generator: diesel or biomass": scalars_of(Microgrid, "generator"),
    "Grid: tariff, outages and backup": scalars_of(Microgrid, "grid"),
    "Load and weather": scalars_of(Microgrid, "load", "weather"),
    "Operating reserve and limits": scalars_of(Microgrid, "reserve", "limits"),
    "Method and project costs": scalars_of(Microgrid, "project"),
    "Finance": scalars_of(Financing),
    "Questions to explore": scalars_of(Questions),
    "Cascade method only": scalars_of(CascadeRules),
}
SCALARS: dict[str, Scalar] = {scalar.name: scalar for scalars in _FOLDED.values() for scalar in scalars}
_SHOWN_FIRST = {name for names in _FIRST.values() for name in names}

GROUPS = (
    *(Group(title, tuple(SCALARS[name] for name in names)) for title, names in _FIRST.items()),
    *(
        Group(title, tuple(scalar for scalar in scalars if scalar.name not in _SHOWN_FIRST), folded=True)
        for title, scalars in _FOLDED.items()
    ),
    REPORT_GROUP,
)
DATA_SHEETS = sheets_of(
    Microgrid, LOAD_SHEET, WIND_SHEET, SOLAR_SHEET, GRID_SHEET, METER_SHEET, SPOT_SHEET, PROFILES_SHEET
)
TABLES = (*tables_of(Questions), *tables_of(Microgrid), BATTERIES, SCENARIOS, SENSITIVITY)
