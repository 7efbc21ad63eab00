"""Wind turbines."""

from dataclasses import dataclass

import pandas as pd

from storage_xl.core.production import SEA_LEVEL_KG_M3
from storage_xl.declare import (
    PLACEHOLDER,
    Data,
    DataSheet,
    Need,
    Number,
    Series,
    Usual,
    declared,
    fraction,
    table_of,
    unless_given,
    when_given,
)
from storage_xl.series import example_weather
from storage_xl.studies.offgrid.components.equipment import THESIS, WIND, Equipment, equipment_inputs
from storage_xl.studies.offgrid.components.load import PASTE
from storage_xl.studies.offgrid.components.weather import example_wind_counts


def example_wind(site: str = "sand_point") -> pd.Series:
    wind = example_weather(site)["wind_speed"].reset_index(drop=True)
    wind.attrs = {}
    return wind


_SPEED = Series(
    "wind_speed_m_s", "Wind speed", "wind_speed", "m/s", "At the height of the data.", example_wind, maximum=120
)
_OUTPUT = Series(
    "wind_output_per_kw", "Wind output", "per_kw", "kW per kW", "Of a turbine, per kW of its rating.", maximum=1.5
)
WIND_SHEET = DataSheet(
    "WindData",
    f"A year under the heading wind_speed_m_s, or wind_output_per_kw. {PASTE} Until you change it, the wind in your "
    "weather on SolarData is used.",
    (_SPEED, _OUTPUT),
    "wind",
)
_FROM_SPEED = Need(
    lambda inputs: not inputs.has("wind_output_per_kw"), "give wind speeds in place of wind_output_per_kw"
)
_HEIGHTS_DIFFER = Need(
    lambda inputs: inputs["hub_height_m"] != inputs["wind_data_height_m"], "give a hub_height_m other than the data's"
)
_KM_H = "Is it in km/h or mph?"


@dataclass(frozen=True)
class CurvePoint:
    speed_m_s: float = declared(
        Number(
            "speed_m_s",
            "Wind speed",
            help="At the hub, rising.",
            unit="m/s",
            maximum=100,
            usual=Usual(high=45, slip_above=_KM_H),
        )
    )
    power_kw: float = declared(Number("power_kw", "Power", help="Of one turbine.", unit="kW"))


@dataclass(frozen=True)
class CubeLaw:
    """A turbine with no power curve."""

    cut_in_m_s: float = declared(
        Number(
            "cut_in_speed",
            "Cut-in speed",
            3,
            "No output below this. A curve on PowerCurve replaces this and the next four.",
            "m/s",
            source=PLACEHOLDER,
            usual=Usual(high=6, slip_above=_KM_H),
        )
    )
    rated_m_s: float = declared(
        Number(
            "rated_speed",
            "Rated speed",
            12,
            "Full output from this on.",
            "m/s",
            source=PLACEHOLDER,
            positive=True,
            usual=Usual(7, 20, "It is the speed of full output, not the site's mean.", _KM_H),
        )
    )
    cut_out_m_s: float = declared(
        Number(
            "cut_out_speed",
            "Cut-out speed",
            25,
            "No output above this.",
            "m/s",
            source=THESIS,
            positive=True,
            usual=Usual(high=50, slip_above=_KM_H),
        )
    )
    rotor_area_m2: float | None = declared(
        Number(
            "rotor_area_m2",
            "Swept area",
            None,
            "Of one turbine. Needs the size of one.",
            "m²",
            "what reaches the rating at rated speed",
            positive=True,
        )
    )
    power_coefficient: float = declared(
        fraction(
            "power_coefficient",
            "Power coefficient",
            0.35,
            "Share of the wind's power taken. Used with the area.",
            source=PLACEHOLDER,
            positive=True,
            maximum=0.593,
        ),
        when_given("rotor_area_m2"),
    )


@dataclass(frozen=True)
class Turbine:
    """How wind speed becomes power."""

    hub_height_m: float = declared(
        Number(
            "hub_height_m",
            "Hub height",
            30,
            "The wind speed is moved to this height.",
            "m",
            source=PLACEHOLDER,
            minimum=1,
            maximum=400,
            usual=Usual(high=200, slip_above="Is it in feet?"),
        )
    )
    data_height_m: float | None = declared(
        Number(
            "wind_data_height_m",
            "Height of the wind data",
            None,
            "Where it was measured.",
            "m",
            "from the file, or else 10",
            minimum=0.5,
            maximum=500,
        )
    )
    shear_exponent: float = declared(
        Number(
            "shear_exponent",
            "Shear exponent",
            0.14,
            "0.1 over water, 0.25 among trees.",
            source=THESIS,
            maximum=1,
            usual=Usual(high=0.5, slip_above="Is it a roughness length?"),
        ),
        _HEIGHTS_DIFFER,
    )
    air_density_kg_m3: float | None = declared(
        Number(
            "air_density",
            "Air density",
            SEA_LEVEL_KG_M3,
            "Lower at altitude, and so is the output.",
            "kg/m³",
            "from the weather's pressure and temperature",
            "Sea level at 15 °C",
            minimum=0.4,
            maximum=1.8,
        )
    )
    cube_law: CubeLaw = declared(CubeLaw, unless_given("power_curve"))
    power_curve: tuple[CurvePoint, ...] = declared(
        table_of(
            CurvePoint,
            "power_curve",
            "Turbine power curve",
            "PowerCurve",
            "Optional. The maker's curve for one turbine at sea level, which replaces the formula. Output is zero past "
            "its last point.",
            unique="speed_m_s",
        )
    )


@dataclass(frozen=True)
class WindSupply:
    """What decides the output of 1 kW."""

    speed: Data | None = declared(
        _SPEED, Need(lambda inputs: inputs.has_own(_SPEED.name) or example_wind_counts(inputs), "give your own")
    )
    output_per_kw: Data | None = declared(_OUTPUT)
    turbine: Turbine = declared(Turbine, _FROM_SPEED)


@dataclass(frozen=True)
class Wind:
    equipment: Equipment = declared(equipment_inputs(WIND, 3500, 100, 25))
    supply: WindSupply = declared(WindSupply)
