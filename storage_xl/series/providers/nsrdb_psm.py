"""The National Solar Radiation Database's satellite data, PSM 3 and 4."""

from storage_xl.series.providers.export import Export, Provider


def _amend(export: Export) -> None:
    site = dict(zip(*export.above[:2], strict=False)) if len(export.above) > 1 else {}
    for column in export.headed("snow depth"):
        column.unit_text = str(site.get("Snow Depth Units", ""))


PROVIDER = Provider(
    "NSRDB PSM",
    recognises=lambda export: "location id" in export.text and "latitude" in export.text and not export.headed("wspd"),
    amend=_amend,
    holds="weather",
    stamps="instant",
    wind_height_m=2.0,
    units={"wind speed": "m/s", "temperature": "C", "pressure": "hPa"},
)
