"""NASA POWER, for one point."""

import re
from calendar import monthrange
from contextlib import suppress
from typing import Any

from storage_xl.series.clock.days import COMMON_YEAR
from storage_xl.series.files.grid import Grid
from storage_xl.series.providers.export import Export, Provider
from storage_xl.series.tables.numbers import first_number
from storage_xl.series.tables.stated_facts import stated_facts


def _recognises(export: Export) -> bool:
    return "nasa/power" in export.text or bool(export.headed(r"allsky_sfc_sw_dwn.*") and "time_standard" in export.text)


def _amend(export: Export) -> None:
    export.take_units(r"^{}\s.*\((.+)\)[\s,]*$")
    with suppress(KeyError, TypeError):
        export.take_facts(
            export.table.grid.document["geometry"]["coordinates"][:3], "longitude", "latitude", "altitude_m"
        )
    is_solar_time = re.search(r" in lst|time_standard,lst", export.text)
    export.facts["utc_offset_hours"] = round(export.facts.get("longitude", 0) / 15) if is_solar_time else 0.0
    if height := re.search(r"elevation from.*= (-?\d+\.?\d*) meters", export.text):
        export.facts["altitude_m"] = float(height[1])


def _monthly(grid: Grid) -> Export | None:
    """A row for each parameter and year, and a column for each month. Each day is given its month's mean."""
    top = next((n for n, row in grid.head.items() if row[0] == "PARAMETER" and {"JAN", "DEC"} <= set(row)), None)
    if top is None:
        return None
    headings = grid.row(top)
    january = headings.index("JAN")
    by_year: dict[int, dict[str, list[Any]]] = {}
    for number in range(top + 1, grid.end):
        if row := grid.row(number):
            year = (
                int(first_number(row[headings.index("YEAR")]) or 0) if "YEAR" in headings[: len(row)] else COMMON_YEAR
            )
            if row[0] in by_year.setdefault(year, {}) or len(row) < january + 12 or not 1900 < year < 2200:
                raise grid.place.error(
                    "Each parameter needs one row a year, of twelve months. Download one point.", number
                )
            by_year[year][row[0]] = row[january : january + 12]
    names = list(dict.fromkeys(name for each in by_year.values() for name in each))
    rows = [
        [f"{year}-{month + 1:02}-{day + 1:02}", *(means[name][month] if name in means else "" for name in names)]
        for year, means in by_year.items()
        for month in range(12)
        for day in range(monthrange(year, month + 1)[1])
    ]
    export = Export.rearranged(grid, ["date", *names], rows, [top] * len(rows))
    if export:
        export.above = [row for number, row in grid.head.items() if number < top]
        export.facts = stated_facts(export.above)
    return export


PROVIDER = Provider(
    "NASA POWER",
    recognises=_recognises,
    own_layout=_monthly,
    amend=_amend,
    holds="weather",
    stamps="start",
)
