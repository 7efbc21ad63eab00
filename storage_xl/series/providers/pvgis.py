"""PVGIS: typical years, hourly weather and hourly PV output."""

from contextlib import suppress

from storage_xl.series.providers.export import Export, Provider


def _amend(export: Export) -> None:
    if not export.headed(r"g\(i\)( .*)?"):
        export.table.derive("Gb(i) + Gd(i) + Gr(i)", "poa_global", export.headed(r"g[bdr]\(i\)( .*)?"))
    # JSON gives the slope as {"slope": {"value": 0}}, and only a fixed plane has one throughout.
    with suppress(KeyError, TypeError):
        export.take_facts(
            [export.table.raw.document["inputs"]["mounting_system"]["fixed"]["slope"]["value"]], "tilt_deg"
        )


PROVIDER = Provider(
    "PVGIS",
    recognises=lambda export: export.headed(r"(g\(h\)|gb?\(i\))( .*)?"),
    amend=_amend,
    holds="output",
    stamps="instant",
    utc_offset_hours=0.0,
    main_columns=(r"p( \(w\))?",),
    units={"p": "W", "t2m": "C", "ws10m": "m/s", "sp": "Pa"},
)
