"""The formats, colours and names that the parts of the report share."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from storage_xl.core.plant.totals import Trajectory
from storage_xl.core.units import Floats
from storage_xl.declare import Choice, Number, Scalar
from storage_xl.declare.scenarios import BLANK
from storage_xl.results import WHOLE, Column, Results, percent
from storage_xl.studies.offgrid.components.equipment import BATTERY, GENERATOR, KINDS, OTHER_SOURCE, PV, STORE, WIND
from storage_xl.studies.offgrid.sizing.design import Design

PER_KWH = "#,##0.000"
FINE_PERCENT = "0.00%"
LOAD_COLOUR, UNMET_COLOUR, GRID_COLOUR, SOC_COLOUR = "1F2933", "D55E00", "0072B2", "7B3294"
STORE_COLOURS = (STORE.colour, "B9A0D6", "4B2C73")


class Flow(NamedTuple):
    """`key` begins its column's name in a table."""

    key: str
    label: str
    colour: str
    kw: Floats


def flows(steps: Trajectory) -> list[Flow]:
    """Those of other sources, stores and a grid are there only where some power goes that way."""
    found = [
        Flow("load", "Load", LOAD_COLOUR, steps.load_kw),
        Flow("pv", PV.label, PV.colour, steps.pv_kw),
        Flow("wind", WIND.label, WIND.colour, steps.wind_kw),
        Flow("generator", GENERATOR.label, GENERATOR.colour, steps.generator_kw),
        Flow("discharge", "Battery out", BATTERY.colour, steps.discharge_kw),
        Flow("charge", "Battery in", "8FD3BE", steps.charge_kw),
        Flow("spilled", "Excess energy", "C9CED4", steps.spilled_kw),
        Flow("unmet", "Unmet load", UNMET_COLOUR, steps.unmet_kw),
    ]
    optional = [
        Flow("other", "Other sources", OTHER_SOURCE.colour, steps.other_kw),
        Flow("store_discharge", "Store out", STORE.colour, steps.store_discharge_kw),
        Flow("store_charge", "Store in", STORE_COLOURS[1], steps.store_charge_kw),
        Flow("bought", "Bought", GRID_COLOUR, steps.bought_kw),
        Flow("sold", "Sold", "9CC7E4", steps.sold_kw),
    ]
    return found + [flow for flow in optional if flow.kw.any()]


def size_format(sizes: Iterable[float | None]) -> str:
    """Never three decimals, which much of the world reads as thousands."""
    return "#,##0.00" if max((size or 0.0 for size in sizes), default=0.0) < 1000 else WHOLE


def shown_value(scalar: Scalar, value: Any) -> str:
    """An input's value, as its cell would show it."""
    if value is None:
        return BLANK
    if isinstance(scalar, Choice):
        return scalar.shown(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else f"{value:,.10g}"


def input_phrase(scalar: Scalar, value: Any) -> str:
    """Its label, and that value with its unit."""
    words = shown_value(scalar, value)
    if isinstance(scalar, Number) and value is not None:
        is_share = scalar.unit.startswith("fraction")
        words = percent(value) + scalar.unit.removeprefix("fraction") if is_share else f"{words} {scalar.unit}".strip()
    return f"{scalar.label}: {words}"


def add_shown_table(key: str, columns: dict[str, Column], results: Results, absent: Collection[str]) -> str:
    """Keep the whole table under `key`, and return the key of one to show, without what the plant does not have.

    `absent` holds labels of columns, and of rows up to their first comma.
    """
    results.add_table(key, columns)
    names = next(iter(columns.values())).values
    rows = [row for row, name in enumerate(names) if name.partition(",")[0] not in absent] or range(len(names))
    shown = {
        name: replace(column, values=[column.values[row] for row in rows], keys=None)
        for name, column in columns.items()
        if column.label not in absent
    }
    return results.add_table(f"_{key}", shown)


def left_out(design: Design) -> set[str]:
    """The labels of the components that were neither allowed nor bought."""
    return {kind.label for kind in KINDS} - {each.kind.label for each in design.assets}


def pays_for_connections(design: Design) -> bool:
    """Whether its capital includes customers' connections."""
    return bool(design.site.customers) and any(row.connection_cost for row in design.microgrid.load.profile.customers)


def other_capital_label(design: Design, amount: float) -> str:
    """For the part of the capital cost that is no equipment's."""
    if amount < 0:
        return "Less, to the quoted price"
    return "Connections and fixed costs" if pays_for_connections(design) else "Fixed costs and all else"
