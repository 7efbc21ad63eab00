"""The cheapest plant that keeps the user's limits, or why there is none; and plants of given sizes."""

import math
from dataclasses import replace
from itertools import chain

import numpy as np

from storage_xl.core import search
from storage_xl.errors import InputError
from storage_xl.results import rounded
from storage_xl.studies.offgrid.components.assets import ROW, Asset, Assets
from storage_xl.studies.offgrid.components.equipment import CONVERTER, GENERATOR, OTHER_SOURCE, PV, WIND
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.site import Site
from storage_xl.studies.offgrid.sizing.bounds import Bounds, Sizes
from storage_xl.studies.offgrid.sizing.design import Design, Plan, design_of
from storage_xl.studies.offgrid.sizing.phases import in_phases
from storage_xl.studies.offgrid.sizing.set_points import set_point_ranges
from storage_xl.studies.offgrid.sizing.stages import Choice, Sizing


def optimise(microgrid: Microgrid, site: Site) -> Design:
    """The plant with the least cost per kWh served.

    Raises:
        InputError: If nothing within the bounds keeps the limits. It names what stands in the way.
    """
    sizing = Sizing(microgrid, site, Bounds.of(microgrid))
    choice = sizing.cheapest()
    if not choice.feasible:
        raise _obstacle(sizing, choice.design())
    return in_phases(sizing, _bounded_design(choice))


def best_design(
    microgrid: Microgrid, site: Site, *, least_capital: bool = False, bounds: Bounds | None = None
) -> Design | None:
    """As `optimise`, but None if nothing within the bounds keeps the limits.

    With `least_capital` it is the plant that costs least to build, all at once. `bounds` replace those of the inputs.
    """
    sizing = Sizing(microgrid, site, bounds or Bounds.of(microgrid), least_capital=least_capital)
    choice = sizing.cheapest()
    if not choice.feasible:
        return None
    return _bounded_design(choice) if least_capital else in_phases(sizing, _bounded_design(choice))


def evaluate(microgrid: Microgrid, site: Site, sizes: Sizes, price: float | None = None) -> Design:
    """A plant of given sizes, whatever the bounds, and whether or not it keeps the limits.

    Args:
        microgrid: Its tables' equipment stands beside those sizes, and what a row leaves open is chosen. Of several
            strategies it takes one that keeps the limits, and then the cheaper.
        site: Load and output.
        sizes: Of the assets of Inputs. A converter of `math.inf` kW has no limit and no cost.
        price: All in, for those. None takes the capital from their prices.
    """
    return evaluate_within(microgrid, site, Bounds.beside(microgrid, sizes), price)


def evaluate_within(microgrid: Microgrid, site: Site, bounds: Bounds, price: float | None = None) -> Design:
    """The best plant within these bounds that is built at once, or else the nearest to the limits."""
    return replace(Sizing(microgrid, site, bounds).cheapest().design(), price=price)


def evaluate_owned(microgrid: Microgrid, site: Site) -> Design:
    """Just what is owned. That works today, so it has an inverter even if none is listed."""
    sizes = np.array([rating.equipment.owned_size for _, rating in Assets(microgrid).ratings], float)
    return evaluate_within(microgrid, site, Bounds.only(sizes, has_converter=bool(sizes[ROW[CONVERTER]])))


def keep_plant(plan: Plan, microgrid: Microgrid, site: Site) -> Design:
    """The same equipment, bought in the same years, on other inputs. It is run as before, where they allow that."""
    build_years = tuple(year for year in plan.build_years if year < microgrid.project.years)
    ratings = plan.ratings[: len(build_years)]
    sizing = Sizing(microgrid, site, Bounds.only(ratings[-1], plan.has_converter), build_years=build_years)
    set_points = {
        name: min(max(plan.set_points.get(name, each.plainest), min(each)), max(each))
        for name, each in set_point_ranges(microgrid, site, sizing.bounds).items()
    }
    allowed = microgrid.generator.dispatch.strategies
    strategies = [plan.strategy] if plan.strategy in allowed else allowed
    tried = [design_of(sizing.operation(strategy), ratings, set_points) for strategy in strategies]
    return replace(min(tried, key=lambda each: (len(each.breaches), each.cost_per_kwh())), price=plan.price)


def _bounded_design(choice: Choice) -> Design:
    operation, bounds = choice.scoring.operation, choice.scoring.bounds
    is_endless = np.isinf(bounds.most) & (choice.sizes - bounds.least > search.FAR / 10 * choice.likely_sizes)
    if is_endless.any():
        raise _endless(operation.microgrid, operation.assets.ratings[is_endless.argmax()][0])
    return choice.design()


