"""Faults and slips that show only when inputs are set beside each other."""

from storage_xl.declare import Inputs, Scalar, declarations_of
from storage_xl.declare.doubts import unmet_need
from storage_xl.declare.records import Declaration
from storage_xl.errors import InputError, Problem
from storage_xl.results import listed, rounded
from storage_xl.studies.offgrid.components.assets import Assets
from storage_xl.studies.offgrid.components.battery_presets import BATTERY_PRESET
from storage_xl.studies.offgrid.components.equipment import (
    BATTERY,
    CONVERTER,
    GENERATOR,
    KINDS,
    PV,
    STEP_BY_STEP,
    WIND,
    Equipment,
    Kind,
)
from storage_xl.studies.offgrid.components.generator import DIESEL_CO2_KG_PER_L, Generator
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.components.questions import Questions
from storage_xl.studies.prices import Price, out_of_line

_BEYOND_THE_CASCADE = [
    each
    for each in (*declarations_of(Microgrid), *declarations_of(Questions))
    if any(need is STEP_BY_STEP for need in each.needs)
]
# In any one currency. Only their ratios matter.
_USUAL_PRICES = {PV: 1200, WIND: 3500, BATTERY: 350, GENERATOR: 500, CONVERTER: 400}
_USUAL_FUEL_PER_KWH, _USUAL_GRID_PRICE = 0.3, 0.15
LIBRARY_PRICES = (
    "The library's prices are for large plants, in euros of 2025, and are not converted. Small plants cost more."
)
_FAR_BEYOND_THE_LOAD = 60  # times the peak load, or days of the load


def check_method(inputs: Inputs) -> None:
    if inputs["method"] == "evaluate" and not inputs["designs"]:
        raise InputError(
            "Evaluate simulates the quotes on the Designs sheet, which is empty. Enter one, or choose optimise.",
            "method",
        )
    if inputs["method"] != "cascade":
        return
    message = "The cascade method cannot use this. Set it back to its default, or set method to optimise."
    searching = inputs.changed(method="optimise")
    used = [each.name for each in _BEYOND_THE_CASCADE if _is_set(each, inputs) and not unmet_need(each, searching)]
    if used:
        raise InputError.together(Problem(message, name) for name in used)


def _is_set(declaration: Declaration, inputs: Inputs) -> bool:
    is_default = isinstance(declaration, Scalar) and inputs[declaration.name] == declaration.default
    return inputs.has(declaration.name) and not is_default


def preset_notes(inputs: Inputs) -> list[str]:
    """Which of the battery's figures came from its kind, and which were typed."""
    kind = inputs[BATTERY_PRESET.choice]
    if kind == BATTERY_PRESET.own or BATTERY_PRESET.choice in inputs.unused:
        return []
    figures = BATTERY_PRESET.figures(kind, inputs[BATTERY_PRESET.table])
    taken = [
        f"{name} {'blank' if value is None else value if isinstance(value, str) else f'{value:g}'}"
        for name, value in figures.items()
        if name not in inputs.typed
    ]
    notes = [f"From the {kind.replace('_', ' ')} row of Batteries: {', '.join(taken) or 'nothing'}."]
    if own := [name for name, value in figures.items() if inputs[name] != value]:
        notes.append(f"Your own figures replace the preset's for {', '.join(own)}.")
    return notes


def preset_warnings(inputs: Inputs) -> list[str]:
    warnings = []
    is_preset = inputs[BATTERY_PRESET.choice] != BATTERY_PRESET.own
    if is_preset and inputs["battery_unit_price"] and inputs["battery_price"] and "battery_price" not in inputs.typed:
        warnings.append(
            "The preset's price per kWh is added to your price of one battery. Set battery_price to 0 if it should "
            "not be."
        )
    quoted = {quote[BATTERY_PRESET.choice] for quote in inputs["designs"]} - {None, inputs[BATTERY_PRESET.choice]}
    typed = [name for name in BATTERY_PRESET.inputs if name in inputs.typed and name not in inputs.varied]
    if typed and (quoted or BATTERY_PRESET.choice in inputs.varied):
        warnings.append(
            f"What you typed for {listed(typed)} holds for every kind of battery compared. To give each kind its own, "
            "enter the figures on Batteries instead."
        )
    return warnings


def price_warnings(microgrid: Microgrid) -> list[str]:
    """Prices are judged against each other, since the currency may be yen or naira."""
    in_use = {kind: each for kind, each in microgrid.equipment.items() if each.is_allowed and each.capital_per_size}
    prices = [Price(kind.input("price"), each.capital_per_size, _USUAL_PRICES[kind]) for kind, each in in_use.items()]
    prices += [
        Price(f"The price of {asset.name} in {asset.place[0]}", asset.equipment.price, _USUAL_PRICES[asset.kind])
        for asset in Assets(microgrid).all
        if asset.place and asset.kind in _USUAL_PRICES
        if asset.equipment.price not in (0, microgrid.equipment[asset.kind].capital_per_size)
    ]
    fuel = microgrid.generator.fuel
    if microgrid.generator.is_allowed:
        prices.append(Price("fuel_price", fuel.price * fuel.per_kwh, _USUAL_FUEL_PER_KWH))
    tariff = microgrid.grid.connection.tariff
    if microgrid.grid.is_connected or microgrid.grid.line_price_per_km:
        prices += [Price(name, price, _USUAL_GRID_PRICE) for name, price in tariff.highest_prices.items()]
    doubts = out_of_line(prices, "per kW, kWh or unit of fuel")
    # A price that is out of line would put all that is compared with it in doubt too.
    if not doubts:
        doubts = [doubt for kind, each in in_use.items() for doubt in _cost_doubts(kind, each)]
    if microgrid.generator.is_allowed:
        doubts += _generator_doubts(microgrid.generator, judge_price=not doubts)
    return [" ".join(doubts)] if doubts else []


