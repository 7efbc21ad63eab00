"""A meter that shows what a site with its own PV buys and sells, and not its load."""

from dataclasses import dataclass

from storage_xl.declare import Data, DataSheet, Inputs, Need, Number, Series, declared, when_given
from storage_xl.studies.offgrid.components.equipment import Kind

EXPORTS = Need(
    lambda inputs: inputs.has("grid_export_kw") or inputs.has("meter_export_kw"),
    "give grid_export_kw",
    ("grid_export_kw", "meter_export_kw"),
)
_EXPORT = Series("meter_export_kw", "Meter's export", "power", "kW", "Mean power sold in each step.")
METER_SHEET = DataSheet(
    "MeterExport",
    "Optional, with a grid and PV that you own. What your meter shows as sold, in kW, under the heading "
    "meter_export_kw. The Load sheet then holds what it shows as bought, for the same times.",
    (_EXPORT,),
    "export",
)


@dataclass(frozen=True)
class MeterReadings:
    """With an export, the load is the meter's import, and the owned sources are already in both."""

    export: Data | None = declared(_EXPORT)
    pv_kwh: float | None = declared(
        Number(
            "meter_pv_kwh",
            "Yearly output of your PV",
            None,
            "From its inverter's display. It gives self-consumption and self-sufficiency, and changes no saving.",
            "kWh a year",
            blank="from your own weather, if there is any",
            positive=True,
        ),
        when_given("meter_export_kw"),
    )


def needs_weather(kind: Kind, inputs: Inputs) -> bool:
    """Whether there may be any of a source beyond what is owned and shows in a meter's export."""
    if not (inputs.has("meter_export_kw") and inputs.has("grid_import_kw")):
        return kind.is_allowed(inputs)
    sizes = [inputs[kind.input("max_size")], *(quote[kind.size_key] or 0.0 for quote in inputs["designs"])]
    return any(size is None or size > inputs[kind.input("owned_size")] for size in sizes)
