"""A design, asset by asset and phase by phase."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from storage_xl.core.plant.economics import Costs, Prices
from storage_xl.core.units import Floats
from storage_xl.studies.offgrid.components.assets import Asset, GeneratorAsset, Rating, SourceAsset, StoreAsset
from storage_xl.studies.offgrid.components.equipment import BATTERY, CONVERTER, Kind
from storage_xl.studies.offgrid.sizing.bounds import bounds_of

if TYPE_CHECKING:
    from storage_xl.studies.offgrid.sizing.design import Design


@dataclass(frozen=True, eq=False)
class SizedAsset:
    """Sizes and capital are the first phase's, and what it does is the first year's, in the mean weather.

    Attributes:
        sizes: By phase and rating, each with all that was bought before.
        number: Its place among the sources, the sets or the stores, as the `by_` fields of a Trajectory have them.
        yearly_kwh: What a source or set makes, or what a battery, store or inverter gives.
        costs: Present costs, of all phases.
    """

    asset: Asset
    sizes: Floats
    number: int
    yearly_kwh: float
    capital: float
    costs: Costs[float]
    life_years: float | None
    at_upper_bound: bool
    hours: float | None = None
    starts: float | None = None
    fuel_used: float | None = None
    charge_kw: float | None = None
    discharge_kw: float | None = None

    @property
    def name(self) -> str:
        return self.asset.name

    @property
    def kind(self) -> Kind:
        return self.asset.kind

    @property
    def size(self) -> float:
        """In the unit of its kind."""
        return float(self.sizes[0, 0])

    @property
    def final_size(self) -> float:
        return float(self.sizes[-1, 0])

    @property
    def owned_size(self) -> float:
        return min(self.asset.equipment.owned_size, self.size)


@dataclass(frozen=True, eq=False)
class Purchase:
    """One rating of an asset, with all that its costs follow from. The last five are by project year, 1 ... N."""

    asset: Asset
    rating: Rating
    prices: Prices
    build_years: tuple[int, ...]  # counted from 0
    sizes: Floats  # in each of those, with what is owned and what was bought before
    costs: Costs[float]
    wear: Floats
    kwh: Floats
    running_hours: Floats
    starts: Floats
    fuel_used: Floats


@dataclass(frozen=True, eq=False)
class Addition:
    """What is bought at the start of one project year, counted from 1."""

    year: int
    capital: float  # all that is paid then, with the project's own costs; not discounted
    added: dict[Kind, float]
    by_asset: dict[str, Floats]  # by name and rating, for those that grow


def sized_assets(design: "Design") -> tuple[SizedAsset, ...]:
    assets = design.costing.assets

    def is_listed(asset: Asset) -> bool:
        if asset.kind is CONVERTER:
            return design.has_converter and bool(asset.equipment.is_allowed or design.ratings[-1, assets.row(asset)])
        return bool(asset.place or asset.equipment.is_allowed or design.ratings[-1, assets.row(asset)])

    return tuple(_sized(design, asset) for asset in assets.all if is_listed(asset))


def _sized(design: "Design", asset: Asset) -> SizedAsset:
    assets, totals = design.costing.assets, design.run.pooled.changed(lambda sums: sums[:, 0, 0])
    rows = assets.rows(asset)
    sizes, (least, most) = design.ratings[:, rows], bounds_of(asset.equipment)
    bought = np.maximum(sizes[0] - [rating.equipment.owned_size for rating in asset.ratings], 0.0)
    sized = SizedAsset(
        asset,
        sizes,
        number=0,
        yearly_kwh=0.0,
        capital=float(bought @ [rating.equipment.capital_per_size for rating in asset.ratings]),
        costs=Costs._make(np.sum([design.rating_costs[row] for row in rows], axis=0).tolist()),
        life_years=design.life_of(rows[0]),
        at_upper_bound=bool(sizes[-1, 0] == most > least) and not (asset.place and isinstance(asset, GeneratorAsset)),
    )
    if isinstance(asset, SourceAsset):
        number = assets.sources.index(asset)
        return replace(sized, number=number, yearly_kwh=float(totals.source_kwh[number]))
    if isinstance(asset, GeneratorAsset):
        number = assets.sets.index(asset)
        return replace(
            sized,
            number=number,
            yearly_kwh=float(totals.set_kwh[number]),
            hours=design.running_hours(number),
            starts=design.starts(number),
            fuel_used=float(design.costing.fuel_by_set(totals)[number]),
        )
    if isinstance(asset, StoreAsset):
        number = assets.stores.index(asset)
        _, charge_kw, discharge_kw = sizes[0].tolist()
        yearly_kwh = float(totals.store_discharged_kwh[number])
        return replace(sized, number=number, yearly_kwh=yearly_kwh, charge_kw=charge_kw, discharge_kw=discharge_kw)
    if asset.kind is BATTERY:
        return replace(sized, yearly_kwh=float(totals.discharged_kwh))
    inverted_kwh = design.first.inverted_kw.sum() * design.site.step_hours * design.site.per_year
    return replace(sized, yearly_kwh=float(inverted_kwh))


def purchases(design: "Design") -> tuple[Purchase, ...]:
    costing, years = design.costing, design.microgrid.project.years
    return tuple(
        Purchase(
            asset,
            rating,
            costing.ledger.prices[row],
            costing.build_years,
            design.ratings[:, row],
            design.rating_costs[row],
            *(np.broadcast_to(np.ravel(values), years).copy() for values in design.uses[row]),
        )
        for row, (asset, rating) in enumerate(costing.assets.ratings)
        if design.ratings[-1, row]
    )


def additions(design: "Design") -> tuple[Addition, ...]:
    assets = design.costing.assets
    owned = np.minimum([rating.equipment.owned_size for _, rating in assets.ratings], design.ratings[0])
    found = []
    for year, added in zip(design.costing.build_years, np.diff(design.ratings, axis=0, prepend=[owned]), strict=True):
        by_kind = dict.fromkeys(design.costs, 0.0)
        for asset in assets.all:
            by_kind[asset.kind] += float(added[assets.row(asset)])
        by_asset = {asset.name: added[assets.rows(asset)] for asset in assets.all if added[assets.rows(asset)].any()}
        found.append(Addition(year + 1, float(design.cash_flow.capital[year]), by_kind, by_asset))
    return tuple(found)
