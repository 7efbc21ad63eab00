"""Known exports. Each module here with a `PROVIDER` describes one, and is found without being listed."""

import importlib
import pkgutil
from collections.abc import Sequence
from functools import cache

from storage_xl.series.files.raw_rows import RawRows
from storage_xl.series.providers.export import UNKNOWN, Export, Provider
from storage_xl.series.tables.finding import find_table


def recognise(raw: RawRows, known_names: Sequence[str] = ()) -> Export | None:
    """The table in raw rows and what is said of it, or None if they hold no numbers."""
    for provider in _providers():
        export = provider.own_layout(raw) if provider.own_layout else None
        if export is not None:
            export.credit_to(provider)
            return export
    table = find_table(raw, known_names)
    if table is None:
        return None
    export = Export.with_stated_facts(table)
    knowing = (provider for provider in _providers() if provider.recognises and provider.recognises(export))
    export.credit_to(next(knowing, UNKNOWN))
    return export


@cache
def _providers() -> list[Provider]:
    modules = (importlib.import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__))
    return [module.PROVIDER for module in modules if hasattr(module, "PROVIDER")]
