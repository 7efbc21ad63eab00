"""The discharge power and energy that turn wind or PV into a firm supply."""

from storage_xl.declare import Group, Inputs, Study, scalars_of
from storage_xl.results import Results
from storage_xl.studies.firming.case import case_of
from storage_xl.studies.firming.costs import Prices, costing_of
from storage_xl.studies.firming.inputs import DATA_SHEETS, LOSS_CURVE, Cell, Plant, Question
from storage_xl.studies.firming.report import report
from storage_xl.studies.heading import REPORT_GROUP, Heading
from storage_xl.studies.large_units import show_in_large_units


def solve(inputs: Inputs) -> Results:
    results = inputs.record(Heading).results(STUDY.title)
    case = case_of(inputs.record(Plant), inputs.record(Question), inputs.record(Cell), results)
    prices = inputs.record(Prices)
    report(case, costing_of(prices, case.main, case.step_hours, results), results)
    cost = float(results.summary.get("yearly_cost", 0.0))
    energy_kwh = float(results.summary["energy_kwh"])
    show_in_large_units(results, float(case.main.production.mean()), energy_kwh, prices.currency, cost)
    return results


STUDY = Study(
    "firming",
    "Firming wind and solar",
    "Finds the discharge power capacity ΠA and the energy that a store needs to deliver wind or PV output in a "
    "chosen shape, at a chosen efficiency (Rugolo and Aziz 2012). As it comes, it holds an example: January at "
    "Greensboro, North Carolina.",
    (
        "Put your production on PV, on Wind, or on both.",
        "On Inputs, choose the supply and the efficiency. For a cost per firm kWh, open Money and enter the prices.",
        "For a supply that follows the grid, put its demand on Demand. For a shape of your own, use Supply.",
    ),
    (
        Group("Project", scalars_of(Heading)),
        Group("Question", scalars_of(Question)),
        Group("Money", scalars_of(Prices), folded=True),
        Group("The cell", scalars_of(Cell), folded=True),
        Group("Time", scalars_of(Plant), folded=True),
        REPORT_GROUP,
    ),
    solve,
    data_sheets=DATA_SHEETS,
    tables=(LOSS_CURVE,),
)
