"""Solar PV."""

from dataclasses import dataclass, replace

from storage_xl.declare import (
    PLACEHOLDER,
    Choice,
    Data,
    DataSheet,
    Flag,
    Inputs,
    Need,
    Number,
    Series,
    Usual,
    declared,
    fraction,
    table_of,
    when_chosen,
    when_given,
)
from storage_xl.resource import Array, has_snow
from storage_xl.studies.offgrid.components.equipment import PV, STEP_BY_STEP, Equipment, equipment_inputs
from storage_xl.studies.offgrid.components.other_sources import KW, MAX_KW, NAME, OWNED
from storage_xl.studies.offgrid.components.project import YEARLY
from storage_xl.studies.offgrid.components.weather import MONTH, WEATHER, has_pv, sun_is_from_weather

_PVWATTS = "PVWatts default"
_AS_ON_INPUTS = "as on Inputs"
_IRRADIANCE = Series("irradiance_w_m2", "Irradiance", "irradiance", "W/m²", "On the panels' plane.", maximum=2000)
_OUTPUT = Series(
    "pv_output_per_kw", "PV output", "per_kw", "kW per kW", "Of an array, per kW of its rating.", maximum=1.5
)
SOLAR_SHEET = DataSheet(
    "SolarData",
    "Get weather, in the Storage menu, fills this sheet. Or clear it and paste a weather file at A1 (TMY3, EPW, NSRDB, "
    "PVGIS, NASA POWER, Open-Meteo), or PV output (PVWatts, Renewables.ninja). Or give a year under the heading "
    "irradiance_w_m2 or pv_output_per_kw.",
    (WEATHER, _IRRADIANCE, _OUTPUT),
    "solar",
)


def _sun_is_on_level_ground(inputs: Inputs) -> bool:
    return inputs["weather"] is None or "poa_global" not in inputs["weather"]


HAS_PV = replace(PV.allowed, holds=has_pv, switches=(*PV.allowed.switches, "pv_arrays"))
_FROM_WEATHER = Need(sun_is_from_weather, "give weather in place of pv_output_per_kw or irradiance_w_m2")
_FROM_GHI = Need(_sun_is_on_level_ground, "give weather with GHI in place of the irradiance on the panels' plane")


@dataclass(frozen=True)
class PvArray:
    """What decides the output of 1 kW."""

    irradiance: Data | None = declared(_IRRADIANCE)
    output_per_kw: Data | None = declared(_OUTPUT)
    coupling: str = declared(
        Choice(
            "pv_coupling",
            "PV coupling",
            "ac",
            "AC: PV has its own inverter. DC: it charges the battery directly, and shares the battery's inverter.",
            options=("ac", "dc"),
            words=("AC", "DC"),
        ),
        STEP_BY_STEP,
    )
    tilt_deg: float | None = declared(
        Number("pv_tilt", "Tilt", None, "From level.", "degrees", "the latitude, kept within 10 to 60", maximum=90),
        _FROM_WEATHER,
        replace(_FROM_GHI, holds=lambda inputs: _sun_is_on_level_ground(inputs) or inputs["pv_snow"]),
    )
    azimuth_deg: float | None = declared(
        Number(
            "pv_azimuth",
            "Azimuth",
            None,
            "From north: 90 is east, 180 south.",
            "degrees",
            "toward the equator",
            maximum=360,
        ),
        _FROM_WEATHER,
        _FROM_GHI,
        Need(lambda inputs: inputs["pv_tilt"] != 0, "raise pv_tilt above 0"),
    )
    losses: float = declared(
        fraction(
            "pv_losses",
            "PV losses",
            Array.losses,
            "Dirt, shade, wiring and the like.",
            source=_PVWATTS,
            maximum=0.9,
            usual=Usual(high=0.45, slip_above="For a derating factor of 0.8, enter 0.2."),
        ),
        _FROM_WEATHER,
    )
    dc_ac_ratio: float = declared(
        Number(
            "pv_dc_ac_ratio",
            "DC to AC ratio",
            Array.dc_ac_ratio,
            "Panel kW per kW of the PV inverter.",
            "kW per kW",
            source=_PVWATTS,
            minimum=0.5,
            maximum=3,
        ),
        _FROM_WEATHER,
        when_chosen("pv_coupling", "ac"),
    )
    snow: bool = declared(
        Flag(
            "pv_snow",
            "Snow on the panels",
            False,
            "Yes: snow covers them until it slides off. It needs the snow's depth or fall in the weather.",
        ),
        _FROM_WEATHER,
        Need(
            lambda inputs: inputs["weather"] is not None and has_snow(inputs["weather"]),
            "give weather with snow depth or snowfall. Without that, enter the losses in pv_monthly_losses",
        ),
    )
    panel_area_m2: float | None = declared(
        Number(
            "panel_area_m2",
            "Area of one panel",
            None,
            "Used with irradiance_w_m2. Needs the size of one.",
            "m²",
            "a panel gives its rating at 1,000 W/m²",
            positive=True,
        ),
        when_given("irradiance_w_m2"),
    )
    panel_efficiency: float = declared(
        fraction(
            "panel_efficiency",
            "Panel efficiency",
            0.21,
            "Used with the area.",
            source=PLACEHOLDER,
            positive=True,
            usual=Usual(0.05, 0.3, "", "Enter the share of sunlight that becomes power, such as 0.21."),
        ),
        when_given("irradiance_w_m2"),
        when_given("panel_area_m2"),
    )

    @property
    def is_dc_coupled(self) -> bool:
        return self.coupling == "dc"


