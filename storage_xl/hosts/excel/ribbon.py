"""The Storage tab, and the file dialogs of its commands, from the menu that every host shares."""

from pathlib import PurePath
from xml.sax.saxutils import quoteattr

from storage_xl.hosts.excel.vba import literal
from storage_xl.hosts.menu import CATEGORY, COMMANDS, MENU, TITLE, Command, FileDialog, Submenu

# Office's own pictures, by command.
_ICONS = {
    "run": "CalculateNow",
    "new": "FileNew",
    "show_sheet": "SheetInsert",
    "import_file": "ImportTextFile",
    "get_weather": "GetExternalDataFromWeb",
    "report": "FileSaveAsPdfOrXps",
    "show_help": "Help",
}
_RECONNECT = (
    '<button id="reconnect" label="Reconnect" imageMso="Refresh" onAction="StorageXlRibbonReconnect" '
    'supertip="Enter the storage functions of this workbook again, if they show #NAME?."/>'
)
_DIALOGS = """\
Option Explicit

Public Function StorageXlDialog(ByVal commandName As String) As Variant
    ' A path or an array of them, "" if the command needs none, or False if the user cancels.
    Select Case commandName
{cases}
    Case Else
        Err.Raise 1000, , "There is no such command."
    End Select
End Function

Private Function FilesToOpen(ByVal caption As String) As Variant
    #If Mac Then
    FilesToOpen = Application.GetOpenFilename()
    #Else
    FilesToOpen = Application.GetOpenFilename(Title:=caption, MultiSelect:=True)
    #End If
End Function

Private Function FileToSave(ByVal caption As String, ByVal suggested As String, ByVal kinds As String) As Variant
    #If Mac Then
    FileToSave = Application.GetSaveAsFilename(suggested)
    #Else
    FileToSave = Application.GetSaveAsFilename(suggested, kinds, , caption)
    #End If
End Function
"""


def ribbon_xml() -> str:
    controls = "".join(map(_control, MENU)) + _RECONNECT
    return (
        '<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui"><ribbon><tabs>'
        f'<tab id="storageXlTab" label="{CATEGORY}"><group id="storageXlGroup" label="{TITLE}">{controls}'
        "</group></tab></tabs></ribbon></customUI>"
    )


def _control(entry: Command | Submenu, on_the_tab: bool = True) -> str:
    looks = f'size="large" imageMso="{_ICONS.get(entry.name, "MacroPlay")}"' if on_the_tab else ""
    if isinstance(entry, Command):
        return _button(entry, looks)
    buttons = "".join(_control(each, on_the_tab=False) for each in entry.commands)
    return f'<menu id="{entry.name}" label={quoteattr(entry.label)} {looks}>{buttons}</menu>'


def _button(command: Command, looks: str) -> str:
    texts = f"label={quoteattr(command.label)} supertip={quoteattr(command.tip)}"
    return f'<button id="{command.name}" {texts} onAction="StorageXlRibbon" {looks}/>'


def dialogs_module() -> str:
    cases = [
        f'    Case "{name}"\n        StorageXlDialog = {_call(command.dialog)}' for name, command in COMMANDS.items()
    ]
    return _DIALOGS.format(cases="\n".join(cases))


def _call(dialog: FileDialog | None) -> str:
    if dialog is None:
        return '""'
    if dialog.kind == "open":
        return f"FilesToOpen({literal(dialog.title)})"
    suffix = PurePath(dialog.suggested_name).suffix
    kinds = f"{suffix[1:].upper()} (*{suffix}),*{suffix}"
    return f"FileToSave({literal(dialog.title)}, {literal(dialog.suggested_name)}, {literal(kinds)})"
