"""A Fronius inverter's archive, as JSON: each channel's values by the seconds since the start."""

from dataclasses import replace
from datetime import datetime, timedelta

from storage_xl.series.files.raw_rows import RawRows
from storage_xl.series.providers.export import Export, Provider


def _layout(raw: RawRows) -> Export | None:
    try:
        rows = [
            [_time(device["Start"], second), float(value), str(channel["Unit"]), name, device_name]
            for device_name, device in raw.document["Body"]["Data"].items()
            for name, channel in device["Data"].items()
            for second, value in channel["Values"].items()
        ]
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError):
        return None  # some other document
    records = RawRows([], replace(raw.place, row_noun="value"))
    return Export.rearranged(records, ["Time", "Value", "Unit", "Channel", "Device"], rows, list(range(len(rows))))


def _time(start: str, seconds: str) -> str:
    return (datetime.fromisoformat(start) + timedelta(seconds=int(seconds))).isoformat()


PROVIDER = Provider("Fronius", own_layout=_layout, holds="output", stamps="end", main_columns=("value",))
