"""The study as it was given, and the same study with some inputs changed."""

import copy
import math
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from storage_xl import progress
from storage_xl.declare import Inputs, Scalar, scalars_of
from storage_xl.declare.scenarios import BLANK
from storage_xl.errors import InputError
from storage_xl.studies.offgrid.components.assets import ROW
from storage_xl.studies.offgrid.components.checks import check_method
from storage_xl.studies.offgrid.components.equipment import (
    CONVERTER,
    GENERATOR,
    KINDS,
    OTHER_SOURCE,
    PV,
    STORE,
    WIND,
    Kind,
)
from storage_xl.studies.offgrid.components.meter import needs_weather
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.components.questions import CascadeRules, Quote
from storage_xl.studies.offgrid.components.trial import TRIAL_NAME, Trial, with_trial
from storage_xl.studies.offgrid.site import Site, SiteInputs, build_site
from storage_xl.studies.offgrid.sizing.bounds import Bounds, Sizes
from storage_xl.studies.offgrid.sizing.cascade import run_cascade
from storage_xl.studies.offgrid.sizing.design import Design, Plan
from storage_xl.studies.offgrid.sizing.optimise import best_design, evaluate, evaluate_within, keep_plant

# New values of inputs, by name. A case is the one place where names outlive the checks: users write them.
Changes = dict[str, Any]
TRIAL_INPUTS = {each.name for each in scalars_of(Trial)}
TABLES = {"pv_arrays": PV, "other_sources": OTHER_SOURCE, "generators": GENERATOR, "stores": STORE}  # of assets
_SITES_KEPT = 8


def checked_value(scalar: Scalar, value: Any) -> Any:
    """A case's value for an input. An empty cell says nothing there, so a word stands for a blank."""
    return scalar.check(None if str(value).lower() == BLANK else value)


class KeptPlant(NamedTuple):
    """A design apart from its site, to be tried on another. `changes` are those of the quote that it came from."""

    plan: Plan
    sizes: Sizes  # of the assets of Inputs
    changes: Changes

    @classmethod
    def of(cls, design: Design, quote: Quote | None) -> "KeptPlant":
        return cls(design.plan, design.input_sizes, quote.changes if quote else {})


class Cases:
    """A site is built again only when the records that it is built from differ.

    Once `quote` is set, a case of the method evaluate is that quote, simulated. Once the user has stopped one
    list of cases, `is_stopped` keeps the next from starting.
    """

    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs
        self.quote: Quote | None = None
        self.is_stopped = False
        self.today: Design | None = None  # once it has been simulated
        self._build_site = lru_cache(_SITES_KEPT)(build_site)
        self.microgrid, self.site = self._prepare(inputs)

    def case(self, changes: Changes) -> tuple[Microgrid, Site]:
        inputs = self._with(changes)
        with progress.listen(None):
            # A case that names its method, as a baseline does, is not the plant that is tried by hand.
            return self._prepare(inputs if "method" in changes else with_trial(inputs))

    def site_for_a_year(self) -> Site:
        """With typical days repeated."""
        return self._build_site(replace(self._site_inputs(self.microgrid, self.inputs), for_a_year=True))

    def changed(self, changes: Changes) -> "Cases":
        """One case as a study of its own, which shares this one's sites."""
        other = copy.copy(self)
        other.inputs, (other.microgrid, other.site) = self._with(changes), self.case(changes)
        other.today = None
        return other

    def simulate(self, plant: KeptPlant, changes: Changes) -> Design:
        microgrid, site = self.case(plant.changes | changes)
        if plant.plan.has_converter or not microgrid.converter.size_matters:
            return keep_plant(plant.plan, microgrid, site)
        if plant.plan.ratings.shape == (1, len(KINDS)):
            return with_needed_inverter(microgrid, site, plant.sizes, plant.plan.price)
        # Its later phases, and the sizes of the tables' rows, must stay as they are.
        ratings = plant.plan.ratings.copy()
        ratings[:, ROW[CONVERTER]] = _ample_inverter_kw(keep_plant(plant.plan, microgrid, site))
        return keep_plant(plant.plan._replace(ratings=ratings, has_converter=True), microgrid, site)

    def design(self, changes: Changes) -> Design | None:
        """None if no plant within the bounds keeps the limits."""
        if changes.keys() & TRIAL_INPUTS and (trial := self.inputs.changed(**changes).record(Trial)).is_given:
            return self.evaluate(Quote(TRIAL_NAME, **vars(trial), chemistry=None, price=None), changes)
        microgrid, site = self.case(changes)
        if microgrid.project.method == "cascade":
            return run_cascade(microgrid, self.inputs.changed(**changes).record(CascadeRules), site).chosen.design
        if microgrid.project.method == "optimise":
            return best_design(microgrid, site)
        if self.quote is None:
            raise InputError("Evaluate cannot be a case of a run that sizes a plant.", "method")
        return self.evaluate(self.quote, changes)

    def evaluate(self, quote: Quote, changes: Changes | None = None) -> Design:
        microgrid, site = self.case(quote.changes | (changes or {}))
        return with_needed_inverter(microgrid, site, quoted_sizes(quote, microgrid), quote.price)

    def _with(self, changes: Changes) -> Inputs:
        """A shorter project goes without the phases that would come after its end."""
        if "project_years" in changes:
            kept = (str(year + 1) for year in self.microgrid.project.build_years if year < changes["project_years"])
            changes = {"build_years": ", ".join(kept)} | changes
        return self.inputs.changed(**changes)

    def _site_inputs(self, microgrid: Microgrid, inputs: Inputs) -> SiteInputs:
        # A case that leaves a source out keeps its data, which may set the period.
        with_pv, with_wind = (needs_weather(kind, inputs) or needs_weather(kind, self.inputs) for kind in (PV, WIND))
        return SiteInputs.of(microgrid, with_pv=with_pv, with_wind=with_wind)

    def _prepare(self, inputs: Inputs) -> tuple[Microgrid, Site]:
        check_method(inputs)
        microgrid = inputs.record(Microgrid)
        microgrid.check()
        microgrid.grid.check_owned(microgrid.battery.equipment)
        site = self._build_site(self._site_inputs(microgrid, inputs))
        if not site.load_kw.any() and not microgrid.load.deferrable.kwh_per_day:
            raise InputError(
                "The load is zero throughout, so there is nothing to supply. Enter it in kW.", site.load_from[0]
            )
        for kind in sources_without_data(microgrid, site):
            if microgrid.equipment[kind].is_required:
                field = "min_size" if microgrid.equipment[kind].min_size else "owned_size"
                message = (
                    f"There is no {kind.noun} data, so this size would make nothing. Give the data, or set it to 0."
                )
                raise InputError(message, kind.input(field))
        return microgrid, site


