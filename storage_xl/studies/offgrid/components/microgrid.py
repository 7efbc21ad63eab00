"""All the components together: what a design is sized from."""

from dataclasses import dataclass

from storage_xl.declare import Data, declared, when_given
from storage_xl.errors import InputError
from storage_xl.studies.offgrid.components.battery import Battery
from storage_xl.studies.offgrid.components.converter import Converter
from storage_xl.studies.offgrid.components.customers import check_customers
from storage_xl.studies.offgrid.components.equipment import (
    BATTERY,
    CONVERTER,
    GENERATOR,
    PV,
    STEP_BY_STEP,
    WIND,
    Equipment,
    Kind,
)
from storage_xl.studies.offgrid.components.generator import MAY_RUN, Generator
from storage_xl.studies.offgrid.components.grid import Grid
from storage_xl.studies.offgrid.components.load import Load
from storage_xl.studies.offgrid.components.other_sources import OTHER_SOURCES, PROFILES, OtherSource
from storage_xl.studies.offgrid.components.project import Limits, Project, Reserve
from storage_xl.studies.offgrid.components.pv import HAS_PV, Pv
from storage_xl.studies.offgrid.components.schedule import Window
from storage_xl.studies.offgrid.components.stores import Storage
from storage_xl.studies.offgrid.components.weather import Weather
from storage_xl.studies.offgrid.components.wind import Wind


@dataclass(frozen=True)
class Microgrid:
    project: Project = declared(Project)
    limits: Limits = declared(Limits)
    reserve: Reserve = declared(Reserve, STEP_BY_STEP)
    weather: Weather = declared(Weather)
    load: Load = declared(Load)
    pv: Pv = declared(Pv, HAS_PV)
    wind: Wind = declared(Wind, WIND.allowed)
    other_sources: tuple[OtherSource, ...] = declared(OTHER_SOURCES, STEP_BY_STEP)
    profiles: Data | None = declared(PROFILES, when_given("other_sources", "customers"))
    battery: Battery = declared(Battery, BATTERY.allowed)
    storage: Storage = declared(Storage, STEP_BY_STEP)
    converter: Converter = declared(Converter, STEP_BY_STEP)
    generator: Generator = declared(Generator, MAY_RUN)
    grid: Grid = declared(Grid, STEP_BY_STEP)

    @property
    def equipment(self) -> dict[Kind, Equipment]:
        """In the order of KINDS."""
        return {
            PV: self.pv.equipment,
            WIND: self.wind.equipment,
            BATTERY: self.battery.equipment,
            GENERATOR: self.generator.equipment,
            CONVERTER: self.converter.equipment,
        }

    @property
    def windows(self) -> list[Window]:
        """Of every schedule and tariff in use."""
        of_grid = self.grid.connection.windows if self.grid.is_connected else []
        return [*(row.window for row in self.generator.schedule), *of_grid]

    def check(self) -> None:
        """Refuse inputs that contradict each other."""
        self.load.deferrable.check()
        check_customers(self.load.profile.customers)
        self.project.check()
        self.battery.check()
        self.generator.check()
        self.grid.check()
        if self.grid.is_connected and self.project.method == "cascade":
            raise InputError(
                "The cascade method has no grid. Set method to optimise, or set this to 0.", "grid_import_kw"
            )
        dispatch = self.generator.dispatch
        if "cycle_charging" in dispatch.strategies and dispatch.set_point_soc <= self.battery.min_soc:
            raise InputError(
                f"The set point must be above the minimum state of charge, battery_min_soc, which is "
                f"{self.battery.min_soc:g}. Raise it.",
                "cycle_charging_soc",
            )
