"""ENTSO-E's day-ahead prices: the platform's table, or its API's XML of periods with numbered points."""

import re
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from storage_xl.series.files.raw_rows import RawRows
from storage_xl.series.providers.export import Export, Provider
from storage_xl.series.source import MAX_ROWS


def _layout(raw: RawRows) -> Export | None:
    root = raw.document
    if not isinstance(root, Element) or next(root.iter("price.amount"), None) is None:
        return None
    rows: list[list[Any]] = []
    for series in root.iter("TimeSeries"):
        sequence = f"Sequence {series.findtext('classificationSequence_AttributeInstanceComponent.position', '1')}"
        area = series.findtext("in_Domain.mRID", "")
        for period in series.iter("Period"):
            try:
                rows += [[*point, sequence, area] for point in _points(period, MAX_ROWS - len(rows))]
            except ValueError:
                raise raw.place.error("A period's times or positions are damaged. Download it again.") from None
    headings = ["Start", "Day-ahead price (currency/MWh)", "Sequence", "Area"]
    return Export.rearranged(RawRows([], replace(raw.place, row_noun="price")), headings, rows, list(range(len(rows))))


def _points(period: Element, most: int) -> list[tuple[str, str]]:
    """A point that repeats the price before it may be left out."""
    start, end = (np.datetime64(period.findtext(f"timeInterval/{e}", "").rstrip("Z"), "m") for e in ("start", "end"))
    minutes = re.fullmatch(r"PT([1-9]\d?)M", period.findtext("resolution", "").strip())
    if minutes is None or not 0 < (end - start).astype(int) <= most * int(minutes[1]):
        raise ValueError
    prices = {int(point.findtext("position", "")): point.findtext("price.amount", "") for point in period.iter("Point")}
    points, price = [], ""
    for position, moment in enumerate(np.arange(start, end, int(minutes[1])), 1):
        price = prices.get(position, price)
        points.append((f"{moment}Z", price))
    return points


def _amend(export: Export) -> None:
    """Older files call the wall clock CET."""
    if export.headed(r"mtu \(cet\)"):
        export.facts.wall_clock = "Europe/Berlin"


PROVIDER = Provider(
    "ENTSO-E",
    recognises=lambda export: export.headed(r"mtu\b.*") and export.headed("day-ahead price.*"),
    own_layout=_layout,
    amend=_amend,
    holds="price",
    stamps="start",
    date_order="day-first",
)
