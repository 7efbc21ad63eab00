from itertools import combinations

import pytest

from storage_xl.display.diagram import drawing_of
from storage_xl.results import Box, Bus

FLOWS = ("to_bus", "both", "to_bus", "from_bus")


def plant(count):
    boxes = [Box(f"Roof {n}", f"{n} kW", "E69F00", FLOWS[n % 4]) for n in range(count)]
    return [Bus("DC", boxes[: count // 3], Box("Inverter", "5 kW", "CC79A7", "both")), Bus("AC", boxes[count // 3 :])]


@pytest.mark.parametrize("count", [1, 4, 9, 22, 60])
def test_boxes_stay_inside_and_apart_and_none_is_dropped_in_silence(count):
    drawing = drawing_of(plant(count), 594)
    frames = [(*each.corners[0], *each.corners[2]) for each in drawing.polygons if each.outline]
    assert all(0 <= left < right <= 594 and 0 <= top < bottom <= drawing.height for left, top, right, bottom in frames)
    assert not any(a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3] for a, b in combinations(frames, 2))
    texts = [label.text for label in drawing.labels]
    counted = sum(int(text.split()[0]) for text in texts if text.endswith(" more"))
    assert sum(text.startswith("Roof") for text in texts) + counted == count and bool(counted) == (count > 22)
    assert ("Inverter" in texts) == (count > 2)
