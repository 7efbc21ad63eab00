"""Regions joined by lines: the model, the estimate by hand, and the least-cost plan."""

from storage_xl.core.network.model import Line, Network, Plan, Source, Storage, block_means

__all__ = ["Line", "Network", "Plan", "Source", "Storage", "block_means"]
