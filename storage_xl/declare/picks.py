"""The inputs that settle how a download is read. Each stands for the reader's argument of the same name."""

from collections.abc import Set

from storage_xl.declare.scalars import Choice, Scalar, Text

_BY_CONTENT = "found by content"
# By the reader's argument: the label, the help, what a blank means, and any options.
_PICKS: dict[str, tuple[str, str, str, tuple[str, ...]]] = {
    "column": (
        "column",
        "The heading of the column to read, when a download has several. A+B adds columns up.",
        _BY_CONTENT,
        (),
    ),
    "unit": ("unit", "That column's unit, when the download does not state it.", "as the data states", ()),
    "rows": (
        "rows",
        "The rows to read, when one column holds several series, as in Direction=Import.",
        _BY_CONTENT,
        (),
    ),
    "sheet": ("sheet", "The sheet to import, when a workbook has data on several.", _BY_CONTENT, ()),
    "columns": (
        "weather columns",
        "The headings of the weather, when they are not recognised, as in ghi=Global; temp_air=Air (°F).",
        _BY_CONTENT,
        (),
    ),
    "stamps": ("times mark the", "Whether each time starts or ends its interval.", _BY_CONTENT, ("start", "end")),
    "time_zone": ("time zone", "The clock of the download's times: Europe/Prague, UTC or UTC+2.", _BY_CONTENT, ()),
    "values": (
        "values are",
        "The energy of each interval, or a meter's running total.",
        _BY_CONTENT,
        ("interval", "running_total"),
    ),
    "blanks": ("a blank is a", "A gap is filled from the values around it.", _BY_CONTENT, ("gap", "zero")),
}


def picks_for(prefix: str, sheet: str, quantities: Set[str]) -> dict[str, Scalar]:
    """Those that can matter for a data sheet of these quantities, by the reader's argument."""
    left_out = {"columns"} if "weather" not in quantities else set()
    left_out |= {"values"} if not quantities & {"power", "weather"} else set()
    left_out |= {"blanks"} if not quantities & {"power", "per_kw", "weather"} else set()
    picks: dict[str, Scalar] = {}
    for key, (label, meaning, blank, options) in _PICKS.items():
        name, label = f"{prefix}_data_{key}", f"{sheet}: {label}"
        if key not in left_out:
            choice = Choice(name, label, help=meaning, blank=blank, options=options)
            picks[key] = choice if options else Text(name, label, help=meaning, blank=blank)
    return picks