def quoted_sizes(quote: Quote, microgrid: Microgrid) -> Sizes:
    """A blank size is what is owned, but for a blank inverter, which has no limit."""
    given = {kind: getattr(quote, kind.size_key) for kind in KINDS}
    blank = {kind: each.owned_size for kind, each in microgrid.equipment.items()} | {CONVERTER: math.inf}
    return Sizes(*(blank[kind] if size is None else size for kind, size in given.items()))


def with_needed_inverter(microgrid: Microgrid, site: Site, sizes: Sizes, price: float | None) -> Design:
    """The plant of these sizes. For an inverter with no limit it gets the one that it needs, if size matters."""
    inverter = microgrid.converter.equipment
    if math.isfinite(sizes.converter_kw) or not microgrid.converter.size_matters:
        return evaluate(microgrid, site, sizes, price)
    bounds = Bounds.beside(microgrid, sizes.with_size(CONVERTER, 0.0))
    bounds = bounds.between(ROW[CONVERTER], inverter.owned_size, math.inf, inverter.unit_size)
    design = evaluate_within(microgrid, site, bounds, price)
    if design.breaches:
        # No inverter mends this plant, so it gets one that never holds it back.
        ample_kw = _ample_inverter_kw(evaluate(microgrid, site, sizes))
        return evaluate(microgrid, site, sizes.with_size(CONVERTER, ample_kw), price)
    return design


def _ample_inverter_kw(unlimited: Design) -> float:
    """In whole units, for the most that a plant with no limit to its inverter passes through it."""
    inverter, years = unlimited.microgrid.converter.equipment, (unlimited.first, unlimited.worst)
    peak_kw = max(max(steps.inverted_kw.max(), steps.rectified_kw.max()) for steps in years)
    bounds = Bounds.only(unlimited.ratings[0], has_converter=True)
    bounds = bounds.between(ROW[CONVERTER], inverter.owned_size, math.inf, inverter.unit_size)
    return float(bounds.covering(ROW[CONVERTER], peak_kw))


def sources_without_data(microgrid: Microgrid, site: Site) -> list[Kind]:
    """Those that may be bought, but would make nothing."""
    has_data = {PV: site.has_solar_data, WIND: site.has_wind_data}
    return [
        kind
        for kind in has_data
        if microgrid.equipment[kind].max_size != microgrid.grid.metered_size(microgrid.equipment[kind])
        and not has_data[kind]
    ]


def without(*kinds: Kind) -> Changes:
    """The changes that leave all equipment of these kinds out."""
    fields = ("min_size", "max_size", "owned_size")
    changes: Changes = {kind.input(field): 0.0 for kind in kinds if kind in KINDS for field in fields}
    return changes | {table: [] for table, kind in TABLES.items() if kind in kinds}


def only_owned(inputs: Inputs, *kinds: Kind) -> Changes:
    """The changes that keep what is owned of these kinds, and buy no more."""
    changes: Changes = {}
    for kind in kinds:
        if kind in KINDS:
            changes |= {kind.input("min_size"): 0.0, kind.input("max_size"): inputs[kind.input("owned_size")]}
    tables = [table for table, kind in TABLES.items() if kind in kinds]
    return changes | {table: [row for row in inputs[table] if row["owned"]] for table in tables}
