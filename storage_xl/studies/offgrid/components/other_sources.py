"""Any other renewable source, such as a stream or the tide, and the named profiles that describe one."""

from dataclasses import dataclass

from storage_xl.declare import DataSheet, Flag, Number, Text, Usual, declared, table_of
from storage_xl.declare.data import UnevenColumns

FLAT = "flat"  # the profile that needs no column
PROFILES = UnevenColumns(
    "profiles",
    "Profiles",
    "columns",
    "kW per kW",
    "Named series: the output of 1 kW of another source, or the shape of a class of customers.",
)
PROFILES_SHEET = DataSheet(
    "Profiles",
    "Optional. One column for each profile that OtherSources or Customers names, under a heading of your own. Give a "
    "year of hours or days, 24 values for a typical day, or twelve for the months. "
    "A source's profile is the output of 1 kW.",
    (PROFILES,),
)

# The columns that every table of sources has.
NAME = Text("name", "Name", help="Its name in Results.", longest=60)
KW = Number("kw", "Size", help="Its rating.", unit="kW", blank="chosen by the search")
MAX_KW = Number("max_kw", "At most", help="The largest that may be chosen.", unit="kW", blank="no limit")
OWNED = Flag("owned", "Owned", help="Yes if it is there already.", blank="no")


@dataclass(frozen=True)
class OtherSource:
    name: str = declared(NAME)
    profile: str = declared(Text("profile", "Profile", help=f"A heading on Profiles, or {FLAT}."))
    kw: float | None = declared(KW)
    max_kw: float | None = declared(MAX_KW)
    owned: bool | None = declared(OWNED)
    price: float | None = declared(Number("price", "Price", help="Built and connected.", unit="per kW", blank="0"))
    fixed_om: float | None = declared(
        Number("fixed_om", "O&M", help="Paid each year.", unit="per kW a year", blank="0")
    )
    life_years: float | None = declared(
        Number(
            "life_years",
            "Life",
            help="It is replaced after this.",
            unit="years",
            blank="the project's",
            minimum=0.01,
            usual=Usual(1, 100, "", "Enter years, not hours."),
        )
    )


OTHER_SOURCES = table_of(
    OtherSource,
    "other_sources",
    "Other sources",
    "OtherSources",
    "Optional. Renewable sources beside PV and wind, such as a stream. Each makes its size times its profile. A stream "
    "gives 9.81 × efficiency × head in m × flow in m³/s, in kW.",
)
