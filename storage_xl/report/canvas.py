"""A matplotlib figure to draw on in points, measured from its top left corner."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from storage_xl.display.colours import INK
from storage_xl.report import fonts

SMALLEST = 9.0  # points; no type is smaller
LEADING = 1.3


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float


class ShownFigure(Figure):
    """A figure that a notebook shows even though pyplot does not know it."""

    def _repr_png_(self) -> bytes:
        stream = io.BytesIO()
        self.savefig(stream, format="png", dpi=110)
        return stream.getvalue()


@contextmanager
def own_settings() -> Iterator[None]:
    """matplotlib's defaults in place of the user's."""
    defaults = {name: value for name, value in matplotlib.rcParamsDefault.items() if not name.startswith("backend")}
    ours: dict[Any, Any] = {"text.parse_math": False, "font.size": SMALLEST, "interactive": False}
    with matplotlib.rc_context({**defaults, **ours}):
        yield


class Canvas:
    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self.figure = ShownFigure(figsize=(width / 72, height / 72), facecolor="white")
        self.families: set[str] = set()  # of the fonts used so far
        self.lacking: set[str] = set()  # characters drawn so far that no font has

    def lettering(self, text: str, size: float = SMALLEST, bold: bool = False, colour: str = INK) -> dict[str, Any]:
        """The arguments with which matplotlib draws this text as it is."""
        text = fonts.printable(text)
        self.lacking |= fonts.lacking(text)
        font = fonts.font_for(text, size, bold)
        self.families.update(font.get_family())
        return {"fontproperties": font, "color": f"#{colour}", "parse_math": False}

    def axes(self, box: Box) -> Axes:
        return self.figure.add_axes(self._fractions(box))

    def move(self, axes: Axes, box: Box) -> None:
        axes.set_position(self._fractions(box))

    def point(self, x: float, y: float) -> tuple[float, float]:
        """In fractions of the figure, from its bottom left corner."""
        return x / self.width, 1 - y / self.height

    def _fractions(self, box: Box) -> tuple[float, float, float, float]:
        return *self.point(box.left, box.top + box.height), box.width / self.width, box.height / self.height
