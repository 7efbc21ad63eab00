"""The logo on the report's first page."""

import io
import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from PIL import Image, ImageOps

from storage_xl.errors import InputError

_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP")
_ROOM_POINTS = (150.0, 54.0)
_MOST_PIXELS = (1500, 540)


class Logo(NamedTuple):
    png: bytes
    size_points: tuple[float, float]


def read_logo(name: str, folders: Sequence[Path]) -> Logo:
    """The picture in the file `name`, which is looked for in each of `folders` unless its path is full."""
    path = _found(name, folders)
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(path, formats=_FORMATS) as file:
            picture = ImageOps.exif_transpose(file).convert("RGBA")
    except PermissionError:
        raise InputError(f"Logo is {path}, which you may not read. Copy it to a folder of yours.", "logo") from None
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        message = f"Logo is {path}, which is not a picture that can be read. Save it as a PNG or JPEG file."
        raise InputError(message, "logo") from None
    picture.thumbnail(_MOST_PIXELS)
    stream = io.BytesIO()
    picture.save(stream, "PNG", icc_profile=None)  # the file's own profile may be for CMYK
    scale = min(room / pixels for room, pixels in zip(_ROOM_POINTS, picture.size, strict=True))
    return Logo(stream.getvalue(), (picture.width * scale, picture.height * scale))


def _found(name: str, folders: Sequence[Path]) -> Path:
    for folder in folders:
        # These two never raise, whatever the name holds.
        if os.path.isfile(path := folder / os.path.expanduser(name)):
            return path
    raise InputError(f"Logo is {name}, but there is no such file. Enter the picture's full path, or clear it.", "logo")
