"""SAM's solar resource file: a row of names, a row of the site, then columns whose units the format fixes."""

import re

from storage_xl.series.providers.export import Export, Provider


def _recognises(export: Export) -> bool:
    names = export.text.partition("\n")[0]
    has_site = all(re.search(rf"(^|,)({name})(,|$)", names) for name in ("lat(itude)?", "tz|time ?zone"))
    has_light = export.headed("ghi?|dni?|beam|poa") and export.headed("hour|hr")
    return bool(has_site and has_light) or bool("latitude" in export.text and export.headed("wspd"))


def _amend(export: Export) -> None:
    if export.headed("hour|hr") and not export.headed("min(ute)?"):
        export.stamps = "start"  # SAM then puts the sun at the middle of the hour


PROVIDER = Provider(
    "SAM solar resource",
    recognises=_recognises,
    amend=_amend,
    holds="weather",
    stamps="instant",
    units={"wspd|wind speed": "m/s", "tdry|temperature": "C", "pres|pressure": "hPa"},
    roles={"gh|global": "ghi", "dn|beam": "dni", "df|diffuse": "dhi"},
    snow_unit="cm",
)
