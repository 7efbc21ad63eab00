"""In whole units a search meets the same designs again and again. Each is simulated once."""

import numpy as np

from storage_xl.core.search_space import Score, Scored, Space
from storage_xl.core.units import Floats


def remembering(score: Score, space: Space) -> Score:
    """The same score. It keeps its answers if every size that is free comes in units."""
    equipment = slice(space.unit.size - space.settings)
    if ((space.most > space.least) & (space.unit == 0))[equipment].any():
        return score
    known: dict[bytes, Floats] = {}

    def remembered(points: Floats) -> Scored:
        keys = [point.tobytes() for point in points.T]
        new = {key: number for number, key in enumerate(keys) if key not in known}
        if new:
            known.update(zip(new, np.vstack(score(points.take(list(new.values()), axis=1))).T, strict=True))
        rows = np.array([known[key] for key in keys]).T
        return Scored(sizes=rows[:-2], cost=rows[-2], breach=rows[-1])

    return remembered
