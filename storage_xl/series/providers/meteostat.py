"""Meteostat's hourly station data, whose headings give no units."""

from storage_xl.series.providers.export import Provider

PROVIDER = Provider(
    "Meteostat",
    recognises=lambda export: len(export.headed("wspd|wpgt|tsun")) == 3,
    holds="weather",
    units={"wspd|wpgt": "km/h", "temp|tavg": "C"},
    roles={"pres": "sea-level pressure"},
    snow_unit="mm",
)
