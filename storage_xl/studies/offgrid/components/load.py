"""The load: a series or a table of appliances, and a deferrable load beside it."""

from dataclasses import astuple, dataclass, replace

from storage_xl.declare import (
    Data,
    DataSheet,
    Inputs,
    Need,
    Number,
    Series,
    Text,
    Usual,
    declared,
    fraction,
    table_of,
    when_given,
)
from storage_xl.errors import InputError
from storage_xl.studies.examples import VILLAGE_KW
from storage_xl.studies.offgrid.components.appliance_energy import DAILY_ENERGY
from storage_xl.studies.offgrid.components.customers import CUSTOMERS, Customer, are_the_examples
from storage_xl.studies.offgrid.components.equipment import STEP_BY_STEP
from storage_xl.studies.offgrid.components.project import YEARLY
from storage_xl.studies.offgrid.components.schedule import DAYS, FIRST_MONTH, FROM_HOUR, LAST_MONTH, TO_HOUR, Window
from storage_xl.studies.offgrid.components.weather import MONTH

PASTE = "Or clear the sheet and paste a download at A1, as it came."
_LOAD_KW = Series("load_kw", "Load", "power", "kW", "Mean load in each step.", lambda: VILLAGE_KW)
LOAD_SHEET = DataSheet(
    "Load",
    f"The load in kW under the heading load_kw: 24 values for a typical day from midnight, or a year. {PASTE}",
    (_LOAD_KW,),
    "load",
)


@dataclass(frozen=True)
class Appliance:
    name: str = declared(Text("name", "Device", help="Any name.", longest=60))
    count: float = declared(Number("count", "Count", 1, "How many."))
    watts: float = declared(
        Number("watts", "Power", help="Of one, when on.", unit="W", usual=Usual(low=1, slip_below="Is it in kW?"))
    )
    from_hour: float | None = declared(FROM_HOUR)
    to_hour: float | None = declared(TO_HOUR)
    hours_per_day: float | None = declared(
        Number(
            "hours_per_day", "On for", help="Spread over that time.", unit="hours a day", blank="all of it", maximum=24
        )
    )
    first_month: int | None = declared(FIRST_MONTH)
    last_month: int | None = declared(LAST_MONTH)
    days: str | None = declared(DAYS)

    @property
    def window(self) -> Window:
        return Window(self.from_hour, self.to_hour, self.first_month, self.last_month, self.days)


# The retrofit starting point's. Saved workbooks are known to hold the example's by these figures, so they stay.
EXAMPLE_APPLIANCES = (
    ("Fridge, freezer and standby", 1, 180, None, None, None, None, None, None),
    ("Breakfast", 1, 2000, 6, 8, 0.5, None, None, None),
    ("Washing and dishes", 1, 2000, 9, 15, 1, None, None, None),
    ("Cooking", 1, 2500, 18, 20, 0.8, None, None, None),
    ("Lights and screens", 1, 400, 17, 23, None, None, None, None),
    ("Cooling", 1, 1000, 15, 21, None, 6, 9, None),
    ("Car charging", 1, 3700, 22, 24, None, None, None, "weekdays"),
)


@dataclass(frozen=True)
class Bill:
    month: int = declared(MONTH)
    kwh: float = declared(Number("kwh", "Energy", help="Used in that month.", unit="kWh"))


def _is_in_use(name: str) -> Need:
    def holds(inputs: Inputs) -> bool:
        return name in inputs.record(LoadProfile).in_use().sources or not inputs.has(name)

    return Need(holds, "change a figure in it, since a load of your own replaces the example's")


