"""Regions, what may be built in and between them, and a plan of what is built.

Power is in kW and energy in kWh. Prices are per kW or kWh, already on the basis of the comparison
(overnight or a year). Time is cyclic: the last step is followed by the first.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from storage_xl.core.store import Store
from storage_xl.core.units import HOURS_PER_YEAR, Floats


@dataclass(frozen=True)
class Source:
    name: str
    region: int
    output_per_kw: Floats
    price: float
    most_kw: float = math.inf


@dataclass(frozen=True)
class Storage:
    """One technology in one region, with its prices."""

    name: str
    region: int
    power_price: float
    energy_price: float
    charge_efficiency: float = 1.0
    discharge_efficiency: float = 1.0
    most_kwh: float = math.inf
    running_price: float = 0.0  # per kWh stored; the other prices must then be yearly

    @property
    def round_trip(self) -> float:
        return self.charge_efficiency * self.discharge_efficiency

    def store(self, step_hours: float, charge_limit_kw: float | None = None) -> Store:
        return Store(self.round_trip, step_hours, charge_limit_kw, self.charge_efficiency)


@dataclass(frozen=True)
class Line:
    """`charged_km` is the length times the share of capital that the basis counts."""

    name: str
    start: int
    end: int
    charged_km: float
    price_per_kw_km: float
    efficiency: float = 1.0
    most_kw: float = math.inf

    @property
    def price(self) -> float:
        return self.charged_km * self.price_per_kw_km


@dataclass(frozen=True)
class Network:
    """`load_kw` has a row for each region and a column for each step."""

    regions: tuple[str, ...]
    load_kw: Floats
    step_hours: float
    sources: tuple[Source, ...]
    stores: tuple[Storage, ...] = ()
    lines: tuple[Line, ...] = ()

    @property
    def steps(self) -> int:
        return int(self.load_kw.shape[1])

    def apart(self) -> "Network":
        return replace(self, lines=())

    def lossless(self) -> "Network":
        stores = tuple(replace(s, charge_efficiency=1.0, discharge_efficiency=1.0) for s in self.stores)
        return replace(self, stores=stores, lines=tuple(replace(x, efficiency=1.0) for x in self.lines))

    def at_line_price(self, price_per_kw_km: float) -> "Network":
        return replace(self, lines=tuple(replace(x, price_per_kw_km=price_per_kw_km) for x in self.lines))

    def averaged(self, steps: int) -> "Network":
        sources = tuple(replace(s, output_per_kw=block_means(s.output_per_kw, steps)) for s in self.sources)
        load_kw = block_means(self.load_kw, steps)
        return replace(self, load_kw=load_kw, step_hours=self.step_hours * steps, sources=sources)

    def groups(self) -> list[tuple[int, ...]]:
        """The sets of regions that lines could join, of those with any load. Each is a problem of its own."""
        groups = {tuple(sorted(self.reached_from(region))) for region in range(len(self.regions))}
        return [group for group in sorted(groups) if self.load_kw[list(group)].any()]

    def reached_from(self, region: int) -> set[int]:
        """The regions that lines could join to `region`, and itself."""
        reached = {region}
        while crossing := [x for x in self.lines if (x.start in reached) != (x.end in reached)]:
            reached.update(end for line in crossing for end in (line.start, line.end))
        return reached


class Costs(NamedTuple):
    """The cost of each source, store and line, by part."""

    generation: Floats
    storage_power: Floats
    storage_energy: Floats
    lines: Floats


@dataclass(frozen=True)
class Plan:
    """Capacities in the order of the network's sources, stores and lines, and how they are run.

    Series have a row for each store or line. A level is that at the end of its step. `forward_kw` is sent
    from a line's start and `backward_kw` from its end.
    """

    network: Network
    generation_kw: Floats
    level_kwh: Floats
    forward_kw: Floats
    backward_kw: Floats

    @classmethod
    def empty(cls, network: Network) -> "Plan":
        """Nothing built. The arrays are there to be filled in."""
        levels, forward, backward = (
            np.zeros((len(parts), network.steps)) for parts in (network.stores, network.lines, network.lines)
        )
        return cls(network, np.zeros(len(network.sources)), levels, forward, backward)

    @property
    def charge_kw(self) -> Floats:
        """Each store's power at the bus: charge above zero, discharge below."""
        stores = [storage.store(self.network.step_hours) for storage in self.network.stores]
        rows = [store.bus_power(level) for store, level in zip(stores, self.level_kwh, strict=True)]
        return np.array(rows).reshape(self.level_kwh.shape)

    @property
    def power_kw(self) -> Floats:
        return np.abs(self.charge_kw).max(axis=1)

    @property
    def energy_kwh(self) -> Floats:
        return np.ptp(self.level_kwh, axis=1)

    @property
    def yearly_throughput_kwh(self) -> Floats:
        stored = np.maximum(self.level_kwh - np.roll(self.level_kwh, 1, axis=1), 0)
        return stored.mean(axis=1) * HOURS_PER_YEAR / self.network.step_hours

    @property
    def running_costs(self) -> Floats:
        return self.yearly_throughput_kwh * [store.running_price for store in self.network.stores]

    @property
    def line_kw(self) -> Floats:
        return np.maximum(self.forward_kw, self.backward_kw).max(axis=1)

    @property
    def charged_kw_km(self) -> float:
        """What the lines would cost at a price of one."""
        return float(self.line_kw @ [line.charged_km for line in self.network.lines])

    def costs(self) -> Costs:
        network = self.network
        return Costs(
            generation=self.generation_kw * [source.price for source in network.sources],
            storage_power=self.power_kw * [store.power_price for store in network.stores],
            storage_energy=self.energy_kwh * [store.energy_price for store in network.stores],
            lines=self.line_kw * [line.price for line in network.lines],
        )

    @property
    def total_cost(self) -> float:
        return float(sum(part.sum() for part in (*self.costs(), self.running_costs)))

    def by_region(self, parts: Sequence[Source] | Sequence[Storage], values: Floats) -> Floats:
        """Values or series of the sources or stores, summed within each region."""
        sums = np.zeros((len(self.network.regions), *values.shape[1:]))
        np.add.at(sums, np.array([part.region for part in parts], dtype=int), values)
        return sums

    @property
    def available_kw(self) -> Floats:
        """What each region's sources could make."""
        sources = self.network.sources
        output = np.array([source.output_per_kw for source in sources]).reshape(-1, self.network.steps)
        return self.by_region(sources, self.generation_kw[:, None] * output)

    @property
    def import_kw(self) -> Floats:
        """What arrives in each region by line, less what it sends."""
        net = np.zeros_like(self.network.load_kw)
        for line, forward, backward in zip(self.network.lines, self.forward_kw, self.backward_kw, strict=True):
            net[line.start] += line.efficiency * backward - forward
            net[line.end] += line.efficiency * forward - backward
        return net

    @property
    def spill_kw(self) -> Floats:
        """What is left over in each region. Below zero, load would go unmet."""
        charge = self.by_region(self.network.stores, self.charge_kw)
        return self.available_kw + self.import_kw - charge - self.network.load_kw


def block_means(values: Floats, steps: int) -> Floats:
    """The mean of every `steps` values along the last axis. A shorter block at the end is left out."""
    blocks = values.shape[-1] // steps
    return values[..., : blocks * steps].reshape(*values.shape[:-1], blocks, steps).mean(axis=-1)
