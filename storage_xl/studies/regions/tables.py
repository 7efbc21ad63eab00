"""The four tables of the regions study, with a record for each row. The defaults are the tutorial's Germany."""

from dataclasses import dataclass

from storage_xl.declare import Need, Nested, Number, Text, Usual, declared, fraction, table_of, when_chosen, when_ticked
from storage_xl.studies.technologies import FROM_LIBRARY, Technology

_COUNTING_LOSSES = when_ticked("losses")
_LIFE = Number(
    "life_years",
    "Lifetime",
    help="For annualised costs.",
    unit="years",
    blank="overnight only",
    positive=True,
    usual=Usual(high=100, slip_above="Is it in months, hours or cycles? Give years."),
    needs=(when_chosen("cost_basis", "annualised"),),
)


@dataclass(frozen=True)
class Course:
    """How a load or a source goes through time: a sine about its mean, or a measured profile."""

    mean: float | None
    amplitude: float | None
    period_hours: float | None
    delay_hours: float | None
    profile: str | None
    profile_scale: float | None


@dataclass(frozen=True)
class CourseColumns:
    """Where a table holds its rows' courses."""

    table: str
    mean: str
    prefix: str


LOAD_COLUMNS = CourseColumns("regions", "load_kw", "load_")
OUTPUT_COLUMNS = CourseColumns("sources", "capacity_factor", "")


def _course(mean: Number, prefix: str, of: str, unit: str) -> Nested:
    columns = {
        "mean": mean,
        "amplitude": fraction(
            f"{prefix}amplitude", "Sine: amplitude", None, f"Swing as a share of the mean {of}.", blank="flat"
        ),
        "period_hours": Number(
            f"{prefix}period_hours",
            "Sine: period",
            help="24 for a day.",
            unit="hours",
            blank="flat",
            minimum=0.01,
            maximum=87840,
            usual=Usual(low=8, slip_below="Is it in days? A day is 24, and a week 168."),
        ),
        "delay_hours": Number(
            f"{prefix}delay_hours",
            "Sine: delay",
            help="When it rises through its mean.",
            unit="hours",
            blank="0",
            minimum=None,
        ),
        "profile": Text(
            f"{prefix}profile",
            "Profile",
            help="In place of the mean: a heading on the Profiles sheet.",
            blank="the sine",
        ),
        "profile_scale": Number(
            f"{prefix}profile_scale",
            "Profile: multiply by",
            help=f"Turns the profile into {unit}.",
            blank="from the unit in its heading, or else 1",
            positive=True,
        ),
    }
    return Nested(Course, columns)


def _name(label: str) -> Text:
    return Text("name", label, help="Any name.", longest=40)


def _region(name: str, label: str) -> Text:
    return Text(name, label, help="From the Regions sheet.", longest=40)


def _largest(name: str, meaning: str, unit: str) -> Number:
    return Number(name, "Largest size", help=meaning, unit=unit, blank="no limit")


def _efficiency(name: str, label: str, meaning: str) -> Number:
    usual = Usual(low=0.25, slip_below="Is it the loss? For a loss of 10% enter 0.9.")
    return fraction(
        name, label, None, meaning, blank=FROM_LIBRARY, minimum=0.01, usual=usual, needs=(_COUNTING_LOSSES,)
    )


_MEAN_LOAD = Number(
    "load_kw",
    "Mean load",
    help="0 if it has none.",
    unit="kW",
    blank="a profile",
    usual=Usual(high=2e9, slip_above="Is it in watts, or in kWh a year? Give the mean in kW."),
)
_CAPACITY_FACTOR = fraction(
    "capacity_factor",
    "Capacity factor",
    None,
    "Mean output per kW.",
    blank="a profile",
    usual=Usual(low=0.03, slip_below="For 30% enter 0.3."),
)


@dataclass(frozen=True)
class RegionRow:
    name: str = declared(_name("Region"))
    load: Course = declared(_course(_MEAN_LOAD, LOAD_COLUMNS.prefix, "load", "kW"))


@dataclass(frozen=True)
class SourceRow:
    region: str = declared(_region("region", "Region"))
    name: str = declared(_name("Source"))
    price_per_kw: float = declared(Number("cost_per_kw", "Capital cost", help="To build it.", unit="per kW"))
    output: Course = declared(_course(_CAPACITY_FACTOR, OUTPUT_COLUMNS.prefix, "output", "kW per kW installed"))
    life_years: float | None = declared(_LIFE)
    max_kw: float | None = declared(_largest("max_kw", "The room there is.", "kW"))


