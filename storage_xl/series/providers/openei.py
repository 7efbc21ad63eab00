"""OpenEI's building loads, and other EnergyPlus results."""

import re

from storage_xl.series.clock.days import COMMON_YEAR, day_number
from storage_xl.series.providers.export import Export, Provider

_SUNDAY = 6


def _amend(export: Export) -> None:
    """Its dates have no year, and its 1 January is a Sunday."""
    table = export.table
    if first := re.match(r"(\d\d?)/(\d\d?) ", str(table.sampled(table.columns[0])[0])):
        days = day_number(COMMON_YEAR, int(first[1]), int(first[2])) - day_number(COMMON_YEAR, 1, 1)
        export.facts.first_weekday = (_SUNDAY + int(days)) % 7
        table.log.notes.append("1 January is taken as a Sunday, as in OpenEI's buildings.")


PROVIDER = Provider(
    "OpenEI",
    recognises=lambda export: export.headed("electricity:facility.*"),
    amend=_amend,
    holds="load",
    stamps="end",
    date_order="month-first",
    main_columns=("electricity:facility.*hourly.*", "electricity:facility [^m]*"),
)
