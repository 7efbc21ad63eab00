"""Solcast, as CSV or JSON."""

from storage_xl.series.providers.export import Provider

PROVIDER = Provider(
    "Solcast",
    recognises=lambda export: (
        export.headed("period_?end") and export.headed("period") and export.headed("ghi|gti.*|pv_.*")
    ),
    holds="weather",
    main_columns=("pv_estimate", "pv_power_rooftop"),
    units={r"wind_?speed_?\d+m": "m/s", "air_?temp": "C", "surface_?pressure": "hPa", "pv_(estimate|power).*": "kW"},
    snow_unit="cm",
)