@dataclass(frozen=True)
class StorageRow:
    name: str = declared(Text("name", "Technology", help="Any name, or one of the library's.", longest=40))
    price_per_kw: float = declared(
        Number(
            "power_cost_per_kw",
            "Power cost",
            help="One rating for charge and discharge.",
            unit="per kW",
            blank=FROM_LIBRARY,
        )
    )
    price_per_kwh: float = declared(
        Number(
            "energy_cost_per_kwh", "Energy cost", help="Per kWh held in the store.", unit="per kWh", blank=FROM_LIBRARY
        )
    )
    charge_efficiency: float = declared(
        _efficiency("charge_efficiency", "Charge efficiency", "kWh held per kWh taken.")
    )
    discharge_efficiency: float = declared(
        _efficiency("discharge_efficiency", "Discharge efficiency", "kWh given per kWh held.")
    )
    life_years: float | None = declared(_LIFE)
    region: str | None = declared(
        Text("region", "Only in", help="The one region that can have it.", blank="all", longest=40)
    )
    max_kwh: float | None = declared(_largest("max_kwh", "In each region.", "kWh"))
    om_share: float | None = declared(
        fraction(
            "om_share",
            "Fixed O&M",
            None,
            "Of both costs, each year.",
            blank="0",
            usual=Usual(high=0.15),
            needs=_LIFE.needs,
        )
    )


def storage_figures(technology: Technology) -> dict[str, float]:
    """By the fields of `StorageRow`."""
    shared = ("charge_efficiency", "discharge_efficiency", "life_years", "om_share")
    prices = {"price_per_kw": technology.power_price, "price_per_kwh": technology.price}
    return prices | {name: getattr(technology, name) for name in shared}


@dataclass(frozen=True)
class LineRow:
    from_region: str = declared(_region("from_region", "From"))
    to_region: str = declared(_region("to_region", "To"))
    length_km: float = declared(
        Number(
            "length_km",
            "Length",
            help="Along its route.",
            unit="km",
            positive=True,
            usual=Usual(high=5000, slip_above="Is it in metres?"),
        )
    )
    price_per_kw_km: float = declared(
        Number("cost_per_kw_km", "Capital cost", help="With its stations.", unit="per kW and km")
    )
    loss: float | None = declared(
        fraction(
            "loss",
            "Loss",
            None,
            "Of the power sent, end to end.",
            blank="none",
            maximum=0.9,
            usual=Usual(high=0.3, slip_above="Is it the efficiency, or in per cent? For a loss of 3% enter 0.03."),
            needs=(_COUNTING_LOSSES,),
        )
    )
    life_years: float | None = declared(_LIFE)
    max_kw: float | None = declared(_largest("max_kw", "Power sent.", "kW"))


REGIONS = table_of(
    RegionRow,
    "regions",
    "Regions and their loads",
    "Regions",
    "One row a region. Give its load either as a mean, with a sine if it swings, or as a measured profile. "
    "The example is two-node Germany: 20 GW in the North and 30 GW in the South.",
    default=({"name": "North", "load_kw": 20e6}, {"name": "South", "load_kw": 30e6}),
    least_rows=1,
    unique="name",
)

SOURCES = table_of(
    SourceRow,
    "sources",
    "Sources that may be built",
    "Sources",
    "One row for each source in each region. Give its output either as a capacity factor, with a sine if it "
    "swings, or as a measured profile per kW installed. The example's figures are those of a 2019 teaching "
    "exercise, and its lifetimes are placeholders: use your own.",
    default=(
        {"region": "North", "name": "wind", "cost_per_kw": 1200, "life_years": 25}
        | {"capacity_factor": 0.3, "amplitude": 0.9, "period_hours": 168},
        {"region": "South", "name": "solar", "cost_per_kw": 600, "life_years": 25}
        | {"capacity_factor": 0.12, "amplitude": 1.0, "period_hours": 24},
    ),
    least_rows=1,
)

STORAGE = table_of(
    StorageRow,
    "storage",
    "Storage technologies",
    "Storage",
    "One row a technology. For the library's figures of 2025, enter only a name: lithium, lead-acid, vanadium flow, "
    "pumped hydro, hydrogen tank or hydrogen cavern. Rows named battery and hydrogen come with the prices of a 2020 "
    "teaching exercise: use your own.",
    default=(
        {"name": "battery", "power_cost_per_kw": 300, "energy_cost_per_kwh": 200, "life_years": 15}
        | {"charge_efficiency": 0.9, "discharge_efficiency": 0.9},
        {"name": "hydrogen", "power_cost_per_kw": 750, "energy_cost_per_kwh": 10, "life_years": 20}
        | {"charge_efficiency": 0.75, "discharge_efficiency": 0.58},
    ),
)

LINES = table_of(
    LineRow,
    "lines",
    "Transmission lines that may be built",
    "Lines",
    "One row a candidate line, which carries power either way. The example's price is that of a 2020 teaching "
    "exercise, and its lifetime is a placeholder: use your own.",
    default=(
        {"from_region": "North", "to_region": "South", "length_km": 500, "cost_per_kw_km": 0.4, "life_years": 40},
    ),
    needs=(Need(lambda inputs: inputs["allow_lines"] or not inputs["lines"], "set allow_lines to yes"),),
)
