"""From the checked tables to a Network, with the checks that span rows and tables."""

import math
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from storage_xl.core.finance import capital_recovery_factor
from storage_xl.core.network import Line, Network, Source, Storage
from storage_xl.errors import InputError, Problem, suggestion
from storage_xl.results import Results
from storage_xl.studies.regions.inputs import Question
from storage_xl.studies.regions.shapes import CourseRow, Profiles, Shape
from storage_xl.studies.regions.tables import LOAD_COLUMNS, OUTPUT_COLUMNS
from storage_xl.studies.regions.timeline import Timeline, check_sines, of_profiles, of_sines, steps_to_average


@dataclass(frozen=True)
class Case:
    """The network as each method takes it. `with_losses` is the estimate's, whatever the inputs count."""

    for_estimate: Network
    for_optimiser: Network
    with_losses: Network
    counts_losses: bool
    step_hours: float
    start: datetime | None


def build_case(question: Question, results: Results) -> Case:
    step_hours = question.timing.step_hours
    profiles = timeline = None
    if question.profiles is not None and question.names_a_profile:
        frame, timeline = of_profiles(question.profiles, step_hours, results)
        profiles = Profiles(frame, timeline.step_hours)
    tables = _Tables(question, profiles, results)
    shapes = [*tables.loads, *tables.outputs]
    timeline = timeline or of_sines(shapes, step_hours, results)
    check_sines(shapes, timeline, results)
    network = tables.network(timeline)
    _check_supply(network, question.allows_lines)
    with_losses = tables.network(timeline.refined())
    if "optimise" in question.methods:
        network = network.averaged(steps_to_average(question.timing.optimise_step_hours, timeline, results))
    for_estimate, for_optimiser = (n if question.counts_losses else n.lossless() for n in (with_losses, network))
    return Case(for_estimate, for_optimiser, with_losses, question.counts_losses, timeline.step_hours, timeline.start)


class _Tables:
    """The four tables, read against each other. All their faults are raised together."""

    def __init__(self, question: Question, profiles: Profiles | None, results: Results) -> None:
        self.question = question
        self.problems: list[Problem] = []
        self.regions = tuple(row.name for row in question.regions)
        loads = [
            CourseRow(row.load, f"the load of {row.name}", LOAD_COLUMNS, number)
            for number, row in enumerate(question.regions)
        ]
        outputs = [
            CourseRow(row.output, f"{row.name} in {row.region}", OUTPUT_COLUMNS, number)
            for number, row in enumerate(question.sources)
        ]
        self.loads = self._shapes(loads, profiles, results)
        self.outputs = self._shapes(outputs, profiles, results)
        self.source_prices = self._source_prices()
        self.stores = self._stores()
        self.lines = self._lines()
        if self.problems:
            raise InputError.together(self.problems)

    def network(self, timeline: Timeline) -> Network:
        load_kw = np.array([shape.at(timeline.hours) for shape in self.loads])
        sources = tuple(
            Source(row.name, self.regions.index(row.region), shape.at(timeline.hours), price, _limit(row.max_kw))
            for row, shape, price in zip(self.question.sources, self.outputs, self.source_prices, strict=True)
        )
        return Network(self.regions, load_kw, timeline.step_hours, sources, (*self.stores,), (*self.lines,))

    def _fault(self, table: str, number: int, column: str, message: str) -> None:
        self.problems += InputError.in_table(table, number, column, message).problems

    def _shapes(self, rows: list[CourseRow], profiles: Profiles | None, results: Results) -> list[Shape]:
        shapes = []
        for row in rows:
            try:
                shapes.append(row.shape(profiles, results))
            except InputError as error:
                self.problems += error.problems
        return shapes

    def _region(self, name: str, table: str, number: int, column: str) -> int:
        if name in self.regions:
            return self.regions.index(name)
        message = f"There is no region {name!r}. Enter one of {', '.join(self.regions)}, or clear the row."
        self._fault(table, number, column, message + suggestion(name, self.regions))
        return -1

    def _share_of_capital(self, life_years: float | None, table: str, number: int) -> float:
        money = self.question.money
        if not money.is_annualised:
            return 1.0
        if life_years is None:
            self._fault(table, number, "life_years", "Lifetime is blank. Annualised costs need it: enter years.")
            return 1.0
        return capital_recovery_factor(money.discount_rate, life_years)

    def _source_prices(self) -> list[float]:
        prices, seen = [], set()
        for number, row in enumerate(self.question.sources):
            region = self._region(row.region, "sources", number, "region")
            if region >= 0 and (region, row.name) in seen:
                message = f"{row.region} has {row.name!r} in an earlier row too. Give each its own name."
                self._fault("sources", number, "name", message)
            seen.add((region, row.name))
            prices.append(row.price_per_kw * self._share_of_capital(row.life_years, "sources", number))
        return prices

    def _stores(self) -> list[Storage]:
        stores: dict[tuple[int, str], Storage] = {}
        for number, row in enumerate(self.question.storage):
            share = self._share_of_capital(row.life_years, "storage", number)
            share += (row.om_share or 0.0) * self.question.money.is_annualised
            for name in self.regions if row.region is None else [row.region]:
                region = self._region(name, "storage", number, "region")
                if region >= 0 and (region, row.name) in stores:
                    message = f"{row.name!r} stands in an earlier row too. Give each its own name or region."
                    self._fault("storage", number, "name", message)
                stores[region, row.name] = Storage(
                    row.name,
                    region,
                    row.price_per_kw * share,
                    row.price_per_kwh * share,
                    row.charge_efficiency,
                    row.discharge_efficiency,
                    _limit(row.max_kwh),
                )
        return sorted(stores.values(), key=lambda store: store.region)

    def _lines(self) -> list[Line]:
        lines: list[Line] = []
        for number, row in enumerate(self.question.allowed_lines):
            start = self._region(row.from_region, "lines", number, "from_region")
            end = self._region(row.to_region, "lines", number, "to_region")
            if start == end >= 0:
                self._fault("lines", number, "to_region", "The line ends where it starts. Name another region.")
            name = f"{row.from_region} to {row.to_region}"
            if any(line.name == name for line in lines):
                name += f" (line {number + 1})"
            charged_km = row.length_km * self._share_of_capital(row.life_years, "lines", number)
            efficiency = 1 - (row.loss or 0.0)
            lines.append(Line(name, start, end, charged_km, row.price_per_kw_km, efficiency, _limit(row.max_kw)))
        return lines


def _limit(value: float | None) -> float:
    return math.inf if value is None else value


def _check_supply(network: Network, allows_lines: bool) -> None:
    if not network.load_kw.any():
        raise InputError.in_table("regions", 0, "load_kw", "No region has a load. Give one a load above 0.")
    supplied = {source.region for source in network.sources if source.output_per_kw.any()}
    mend = "Add a source there, or " + ("a line to it." if allows_lines else "allow a line to it.")
    problems = []
    for number, name in enumerate(network.regions):
        if network.load_kw[number].any() and not supplied & network.reached_from(number):
            message = f"No plan can meet the load: {name} has no source with any output within reach. {mend}"
            problems += InputError.in_table("regions", number, "name", message).problems
    if problems:
        raise InputError.together(problems)
