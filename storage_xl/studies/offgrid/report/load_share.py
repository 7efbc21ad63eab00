"""Which source serves how much of the load."""

import numpy as np

from storage_xl.core.units import Floats
from storage_xl.results import PERCENT, WHOLE, Chart, Column, Results
from storage_xl.studies.offgrid.components.equipment import BATTERY, GENERATOR, OTHER_SOURCE, PV, STORE, WIND
from storage_xl.studies.offgrid.report.formats import GRID_COLOUR, add_shown_table, left_out
from storage_xl.studies.offgrid.sizing.design import Design

# By the source's key in the summary: its label, and its name in Python's table.
_SOURCES = {
    "wind": (WIND.label, WIND.label),
    "solar": (PV.label, PV.label),
    "battery": (BATTERY.label, BATTERY.label),
    "other": (OTHER_SOURCE.label, OTHER_SOURCE.label),
    "store": (STORE.label, STORE.label),
    "generator": (GENERATOR.label, GENERATOR.label),
    "grid": ("Grid", "Grid"),
    "unmet": ("Unmet load", "Unserved"),
}


def _served_kw(design: Design) -> dict[str, Floats]:
    """The sources serve first, in proportion; then the battery, the stores, the generator and the grid."""
    steps, efficiency = design.first, design.rules.inverter_efficiency

    def from_dc_bus(kw: Floats) -> Floats:
        """What reaches the load, after the inverter's own draw."""
        kw = np.maximum(kw - steps.idle_kw, 0.0)
        to_dc_load_kw = np.minimum(kw, steps.dc_served_kw)
        return to_dc_load_kw + np.minimum((kw - to_dc_load_kw) * efficiency, steps.inverted_kw)

    dc_pv_kw = from_dc_bus(steps.dc_source_kw)
    sources = {"wind": steps.wind_kw, "solar": steps.pv_kw - steps.dc_source_kw + dc_pv_kw}
    sources |= {"other": steps.other_kw} if steps.other_kw.any() else {}
    left_kw, renewable_kw = steps.load_kw - steps.unmet_kw, np.sum(list(sources.values()), axis=0)
    used_share = np.minimum(renewable_kw, left_kw) / np.maximum(renewable_kw, 1e-200)
    served = {name: kw * used_share for name, kw in sources.items()}
    left_kw = left_kw - renewable_kw * used_share
    offers = {
        "battery": from_dc_bus(steps.dc_source_kw + steps.discharge_kw) - dc_pv_kw,
        "store": steps.store_discharge_kw,
        "generator": steps.generator_kw,
        "grid": steps.bought_kw,
    }
    for name, offered_kw in offers.items():
        if name in ("battery", "generator") or offered_kw.any():
            served[name] = np.minimum(offered_kw, left_kw)
            left_kw = left_kw - served[name]
    return served


def served_by_source(design: Design) -> dict[str, float]:
    """Sums of kW over the series."""
    return {name: max(float(kw.sum()), 0.0) for name, kw in _served_kw(design).items()}


def _charged_shares(design: Design, charge_kw: Floats) -> dict[str, float]:
    """Each source's share of that charge. Spare renewable output charges first, then the generator or grid."""
    steps, served = design.first, _served_kw(design)
    renewable = {"wind": steps.wind_kw, "solar": steps.pv_kw, "other": steps.other_kw}
    paid_for = {"generator": steps.generator_kw, "grid": steps.bought_kw}
    left_kw, charged = charge_kw, dict[str, float]()
    for made in (renewable, paid_for):
        spare = {name: np.maximum(kw - served.get(name, 0.0), 0.0) for name, kw in made.items()}
        all_spare_kw = np.sum(list(spare.values()), axis=0)
        taken_kw = np.minimum(left_kw, all_spare_kw)
        charged |= {name: float(taken_kw @ (kw / np.maximum(all_spare_kw, 1e-200))) for name, kw in spare.items()}
        left_kw = left_kw - taken_kw
    return {name: kw / (sum(charged.values()) or 1.0) for name, kw in charged.items()}


def dumped_kwh(design: Design) -> float:
    """The excess energy of a year that is there only because the generator runs."""
    steps, site = design.first, design.site
    return float(np.minimum(steps.generator_kw, steps.spilled_kw).sum()) * site.step_hours * site.per_year


def load_share_chart(design: Design, served: dict[str, float], results: Results) -> Chart:
    served = served | {"unmet": float(design.first.unmet_kw.sum())}
    load = design.first.load_kw.sum()
    shares = np.array([results.record(f"share_{name}", kw / load) for name, kw in served.items()])
    labels, keys = zip(*(_SOURCES[name] for name in served), strict=True)
    columns = {
        "source": Column("Source", labels, keys=keys),
        "share": Column("Share of the load", shares, PERCENT),
        "kwh": Column("kWh a year", shares * design.years.load_kwh[0], WHOLE),
    }
    results.add_table("load_share", columns)
    return _origin_chart(design, dict(zip(served, shares.tolist(), strict=True)), results)


def _origin_chart(design: Design, shares: dict[str, float], results: Results) -> Chart:
    """Storage makes no energy, so its share goes to the sources that charged it."""
    direct, stored = dict(shares), dict.fromkeys(_SOURCES, 0.0)
    for name, charge_kw in (("battery", design.first.charge_kw), ("store", design.first.store_charge_kw)):
        charged = _charged_shares(design, charge_kw) if shares.get(name) else {}
        # What nothing charged gave only the charge that it started with, and keeps its own row.
        if any(charged.values()) or not shares.get(name):
            share = direct.pop(name, 0.0)
            stored |= {source: stored[source] + share * part for source, part in charged.items()}
    through = [stored[name] for name in direct]
    labels, keys = zip(*(_SOURCES[name] for name in direct), strict=True)
    columns = {
        "source": Column("Source", labels, keys=keys),
        "direct": Column("Directly", list(direct.values()), PERCENT, GRID_COLOUR),
        "through_storage": Column("Through storage", through, PERCENT, BATTERY.colour),
        "share": Column("In all", np.add(list(direct.values()), through), PERCENT),
    }
    return Chart(
        "Load share by source",
        "bar",
        add_shown_table("load_origin", columns, results, left_out(design)),
        "source",
        ["direct", "through_storage"] if any(through) else ["direct"],
        y_title="Share of the first year's load",
        stacked=True,
    )