@dataclass(frozen=True)
class ArrayRow:
    """An array beside that of Inputs. What is None follows Inputs."""

    name: str = declared(NAME)
    tilt: float | None = declared(
        Number("tilt", "Tilt", help="From level.", unit="degrees", blank=_AS_ON_INPUTS, maximum=90)
    )
    azimuth: float | None = declared(
        Number("azimuth", "Azimuth", help="90 is east, 180 south.", unit="degrees", blank=_AS_ON_INPUTS, maximum=360)
    )
    coupling: str | None = declared(
        Choice("coupling", "Coupling", help="Its bus.", blank=_AS_ON_INPUTS, options=("ac", "dc"), words=("AC", "DC"))
    )
    kw: float | None = declared(KW)
    max_kw: float | None = declared(MAX_KW)
    owned: bool | None = declared(OWNED)
    price: float | None = declared(Number("price", "Price", help="Delivered.", unit="per kW", blank=_AS_ON_INPUTS))

    @property
    def own_facing(self) -> str | None:
        """The first column in which it says which way it faces."""
        return "tilt" if self.tilt is not None else None if self.azimuth is None else "azimuth"

    def laid_over(self, array: PvArray) -> PvArray:
        return replace(
            array,
            tilt_deg=array.tilt_deg if self.tilt is None else self.tilt,
            azimuth_deg=array.azimuth_deg if self.azimuth is None else self.azimuth,
            coupling=self.coupling or array.coupling,
        )


@dataclass(frozen=True)
class MonthlyLoss:
    month: int = declared(MONTH)
    loss: float = declared(fraction("loss", "Loss", None, "0.4 takes 40% off that month's output."))


@dataclass(frozen=True)
class Pv:
    equipment: Equipment = declared(
        equipment_inputs(PV, 1200, 20, 25, Usual(high=80, slip_above="Is it in watts? A panel of 400 W is 0.4."))
    )
    array: PvArray = declared(PvArray)
    degradation: float = declared(
        fraction(
            "pv_degradation",
            "PV degradation",
            0,
            "0.005 is usual. New panels start afresh.",
            unit=YEARLY,
            maximum=0.2,
            usual=Usual(high=0.03, slip_above="Enter the loss in one year, such as 0.005."),
        ),
        STEP_BY_STEP,
    )
    monthly_losses: tuple[MonthlyLoss, ...] = declared(
        table_of(
            MonthlyLoss,
            "pv_monthly_losses",
            "PV losses by month",
            "PvLosses",
            "Optional. What snow, dust or a hill's shade takes from every array, on top of the losses on Inputs. A "
            "month with no row loses nothing.",
            unique="month",
        )
    )
    arrays: tuple[ArrayRow, ...] = declared(
        table_of(
            ArrayRow,
            "pv_arrays",
            "More PV arrays",
            "PvArrays",
            "Optional. Arrays beside the one on Inputs, such as roofs that face east and west. To have only these, set "
            "the largest size of PV on Inputs to 0.",
        ),
        STEP_BY_STEP,
    )
