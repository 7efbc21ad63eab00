"""NASA POWER, for one point."""

import re
from calendar import monthrange
from contextlib import suppress
from dataclasses import replace
from typing import Any

from storage_xl.series.clock.days import COMMON_YEAR
from storage_xl.series.files.raw_rows import RawRows
from storage_xl.series.providers.export import Export, Provider
from storage_xl.series.tables.numbers import first_number
from storage_xl.series.tables.stated_facts import stated_facts

Means = dict[tuple[str, int, int], Any]  # by parameter, year and month
_MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]


def _recognises(export: Export) -> bool:
    return "nasa/power" in export.text or bool(export.headed(r"allsky_sfc_sw_dwn.*") and "time_standard" in export.text)


def _amend(export: Export) -> None:
    export.take_units(r"^{}\s.*\((.+)\)[\s,]*$")
    with suppress(KeyError, TypeError):
        export.take_facts(
            export.table.raw.document["geometry"]["coordinates"][:3], "longitude", "latitude", "altitude_m"
        )
    is_solar_time = re.search(r" in lst|time_standard,lst", export.text)
    export.facts.utc_offset_hours = round((export.facts.longitude or 0) / 15) if is_solar_time else 0.0
    if height := re.search(r"elevation from.*= (-?\d+\.?\d*) meters", export.text):
        export.facts.altitude_m = float(height[1])


def _monthly(raw: RawRows) -> Export | None:
    """Monthly means, of some years or of the climate. Each day is given its month's."""
    top = next((n for n, row in raw.head.items() if row[0] == "PARAMETER" and set(_MONTHS) <= set(row)), None)
    means = _means_in_json(raw.document) if top is None else _means_in_rows(raw, top)
    names = list(dict.fromkeys(name for name, _, _ in means))
    rows = [
        [f"{year}-{month:02}-{day + 1:02}", *(means.get((name, year, month), "") for name in names)]
        for year, month in sorted({(year, month) for _, year, month in means if 1900 < year < 2200 and 0 < month < 13})
        for day in range(monthrange(year, month)[1])
    ]
    export = Export.rearranged(raw, ["date", *names], rows, [top or 0] * len(rows))
    if export:
        export.table.raw = replace(export.table.raw, document=raw.document)
        export.above = [row for number, row in raw.head.items() if number < (top or 0)]
        export.facts = stated_facts(export.above)
    return export


def _means_in_rows(raw: RawRows, top: int) -> Means:
    """A row for each parameter and year, and a column for each month."""
    means: Means = {}
    for number in range(top + 1, raw.end):
        if row := dict(zip(raw.row(top), raw.row(number), strict=False)):
            name, year = str(row["PARAMETER"]), int(first_number(row.get("YEAR")) or COMMON_YEAR)
            if (name, year, 1) in means or not row.keys() >= set(_MONTHS):
                raise raw.place.error(
                    "Each parameter needs one row a year, of twelve months. Download one point.", number
                )
            means |= {(name, year, month): row[heading] for month, heading in enumerate(_MONTHS, 1)}
    return means


def _means_in_json(document: Any) -> Means:
    """Under keys such as 202101 or JAN. Month 13 is the year."""
    means: Means = {}
    with suppress(KeyError, TypeError, AttributeError):
        for name, values in document["properties"]["parameter"].items():
            heading = f"{name} ({document['parameters'][name]['units']})"
            for key, value in values.items():
                if key in _MONTHS or re.fullmatch(r"\d{6}", key):
                    when = (COMMON_YEAR, _MONTHS.index(key) + 1) if key in _MONTHS else divmod(int(key), 100)
                    means[heading, *when] = value if isinstance(value, float | int) else ""
    return means


PROVIDER = Provider(
    "NASA POWER",
    recognises=_recognises,
    own_layout=_monthly,
    amend=_amend,
    holds="weather",
    stamps="start",
)
