"""The German regulator's wholesale prices (SMARD), on the German wall clock, with a column for each country."""

from storage_xl.series.providers.export import Export, Provider


def _amend(export: Export) -> None:
    export.facts["wall_clock"] = "Europe/Berlin"


PROVIDER = Provider(
    "SMARD",
    recognises=lambda export: export.headed(
        r".*\[.{1,3}/mwh\].*(auflosungen|resolutions)|(deutschland|germany)/luxemb.*\[.{1,3}/mwh\]"
    ),
    amend=_amend,
    holds="price",
    stamps="start",
    main_columns=("(deutschland|germany)/luxemb.*", "de/at/lu.*"),
)
