"""PVWatts' hourly results, as CSV or JSON."""

import re

from storage_xl.series.providers.export import Export, Provider


def _amend(export: Export) -> None:
    # Some versions print a signed longitude under the label "deg W".
    if stated := re.search(r"long[a-z]* \(deg w\)\W*?(-\d+\.?\d*)", export.text):
        export.facts.longitude = float(stated[1])


PROVIDER = Provider(
    "PVWatts",
    recognises=lambda export: "pvwatts" in export.text or ("system_capacity" in export.text and export.headed("ac")),
    amend=_amend,
    holds="output",
    stamps="start",
    main_columns=("ac system output.*|ac",),
    units={"ac|dc": "W"},
)
