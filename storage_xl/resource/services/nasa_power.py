"""NASA POWER's hourly point service: https://power.larc.nasa.gov/docs/services/api/temporal/hourly/."""

import io
import re
from datetime import date, timedelta

import pandas as pd

from storage_xl.resource.services.service import Service
from storage_xl.series import Facts

VARIABLE_MAP = {"ALLSKY_SFC_SW_DWN": "ghi", "T2M": "temp_air", "WS10M": "wind_speed"}
_FIRST_YEAR = 2001
_SUN_DELAY = timedelta(days=200)  # hourly irradiance is published some months after the rest
_MISSING = -999


def _years() -> range:
    return range(_FIRST_YEAR, (date.today() - _SUN_DELAY).year)


def _query(latitude: float, longitude: float, first_year: int, last_year: int) -> str:
    # The community sets the units, and the clock is local solar time unless UTC is asked for.
    return (
        f"temporal/hourly/point?parameters={','.join(VARIABLE_MAP)}&community=re"
        f"&latitude={latitude:.4f}&longitude={longitude:.4f}&start={first_year}0101&end={last_year}1231"
        "&format=csv&time-standard=utc"
    )


def _parse(reply: str) -> pd.DataFrame:
    header, rows = reply.split("-END HEADER-")
    if " in LST" in header or not re.search(r"ALLSKY_SFC_SW_DWN .*\(Wh?/m\^2\)", header):
        raise ValueError("not the clock or the unit that was asked for")
    table = pd.read_csv(io.StringIO(rows.strip()), dtype=float)
    days = pd.to_datetime({"year": table["YEAR"], "month": table["MO"], "day": table["DY"]}, utc=True)
    table.index = pd.DatetimeIndex(days + pd.to_timedelta(table["HR"], unit="h"))
    weather = table[list(VARIABLE_MAP)].rename(columns=VARIABLE_MAP)
    weather = weather.mask(weather == _MISSING)
    elevation = re.search(r"(?i)elevation from.*= (-?[\d.]+) meters", header)
    facts = Facts(altitude_m=float(elevation[1]) if elevation else None)
    # It answers for any point, so a wrong sign would otherwise give the weather of an ocean unnoticed.
    if facts.altitude_m == 0:
        facts.warnings = [
            "NASA POWER has this site at sea. Unless it is on a small island or a shore, check the latitude and "
            "longitude: south and west are negative."
        ]
    facts.put_on(weather)
    return weather


NASA_POWER = Service(
    title="NASA POWER",
    credit="Weather from the POWER project of NASA's Langley Research Center",
    base_address="https://power.larc.nasa.gov/api",
    base_address_variable="STORAGE_XL_NASA_POWER_URL",
    years=_years,
    query=_query,
    parse=_parse,
)
