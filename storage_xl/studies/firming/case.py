"""The productions and supplies that the sheets give, on one step, and the store that is asked for."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from storage_xl.core.firming import Design, Firming, LinearCell, LossTable, OutOfReachError, round_up
from storage_xl.core.supply_shapes import SHAPES, supply_shape
from storage_xl.core.units import Floats
from storage_xl.errors import InputError
from storage_xl.results import Results, rounded
from storage_xl.studies.firming.inputs import PRODUCTION_WORDS, SUPPLY_WORDS, Cell, Plant, Question
from storage_xl.studies.timing import line_up, season_warnings, spike_warnings

# Multiples beyond which a unit has likely slipped.
_MOST_OVER_NAMEPLATE, _MOST_UNDER_NAMEPLATE, _FAR_APART = 1.5, 20, 200


@dataclass(frozen=True)
class Case:
    """`production` and `supply` are those asked for, of all the `productions` and `supplies` that the data allow."""

    question: Question
    cell: Cell
    step_hours: float
    productions: Mapping[str, Floats]
    production: str
    supplies: tuple[str, ...]
    supply: str
    demand_kw: Floats | None
    own_supply_kw: Floats | None

    @cached_property
    def losses(self) -> LinearCell | LossTable:
        points = sorted((point.power, point.loss) for point in self.cell.loss_curve)
        if not points:
            return LinearCell()
        powers, losses = np.array(points, dtype=float).T
        if not powers[0] < 0 < powers[-1]:
            raise InputError(
                "The curve needs a point of charging, below 0, and one of discharging, above 0.", "loss_curve"
            )
        if self.cell.area_m2 is not None:
            raise InputError("An area gives ΠA only for the linear cell. Clear it, or clear LossCurve.", "cell_area_m2")
        return LossTable(powers, losses)

    @cached_property
    def main(self) -> Firming:
        return self.firming(self.production, self.supply)

    def firming(self, production: str, supply: str) -> Firming:
        produced, losses = self.productions[production], self.losses
        followed, name = (self.own_supply_kw, "supply_kw") if supply == "own" else (self.demand_kw, "demand_kw")
        if supply == "constant":
            followed = produced  # only its length counts
        if followed is None:
            raise InputError(
                f"The supply “{SUPPLY_WORDS[supply]}” needs this series. Give it, or choose constant.", name
            )
        names = {"demand": name, "supply": name, "production": "wind_kw" if production == "wind" else "pv_kw"}
        try:
            shape = (
                followed
                if supply == "own"
                else supply_shape(supply, followed, self.question.width_hours, self.step_hours)
            )
            return Firming(produced, shape / (shape.max() or 1), losses)
        except InputError as error:
            problem = error.problems[0]
            raise InputError(problem.message, names.get(problem.name or "", problem.name)) from None

    def nameplate_kw(self, production: str) -> float:
        given = self.question.nameplate_kw if production == self.production else None
        return float(given or self.productions[production].max())

    @property
    def is_for_efficiency(self) -> bool:
        return self.question.pia_kw is None and self.cell.area_m2 is None

    def design(self) -> Design:
        firming, pia_kw, area_m2 = self.main, self.question.pia_kw, self.cell.area_m2
        if pia_kw is not None and area_m2 is not None:
            raise InputError("Both ΠA and the cell area are given, and each sets the other. Clear one.", "pia_kw")
        if area_m2 is not None:
            return self._design_for_area(area_m2)
        if pia_kw is None:
            return firming.reaching(self.question.efficiency)
        try:
            return firming.for_pia(pia_kw)
        except InputError as error:
            raise InputError(error.problems[0].message, "pia_kw") from None

    def _design_for_area(self, area_m2: float) -> Design:
        try:
            return self.main.for_pia(area_m2 * self.cell.kw_per_m2)
        except InputError as error:
            message = error.problems[0].message
            if isinstance(error, OutOfReachError):
                message = (
                    f"{area_m2:,.6g} m² of cells cannot carry the power that this supply asks of the storage. The "
                    f"least that can is {round_up(error.nearest / self.cell.kw_per_m2):,.6g} m²."
                )
            raise InputError(message, "cell_area_m2") from None


def case_of(plant: Plant, question: Question, cell: Cell, results: Results) -> Case:
    sources = plant.sources
    if not sources:
        raise InputError("There is no production. Give PV or wind output in kW.", "pv_kw")
    supply = question.supply or ("constant" if plant.own_supply is None else "own")
    results.warnings += _example_warnings(plant, supply)
    demand = plant.demand if plant.uses_demand(supply) else None
    followed = [data for data in (demand, plant.own_supply) if data is not None]
    aligned = line_up([*sources.values(), *followed], plant.timing, results)

    productions = {name: aligned.values[data.name] for name, data in sources.items()}
    if len(sources) == 2:
        productions["both"] = productions["pv"] + productions["wind"]
    production = question.production or next(iter(productions))
    if production not in productions:
        raise InputError(
            f"Only {', '.join(productions)} has data of yours. Choose it, or give the other too.", "production"
        )
    supplies = list(SHAPES) if plant.has_demand else ["constant"]
    if plant.own_supply is not None:
        supplies.append("own")
    case = Case(
        question,
        cell,
        aligned.step_hours,
        productions,
        production,
        tuple(dict.fromkeys([*supplies, supply])),
        supply,
        demand_kw=aligned.values[demand.name] if demand else None,
        own_supply_kw=aligned.values[plant.own_supply.name] if plant.own_supply else None,
    )
    outputs = {f"{PRODUCTION_WORDS[name]} output": data for name, data in sources.items()}
    results.warnings += season_warnings(outputs, aligned)
    results.warnings += spike_warnings([*sources.values(), *followed]) + _scale_warnings(case)
    return case


def _example_warnings(plant: Plant, supply: str) -> list[str]:
    if not plant.is_example:
        follows_example = supply in SHAPES[1:] and plant.demand is not None and plant.demand.is_example
        return ["The demand is still the example village's. Put your grid's on Demand."] if follows_example else []
    if plant.own_supply is not None or (plant.demand is not None and not plant.demand.is_example):
        return ["The production is still the example's (Greensboro, January). Give your own."]
    return ["This is an example: 1 MW in a January at Greensboro, North Carolina. Enter your own production."]


def _scale_warnings(case: Case) -> list[str]:
    peaks = {name: float(values.max()) for name, values in case.productions.items()}
    peak_kw, nameplate_kw, doubts = peaks[case.production], case.nameplate_kw(case.production), []
    if peak_kw <= 0:
        return []
    if not 1 / _MOST_OVER_NAMEPLATE <= nameplate_kw / peak_kw <= _MOST_UNDER_NAMEPLATE:
        doubts.append(
            f"nameplate_kw is {nameplate_kw:,g}, but the production peaks at {rounded(peak_kw)} kW. Is one of them in "
            "W or MW?"
        )
    if min(peaks.values()) > 0 and max(peaks.values()) > _FAR_APART * min(peaks.values()):
        doubts.append(f"pv_kw peaks at {rounded(peaks['pv'])} and wind_kw at {rounded(peaks['wind'])}. Are both in kW?")
    if (case.question.pia_kw or 0.0) > _FAR_APART * peak_kw:
        doubts.append("pia_kw is far above the peak of the production. Is it in W?")
    if (case.cell.area_m2 or 0.0) * case.cell.kw_per_m2 > _FAR_APART * peak_kw:
        doubts.append("cell_area_m2 gives a power far above the peak of the production. Is it in cm²?")
    # Even the linear cell at its limit loses no more than it gives.
    if any(point.loss > max(abs(point.power), 0.5) for point in case.cell.loss_curve):
        doubts.append("loss_curve has a loss greater than its power. Is it in percent or kW? Give shares of ΠA.")
    return [" ".join(doubts)] if doubts else []
