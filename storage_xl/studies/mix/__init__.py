"""How much storage a supply needs, how often each part is cycled, and which technologies it should be.

inputs.py and costs.py declare the inputs and their records, supply.py makes a store's level of them, optimum.py
finds the exact mix, and the other modules write the Results.
"""

from storage_xl.declare import Group, Inputs, Study, scalars_of
from storage_xl.results import Results
from storage_xl.studies.heading import REPORT_GROUP, Heading
from storage_xl.studies.large_units import show_in_large_units
from storage_xl.studies.mix.cheapest_map import report_map
from storage_xl.studies.mix.costs import TECHNOLOGIES, Economics, idle_row_warnings, library_warnings, price_warnings
from storage_xl.studies.mix.cycling import report_cycling
from storage_xl.studies.mix.inputs import DATA_SHEETS, SCENARIOS, Balance, Sweeps, uses_scenarios
from storage_xl.studies.mix.lamont import report_lamont
from storage_xl.studies.mix.least_cost import report_optimum
from storage_xl.studies.mix.optimum import find_optimum
from storage_xl.studies.mix.scenarios import report_scenarios
from storage_xl.studies.mix.starting_points import STARTING_POINTS
from storage_xl.studies.mix.supply import given_levels, supply_of
from storage_xl.studies.technologies import library_notes


def solve(inputs: Inputs) -> Results:
    balance, economics = inputs.record(Balance), inputs.record(Economics)
    results = inputs.record(Heading).results(STUDY.title)
    if balance.levels is None:
        supply = supply_of(balance, results, with_scenarios=uses_scenarios(inputs))
        case = supply.main_case({each.name: each.efficiency for each in economics.in_use})
    else:
        supply, case = None, given_levels(balance.levels, balance, results)
    results.warnings += price_warnings(economics) + library_warnings(economics) + idle_row_warnings(inputs)
    results.notes += library_notes(economics.technologies, economics.as_typed)
    report_cycling(case, results)
    if economics.in_use:
        lamont = report_lamont(economics, case, results) if case.curve.capacity else None
        if supply is not None:
            report_optimum(find_optimum(economics, case, results), lamont, economics, case, results)
        report_map(economics, results)
    if supply is not None:
        report_scenarios(inputs.record(Sweeps), supply, results)
    cost = float(results.summary.get("least_yearly_cost", results.summary.get("yearly_cost", 0.0)))
    show_in_large_units(results, case.typical_kw, case.curve.capacity, economics.currency, cost)
    return results


STUDY = Study(
    "mix",
    "Storage mix",
    "Finds the cheapest mix of storage technologies that lets a supply meet a load at all times. It also shows how "
    "often each part of the store is cycled (Mahmud et al. 2023), and the mix by Lamont's method (2001). As it comes, "
    "it holds an example: a village in the weather of Greensboro, North Carolina.",
    (
        "Put your load on Load.",
        "Put your generation on Generation. Or put shapes of output on Profiles, and size them on Scenarios.",
        "If you already have a store's level through time, put it on Levels in place of both.",
        "Enter your prices on Technologies. To weigh more generation against storage, enter its price on Inputs.",
    ),
    (
        Group("Project", scalars_of(Heading)),
        Group("The store", scalars_of(Balance, "round_trip", "charge_limit_kw", "main_scenario")),
        Group("Money", scalars_of(Economics, "currency", "electricity_price", "discount_rate", "generation_price")),
        Group("Bins and classes", scalars_of(Balance, "classes"), folded=True),
        Group("Sweeps", scalars_of(Sweeps), folded=True),
        Group("Time", (*scalars_of(Balance, "timing"), *scalars_of(Economics, "time_limit_seconds")), folded=True),
        REPORT_GROUP,
    ),
    solve,
    data_sheets=DATA_SHEETS,
    tables=(SCENARIOS, TECHNOLOGIES),
    starting_points=STARTING_POINTS,
)
