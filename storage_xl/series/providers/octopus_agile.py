"""Octopus Agile's rates in pence: from its API, or in the files without headings that energy-stats.uk makes of them."""

import re

from storage_xl.series.providers.export import Export, Provider

_ROW = re.compile(r"[^,]+,\d\d?:\d\d(:00)?,[A-P],[A-Za-z_ ]+,-?[\d.]+")


def _recognises(export: Export) -> bool:
    table = export.table
    is_bare = table.header_row is None and _ROW.fullmatch(",".join(map(str, table.raw.row(table.start))))
    return bool(is_bare or export.headed("value_(inc|exc)_vat"))


def _amend(export: Export) -> None:
    for column in export.headed("value_(inc|exc)_vat|column e"):
        column.unit_text = "p/kWh"


PROVIDER = Provider("Octopus Agile", recognises=_recognises, amend=_amend, holds="price", stamps="start")
