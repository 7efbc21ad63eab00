"""The text of what goes into a LibreOffice profile: the Basic module, the script that it calls, and the menu."""

from collections.abc import Sequence
from pathlib import Path
from xml.sax.saxutils import escape

from storage_xl.functions.registry import REGISTRY, WorksheetFunction
from storage_xl.hosts.calc.profile import BASIC_MODULE, MENU_NODE, PACKAGE, SCRIPT
from storage_xl.hosts.menu import COMMANDS, MENU, Command, Submenu

_SCRIPT_HEAD = f'''\
"""Written by: storage-xl calc install"""

from {PACKAGE} import entry


def serve(name, arguments):
    return entry.serve(name, arguments)


def _command(name):
    entry.command(XSCRIPTCONTEXT.getComponentContext(), XSCRIPTCONTEXT.getDocument(), name)
'''


def basic_module(system_python: str | None) -> str:
    """`system_python` is the one that LibreOffice is built on, or None where it has its own."""
    source = Path(__file__).with_name("StorageXL.bas").read_text(encoding="ascii")
    source = source.replace("{script}", SCRIPT).replace("{package}", PACKAGE)
    source = source.replace("{system_python}", system_python or "")
    source += "".join(f'\nSub StorageXl_{name}\n    StorageXlCommand("{name}")\nEnd Sub\n' for name in COMMANDS)
    source += "".join(map(_basic_function, REGISTRY.values()))
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<!DOCTYPE script:module PUBLIC "-//OpenOffice.org//DTD OfficeDocument 1.0//EN" "module.dtd">\n'
        '<script:module xmlns:script="http://openoffice.org/2000/script" '
        f'script:name="{BASIC_MODULE}" script:language="StarBasic">{escape(source)}</script:module>\n'
    )


def _basic_function(function: WorksheetFunction) -> str:
    # Calc shows no argument names, and the real ones could be words that Basic keeps for itself.
    names = [f"a{number}" for number in range(len(function.arguments))]
    lines = [
        f"\nFunction {function.name}({', '.join(f'Optional {name}' for name in [*names, 'extra'])})",
        f"    Dim given({len(names)}) As Variant",
        *(f"    If Not IsMissing({name}) Then given({n}) = {name}" for n, name in enumerate(names)),
        f"    If Not IsMissing(extra) Then given({len(names)}) = True",
        f'    {function.name} = StorageXlCall("{function.name}", given)',
        "End Function\n",
    ]
    return "\n".join(lines)


def script() -> str:
    """What Basic calls, and each command as a macro that a user may give to a key or a button."""
    return _SCRIPT_HEAD + "".join(f'\n\ndef {name}(*event):\n    _command("{name}")\n' for name in COMMANDS)


def menu_item() -> str:
    """One line of registrymodifications.xcu: a Storage menu beside Calc's own."""
    return (
        '<item oor:path="/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar">'
        f"{_menu_node(MENU_NODE, 'Stora~ge', _submenu(MENU))}</item>"
    )


def _submenu(entries: Sequence[Command | Submenu]) -> str:
    nodes = []
    for number, entry in enumerate(entries):
        if isinstance(entry, Submenu):
            label, content = entry.label, _submenu(entry.commands)
        else:
            url = f"vnd.sun.star.script:Standard.{BASIC_MODULE}.StorageXl_{entry.name}"
            label = entry.label + ("..." if entry.dialog else "")
            content = _property("URL", f"{url}?language=Basic&location=application") + _property("Target", "_self")
        nodes.append(_menu_node(f"m{number:02}", _with_key(label, entries), content))
    return f'<node oor:name="Submenu">{"".join(nodes)}</node>'


def _with_key(label: str, entries: Sequence[Command | Submenu]) -> str:
    """The first entry with each initial takes it as its key. Calc finds keys for the others."""
    first = next(entry.label for entry in entries if entry.label[0] == label[0])
    return f"~{label}" if label.startswith(first) else label


def _menu_node(name: str, title: str, content: str) -> str:
    calc_only = _property("Context", "com.sun.star.sheet.SpreadsheetDocument")
    return f'<node oor:name="{name}" oor:op="replace">{calc_only}{_property("Title", title)}{content}</node>'


def _property(name: str, value: str) -> str:
    language = ' xml:lang="en-US"' if name == "Title" else ""
    return f'<prop oor:name="{name}" oor:op="fuse"><value{language}>{escape(value)}</value></prop>'