def _endless(microgrid: Microgrid, asset: Asset) -> InputError:
    mend = "Check its price, incentive and data, or give it a largest size."
    if microgrid.grid.is_connected and microgrid.grid.connection.export_kw and asset.kind in (PV, WIND, OTHER_SOURCE):
        mend = (
            "Check its price, incentive and data, and the export price (grid_export_price); or give it a largest "
            "size, or the real export limit (grid_export_kw)."
        )
    message = (
        f"The best size has no end: {asset.name} earns more than it costs, or gives next to nothing when it is "
        f"needed. {mend}"
    )
    return InputError.together([asset.problem(message, "price", "max_size")])


def _obstacle(sizing: Sizing, nearest: Design) -> InputError:
    """Lift each bound and target in turn, to name those that stand in the way.

    The bounds are lifted in the search, not in the inputs, so that no check of the inputs can fail on the way.
    """
    microgrid, site, assets = sizing.microgrid, sizing.site, nearest.costing.assets
    bounded = [asset for asset in assets.all if any(each.equipment.max_size is not None for each in asset.ratings)]
    by_input: dict[str, list[Asset]] = {}
    for asset in sorted(bounded, key=lambda asset: (asset.kind is not GENERATOR, asset.place is not None)):
        if asset.place is None or not (asset.equipment.owned_size or asset.kind is GENERATOR):
            by_input.setdefault(_raising(asset)[0], []).append(asset)
    mends: dict[str, str] = {}
    for name, lifted in by_input.items():
        bounds = sizing.bounds
        for row in chain(*map(assets.rows, lifted)):
            bounds = bounds.up_to(row, math.inf)
        choice = replace(sizing, bounds=bounds).estimate()
        if choice.feasible:
            asset = max(lifted, key=lambda each: (choice.sizes - sizing.bounds.most)[assets.row(each)])
            size = choice.sizes[assets.row(asset)] or site.load_kw.max()
            mends[name] = f"{_raising(asset)[1]} (the best plant then has {rounded(size)} {asset.kind.size_unit})"
    easings = _easings(microgrid)
    for name, (mend, eased) in easings.items():
        if replace(sizing, microgrid=eased).estimate().feasible:
            mends[name] = mend
    cause = _cause(microgrid, nearest)
    if microgrid.grid.is_connected and site.load_kw.max() > (import_kw := microgrid.grid.connection.import_kw):
        cause += f". The grid gives at most {import_kw:g} kW (grid_import_kw)"
    if mends:
        return InputError(f"{cause}. To mend it, {', or '.join(mends.values())}.", next(iter(mends)))
    blockers = [*dict.fromkeys(_raising(asset)[0] for asset in bounded), *easings] or ["max_unmet_fraction"]
    return InputError(f"{cause}. No one change is enough: ease several of {', '.join(blockers)}.", blockers[0])


def _raising(asset: Asset) -> tuple[str, str]:
    """The input that bounds an asset, and how to lift that."""
    if asset.place:
        return asset.place[0], f"allow more of {asset.name} in {asset.place[0]}"
    name, equipment = asset.kind.input("max_size"), asset.equipment
    may_be_blank = asset.kind is not CONVERTER or equipment.price or not equipment.min_size
    return name, f"{'raise or clear' if may_be_blank else 'raise'} {name}"


def _easings(microgrid: Microgrid) -> dict[str, tuple[str, Microgrid]]:
    """By the name of each target or schedule that is set: how to ease it, and the microgrid without it."""
    limits, generator = microgrid.limits, microgrid.generator
    lifted = {
        "min_renewable_share": ("lower", replace(limits, min_renewable_share=0.0)),
        "min_excess_stored": ("lower", replace(limits, min_excess_stored=0.0)),
        "max_capacity_shortage": ("raise or clear", replace(limits, max_capacity_shortage=None)),
        "max_outage_hours": ("raise or clear", replace(limits, max_outage_hours=None)),
    }
    easings = {
        name: (f"{verb} {name}", replace(microgrid, limits=eased))
        for name, (verb, eased) in lifted.items()
        if eased != limits
    }
    if generator.schedule and generator.is_allowed:
        unscheduled = replace(microgrid, generator=replace(generator, schedule=()))
        easings["generator_schedule"] = ("shorten the hours in generator_schedule", unscheduled)
    return easings


def _cause(microgrid: Microgrid, nearest: Design) -> str:
    limits, cause = microgrid.limits, "No plant within the bounds meets the load"
    if "max_unmet_fraction" in nearest.breaches:
        return (
            f"{cause}: the nearest leaves {100 * nearest.unmet_fraction:.3g}% of it unmet, and max_unmet_fraction is "
            f"{limits.max_unmet_fraction:g}"
        )
    peak = f"its peak of {rounded(nearest.site.peak_kw)} kW"
    return " and ".join([cause, *(peak if name == "peak_load_kw" else name for name in nearest.breaches)])
