"""Green Button as XML (NAESB ESPI): blocks of readings, each linked to a reading type that gives its unit."""

from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from storage_xl.series.clock.days import HOUR
from storage_xl.series.files.raw_rows import RawRows
from storage_xl.series.providers.export import Export, Provider
from storage_xl.series.tables.numbers import first_number

_UNITS = {"72": "Wh", "38": "W"}
_DIRECTIONS = {"1": "delivered", "19": "received", "4": "net"}


def _layout(raw: RawRows) -> Export | None:
    root = raw.document
    if not isinstance(root, Element) or root.find(".//IntervalReading") is None:
        return None
    entries = root.findall(".//entry") or [root]
    types = {_links(entry, "self")[0]: kind for entry in entries for kind in entry.iter("ReadingType")}
    # A meter reading links to its reading type, and its address begins those of its blocks.
    type_by_address = {
        _links(entry, "self")[0]: types[link]
        for entry in entries
        if entry.find(".//MeterReading") is not None
        for link in _links(entry, "related")
        if link in types
    }
    rows: list[list[Any]] = []
    latest = next(root.iter("ReadingType"), Element("ReadingType"))
    for entry in entries:
        latest = next(entry.iter("ReadingType"), latest)
        addresses = _links(entry, "self") + _links(entry, "up")
        owners = [owner for owner in type_by_address if any(each.startswith(owner + "/") for each in addresses)]
        kind = type_by_address[owners[0]] if owners else latest
        meter = owners[0].partition("/MeterReading")[0].rpartition("/")[2] if owners else ""
        rows += [[*_reading(reading, kind), meter] for reading in entry.iter("IntervalReading")]
    raw = RawRows([], replace(raw.place, row_noun="reading"))
    headings = ["Start time", "Value", "Unit", "Direction", "Interval", "Meter"]
    export = Export.rearranged(raw, headings, _finest(rows), list(range(len(rows))))
    if export and (zone := first_number(root.findtext(".//LocalTimeParameters/tzOffset"))) is not None:
        export.take_facts([zone / HOUR], "local_offset_hours")
    return export


def _links(entry: Element, relation: str) -> list[str]:
    return [link.get("href", "").rstrip("/") for link in entry.findall("link") if link.get("rel") == relation] or [""]


def _reading(reading: Element, kind: Element) -> list[Any]:
    value = first_number(reading.findtext("value"))
    power_of_ten = np.clip(first_number(kind.findtext("powerOfTenMultiplier")) or 0, -12, 12)
    unit = _UNITS.get(kind.findtext("uom", "").strip())
    direction = _DIRECTIONS.get(kind.findtext("flowDirection", "1").strip(), "other")
    return [
        reading.findtext("timePeriod/start", ""),
        "" if value is None else value * 10.0 ** float(power_of_ten),
        unit or "",
        direction if unit or kind.find("uom") is None else "gas, water or reactive",
        reading.findtext("timePeriod/duration", "").strip() + " s",
    ]


def _finest(rows: list[list[Any]]) -> list[list[Any]]:
    """Without the daily or monthly sums that some feeds give beside their intervals."""
    fine = [row for row in rows if (first_number(row[4]) or 0) <= HOUR]
    return fine or rows


PROVIDER = Provider("Green Button", own_layout=_layout, holds="load", stamps="start", main_columns=("value",))
