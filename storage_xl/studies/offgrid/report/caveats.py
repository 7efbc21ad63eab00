"""What a buyer should know of this answer: where the plant is idealised, and what owned equipment costs."""

import math

from storage_xl import progress
from storage_xl.errors import InputError
from storage_xl.results import Results, listed, money, percent, rounded
from storage_xl.studies.offgrid.components.equipment import GENERATOR, Kind
from storage_xl.studies.offgrid.questions.cases import Cases, Changes
from storage_xl.studies.offgrid.sizing.design import Design
from storage_xl.studies.offgrid.sizing.optimise import evaluate

_USUAL_INVERTER_EFFICIENCY, _USUAL_MIN_LOAD = 0.95, 0.25
_WORTH_SAYING = 0.005  # of the cost


def note_idealised(cases: Cases, design: Design, results: Results) -> None:
    """Run the same plant as it would be built, and say how much the answer flatters it."""
    microgrid = design.microgrid
    ideal: list[str] = []
    real: list[str] = []
    changes: Changes = dict(cases.quote.changes) if cases.quote else {}
    if design.sizes.battery_kwh and microgrid.converter.inverter_efficiency == 1:
        ideal.append(
            "its inverter loses nothing"
            if design.has_converter
            else "its battery has no inverter to pay for or to lose energy in"
        )
        real.append(f"converter_efficiency {_USUAL_INVERTER_EFFICIENCY}")
        changes["converter_efficiency"] = _USUAL_INVERTER_EFFICIENCY
    elif design.sizes.battery_kwh and not design.has_converter:
        results.notes.append("The plant is idealised: its inverter has no limit and no price. Give converter_price.")
    if design.generator_hours and not microgrid.generator.min_load:
        ideal.append("its generator has no minimum load")
        real.append(f"generator_min_load {_USUAL_MIN_LOAD}")
        changes["generator_min_load"] = _USUAL_MIN_LOAD
    if not ideal:
        return
    sizes = design.sizes if design.has_converter else design.sizes._replace(converter_kw=math.inf)
    built = evaluate(
        *cases.case(changes | {"dispatch": design.strategy}), sizes, cases.quote.price if cases.quote else None
    )
    effects = [f"cost {_change(built.cost_per_kwh(), design.cost_per_kwh())} per kWh"]
    if design.years.fuel_used[0]:
        effects.append(f"burn {_change(built.years.fuel_used[0], design.years.fuel_used[0])} fuel")
    if built.unmet_fraction > design.unmet_fraction + 1e-6:
        effects.append(f"leave {percent(built.unmet_fraction)} of the load unmet")
    price = " The inverter's price (converter_price) comes on top." * (
        bool(design.sizes.battery_kwh) and not design.has_converter
    )
    results.notes.append(
        f"The plant is idealised: {listed(ideal)}. With {listed(real)}, it would {listed(effects)}.{price}"
    )


def _change(real: float, ideal: float) -> str:
    share = (real - ideal) / (abs(ideal) or 1)
    if not round(share, 3):
        return "hardly any more"
    return f"about {rounded(100 * abs(round(share, 3)), 2)}% {'more' if share >= 0 else 'less'}"


def warn_of_costly_owned(cases: Cases, design: Design, results: Results) -> None:
    """Owned equipment is kept, run and replaced at its full size, which can cost more than starting afresh."""
    currency = design.microgrid.project.currency
    for kind, equipment in design.microgrid.equipment.items():
        if not equipment.owned_size or (equipment.min_size or 0) >= equipment.owned_size:
            continue
        # Where more of it is bought, what is owned is wanted.
        if design.sizes.of(kind) > equipment.owned_size:
            continue
        progress.report(f"Checking whether to keep the {kind.noun} that you own")
        try:
            afresh = cases.design({kind.input("owned_size"): 0.0})
        except InputError:
            continue
        if afresh is not None and design.cost_per_kwh() - afresh.cost_per_kwh() > _WORTH_SAYING * abs(
            afresh.cost_per_kwh()
        ):
            results.warnings.append(
                f"Keeping the {rounded(equipment.owned_size)} {kind.size_unit} of {kind.noun} that you own raises the "
                f"cost: it is oversized, and {_why_costly(kind)}. With {kind.input('owned_size')} at 0, the best "
                f"plant costs {money(afresh.cost_per_kwh(), currency)} per kWh."
            )


def _why_costly(kind: Kind) -> str:
    if kind is GENERATOR:
        return "whenever it runs, its whole rating burns idle fuel, needs O&M and wears out"
    return "all of it needs O&M and is replaced at the end of its life"
