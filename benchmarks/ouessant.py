"""The year that the off-grid benchmarks run on."""

import json

import pandas as pd

from benchmarks.harness import SHARED
from cases.offgrid import SERIES, microgrid_and_site


def hourly_year():
    """A place and its keywords: Ouessant if the public data are there, and else the example's year."""
    if not (SHARED / "reference/ouessant.json").exists():
        site = microgrid_and_site()[1]
        return "Sand Point", dict(zip(SERIES, (site.load_kw, site.pv_per_kw, site.wind_per_kw), strict=True))
    inputs = json.loads((SHARED / "reference/ouessant.json").read_text())["inputs"]
    return "Ouessant", inputs | dict(pd.read_csv(SHARED / "data/ouessant_2016_prepared.csv").items())
