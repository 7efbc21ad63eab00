"""Each piece of equipment by name: in a sentence, and in the table of what it does."""

from collections.abc import Mapping

import numpy as np

from storage_xl.core.units import Floats
from storage_xl.results import WHOLE, Column, Results, Section, listed, rounded
from storage_xl.studies.offgrid.components.assets import Asset
from storage_xl.studies.offgrid.components.equipment import OTHER_SOURCE, STORE, Kind
from storage_xl.studies.offgrid.sizing.design import Design


def size_phrase(kind: Kind, size: float) -> str:
    return f"{rounded(size)} {kind.size_unit} of {kind.noun}"


def whole_units(asset: Asset, size: float) -> int | None:
    """None where any size can be had, or a quote's is no whole number of units."""
    unit_size = asset.equipment.unit_size
    count = size / unit_size if unit_size else None
    return round(count) if count is not None and abs(count - round(count)) < 1e-6 * max(count, 1) else None


def asset_phrase(asset: Asset, sizes: Floats, *, with_units: bool = False) -> str:
    """So much of an asset. `sizes` are by its ratings."""
    kind, size = asset.kind, float(sizes[0])
    if asset.place is None:
        phrase = size_phrase(kind, size)
    else:
        noun = "" if kind in (OTHER_SOURCE, STORE) else f"{kind.noun} "
        phrase = f"{rounded(size)} {kind.size_unit} of {noun}“{asset.name}”"
    if kind is STORE:
        return f"{phrase} ({rounded(sizes[1])} kW in, {rounded(sizes[2])} kW out)"
    count = whole_units(asset, size) if with_units else None
    if count is None or (count == 1 and asset.place):
        return phrase
    return f"{phrase} ({count:,} × {asset.equipment.unit_size:g} {kind.size_unit})"


def added_phrases(design: Design, added: Mapping[str, Floats], *, with_units: bool = False) -> list[str]:
    """`added` is by the asset's name and its ratings."""
    assets = [each.asset for each in design.assets if each.name in added]
    return [asset_phrase(asset, added[asset.name], with_units=with_units) for asset in assets]


def bought_words(design: Design, *, with_units: bool = False) -> str:
    """All that is bought at the start."""
    return listed(added_phrases(design, design.phases[0].by_asset, with_units=with_units)) or "nothing"


def owned_phrases(design: Design) -> list[str]:
    return [
        asset_phrase(
            each.asset, np.minimum(each.sizes[0], [rating.equipment.owned_size for rating in each.asset.ratings])
        )
        for each in design.assets
        if each.owned_size
    ]


def report_assets(design: Design, results: Results) -> None:
    """The sheet shows it only where a table adds equipment to that of Inputs."""
    assets, currency, fuel_unit = design.assets, design.microgrid.project.currency, design.microgrid.generator.fuel.unit

    def column(label: str, field: str, format: str | None = WHOLE) -> Column:
        return Column(label, [getattr(each, field) for each in assets], format)

    columns = {
        "name": column("Equipment", "name", None),
        "kind": Column("Kind", [each.kind.label for each in assets], keys=[each.kind.name for each in assets]),
        "size": column("Size, kW or kWh", "size", None),
        "yearly_kwh": column("Makes or gives, kWh", "yearly_kwh"),
        "capital": column(f"Capital cost, {currency}", "capital"),
        "net_present_cost": Column(f"NPC, {currency}", [each.costs.total for each in assets], WHOLE),
        "hours": column("Running hours", "hours"),
        "starts": column("Starts", "starts"),
        "fuel_used": column(f"Fuel, {fuel_unit}", "fuel_used"),
        "charge_kw": column("Takes, kW", "charge_kw", None),
        "discharge_kw": column("Gives, kW", "discharge_kw", None),
    }
    results.add_table("assets", columns)
    if any(each.asset.place and each.size for each in assets):
        keys = ("name", "kind", "yearly_kwh", "hours", "starts", "fuel_used")
        there = [row for row, each in enumerate(assets) if each.size]
        shown = {
            key: Column(columns[key].label, [columns[key].values[row] for row in there], columns[key].format)
            for key in keys
        }
        table = results.add_table("_assets", {key: each for key, each in shown.items() if any(each.values)})
        results.add_section(Section("What each piece does in the first year", table=table))
