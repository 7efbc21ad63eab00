"""Asking for files, for one of several choices, and whether to stop."""

from __future__ import annotations

from functools import partial
from typing import Any

import uno

_OPEN_DIALOG, _SAVE_DIALOG = 0, 1
_OK, _CANCEL = 1, 2  # PushButtonType
_POSITION = 3  # PosSize.POS
_MOST_BUTTONS, _LIST_HEIGHT = 8, 180
_WIDTH, _MARGIN, _LINE, _BUTTON = 260, 8, 10, 50  # in a dialog's units, of which a character takes about four


def choose_files(context: Any, kind: str, title: str, suggested_name: str, folder_url: str) -> list[str]:
    """Files to open, or one name to save under. None if the user cancels."""
    picker = context.ServiceManager.createInstance("com.sun.star.ui.dialogs.FilePicker")
    picker.initialize((_OPEN_DIALOG if kind == "open" else _SAVE_DIALOG,))
    picker.setTitle(title)
    picker.setMultiSelectionMode(kind == "open")
    if folder_url.startswith("file:"):
        picker.setDisplayDirectory(folder_url)
    picker.setDefaultName(suggested_name)
    return [uno.fileUrlToSystemPath(url) for url in picker.getSelectedFiles()] if picker.execute() else []


def choose(context: Any, parent: Any, question: str, choices: list[str]) -> int | None:
    """The position of the choice, or None if the user cancels."""
    model = context.ServiceManager.createInstance("com.sun.star.awt.UnoControlDialogModel")
    add = partial(_add, model)
    inner = _WIDTH - 2 * _MARGIN
    height = _LINE * sum(1 + len(line) * 4 // inner for line in question.split("\n"))
    add("question", "FixedText", _MARGIN, _MARGIN, inner, height, Label=question, MultiLine=True, NoLabel=True)
    top = _MARGIN + height + _MARGIN // 2
    buttons = []
    listed = len(choices) > _MOST_BUTTONS
    if listed:
        add("list", "ListBox", _MARGIN, top, inner, _LIST_HEIGHT, StringItemList=tuple(choices))
        top += _LIST_HEIGHT + 3
    for number, choice in enumerate([] if listed else choices):
        label, state = choice.replace("~", "~~"), int(number == 0)
        buttons.append(add(f"choice{number}", "RadioButton", _MARGIN, top, inner, _LINE, Label=label, State=state))
        top += _LINE + 3
    top += _MARGIN // 2
    left = _WIDTH - _MARGIN - _BUTTON
    add("ok", "Button", left - _BUTTON - _MARGIN // 2, top, _BUTTON, 14, PushButtonType=_OK, DefaultButton=True)
    add("cancel", "Button", left, top, _BUTTON, 14, PushButtonType=_CANCEL)
    dialog = _dialog(context, parent, model, top + 14 + _MARGIN)
    try:
        if listed:
            dialog.getControl("list").selectItemPos(0, True)
        if not dialog.execute():
            return None
        return dialog.getControl("list").SelectedItemPos if listed else [button.State for button in buttons].index(1)
    finally:
        dialog.dispose()


class StopBox:
    """A line of progress and a Stop button, which stay open while the work goes on."""

    def __init__(self, context: Any, parent: Any) -> None:
        model = context.ServiceManager.createInstance("com.sun.star.awt.UnoControlDialogModel")
        model.Closeable = False
        inner, top = _WIDTH - 2 * _MARGIN, _MARGIN + 2 * _LINE
        self._line = _add(model, "line", "FixedText", _MARGIN, _MARGIN, inner, _LINE, NoLabel=True)
        _add(
            model, "kept", "FixedText", _MARGIN, top + 3, inner - _BUTTON, _LINE, Label="Stop keeps the finished cases."
        )
        # A button that stays down needs no listener, which would have to run while this Python is busy.
        left = _WIDTH - _MARGIN - _BUTTON
        self._button = _add(model, "stop", "Button", left, top, _BUTTON, 14, Label="~Stop", Toggle=True)
        self._dialog = _dialog(context, parent, model, top + 14 + _MARGIN)
        self._dialog.setVisible(True)

    def show(self, text: str) -> None:
        self._line.Label = text

    def is_pressed(self) -> bool:
        return bool(self._button.State)

    def close(self) -> None:
        self._dialog.dispose()


def _add(model: Any, name: str, kind: str, left: int, top: int, width: int, height: int, **properties: Any) -> Any:
    control = model.createInstance(f"com.sun.star.awt.UnoControl{kind}Model")
    control.PositionX, control.PositionY, control.Width, control.Height = left, top, width, height
    for key, value in properties.items():
        setattr(control, key, value)
    model.insertByName(name, control)
    return control


def _dialog(context: Any, parent: Any, model: Any, height: int) -> Any:
    """In the middle of its parent."""
    model.Title, model.Width, model.Height = "storage_xl", _WIDTH, height
    dialog = context.ServiceManager.createInstance("com.sun.star.awt.UnoControlDialog")
    dialog.setModel(model)
    dialog.createPeer(parent.Toolkit, parent)
    outer, own = parent.PosSize, dialog.PosSize
    dialog.setPosSize((outer.Width - own.Width) // 2, (outer.Height - own.Height) // 2, 0, 0, _POSITION)
    return dialog
