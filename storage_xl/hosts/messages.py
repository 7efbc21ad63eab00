"""Text for message boxes."""

import storage_xl
from storage_xl.functions.registry import REGISTRY, WorksheetFunction

MOST_TOLD = 900  # characters that a message box shows well


def shortened(text: str) -> str:
    return text if len(text) <= MOST_TOLD else text[:MOST_TOLD].rpartition(" ")[0] + " ..."


def help_text() -> str:
    functions = "\n".join(_signature(REGISTRY[name]) for name in sorted(REGISTRY))
    return (
        f"storage_xl {storage_xl.__version__} sizes energy storage for wind and solar.\n\n"
        "1. Choose New workbook, and read its Start sheet.\n"
        "2. Type in the yellow cells. Import your load. Choose Get weather, or import that too.\n"
        "3. Choose Run, and read Results. Report writes it all as a PDF.\n"
        "Sheets that are not in use are hidden. Show a sheet brings one out.\n\n"
        f"Functions for any cell. Arguments in [brackets] may be left out.\n{functions}\n\n"
        "If one shows #VALUE!, STORAGE_XL_ERROR() says why.\n"
        "If something else fails, type in a terminal: storage-xl doctor"
    )


def _signature(function: WorksheetFunction) -> str:
    names = [f"[{argument.name}]" if argument.optional else argument.name for argument in function.arguments]
    return f"• {function.name}({', '.join(names)})"
