"""The site as it is today, with what it owns and nothing more: what savings and paybacks are measured against."""

import math
from dataclasses import replace

from storage_xl.studies.offgrid.components.equipment import CONVERTER
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.questions.cases import Cases
from storage_xl.studies.offgrid.sizing.design import Design
from storage_xl.studies.offgrid.sizing.market import Sizes
from storage_xl.studies.offgrid.sizing.optimise import evaluate


def owns_equipment(microgrid: Microgrid) -> bool:
    return any(each.owned_size for each in microgrid.equipment.values())


def buys_nothing(design: Design) -> bool:
    """Whether the plant is just what is owned."""
    owned = [each.owned_size for each in design.microgrid.equipment.values()]
    return not design.price and all(map(math.isclose, design.sizes, owned))


def today(cases: Cases, design: Design) -> Design:
    """The owned equipment, run, maintained and replaced over the project's life, whether or not it keeps the limits.

    The grant and the fixed capital cost come only with the project, and the fixed O&M only with a plant. A design that
    buys nothing is today's site itself, so that it saves nothing.
    """
    if buys_nothing(design):
        return design
    microgrid, project = cases.microgrid, cases.microgrid.project
    fixed_om = project.fixed_yearly_cost if owns_equipment(microgrid) else 0.0
    no_project = replace(project, grant=0.0, fixed_capital_cost=0.0, fixed_yearly_cost=fixed_om)
    sizes = Sizes(*(each.owned_size for each in microgrid.equipment.values()))
    # What is owned works today, so it has an inverter even if none is listed.
    sizes = sizes.with_size(CONVERTER, sizes.converter_kw or math.inf)
    return evaluate(replace(microgrid, project=no_project), cases.site, sizes)
