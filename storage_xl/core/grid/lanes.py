"""The rows that a grid adds to a plant's lanes."""

from storage_xl.core.plant.lanes import PlantLanes, Row


class GridLanes(PlantLanes):
    peak_shaving: Row

    # What the timer asks in this slot.
    timer_level: Row
    cap_kw: Row

    # Since the meter last changed register.
    metered_bought: Row
    metered_sold: Row
    metered_peak_kw: Row

    # While the set points are chosen.
    leak: Row
    for_peaks: Row  # the energy that the caps may count on
    above_peak_kw: Row
    other_cap_kw: Row
    drawn: Row
    mendable: Row
    capped_steps: Row
    needed: Row
    run_needed: Row
    run_surplus: Row
