"""The inputs of the storage mix study that set the store's level: its data, its losses and the scenarios."""

from dataclasses import dataclass

from storage_xl.core.bins import DIURNAL_ABOVE, SEASONAL_UP_TO
from storage_xl.declare import (
    Data,
    DataSheet,
    Flag,
    Inputs,
    Need,
    Number,
    Series,
    Text,
    Usual,
    declared,
    fraction,
    table_of,
    unless_given,
    when_ticked,
)
from storage_xl.studies.examples import VILLAGE_KW, greensboro_per_kw
from storage_xl.studies.timing import Timing, timing_inputs

_MAHMUD = "Mahmud et al. (2023)"
EXISTING, FLAT = "generation", "flat"


def uses_scenarios(inputs: Inputs) -> bool:
    """A user's own generation replaces the example's scenarios."""
    return inputs.has("scenarios") and (inputs.is_changed("scenarios") or not inputs.has("generation_kw"))


def _has_no_idle_example(inputs: Inputs) -> bool:
    return uses_scenarios(inputs) or not inputs.has("scenarios")


_NO_LEVELS = unless_given("levels_kwh")
_SCENARIOS_USED = Need(uses_scenarios, "enter scenarios of your own on Scenarios")
_SWEPT = when_ticked("sweeps")

_LOAD = Series("load_kw", "Load", "power", "kW", "Mean load in each step.", lambda: VILLAGE_KW, needs=(_NO_LEVELS,))
_GENERATION = Series("generation_kw", "Generation", "power", "kW", "Mean generation in each step.", minimum=None)
_PROFILES = Series(
    "profiles",
    "Profiles",
    "columns",
    "any",
    "Named shapes of output.",
    greensboro_per_kw,
    minimum=None,
    needs=(_NO_LEVELS, _SCENARIOS_USED),
)
_LEVELS = Series("levels_kwh", "Levels", "level", "kWh", "Taken to repeat.", minimum=None)

_PASTE = "Or paste a download at A1."
DATA_SHEETS = (
    DataSheet("Load", f"A typical day or a year in kW, under the heading load_kw. {_PASTE}", (_LOAD,), "load"),
    DataSheet(
        "Generation",
        f"Your generation in kW, under the heading generation_kw. It replaces the example's scenarios. {_PASTE}",
        (_GENERATION,),
        "generation",
    ),
    DataSheet(
        "Profiles",
        "Shapes of output for Scenarios, in any unit: a row of headings from A1, then a row for each step.",
        (_PROFILES,),
    ),
    DataSheet(
        "Levels",
        "Optional, in place of generation and load: the energy in a store at each step, under the heading levels_kwh.",
        (_LEVELS,),
    ),
)


@dataclass(frozen=True)
class ScenarioRow:
    scenario: str = declared(Text("scenario", "Scenario", help="Any name.", longest=40))
    profile: str = declared(
        Text("profile", "Profile", help=f"A heading on Profiles; or {EXISTING}, for the Generation sheet; or {FLAT}.")
    )
    share: float = declared(
        Number(
            "share",
            "Share of the load",
            help="0.8 makes 80% of its energy.",
            unit="fraction",
            maximum=20,
            usual=Usual(high=4),
        )
    )


_EXAMPLE_SHARES = {
    "Solar and wind": {FLAT: 0.4, "solar": 0.6, "wind": 0.2},
    "Solar": {FLAT: 0.4, "solar": 0.8},
    "Wind": {FLAT: 0.4, "wind": 0.8},
}
SCENARIOS = table_of(
    ScenarioRow,
    "scenarios",
    "Scenarios",
    "Scenarios",
    "One row for each source in each scenario. Its profile is scaled to give that share of the load's energy. "
    "The shares must add up to more than 1, to cover the store's losses.",
    default=tuple(
        {"scenario": scenario, "profile": profile, "share": share}
        for scenario, shares in _EXAMPLE_SHARES.items()
        for profile, share in shares.items()
    ),
    needs=(_NO_LEVELS, Need(_has_no_idle_example, "enter scenarios of your own on Scenarios")),
)


@dataclass(frozen=True)
class Classes:
    """How the store is cut up by its rate of cycling."""

    bin_size: float | None = declared(
        Number(
            "bin_size",
            "Size of a bin",
            None,
            "The classes are then made of whole bins.",
            "kWh",
            "exact classes, and about 200 bins to show",
            positive=True,
        )
    )
    diurnal_above: float = declared(
        Number(
            "diurnal_above",
            "Diurnal above",
            DIURNAL_ABOVE,
            "Storage cycled more often is diurnal.",
            "cycles a year",
            source=_MAHMUD,
            usual=Usual(low=12, slip_below="Is it in cycles a day? Every other day is 183."),
        )
    )
    seasonal_up_to: float = declared(
        Number(
            "seasonal_up_to",
            "Seasonal up to",
            SEASONAL_UP_TO,
            "Between the two it is cross-day.",
            "cycles a year",
            source=_MAHMUD,
            usual=Usual(high=52, slip_above="Is it the days that a cycle lasts? Twice a year is 2."),
        )
    )


@dataclass(frozen=True)
class Balance:
    """The load, the generation and the store between them, or else that store's level as given."""

    load: Data | None = declared(_LOAD)
    generation: Data | None = declared(_GENERATION)
    profiles: Data | None = declared(_PROFILES)
    levels: Data | None = declared(_LEVELS)
    scenarios: tuple[ScenarioRow, ...] = declared(SCENARIOS)
    round_trip: float = declared(
        fraction(
            "round_trip",
            "Round-trip efficiency",
            0.8,
            "Of one whole store, for its cycles and for Lamont's method.",
            source=_MAHMUD,
            minimum=0.01,
            usual=Usual(low=0.25, slip_below="Is it the loss? Give the share that comes back."),
        ),
        _NO_LEVELS,
    )
    charge_limit_kw: float | None = declared(
        Number(
            "charge_limit",
            "Maximum charge power",
            None,
            "Surplus beyond this is excess energy.",
            "kW",
            "no limit",
            positive=True,
        ),
        _NO_LEVELS,
    )
    main_scenario: str | None = declared(
        Text(
            "main_scenario",
            "Scenario to show in full",
            None,
            "A name from Scenarios.",
            blank="the first, or the generation as it stands",
        ),
        _NO_LEVELS,
    )
    classes: Classes = declared(Classes)
    timing: Timing = declared(
        timing_inputs(8784, "load", [each.name for each in (_LOAD, _GENERATION, _PROFILES, _LEVELS)])
    )


@dataclass(frozen=True)
class Sweeps:
    are_run: bool = declared(
        Flag(
            "sweeps",
            "Run the sweeps",
            True,
            "Round-trip efficiency, total generation, and one profile replacing another.",
        ),
        _NO_LEVELS,
    )
    replace_profile: str | None = declared(
        Text("replace_profile", "Replace this profile", None, "A heading on Profiles.", blank="the scenario's largest"),
        _NO_LEVELS,
        _SCENARIOS_USED,
        _SWEPT,
    )
    replace_with: str | None = declared(
        Text("replace_with", "With this one", None, "A heading on Profiles, or flat.", blank="each of the others"),
        _NO_LEVELS,
        _SCENARIOS_USED,
        _SWEPT,
    )
