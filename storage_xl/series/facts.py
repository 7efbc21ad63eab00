"""All that is known of a series beside its values, as one typed record."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace

import pandas as pd

from storage_xl.series.decisions import Decisions, Filling
from storage_xl.series.source import Origin


@dataclass(frozen=True)
class ExportBeside:
    """A meter's export in a load's file, and the `column` and `rows` by which to read it."""

    name: str
    is_import: bool  # whether the load's own heading calls it the import
    column: str | None = None
    rows: Mapping[str, str] | None = None
    is_named: bool = True  # if its heading does not call it an export, only its values can show that it is one


@dataclass
class Facts:
    """It travels in pandas' `attrs`, a key for each field, since users read and set those. None is left out."""

    # The site.
    latitude: float | None = None
    longitude: float | None = None
    altitude_m: float | None = None
    wind_height_m: float | None = None
    air_density_kg_m3: float | None = None
    capacity_kw: float | None = None
    # The clock.
    dated: bool = True  # if not, the year is made up
    step_known: bool = True  # if not, the rows had no times and are taken as hours
    utc_offset_hours: float | None = None
    local_offset_hours: float | None = None  # the site's, where the data is on another clock
    sun_offset_hours: float | None = None  # how far into each step its irradiance holds
    time_zone: str | None = None  # the name that the user gave
    summer_time: str | None = None  # when the wall clock was an hour ahead of the index: "from/to, from/to"
    first_weekday: int | None = None  # of the first day, where the dates had no year; 0 is Monday
    real_years: str | None = None
    # The source.
    provider: str | None = None
    credit: str | None = None
    synthetic: bool | None = None
    origin: Origin | None = None
    # The reading.
    quantity: str | None = None
    unit: str | None = None
    decisions: Decisions | None = None
    fillings: Mapping[str, Filling] | None = None  # by column
    export_beside: ExportBeside | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, data: pd.Series | pd.DataFrame) -> "Facts":
        attrs = data.attrs
        return cls(**{each.name: attrs[each.name] for each in fields(cls) if each.name in attrs})

    def put_on(self, data: pd.Series | pd.DataFrame) -> None:
        known = {each.name: getattr(self, each.name) for each in fields(Facts)}
        data.attrs = {name: value for name, value in known.items() if value is not None or name == "provider"}

    def __or__(self, other: "Facts") -> "Facts":
        """These facts, and of those that are not known, the other's."""
        return replace(other, **{name: value for name, value in vars(self).items() if value is not None})


def warn(data: pd.Series | pd.DataFrame, *warnings: str) -> None:
    """Add to the warnings that travel with the data, each once."""
    data.attrs["warnings"] = list(dict.fromkeys([*data.attrs.get("warnings", ()), *warnings]))
