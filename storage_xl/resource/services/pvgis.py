"""The hourly series of PVGIS 5.3, from the European Commission's Joint Research Centre."""

import io

import pandas as pd

from storage_xl.resource.services.service import Service
from storage_xl.series import Facts


def _query(latitude: float, longitude: float, first_year: int, last_year: int) -> str:
    # It gives irradiance on a plane only. On a level one, the parts are the horizontal beam and diffuse.
    return (
        f"seriescalc?lat={latitude:.4f}&lon={longitude:.4f}&startyear={first_year}&endyear={last_year}"
        "&angle=0&aspect=0&components=1&outputformat=csv"
    )


def _parse(reply: str) -> pd.DataFrame:
    from pvlib.iotools import read_pvgis_hourly

    whole_lines = reply.rpartition("\n")[0]  # the last is its copyright, or a row that was cut off
    table, facts = read_pvgis_hourly(io.StringIO(whole_lines), pvgis_format="csv")
    weather = pd.DataFrame(
        {
            "ghi": table["poa_direct"] + table["poa_sky_diffuse"],
            "dhi": table["poa_sky_diffuse"],
            "temp_air": table["temp_air"],
            "wind_speed": table["wind_speed"].clip(lower=0),  # a calm is sometimes a little below zero
        }
    )
    # A satellite's value is stamped at its scan, about minute 10; a reanalysis' at the middle of its hour.
    weather.index = table.index.floor("h")
    Facts(altitude_m=facts["inputs"]["elevation"], sun_offset_hours=table.index[0].minute / 60).put_on(weather)
    return weather


PVGIS = Service(
    title="PVGIS",
    credit="Weather from PVGIS, (c) European Union",
    base_address="https://re.jrc.ec.europa.eu/api/v5_3",
    base_address_variable="STORAGE_XL_PVGIS_URL",
    years=lambda: range(2005, 2024),
    query=_query,
    parse=_parse,
)