def currency_warnings(inputs: Inputs) -> list[str]:
    """A starting point's prices are in US dollars, and the currency is only a label."""
    if inputs["example"] is None or inputs["currency"].upper() in ("$", "US$", "USD"):
        return []
    names = [*(kind.input("price") for kind in KINDS), "fuel_price"]
    kept = [name for name in names if not inputs.is_changed(name) and name not in inputs.unused]
    if BATTERY.input("price") in kept and inputs.is_changed(BATTERY_PRESET.table):
        kept.remove(BATTERY.input("price"))
    warning = (
        f"The currency is {inputs['currency']}, but the starting point's US dollars still stand in {listed(kept)}. "
        "Nothing is converted: enter your own prices, with the O&M and other costs."
    )
    return [warning] * bool(kept)


def library_warnings(microgrid: Microgrid) -> list[str]:
    """For stores whose prices are left to their technology."""
    rows = microgrid.storage.stores
    names = [
        f"“{row.name}”" for row in rows if row.technology and None in (row.price, row.charge_price, row.discharge_price)
    ]
    return [f"Some prices of {listed(names)} are the library's. {LIBRARY_PRICES} Enter your own on Stores."] * bool(
        names
    )


def _cost_doubts(kind: Kind, equipment: Equipment) -> list[str]:
    capital, doubts = equipment.capital_per_size, []
    if equipment.fixed_om and not 2e-4 < equipment.fixed_om / capital < 0.5:
        doubts.append(
            f"{kind.input('fixed_om')} is {rounded(100 * equipment.fixed_om / capital, 2)}% of the price a year, "
            f"where 1% to 5% is usual. Give it as money per {kind.size_unit}, in the price's currency."
        )
    if equipment.replacement_price and not 0.05 < equipment.replacement_price / capital < 5:
        doubts.append(
            f"{kind.input('replacement_price')} is {rounded(equipment.replacement_price / capital, 2)} times the "
            f"first cost. Give it as money per {kind.size_unit}."
        )
    per_kwh = {"variable_om": equipment.variable_om, "incentive": 0.0 if kind is BATTERY else equipment.incentive}
    # A kW makes a thousand kWh a year or more, so this much a kWh would pay for it within months.
    doubts += [
        f"{kind.input(field)} is {value:g} per kWh, far above what energy is worth. Is it in cents, or per MWh?"
        for field, value in per_kwh.items()
        if value > 0.8 * capital / _USUAL_PRICES[kind]
    ]
    return doubts


def _generator_doubts(generator: Generator, *, judge_price: bool) -> list[str]:
    fuel, capital, doubts = generator.fuel, generator.equipment.capital_per_size, []
    if judge_price and capital and generator.running_om > 1e-3 * capital:
        doubts.append(
            f"generator_running_om is {generator.running_om:g}, which would pay for a new set in "
            f"{rounded(capital / generator.running_om, 2)} "
            "hours. Give it per kW of rating, not for the whole set."
        )
    if fuel.is_in_litres and fuel.per_kwh and not 0.12 < fuel.per_kwh < 0.9:
        doubts.append(
            f"fuel_per_kwh is {fuel.per_kwh:g} L, where 0.2 to 0.4 is usual. Is it in L an hour, grams or gallons, or "
            "is fuel_unit wrong?"
        )
    if fuel.is_in_litres and fuel.idle_per_kw > 0.35:
        doubts.append(
            f"fuel_idle_per_kw is {fuel.idle_per_kw:g} L, where 0.03 to 0.1 is usual. Give it per kW of rating, not "
            "for the whole set."
        )
    if not fuel.is_in_litres and fuel.co2_kg == DIESEL_CO2_KG_PER_L:
        doubts.append(
            f"fuel_unit is {fuel.unit}, but fuel_co2_kg is still that of a litre of diesel. Give it, and "
            f"fuel_per_kwh, per {fuel.unit}."
        )
    return doubts


def size_warnings(microgrid: Microgrid, peak_kw: float, daily_kwh: float) -> list[str]:
    """A size that must be bought and is far beyond the load is likely in W or Wh."""
    doubts = []
    for kind, equipment in microgrid.equipment.items():
        sizes = {
            "unit_size": equipment.unit_size,
            "min_size": equipment.min_size or 0.0,
            "owned_size": equipment.owned_size,
        }
        need, what = (daily_kwh, "a day's load") if kind is BATTERY else (peak_kw, "the peak load")
        doubts += [
            f"{kind.input(field)} is {size:g} {kind.size_unit}, {rounded(size / need, 2)} times {what}. Is it in "
            f"{kind.size_unit[1:]}?"
            for field, size in sizes.items()
            if equipment.is_allowed and size > _FAR_BEYOND_THE_LOAD * need
        ]
    doubts += [
        f"{rating.column} of {asset.name} is {size:g} kW, {rounded(size / peak_kw, 2)} times the peak load. Is it in W?"
        for asset, rating in Assets(microgrid).ratings
        if asset.place and rating.unit == "kW"
        if (size := rating.equipment.min_size or rating.equipment.unit_size) > _FAR_BEYOND_THE_LOAD * peak_kw
    ]
    required_kw = microgrid.load.profile.peak_kw or 0.0
    if required_kw > _FAR_BEYOND_THE_LOAD * peak_kw:
        doubts.append(f"peak_load_kw is {rounded(required_kw / peak_kw, 2)} times the load's own peak. Is it in W?")
    return [" ".join(doubts)] if doubts else []
