"""A site's time zone: from its coordinates, and as hours ahead of UTC."""

from collections import Counter
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

RULES_OF = 2025  # the year whose clocks are taken as today's


def monthly_offsets(zone: str) -> list[float]:
    """The wall clock's hours ahead of UTC, in the middle of each month."""
    clock = ZoneInfo(zone)
    offsets = (clock.utcoffset(datetime(RULES_OF, month, 15)) or timedelta() for month in range(1, 13))
    return [offset / timedelta(hours=1) for offset in offsets]


def standard_hours(zone: str) -> float:
    """In hours ahead of UTC. A clock that is put back for a month, as Morocco's is in Ramadan, is not the standard."""
    return min(offset for offset, months in Counter(monthly_offsets(zone)).items() if months > 2)


def clock_at(latitude: float | None, longitude: float) -> tuple[float, str | None]:
    """Standard time there, in hours ahead of UTC, and its zone. With no zone, the hours are the longitude's."""
    if latitude is not None:
        from tzfpy import get_tz

        zone = get_tz(longitude, latitude)
        try:
            if zone and not zone.startswith("Etc/"):  # which is the open sea
                return standard_hours(zone), zone
        except ZoneInfoNotFoundError:  # the map is newer than this computer's list of zones
            pass
    return float(round(longitude / 15)), None
