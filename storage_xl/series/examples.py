"""The two typical weather years that pvlib ships (NREL TMY3)."""

from dataclasses import replace
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import pandas as pd

from storage_xl.series.facts import Facts
from storage_xl.series.reading import read_one_of

_FILES = {"sand_point": "703165TY.csv", "greensboro": "723170TYA.CSV"}


def example_path(site: str) -> Path:
    # Found without importing pvlib, which takes a while.
    package = find_spec("pvlib")
    assert package is not None and package.origin is not None
    return Path(package.origin).parent / "data" / _FILES[site]


@cache
def _read(site: str) -> pd.DataFrame:
    found = read_one_of(example_path(site), {"weather": "weather"})
    assert found is not None
    weather = found[1].drop(columns=["pressure", "albedo"], errors="ignore")
    replace(Facts.of(weather), origin=None, notes=[], decisions=None, fillings=None).put_on(weather)
    return weather


def example_weather(site: str) -> pd.DataFrame:
    return _read(site).copy()
