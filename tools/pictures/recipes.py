"""The steps of docs/first-design.md and docs/recipes.md. A picture's name begins with its recipe's."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from storage_xl.series import example_weather
from tools.pictures.user import User

_TABLE_HEIGHT = 370
_STREAM_KW_PER_KW = (1, 1, 1, 0.8, 0.6, 0.4, 0.2, 0.1, 0.2, 0.5, 0.7, 0.9)


def first(user: User) -> None:
    user.new_workbook("clinic")
    user.enter(project_name="Health centre", fuel_price=1.5)
    user.photograph("first-inputs", 930, zoom=80)
    user.run()
    user.photograph("first-results")


def cabin(user: User) -> None:
    user.new_workbook("home")
    user.go_to("Appliances")
    user.add_row(1, name="Lamps", count=6, watts=9, from_hour="18:00", to_hour="23:00")
    user.add_row(2, name="Fridge", count=1, watts=90, hours_per_day=8)
    user.add_row(3, name="Computer", count=1, watts=60, from_hour="9:00", to_hour="17:00")
    user.photograph("cabin-appliances", _TABLE_HEIGHT)
    user.enter(generator_max_size=0, converter_unit_size=0.5)
    user.run()
    user.photograph("cabin-results")


def quote(user: User) -> None:
    user.new_workbook("clinic")
    user.go_to("Designs")
    user.add_row(1, name="Offer A", pv_kw=10, battery_kwh=20, converter_kw=5, price=27000)
    user.add_row(2, name="Offer B", pv_kw=9, battery_kwh=20, converter_kw=5, generator_kw=5, price=30000)
    user.photograph("quote-designs", _TABLE_HEIGHT)
    user.run()
    user.photograph("quote-results", 520, top="Quotes")


def scenarios(user: User) -> None:
    user.new_workbook("clinic")
    user.go_to("Scenarios")
    user.add_scenario(1, {"name": "Dear fuel", "fuel_price": 2.5})
    user.add_scenario(2, {"name": "Same plant, dear fuel", "keep_plant": "yes", "fuel_price": 2.5})
    user.add_scenario(3, {"name": "More load", "keep_plant": "yes", "load_scale": 1.3})
    user.photograph("scenarios-sheet", _TABLE_HEIGHT)
    user.run()
    user.photograph("scenarios-results", top="Scenarios")


def stream(user: User) -> None:
    user.new_workbook("clinic")
    user.go_to("Profiles")
    user.type_column("Stream", *_STREAM_KW_PER_KW)
    user.go_to("OtherSources")
    user.add_row(1, name="Turbine", profile="Stream", max_kw=3, price=4000, fixed_om=100, life_years=30)
    user.photograph("stream-sources", _TABLE_HEIGHT)
    user.run()
    user.photograph("stream-results")


def generators(user: User) -> None:
    user.new_workbook("island")
    user.go_to("Generators")
    user.add_row(4, name="New set", kw=100, price=600, start_cost=5)
    user.photograph("generators-sheet", _TABLE_HEIGHT + 40)
    user.run()
    user.photograph("generators-results")


def hydrogen(user: User) -> None:
    user.new_workbook("island")
    user.go_to("Generators")
    user.clear_rows(3)
    user.go_to("Stores")
    user.add_row(1, name="Hydrogen", technology="hydrogen tank")
    user.photograph("hydrogen-stores", _TABLE_HEIGHT)
    user.run()
    user.photograph("hydrogen-results")


def tower(user: User) -> None:
    user.new_workbook("tower")
    user.enter(fuel_price=1.8)
    user.run()
    user.photograph("tower-results")


def village(user: User) -> None:
    user.new_workbook("village")
    user.go_to("Customers")
    user.photograph("village-customers", _TABLE_HEIGHT + 40, zoom=85)
    user.run()
    user.photograph("village-results")
    user.go_to("Finance")
    user.photograph("village-finance", 800, zoom=85)


def retrofit(user: User) -> None:
    user.new_workbook("retrofit")
    user.import_file(_made_up_meter(user.folder / "meter.csv"), "retrofit-import")
    user.enter(grid_price=0.35, battery_price=300)
    user.run()
    user.photograph("retrofit-results")


def backup(user: User) -> None:
    user.new_workbook("backup")
    user.go_to("GridSchedule")
    user.add_row(3, from_hour=6, to_hour=7.5, days="weekdays")
    user.photograph("backup-schedule", _TABLE_HEIGHT)
    user.run()
    user.photograph("backup-results")


def _made_up_meter(path: Path) -> Path:
    """A house with an evening peak and 6 kW of PV."""
    times = pd.date_range("2025-01-01", periods=8760, freq="h")
    day_kw = [0.35] * 6 + [0.9] * 2 + [0.45] * 9 + [1.4] * 5 + [0.6] * 2
    load_kw = np.tile(day_kw, 365) * np.random.default_rng(1).uniform(0.6, 1.4, len(times))
    net_kw = load_kw - 6 * 0.85 * example_weather("greensboro")["ghi"].to_numpy() / 1000
    readings = {"Time": times, "Import (kWh)": net_kw.clip(0), "Export (kWh)": (-net_kw).clip(0)}
    pd.DataFrame(readings).round({"Import (kWh)": 3, "Export (kWh)": 3}).to_csv(path, index=False)
    return path


RECIPES: dict[str, Callable[[User], None]] = {
    each.__name__: each
    for each in (first, cabin, quote, scenarios, stream, generators, hydrogen, tower, village, retrofit, backup)
}
