"""The CAMS radiation service, which gives the light of each step in Wh/m²."""

import re

from storage_xl.series.providers.export import Export, Provider


def _amend(export: Export) -> None:
    is_solar_time = re.search("time reference: true solar", export.text)
    export.facts.utc_offset_hours = round((export.facts.longitude or 0) * 4) / 60 if is_solar_time else 0.0


PROVIDER = Provider(
    "CAMS",
    recognises=lambda export: export.headed("observation period") and export.headed("toa"),
    amend=_amend,
    holds="weather",
    stamps="start",
    units={"toa|(clear sky )?(ghi|bhi|dhi|bni)( no corr)?": "Wh/m2"},
    roles={"bni": "dni"},
)
