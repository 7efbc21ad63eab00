"""A plant's diagram as a picture, which every host places as it does a map."""

import io
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from storage_xl.display.diagram import Drawing

_PIXELS_PER_POINT = 3
# Regular and bold. After the sheets' own font come those that Windows, macOS and Linux have for other scripts.
_FONTS = (
    ("calibri.ttf", "calibrib.ttf"),
    ("Carlito-Regular.ttf", "Carlito-Bold.ttf"),
    ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"),
    *((name, name) for name in ("Nirmala.ttf", "msyh.ttc", "malgun.ttf", "LeelawUI.ttf", "ebrima.ttf")),
    *((name, name) for name in ("Arial Unicode.ttf", "NotoSansCJK-Regular.ttc")),
)
_DEJAVU_SHRINKS = 0.86  # to Calibri's width
_IN_NO_FONT = "\U0010ffff"


def diagram_png(drawing: Drawing) -> bytes:
    def pixels(point: tuple[float, float]) -> tuple[float, float]:
        return point[0] * _PIXELS_PER_POINT, point[1] * _PIXELS_PER_POINT

    width, height = pixels((drawing.width, drawing.height))
    picture = Image.new("RGB", (round(width), round(height)), "white")
    pen = ImageDraw.Draw(picture)
    for polygon in drawing.polygons:
        corners = list(map(pixels, polygon.corners))
        pen.polygon(corners, f"#{polygon.fill}")
        if polygon.outline:
            pen.line([*corners, *corners[:2]], f"#{polygon.outline}", _PIXELS_PER_POINT, "curve")
    for label in drawing.labels:
        fonts = list(_fonts(label.points, label.bold)) if not label.text.isascii() else []
        font = next((each for each in fonts if _has(each, label.text)), None) or next(_fonts(label.points, label.bold))
        pen.text(pixels(label.at), label.text, f"#{label.colour}", font, "mm")
    stream = io.BytesIO()
    picture.save(stream, "PNG", compress_level=3)
    return stream.getvalue()


def _fonts(points: float, bold: bool) -> Iterator[ImageFont.FreeTypeFont]:
    return filter(None, (_font(files[bold], points) for files in _FONTS))


@cache
def _font(file: str, points: float) -> ImageFont.FreeTypeFont | None:
    matplotlib = find_spec("matplotlib")  # which is slow to import, and always has DejaVu
    if file.startswith("DejaVu") and matplotlib and matplotlib.origin:
        file, points = str(Path(matplotlib.origin).with_name("mpl-data") / "fonts/ttf" / file), points * _DEJAVU_SHRINKS
    with suppress(OSError):
        return ImageFont.truetype(file, points * _PIXELS_PER_POINT)
    return None


def _has(font: ImageFont.FreeTypeFont, text: str) -> bool:
    missing = bytes(font.getmask(_IN_NO_FONT))
    return all(bytes(font.getmask(character)) != missing for character in text if not character.isascii())
