"""The controller as the manual words it. Each purchase is found by trial on the literal plant, with no algebra."""

from storage_xl.core.plant.model import OFF, Timeline
from tests.core.plant import literal


def _least(holds, low, high):
    """The least power from `low` to `high` at which `holds` does, or `high`."""
    if holds(low):
        return low
    for _ in range(42):
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def steps(timeline, rules, plant, controller, stored):
    """The purchase (negative if sold) and the flows of each step. For load following, with no reserve and no tank."""
    line, timer = controller.supply.line, controller.timer
    socs, caps_kw, _ = controller.set_points(timeline, rules, plant)
    backup_kwh = plant.battery_kwh * max(plant.backup_soc, rules.min_soc)
    trickle_kwh = (backup_kwh - plant.battery_kwh * rules.min_soc) * rules.step_hours / 8
    for t, slot in enumerate(timer.slot_of_step):

        def buying(kw, schedule=OFF, t=t, stored=stored):
            load = timeline.load_kw[t] - kw / plant.load_scale
            moment = Timeline(
                [load], timeline.output_per_kw[:, t : t + 1], [schedule], (), 0.0, timeline.load_shapes_kw
            )
            return next(literal.steps(moment, rules, plant, stored, 0.0))

        def to_reach(kwh, least_kw):
            """The least purchase that serves the load and leaves this much stored, or as much as can be."""
            kwh = min(kwh, buying(1e3)["stored_kwh"]) - 1e-11
            return _least(lambda kw: (f := buying(kw))["unmet_kw"] < 1e-11 and f["stored_kwh"] >= kwh, least_kw, 200)

        exchange = 0.0
        if controller.supply.available[t]:
            resting = max(stored * (1 - rules.self_discharge_per_step), plant.battery_kwh * rules.min_soc)
            level_kwh = socs[slot] * plant.battery_kwh
            exchange = to_reach(level_kwh, 0.0)
            if exchange > caps_kw[slot]:
                exchange = min(exchange, max(caps_kw[slot], to_reach(min(backup_kwh, resting + trickle_kwh), 0.0)))
            exchange = min(exchange, line.import_kw)
            if timer.sells_first[slot] and exchange == 0:
                exchange = min(to_reach(max(level_kwh, resting), -min(line.export_kw, 200)), 0.0)
        flows = buying(exchange, timeline.schedule[t])
        stored = flows["stored_kwh"]
        yield exchange, flows
