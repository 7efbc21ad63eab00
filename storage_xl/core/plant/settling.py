"""The level at which a store must start for the series to end as it starts, found by bracketing."""

from storage_xl.core.jit import kernel
from storage_xl.core.plant.model import Steps
from storage_xl.core.units import Floats

MOST_PASSES = 24
_FIRST_FEW = 4


@kernel
def guess_again(
    starts: Floats,
    ends: Floats,
    sizes: Floats,
    brackets: Floats,
    designs: Steps,
    attempt: int,
    tolerance: float,
    slack: float,
) -> int:
    """Give a new start to each of `designs` that needs one, move those to the front, and count them.

    `brackets` holds the highest start that gained, the lowest that lost, and that gain and loss. A generator that
    switches may leave no exact answer; the store then ends fuller than it began. After the first few attempts, a gain
    within `slack` will do.
    """
    unsettled = 0
    is_last = attempt >= MOST_PASSES - 1
    for design in designs:
        start, end = starts[design], ends[design]
        gain = end - start
        if abs(gain) <= max(1e-12 * sizes[design], tolerance):
            continue
        side = 0 if gain > 0 else 1
        brackets[side, design] = start
        brackets[2 + side, design] = abs(gain)
        low, high = brackets[0, design], brackets[1, design]
        gain_at_low, loss_at_high = brackets[2, design], brackets[3, design]
        if gain > 0 and (is_last or high - low < 1e-4 * gain or (attempt >= _FIRST_FEW and gain <= slack)):
            continue
        if is_last:
            starts[design] = low
        elif (attempt == 0 or attempt == 2) and low <= end <= high:
            starts[design] = end  # right at once, if the store was full or empty on the way
        elif gain_at_low == 0 or loss_at_high == 0:
            starts[design] = high if gain > 0 else low
        elif attempt % 2:
            starts[design] = low + (high - low) * gain_at_low / (gain_at_low + loss_at_high)
        else:
            starts[design] = (low + high) / 2
        designs[unsettled] = design
        unsettled += 1
    return unsettled
