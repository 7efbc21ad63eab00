"""The site as it is today, with what it owns and nothing more: what savings and paybacks are measured against."""

from dataclasses import replace

import numpy as np

from storage_xl.studies.offgrid.components.assets import Assets
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.questions.cases import Cases
from storage_xl.studies.offgrid.sizing.design import Design
from storage_xl.studies.offgrid.sizing.optimise import evaluate_owned


def owns_equipment(microgrid: Microgrid) -> bool:
    return any(rating.equipment.owned_size for _, rating in Assets(microgrid).ratings)


def buys_nothing(design: Design) -> bool:
    """Whether the plant is just what is owned."""
    owned = [rating.equipment.owned_size for _, rating in design.costing.assets.ratings]
    return not design.price and np.allclose(design.ratings, owned, rtol=1e-9, atol=0)


def today(cases: Cases, design: Design) -> Design:
    """The owned equipment, run, maintained and replaced over the project's life, whether or not it keeps the limits.

    The grant and the fixed capital cost come only with the project, and the fixed O&M only with a plant. A design that
    buys nothing is today's site itself, so that it saves nothing.
    """
    if buys_nothing(design):
        return design
    if cases.today is None:
        microgrid, project = cases.microgrid, cases.microgrid.project
        fixed_om = project.fixed_yearly_cost if owns_equipment(microgrid) else 0.0
        no_project = replace(project, grant=0.0, fixed_capital_cost=0.0, fixed_yearly_cost=fixed_om)
        cases.today = evaluate_owned(replace(microgrid, project=no_project), cases.site)
    return cases.today