@dataclass(frozen=True)
class LoadProfile:
    """What decides the first year's load at each step."""

    series: Data | None = declared(_LOAD_KW, _is_in_use("load_kw"))
    appliances: tuple[Appliance, ...] = declared(
        table_of(
            Appliance,
            "appliances",
            "Load from appliances",
            "Appliances",
            "Optional. One row for each device and time of use. From 22 to 6 runs overnight, and month 11 to 3 runs "
            "over the new year. Their load is added to your own on Load, and takes the place of the example's.",
            worked=DAILY_ENERGY,
        ),
        _is_in_use("appliances"),
    )
    customers: tuple[Customer, ...] = declared(CUSTOMERS, STEP_BY_STEP, _is_in_use("customers"))
    bills: tuple[Bill, ...] = declared(
        table_of(
            Bill,
            "monthly_bills",
            "Monthly bills",
            "Bills",
            "Optional. With all twelve rows, each month of the load is scaled to its bill.",
            unique="month",
        )
    )
    scale: float = declared(
        Number(
            "load_scale",
            "Multiply the load by",
            1,
            "2 for a site twice the size of the one on Load.",
            "times",
            positive=True,
        )
    )
    variation: float = declared(
        fraction(
            "load_variation",
            "Day-to-day variation",
            0,
            "Standard deviation of each day's load. The total stays the same.",
            maximum=0.5,
        )
    )
    seed: int = declared(
        Number(
            "load_seed", "Seed of the load's variation", 1, "Another number gives other days.", whole=True, maximum=1e9
        ),
        when_given("load_variation", "customers"),
    )
    peak_kw: float | None = declared(
        Number(
            "peak_load_kw",
            "Peak to be met",
            None,
            "Battery and generator together must have this much power.",
            "kW",
            "that of the appliances, if any",
        ),
        STEP_BY_STEP,
    )

    @property
    def sources(self) -> tuple[str, ...]:
        """The inputs that hold a load."""
        given = {"load_kw": self.series, "appliances": self.appliances, "customers": self.customers}
        return tuple(name for name, each in given.items() if each)

    @property
    def is_example(self) -> bool:
        """Whether none of them is the user's."""
        return not self._own().sources

    def in_use(self) -> "LoadProfile":
        """The user's sources add up, and replace the example's. An example's table replaces its series."""
        if not self.is_example:
            return self._own()
        return replace(self, series=None) if self.appliances or self.customers else self

    def _own(self) -> "LoadProfile":
        return replace(
            self,
            series=None if self.series is None or self.series.is_example else self.series,
            appliances=() if set(map(astuple, self.appliances)) == set(EXAMPLE_APPLIANCES) else self.appliances,
            customers=() if are_the_examples(self.customers) else self.customers,
        )


@dataclass(frozen=True)
class Deferrable:
    """A load that can wait, such as a pump with its tank."""

    kwh_per_day: float = declared(
        Number(
            "deferrable_kwh_per_day",
            "Deferrable load",
            0,
            "A load that can wait, such as a pump with a tank. It is beside the load on Load.",
            "kWh a day",
        )
    )
    storage_kwh: float = declared(
        Number("deferrable_storage_kwh", "Its storage", 0, "The energy that fills its tank. 0: a flat load.", "kWh")
    )
    peak_kw: float | None = declared(
        Number("deferrable_peak_kw", "Its peak power", None, "The pump's rating.", "kW", "no limit", positive=True)
    )

    def check(self) -> None:
        if self.peak_kw is not None and 24 * self.peak_kw < self.kwh_per_day * (1 - 1e-12):
            raise InputError(
                f"Running all day, {self.peak_kw:g} kW delivers {24 * self.peak_kw:g} kWh, but deferrable_kwh_per_day "
                f"is {self.kwh_per_day:g}. Raise this to {self.kwh_per_day / 24:.4g} or more, or lower that.",
                "deferrable_peak_kw",
            )


@dataclass(frozen=True)
class Load:
    profile: LoadProfile = declared(LoadProfile)
    growth: float = declared(
        fraction(
            "load_growth",
            "Load growth",
            0,
            "From the second year on.",
            unit=YEARLY,
            minimum=-0.5,
            maximum=0.5,
            usual=Usual(high=0.15),
        ),
        STEP_BY_STEP,
    )
    dc_share: float = declared(
        fraction(
            "dc_load_share",
            "DC share of the load",
            0,
            "Served from the battery's bus with no inverter, as a telecom tower's is.",
        ),
        STEP_BY_STEP,
    )
    deferrable: Deferrable = declared(Deferrable, STEP_BY_STEP, when_given("deferrable_kwh_per_day"))
