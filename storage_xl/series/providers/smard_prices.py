"""The German regulator's wholesale prices (SMARD), on the German wall clock, with a column for each country."""

from storage_xl.series.providers.export import Provider

PROVIDER = Provider(
    "SMARD",
    recognises=lambda export: export.headed(
        r".*\[.{1,3}/mwh\].*(auflosungen|resolutions)|(deutschland|germany)/luxemb.*\[.{1,3}/mwh\]"
    ),
    wall_clock="Europe/Berlin",
    holds="price",
    stamps="start",
    main_columns=("(deutschland|germany)/luxemb.*", "de/at/lu.*"),
)
