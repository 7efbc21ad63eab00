"""The commands of Excel's ribbon and Calc's menu. Each host builds its own from MENU."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

TITLE = "storage_xl"
ADDIN_FILE = "storage_xl.xlam"
CATEGORY = "Storage"


@dataclass(frozen=True)
class FileDialog:
    """What the host asks before Python starts: files to open (one or several), or one name to save under."""

    kind: Literal["open", "save"]
    title: str
    suggested_name: str = ""


@dataclass(frozen=True)
class Command:
    """The host shows `dialog`, if there is one, then calls `macros.perform(host, name, *paths)`."""

    name: str
    label: str
    tip: str
    dialog: FileDialog | None = None


@dataclass(frozen=True)
class Submenu:
    name: str
    label: str
    commands: "tuple[Command | Submenu, ...]"


# By command: its label, its study and its starting point.
STARTING_POINTS = {
    "new_home": ("Off-grid home or cabin", "offgrid", "home"),
    "new_clinic": ("Off-grid clinic", "offgrid", "clinic"),
    "new_village": ("Village mini-grid", "offgrid", "village"),
    "new_island": ("Island", "offgrid", "island"),
    "new_backup": ("Backup for a weak grid", "offgrid", "backup"),
    "new_tower": ("Telecom tower", "offgrid", "tower"),
    "new_retrofit": ("A battery for PV that I have", "offgrid", "retrofit"),
    "new_mix": ("Storage mix", "mix", "today"),
    "new_firming": ("Firming", "firming", None),
    "new_regions": ("Regions", "regions", None),
}


def _new(*studies: str) -> tuple[Command, ...]:
    return tuple(
        Command(
            name,
            label,
            "Make a workbook to fill in.",
            FileDialog("save", "New workbook", f"{name.removeprefix('new_')}.xlsx"),
        )
        for name, (label, study, _) in STARTING_POINTS.items()
        if study in studies
    )


_NEW: tuple[Command | Submenu, ...] = (
    *_new("offgrid"),
    Submenu("new_other", "Other studies", _new("mix", "firming", "regions")),
)

MENU: tuple[Command | Submenu, ...] = (
    Command("run", "Run", "Run the study that this workbook holds, and rewrite Results."),
    Submenu("new", "New workbook", _NEW),
    Command("show_sheet", "Show a sheet", "Bring out a table or a sheet of data that is hidden, or add it."),
    Command(
        "import_file",
        "Import",
        "Read a load file, or one or several weather files, onto the right sheet.",
        FileDialog("open", "Import a load file, or weather files"),
    ),
    Command("get_weather", "Get weather", "Download ten years of weather for the latitude and longitude on Inputs."),
    Command(
        "report",
        "Report",
        "Run the study, and write a PDF to hand to a client.",
        FileDialog("save", "Save the report", "report.pdf"),
    ),
    Command("show_help", "Help", "The steps, and the worksheet functions with their arguments."),
)


def _commands(entries: Iterable[Command | Submenu]) -> Iterator[Command]:
    for entry in entries:
        yield from _commands(entry.commands) if isinstance(entry, Submenu) else [entry]


COMMANDS = {command.name: command for command in _commands(MENU)}
