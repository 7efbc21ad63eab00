"""The kinds of battery, whose figures fill the battery's inputs that were not typed."""

from dataclasses import replace

from storage_xl.declare import Choice, Preset, Table, Text, scalars_of
from storage_xl.studies.offgrid.components.battery import CHEMISTRIES, CUSTOM, Battery
from storage_xl.studies.offgrid.components.equipment import BATTERY
from storage_xl.studies.technologies import BATTERY_KINDS, BatteryKind

_INPUTS = {BATTERY.input(field): field for field in BatteryKind._fields if field != "source"}
_MODEL = "battery_model"  # simple for every kind, as saved calls have it; the starting points make lead-acid kinetic
_SCALARS = {scalar.name: scalar for scalar in scalars_of(Battery)}

BATTERIES = Table(
    "battery_presets",
    "Kinds of battery",
    "Batteries",
    "The figures that each kind of battery brings, all open to change. A figure that the source does not give is "
    "our own estimate. Use your maker's data sheet before you buy.",
    (
        Choice("name", "Kind", options=CHEMISTRIES),
        *(replace(_SCALARS[name], help="", needs=()) for name in _INPUTS),
        Text("source", "Source", blank="none"),
        replace(_SCALARS[_MODEL], help="", needs=()),
    ),
    tuple(
        {
            "name": key,
            **{name: getattr(kind, field) for name, field in _INPUTS.items()},
            "source": kind.source,
            _MODEL: "simple",
        }
        for key, kind in BATTERY_KINDS.items()
    ),
    unique="name",
)
BATTERY_PRESET = Preset(
    "battery_preset",
    BATTERIES.name,
    "name",
    CUSTOM,
    {name: _SCALARS[name].check(_SCALARS[name].default) for name in (*_INPUTS, _MODEL)},
)
