"""The least-cost mix of stores between one generation and one load."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from storage_xl.core.network.model import Network, Plan, Source, Storage, block_means
from storage_xl.core.network.optimum import Optimiser, work
from storage_xl.core.units import Floats

_GROWTH_WITHIN = 0.005


@dataclass(frozen=True)
class OneBus:
    """The stores' prices are yearly. A surplus beyond `charge_limit_kw` is spilled."""

    generation_kw: Floats
    load_kw: Floats
    step_hours: float
    stores: Sequence[Storage]
    charge_limit_kw: float | None = None

    def shortened(self) -> "OneBus":
        """One day, if every day is the same: the mean of an optimum's days is then an optimum too."""
        day = round(24 / self.step_hours)
        if day < 2 or self.load_kw.size % day:
            return self
        if any(np.ptp(series.reshape(-1, day), axis=0).any() for series in (self.generation_kw, self.load_kw)):
            return self
        return replace(self, generation_kw=self.generation_kw[:day], load_kw=self.load_kw[:day])

    def averaged(self, steps: int) -> "OneBus":
        generation_kw, load_kw = block_means(self.generation_kw, steps), block_means(self.load_kw, steps)
        return replace(self, generation_kw=generation_kw, load_kw=load_kw, step_hours=self.step_hours * steps)

    def work(self) -> tuple[float, float]:
        """Seconds at the least, and bytes, for one optimum."""
        return work(self._network(1.0))

    def is_enough(self, growth: float = 1.0) -> bool:
        """Whether the generation, times `growth`, covers the load and the losses of the most efficient store."""
        best = max(self.stores, key=lambda storage: storage.round_trip).store(self.step_hours, self.charge_limit_kw)
        flows = best.flows(growth * self.generation_kw - self.load_kw)
        return bool(flows.sum() >= -1e-12 * np.abs(flows).sum())

    def plan(self, optimiser: Optimiser, growth: float = 1.0) -> Plan:
        """The cheapest stores for the generation times `growth`. Those that are outdone are not in its network."""
        network = self._network(growth)
        return optimiser.optimum(network).plan if network.load_kw.any() else Plan.empty(network)

    def best_growth(self, optimiser: Optimiser, yearly_cost: float, least: float) -> tuple[float, float]:
        """The factor on the generation at which it and the stores cost least, and the stores' cost there.

        `yearly_cost` is that of the generation as it stands, and `least` a factor that is just enough.
        """
        if self.charge_limit_kw is None:
            mean_kw = float(self.generation_kw.mean())
            source = Source("generation", 0, self.generation_kw / mean_kw, yearly_cost / mean_kw)
            plan = optimiser.optimum(replace(self._network(1.0), load_kw=self.load_kw[None], sources=(source,))).plan
            return float(plan.generation_kw[0] / mean_kw), plan.total_cost - float(plan.costs().generation[0])
        # The limit makes the surplus no straight line in the factor, but the cost stays convex in it.
        from scipy.optimize import minimize_scalar

        def total(growth: float) -> float:
            return growth * yearly_cost + self.plan(optimiser, growth).total_cost

        most = total(1.5 * least) / yearly_cost
        found = minimize_scalar(
            lambda power: total(math.exp(power)), bounds=np.log([least, most]), options={"xatol": _GROWTH_WITHIN}
        )
        growth = math.exp(found.x)
        return growth, float(found.fun) - growth * yearly_cost

    def _network(self, growth: float) -> Network:
        """The deficit is the load, and the surplus a free source that cannot be enlarged."""
        net_kw = growth * self.generation_kw - self.load_kw
        surplus_kw, deficit_kw = np.clip(net_kw, 0, self.charge_limit_kw), np.maximum(-net_kw, 0)
        peak_kw = float(surplus_kw.max()) or 1.0
        source = Source("surplus", 0, surplus_kw / peak_kw, 0.0, peak_kw)
        return Network(("",), deficit_kw[None], self.step_hours, (source,), _worth_trying(self.stores))


def _worth_trying(stores: Sequence[Storage]) -> tuple[Storage, ...]:
    """Without those that another equals or beats in every figure. Between equals the first stays."""
    figures = np.array([(s.energy_price, s.power_price, s.running_price, -s.round_trip) for s in stores])
    kept: list[int] = []
    for number in np.lexsort(figures.T[::-1]).tolist():
        if not any((figures[rival] <= figures[number]).all() for rival in kept):
            kept.append(number)
    return tuple(stores[number] for number in sorted(kept))
