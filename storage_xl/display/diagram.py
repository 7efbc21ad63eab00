"""A plant's diagram as polygons and labels, which a sheet and the report draw alike.

The buses run from left to right. What gives power stands above its bus, and what stores or takes it below.
Lengths are in points, from the top left corner.
"""

import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from storage_xl.display.colours import GREY, INK, NAVY, tint
from storage_xl.results import Box, Bus

HEIGHT = 96.0
_BOX_HEIGHT, _WIDEST_SLOT, _GAP = 31.0, 118.0, 5.0
_TYPE, _SMALL_TYPE = 10.0, 8.0
_EM_PER_CHARACTER = 0.52
_MOST_SLOTS = 14  # side by side; narrower boxes could not be read
_HEAD, _WIRE, _BAR = 4.5, 1.2, 3.0
_BEFORE_A_UNIT, _GLUE = re.compile(r"(?<=\d) (?=[kMG]W)"), "\N{NO-BREAK SPACE}"

Point = tuple[float, float]


class Polygon(NamedTuple):
    corners: Sequence[Point]
    fill: str
    outline: str | None = None


class Label(NamedTuple):
    """One line of text, centred on its point."""

    at: Point
    text: str
    points: float
    colour: str = INK
    bold: bool = False


@dataclass
class Drawing:
    """Draw the polygons in order, and then the labels."""

    width: float
    height: float = HEIGHT
    polygons: list[Polygon] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)


def drawing_of(buses: Sequence[Bus], width: float) -> Drawing:
    """The diagram, centred in `width`."""
    buses = _thinned([bus for bus in buses if bus.boxes])
    drawing, crowded = Drawing(width), _slots(buses, crowded=False) * _WIDEST_SLOT * 0.7 > width
    slots = _slots(buses, crowded)
    slot = min(_WIDEST_SLOT, width / max(slots, 1))
    left, middle = (width - slots * slot) / 2, HEIGHT / 2
    for bus in buses:
        above, below = _rows(bus, crowded)
        length = slot * max(len(above), len(below))
        for boxes, edge, side in ((above, 0.5 + _BOX_HEIGHT, -1), (below, HEIGHT - 0.5 - _BOX_HEIGHT, 1)):
            for number, box in enumerate(boxes):
                across = left + length / 2 + slot * (number - (len(boxes) - 1) / 2)
                _wire(drawing, across, edge, middle + side * _BAR / 2, box)
                _box(drawing, box, (across, edge + side * _BOX_HEIGHT / 2), slot - _GAP)
        linked_before = bus is not buses[0] and buses[buses.index(bus) - 1].link is not None
        start, end = left + (-_GAP / 2 if linked_before else _GAP), left + length + (_GAP / 2 if bus.link else -_GAP)
        drawing.polygons.append(Polygon(_rectangle(start, middle - _BAR / 2, end, middle + _BAR / 2), NAVY))
        name = _lines(bus.name.removesuffix(" bus") if crowded else bus.name, slot / 2 - 2, _SMALL_TYPE, 1)[0]
        drawing.labels.append(Label((left + slot / 4, middle - 7.5), name, _SMALL_TYPE, NAVY, bold=True))
        left += length
        if bus.link:
            _box(drawing, bus.link, (left + slot / 2, middle), slot - _GAP)
            left += slot
    return drawing


def _rows(bus: Bus, crowded: bool) -> tuple[Sequence[Box], Sequence[Box]]:
    """The boxes above a bus and below it. Where room is short, the two rows are made equally long."""
    boxes = sorted(bus.boxes, key=lambda box: ("to_bus", "both", "from_bus").index(box.flow))
    above = math.ceil(len(boxes) / 2) if crowded else sum(box.flow == "to_bus" for box in boxes)
    return boxes[:above], boxes[above:]


def _slots(buses: Sequence[Bus], crowded: bool) -> int:
    return sum(max(map(len, _rows(bus, crowded))) + (bus.link is not None) for bus in buses)


def _thinned(buses: list[Bus]) -> list[Bus]:
    """What cannot be drawn is counted in a box of its own."""
    if _slots(buses, crowded=True) <= _MOST_SLOTS:
        return buses
    most_buses = _MOST_SLOTS // 3
    if len(buses) > most_buses:
        others = Bus("", [_more(len(buses) - most_buses + 1, "not drawn")])
        buses = [*buses[: most_buses - 2], replace(buses[most_buses - 2], link=None), others]
    most = 2 * ((_MOST_SLOTS + 1) // len(buses) - 1)
    return [
        replace(bus, boxes=[*bus.boxes[: most - 1], _more(len(bus.boxes) - most + 1, "not drawn")])
        if len(bus.boxes) > most
        else bus
        for bus in buses
    ]


def _more(count: int, remark: str) -> Box:
    return Box(f"{count} more", remark, GREY, "both")


def _box(drawing: Drawing, box: Box, centre: Point, width: float) -> None:
    x, y = centre
    corners = _rectangle(x - width / 2, y - _BOX_HEIGHT / 2, x + width / 2, y + _BOX_HEIGHT / 2)
    drawing.polygons.append(Polygon(corners, "FFFFFF" if box.owned else tint(box.colour, 0.2), box.colour))
    name = f"{box.name} (owned)" if box.owned else box.name
    is_roomy = max(len(name), len(box.size)) * _TYPE * _EM_PER_CHARACTER <= width - 2
    points = _TYPE if is_roomy else _SMALL_TYPE
    sizes = _lines(box.size, width - 2, points, 2)
    names = _lines(name, width - 2, points, 3 - len(sizes))
    for number, line in enumerate([*names, *sizes]):
        down = (number - (len(names) + len(sizes) - 1) / 2) * 1.2 * points
        drawing.labels.append(Label((x, y + down), line, points, bold=number >= len(names)))


def _lines(text: str, width: float, points: float, most: int) -> list[str]:
    characters = max(int(width / (points * _EM_PER_CHARACTER)), 2)
    lines = [line.replace(_GLUE, " ") for line in textwrap.wrap(_BEFORE_A_UNIT.sub(_GLUE, text), characters)] or [""]
    if len(lines) > most:
        lines[most - 1 :] = [" ".join(lines[most - 1 :])[: characters - 1] + "…"]
    return lines


def _wire(drawing: Drawing, x: float, at_box: float, at_bus: float, box: Box) -> None:
    """A line between a box and its bus, with a head at each end that power reaches."""
    drawing.polygons.append(Polygon(_rectangle(x - _WIRE / 2, at_box, x + _WIRE / 2, at_bus), GREY))
    for tip, tail, reached in ((at_bus, at_box, box.flow != "from_bus"), (at_box, at_bus, box.flow != "to_bus")):
        if reached:
            base = tip + math.copysign(_HEAD + 1, tail - tip)
            drawing.polygons.append(Polygon([(x, tip), (x - _HEAD * 0.75, base), (x + _HEAD * 0.75, base)], GREY))


def _rectangle(left: float, top: float, right: float, bottom: float) -> list[Point]:
    return [(left, top), (right, top), (right, bottom), (left, bottom)]
