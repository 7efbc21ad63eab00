"""The converter: the inverter and rectifier between the battery's DC bus and the AC bus."""

from dataclasses import dataclass, replace

from storage_xl.declare import Inputs, Need, Usual, declared, fraction
from storage_xl.studies.offgrid.components.equipment import BATTERY, CONVERTER, PV, Equipment, equipment_inputs

_USUAL = Usual(low=0.7, slip_below="Enter the share that is kept, not the share that is lost.")


def _is_rated(inputs: Inputs) -> bool:
    given = any(map(inputs.has, ("converter_price", "converter_owned_size", "converter_idle_share")))
    return (
        given or inputs["converter_max_size"] is not None or any(quote["converter_kw"] for quote in inputs["designs"])
    )


def _has_dc_bus(inputs: Inputs) -> bool:
    couplings = [inputs["pv_coupling"]] * PV.is_allowed(inputs)
    couplings += [row["coupling"] or inputs["pv_coupling"] for row in inputs["pv_arrays"]]
    return BATTERY.is_allowed(inputs) or "dc" in couplings or inputs.has("dc_load_share")


_RATED = Need(
    _is_rated,
    "give converter_price or converter_max_size",
    ("converter_price", "converter_max_size", "converter_owned_size"),
)
_DC_BUS = Need(_has_dc_bus, "allow a battery, or set pv_coupling to DC")
_IS_CHARGED = replace(BATTERY.allowed, holds=lambda inputs: BATTERY.is_allowed(inputs) or inputs.has("dc_load_share"))
_IS_WANTED = Need(
    lambda inputs: _has_dc_bus(inputs) or inputs.has("converter_min_size") or inputs.has("converter_owned_size"),
    _DC_BUS.mend,
    CONVERTER.allowed.switches,
)


@dataclass(frozen=True)
class Converter:
    equipment: Equipment = declared(equipment_inputs(CONVERTER, 0, 0, 15), _RATED, CONVERTER.allowed, _IS_WANTED)
    inverter_efficiency: float = declared(
        fraction(
            "converter_efficiency", "Inverter efficiency", 1, "DC to AC. 0.95 is usual.", minimum=0.01, usual=_USUAL
        ),
        _DC_BUS,
    )
    given_rectifier_efficiency: float | None = declared(
        fraction(
            "rectifier_efficiency",
            "Rectifier efficiency",
            None,
            "AC to DC.",
            blank="the inverter's",
            minimum=0.01,
            usual=_USUAL,
        ),
        _IS_CHARGED,
    )
    idle_share: float = declared(
        fraction(
            "converter_idle_share",
            "Idle draw",
            0,
            "Of its rating, drawn at all times. Measured home inverters draw 0.003 to 0.011.",
            maximum=0.2,
            usual=Usual(high=0.03),
        ),
        _IS_WANTED,
        CONVERTER.allowed,
    )

    @property
    def rectifier_efficiency(self) -> float:
        return self.given_rectifier_efficiency or self.inverter_efficiency

    @property
    def size_matters(self) -> bool:
        """Whether a larger one costs more, in money or in idle draw."""
        return bool(self.equipment.capital_per_size or self.idle_share)

    @property
    def is_rated(self) -> bool:
        """Whether it has a size. If not, its power has no limit and it costs nothing."""
        equipment = self.equipment
        return bool(equipment.price or equipment.owned_size or self.idle_share) or equipment.max_size is not None
