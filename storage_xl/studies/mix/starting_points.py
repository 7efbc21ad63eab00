"""The example village, with the storage that is sold today or with that of Lamont's paper."""

from collections.abc import Callable
from typing import Any

from storage_xl.studies.mix.costs import library_rows
from storage_xl.studies.technologies import CURRENCY


def today() -> dict[str, Any]:
    return {"currency": CURRENCY, "technologies": library_rows(in_use=True)}


# The inputs' own defaults are Lamont's.
STARTING_POINTS: dict[str, Callable[[], dict[str, Any]]] = {"today": today, "lamont": dict}
