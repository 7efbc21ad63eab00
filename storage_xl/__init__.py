"""Size energy storage for wind and solar, from a spreadsheet.

The names in ``__all__``, ``storage_xl.batch.run_batch`` and the worksheet functions in
``storage_xl.functions`` are the public interface. Every other module is private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from storage_xl.errors import InputError

if TYPE_CHECKING:
    from storage_xl.api import new, run
    from storage_xl.resource import fetch_weather
    from storage_xl.series import read_series, read_weather

__version__ = "1.2.0"
__all__ = ["InputError", "fetch_weather", "new", "read_series", "read_weather", "run"]

# Loaded on first use, so that a worksheet function does not wait for pandas or openpyxl.
_HOMES = {"new": "api", "run": "api", "read_series": "series", "read_weather": "series", "fetch_weather": "resource"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'storage_xl' has no attribute {name!r}")
    return getattr(import_module(f"storage_xl.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
