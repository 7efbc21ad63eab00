"""The off-grid study's records and site, from keywords."""

from storage_xl.declare.checking import Draft, check
from storage_xl.studies import get_study
from storage_xl.studies.offgrid.components.microgrid import Microgrid
from storage_xl.studies.offgrid.site import SiteInputs, build_site
from storage_xl.studies.offgrid.sizing.bounds import Bounds
from storage_xl.studies.offgrid.sizing.operation import Operation
from storage_xl.studies.offgrid.sizing.scoring import Scoring

SERIES = ("load_kw", "pv_output_per_kw", "wind_output_per_kw")


def microgrid_and_site(**inputs):
    microgrid = check(Draft(get_study("offgrid")), inputs).record(Microgrid)
    microgrid.check()
    with_pv, with_wind = microgrid.pv.equipment.is_allowed, microgrid.wind.equipment.is_allowed
    return microgrid, build_site(SiteInputs.of(microgrid, with_pv=with_pv, with_wind=with_wind))


def scoring_of(**inputs):
    """The exact scores, for the first strategy."""
    microgrid, site = microgrid_and_site(**inputs)
    strategy = microgrid.generator.dispatch.strategies[0]
    bounds = Bounds.of(microgrid)
    return Scoring(Operation(microgrid, site, strategy, bounds), bounds)
