"""The column of Appliances that shows each row's energy as it is typed."""

from collections.abc import Mapping
from typing import Any

from storage_xl.declare import Worked

# A time such as 18:00 is a part of a day. 24:00 is then 1, as one o'clock is: the row's start tells which is meant.
_STARTS_AS_TIME = "({from_hour}*1<1)"
_START = f"{{from_hour}}*(1+23*{_STARTS_AS_TIME})"
_END = f'(24*({{to_hour}}="")+{{to_hour}}*(1+23*(({{to_hour}}*1<1)+({{to_hour}}*1=1)*{_STARTS_AS_TIME})))'
_HOURS = f'({{hours_per_day}}+({{hours_per_day}}="")*({_END}-{_START}+24*({_END}<{_START})))'


def _kwh(row: Mapping[str, Any]) -> float:
    start, end = row["from_hour"] or 0, 24 if row["to_hour"] is None else row["to_hour"]
    hours = end - start + 24 * (end < start) if row["hours_per_day"] is None else row["hours_per_day"]
    return float(row["count"] * row["watts"] / 1000 * hours)


DAILY_ENERGY = Worked("kWh on a day of use", "kWh", f"{{count}}*{{watts}}/1000*{_HOURS}", _kwh)
