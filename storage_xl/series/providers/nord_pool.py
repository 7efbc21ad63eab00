"""Nord Pool's day-ahead prices, which are per MWh and on the central European wall clock in every area."""

from storage_xl.series.providers.export import Export, Provider
from storage_xl.series.tables.table import NUMBER


def _recognises(export: Export) -> bool:
    is_portal = export.headed(r"delivery start \(cet\)") and (export.headed(r".*price.*") or "price" in export.text)
    return bool(is_portal or export.text.startswith("elspot prices") or export.headed("entryperarea .*"))


def _amend(export: Export) -> None:
    for column in export.headed(r".*price.*") or export.table.columns:
        if column.kind == NUMBER and "wh" not in column.name.lower():
            column.unit_text = "price per MWh"


PROVIDER = Provider(
    "Nord Pool",
    recognises=_recognises,
    amend=_amend,
    holds="price",
    stamps="start",
    date_order="day-first",
    wall_clock="Europe/Oslo",
)
