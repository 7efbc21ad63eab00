"""The plant as a list of assets: the five of Inputs, and then the rows of each table.

The search, the costs and the reports loop over these. A new table of equipment needs a function here, in `_TABLES`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from storage_xl.core.plant.model import Resource, Source
from storage_xl.core.units import Floats
from storage_xl.errors import InputError, Problem
from storage_xl.studies.offgrid.components.equipment import (
    BATTERY,
    CONVERTER,
    GENERATOR,
    KINDS,
    OTHER_SOURCE,
    PV,
    STORE,
    WIND,
    Equipment,
    Kind,
)
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.components.stores import StoreRow
from storage_xl.studies.technologies import TECHNOLOGIES, Technology

Value = TypeVar("Value")
# In an array of sizes, the assets of Inputs come first.
ROW = {kind: row for row, kind in enumerate(KINDS)}


class Rating(NamedTuple):
    """One size that is bought, with its prices and bounds. A store has three, and any other asset one."""

    equipment: Equipment
    unit: str
    column: str = ""  # of its size, in a table
    label: str = ""  # after the asset's name, where that has several


@dataclass(frozen=True)
class Asset:
    name: str
    kind: Kind
    ratings: tuple[Rating, ...]
    place: tuple[str, int] | None  # its table and row, from 0; None for one of Inputs

    @property
    def equipment(self) -> Equipment:
        return self.ratings[0].equipment

    @property
    def on_dc_bus(self) -> bool:
        return self.kind is BATTERY

    def problem(self, message: str, column: str, field: str) -> Problem:
        """At a column of its row, or else at the input behind a field of its Equipment."""
        if self.place is None:
            return Problem(message, self.kind.input(field))
        return Problem(message, self.place[0], entry=(self.place[1], column))


@dataclass(frozen=True)
class SourceAsset(Asset):
    """It makes its size times a profile, which the site has."""

    source: Source
    degradation: float = 0.0

    @property
    def on_dc_bus(self) -> bool:
        return self.source.on_dc_bus


@dataclass(frozen=True)
class GeneratorAsset(Asset):
    """One set, or the like sets of Inputs."""

    fuel_per_kwh: float
    fuel_idle_per_kw: float
    min_load: float
    min_run_hours: float
    start_cost: float
    life_hours: float | None
    runs_separately: bool = False

    def fuel_used(self, running_kw_hours: Floats, kwh: Floats) -> Floats:
        """By the fuel curve: so much for the rating that runs, and so much for the output."""
        return self.fuel_idle_per_kw * running_kw_hours + self.fuel_per_kwh * kwh


@dataclass(frozen=True)
class StoreAsset(Asset):
    """Its ratings are the energy held, the power taken and the power given."""

    technology: Technology  # with the row's own figures in place
    initial_soc: float | None


class Assets:
    """All that a microgrid may have. An array of sizes has a row for each rating, in this order.

    Raises InputError for a table's row that contradicts itself, or whose name is taken.
    """

    def __init__(self, microgrid: Microgrid) -> None:
        self.all = (*_of_inputs(microgrid), *(asset for table in _TABLES for asset in table(microgrid)))
        self.ratings = [(asset, rating) for asset in self.all for rating in asset.ratings]
        self.sources = [asset for asset in self.all if isinstance(asset, SourceAsset)]
        self.sets = [asset for asset in self.all if isinstance(asset, GeneratorAsset)]
        self.stores = [asset for asset in self.all if isinstance(asset, StoreAsset)]
        self._first_rows = {id(asset): row for row, (asset, _) in reversed(list(enumerate(self.ratings)))}
        self.source_rows, self.set_rows = ([self.row(asset) for asset in role] for role in (self.sources, self.sets))
        self._check_names()

    def row(self, asset: Asset) -> int:
        """Of its first rating."""
        return self._first_rows[id(asset)]

    def rows(self, asset: Asset) -> range:
        return range(self.row(asset), self.row(asset) + len(asset.ratings))

    def _check_names(self) -> None:
        first_named: dict[str, Asset] = {}
        for asset in self.all:
            if asset.place is None and not (asset.equipment.is_allowed and asset.kind is not CONVERTER):
                continue
            other = first_named.setdefault(asset.name.casefold(), asset)
            if other is not asset:
                owner = (
                    f"row {other.place[1] + 1} of {other.place[0]}"
                    if other.place
                    else f"the {other.kind.noun} of Inputs"
                )
                message = f"{asset.name!r} is also the name of {owner}. Give each piece of equipment a name of its own."
                raise InputError.together([asset.problem(message, "name", "")])


def _of_inputs(microgrid: Microgrid) -> Iterator[Asset]:
    """In the order of KINDS."""
    pv, generator = microgrid.pv, microgrid.generator
    ratings = {kind: (Rating(equipment, kind.size_unit),) for kind, equipment in microgrid.equipment.items()}
    yield SourceAsset(PV.label, PV, ratings[PV], None, Source(Resource.SUN, pv.array.is_dc_coupled), pv.degradation)
    yield SourceAsset(WIND.label, WIND, ratings[WIND], None, Source(Resource.WIND))
    yield Asset(BATTERY.label, BATTERY, ratings[BATTERY], None)
    yield GeneratorAsset(
        GENERATOR.label,
        GENERATOR,
        ratings[GENERATOR],
        None,
        fuel_per_kwh=generator.fuel.per_kwh,
        fuel_idle_per_kw=generator.fuel.idle_per_kw,
        min_load=generator.min_load,
        min_run_hours=generator.min_run_hours,
        start_cost=generator.start_cost,
        life_hours=generator.life_hours,
        runs_separately=generator.runs_sets_separately,
    )
    yield Asset(CONVERTER.label, CONVERTER, ratings[CONVERTER], None)


def _pv_arrays(microgrid: Microgrid) -> Iterator[Asset]:
    pv = microgrid.pv
    for number, row in enumerate(pv.arrays):
        place = ("pv_arrays", number)
        rating = _sized(_priced(pv.equipment, row.price), "kW", place, "kw", row.kw, row.max_kw, row.owned)
        source = Source(Resource.SUN, row.laid_over(pv.array).is_dc_coupled)
        yield SourceAsset(row.name, PV, (rating,), place, source, pv.degradation)


def _other_sources(microgrid: Microgrid) -> Iterator[Asset]:
    for number, row in enumerate(microgrid.other_sources):
        place = ("other_sources", number)
        if row.price is None and row.kw is None and row.max_kw is None:
            message = "With no price and no size, the search would take any amount of it. Give one of them."
            raise InputError.in_table(*place, "price", message)
        equipment = _plain(row.price or 0.0, row.fixed_om or 0.0, row.life_years or microgrid.project.years)
        rating = _sized(equipment, "kW", place, "kw", row.kw, row.max_kw, row.owned)
        yield SourceAsset(row.name, OTHER_SOURCE, (rating,), place, Source(Resource.FIRM))


def _generators(microgrid: Microgrid) -> Iterator[Asset]:
    like = microgrid.generator
    for number, row in enumerate(like.more_sets):
        place = ("generators", number)
        equipment = replace(_priced(like.equipment, row.price), unit_size=0.0)
        rating = _sized(equipment, "kW", place, "kw", row.kw, None, row.owned)
        if row.kw and not row.owned:
            rating = rating._replace(equipment=replace(rating.equipment, min_size=0.0, unit_size=row.kw))
        yield GeneratorAsset(
            row.name,
            GENERATOR,
            (rating,),
            place,
            fuel_per_kwh=_given(row.fuel_per_kwh, like.fuel.per_kwh),
            fuel_idle_per_kw=_given(row.fuel_idle_per_kw, like.fuel.idle_per_kw),
            min_load=_given(row.min_load, like.min_load),
            min_run_hours=_given(row.min_run_hours, like.min_run_hours),
            start_cost=_given(row.start_cost, like.start_cost),
            life_hours=row.life_hours or like.life_hours,
        )


def _stores(microgrid: Microgrid) -> Iterator[Asset]:
    for number, row in enumerate(microgrid.storage.stores):
        place, technology = ("stores", number), _technology(row, microgrid)
        parts = (
            ("", "kWh", "kwh", technology.price, row.max_kwh),
            ("charging", "kW", "charge_kw", technology.charge_price, None),
            ("discharging", "kW", "discharge_kw", technology.discharge_price, None),
        )
        ratings = []
        for label, unit, column, price, most in parts:
            equipment = _plain(price, technology.om_share * price, technology.life_years)
            ratings.append(
                _sized(equipment, unit, place, column, getattr(row, column), most, row.owned)._replace(label=label)
            )
        yield StoreAsset(row.name, STORE, tuple(ratings), place, technology, row.initial_soc)


_TABLES: tuple[Callable[[Microgrid], Iterator[Asset]], ...] = (_pv_arrays, _other_sources, _generators, _stores)


def _technology(row: StoreRow, microgrid: Microgrid) -> Technology:
    battery = microgrid.battery
    if row.technology:
        known = TECHNOLOGIES[row.technology]
    else:
        known = Technology(
            row.name,
            price=battery.equipment.capital_per_size,
            charge_price=0.0,
            discharge_price=microgrid.converter.equipment.capital_per_size,
            om_share=0.0,
            life_years=battery.equipment.life_years or float("inf"),
            charge_efficiency=battery.charge_efficiency,
            discharge_efficiency=battery.discharge_efficiency,
            source="",
        )
    own = {
        name: value
        for name, value in vars(row).items()
        if name != "name" and hasattr(known, name) and value is not None
    }
    return replace(known, **own)


def _given(value: Value | None, otherwise: Value) -> Value:
    return otherwise if value is None else value


def _plain(price: float, fixed_om: float, life_years: float) -> Equipment:
    return Equipment(price, fixed_om, life_years, 0.0, None, None, None, owned_size=0.0, owned_life_left=1.0)


def _priced(like: Equipment, price: float | None) -> Equipment:
    """The equipment of Inputs at a row's own price, which stands for all its first costs and for its replacement."""
    own = {} if price is None else {"price": price, "replacement_price": None}
    whole = replace(like, price=like.capital_per_size, unit_price=0.0, unit_inverter_price=0.0, installation=0.0)
    return replace(whole, **own)  # type: ignore[arg-type]


def _sized(
    equipment: Equipment,
    unit: str,
    place: tuple[str, int],
    column: str,
    size: float | None,
    most: float | None,
    owned: bool | None,
) -> Rating:
    """A size that is given is fixed, whatever the size of one unit."""
    if size is None:
        if owned:
            raise InputError.in_table(*place, column, "It is owned, so it has a size. Enter that, or clear owned.")
        return Rating(replace(equipment, min_size=0.0, max_size=most, owned_size=0.0), unit, column)
    if most is not None and size > most:
        message = f"This is {size:g}, which is above max_{column}, {most:g}. Lower it, or clear one of them."
        raise InputError.in_table(*place, column, message)
    fixed = replace(equipment, unit_size=0.0, min_size=size, max_size=size, owned_size=size if owned else 0.0)
    return Rating(fixed, unit, column)
