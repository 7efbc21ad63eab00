"""What a buyer should know of this answer: where the plant is idealised, and what owned equipment costs."""

from storage_xl.results import Results, listed, money, percent, rounded
from storage_xl.studies.offgrid.components.equipment import BATTERY, GENERATOR, Kind
from storage_xl.studies.offgrid.questions.caveats import AsBuilt, CostlyOwned
from storage_xl.studies.offgrid.sizing.design import Design


def note_idealised(design: Design, built: AsBuilt | None, results: Results) -> None:
    """Say how much the answer flatters the plant as it would be built."""
    has_free_inverter = bool(design.sizes.battery_kwh) and not design.has_converter
    if has_free_inverter and not (built and built.inverter_efficiency):
        results.notes.append("The plant is idealised: its inverter has no limit and no price. Give converter_price.")
    if built is None:
        return
    ideal, real = [], []
    if built.inverter_efficiency:
        ideal.append(
            "its inverter loses nothing"
            if design.has_converter
            else "its battery has no inverter to pay for or to lose energy in"
        )
        real.append(f"converter_efficiency {built.inverter_efficiency}")
    if built.min_load:
        ideal.append("its generator has no minimum load")
        real.append(f"generator_min_load {built.min_load}")
    effects = [f"cost {_change(built.design.cost_per_kwh(), design.cost_per_kwh())} per kWh"]
    if design.years.fuel_used[0]:
        effects.append(f"burn {_change(built.design.years.fuel_used[0], design.years.fuel_used[0])} fuel")
    if built.design.unmet_fraction > design.unmet_fraction + 1e-6:
        effects.append(f"leave {percent(built.design.unmet_fraction)} of the load unmet")
    price = " The inverter's price (converter_price) comes on top." * has_free_inverter
    results.notes.append(
        f"The plant is idealised: {listed(ideal)}. With {listed(real)}, it would {listed(effects)}.{price}"
    )


def _change(real: float, ideal: float) -> str:
    share = (real - ideal) / (abs(ideal) or 1)
    if not round(share, 3):
        return "hardly any more"
    return f"about {rounded(100 * abs(round(share, 3)), 2)}% {'more' if share >= 0 else 'less'}"


def warn_of_costly_owned(costly: list[CostlyOwned], currency: str, results: Results) -> None:
    results.warnings += [
        f"Keeping the {rounded(size)} {kind.size_unit} of {kind.noun} that you own raises the cost: it is oversized, "
        f"and {_why_costly(kind)}. With {kind.input('owned_size')} at 0, the best plant costs "
        f"{money(cost_without, currency)} per kWh."
        for kind, size, cost_without in costly
    ]


def _why_costly(kind: Kind) -> str:
    if kind is GENERATOR:
        return "whenever it runs, its whole rating burns idle fuel, needs O&M and wears out"
    return "all of it needs O&M and is replaced at the end of its life"


def warn_of_no_inverter(design: Design, results: Results) -> None:
    """A largest inverter of 0 cuts off the DC bus, which whoever has a DC load does not expect."""
    microgrid = design.microgrid
    if (
        microgrid.converter.equipment.is_allowed
        or not design.has_converter
        or design.sizes.converter_kw
        or microgrid.load.dc_share == 1
    ):
        return
    cut_off = ["a battery"] * microgrid.battery.equipment.is_allowed
    cut_off += ["DC-coupled PV"] * (microgrid.pv.equipment.is_allowed and microgrid.pv.array.is_dc_coupled)
    if cut_off:
        results.warnings.append(
            f"converter_max_size is 0, so there is no inverter, and {listed(cut_off)} cannot serve an AC load. Clear "
            "converter_max_size; or, if the load runs on DC, set dc_load_share to 1."
        )


def note_heat(design: Design, results: Results) -> None:
    battery, air_c = design.microgrid.battery, design.site.mean_air_temperature_c
    if design.size_of(BATTERY, -1) and battery.temperature_c is None and (factor := battery.heat_factor(air_c)) < 1:
        results.notes.append(
            f"The battery stands in air of {air_c:.1f} °C on average, which shortens its life by "
            f"{percent(1 - factor)}. If its room is cooler, give battery_temperature_c."
        )
