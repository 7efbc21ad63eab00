"""A site from keywords, with no plant sized for it."""

from storage_xl.declare.checking import Draft, check
from storage_xl.errors import InputError
from storage_xl.studies.offgrid import STUDY
from storage_xl.studies.offgrid.questions.cases import Cases


def site_of(**keywords):
    inputs = check(Draft(STUDY), keywords)
    try:
        return Cases(inputs).site
    except InputError as error:
        raise inputs.located(error.problems) from None
