"""Whether it is cheaper to extend the line: the break-even distance."""

import numpy as np

from storage_xl.results import WHOLE, Chart, Column, Results, Section, listed, money, rounded
from storage_xl.studies.offgrid.components.equipment import BATTERY
from storage_xl.studies.offgrid.questions.grid import LineExtension
from storage_xl.studies.offgrid.report.assets import size_phrase
from storage_xl.studies.offgrid.report.formats import GRID_COLOUR
from storage_xl.studies.offgrid.sizing.design import Design


def report_break_even_distance(found: LineExtension, results: Results) -> None:
    connected, isolated, per_km = found.connected, found.isolated, found.present_cost_per_km
    if connected is None or isolated is None:
        side = "on" if connected is None else "off"
        results.answer.append(
            f"There is no break-even distance: no plant {side} the grid keeps your bounds and limits."
        )
        return
    grid, currency = connected.microgrid.grid, connected.microgrid.project.currency
    for plant in (connected, isolated):
        results.warnings += [each for each in plant.site.warnings if each not in results.warnings]
    distance_km = max(isolated.net_present_cost - connected.net_present_cost, 0.0) / per_km
    figure = results.figure
    figures = [
        figure("break_even_distance_km", distance_km, "Break-even distance", "km", "#,##0.00", "nearer, connect"),
        figure("off_grid_net_present_cost", isolated.net_present_cost, "Off the grid", f"{currency} of NPC", WHOLE),
        figure(
            "on_grid_net_present_cost",
            connected.net_present_cost,
            "On it, before the line",
            f"{currency} of NPC",
            WHOLE,
        ),
        figure("line_present_cost_per_km", per_km, "The line, with its O&M", f"{currency} per km", WHOLE),
    ]
    distances_km = np.linspace(0, 2 * float(f"{distance_km or 0.5:.1g}"), 5)
    columns = {
        "distance_km": Column("Distance to the grid, km", distances_km, "General"),
        "on_grid": Column("Extending the line", connected.net_present_cost + per_km * distances_km, WHOLE, GRID_COLOUR),
        "off_grid": Column("Off the grid", np.full(5, isolated.net_present_cost), WHOLE, BATTERY.colour),
    }
    chart = Chart(
        "Net present cost against the distance to the grid",
        "scatter",
        results.add_table("grid_extension", columns),
        "distance_km",
        ["on_grid", "off_grid"],
        columns["distance_km"].label,
        f"NPC, {currency}",
        wide=True,
        x_range=(0, distances_km[-1]),
    )
    text = [
        f"Off the grid, the best plant has {_equipment(isolated)}. On it, the best has {_equipment(connected)}. "
        "The line is in no other cost on this sheet. It is taken to last the project's life, and has no salvage."
    ]
    results.add_section(Section("Is it cheaper to extend the line?", text, figures, charts=[chart]))
    if distance_km:
        results.answer.append(
            f"At {money(grid.line_price_per_km, currency)} per km, extending the line is cheaper if the grid is within "
            f"{rounded(distance_km)} km. Further away, stay off the grid."
        )
    else:
        results.answer.append("Staying off the grid is cheaper than connecting, however near the line is.")


def _equipment(design: Design) -> str:
    sizes = [size_phrase(kind, design.size_of(kind)) for kind in design.costs if design.size_of(kind)]
    return listed(sizes) or "no equipment"
