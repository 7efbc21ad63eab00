"""The chosen plant in a spell of dull days, which the weather data may not hold."""

from dataclasses import dataclass

from storage_xl.errors import InputError
from storage_xl.studies.offgrid.components.equipment import GENERATOR, PV, WIND
from storage_xl.studies.offgrid.questions.cases import Cases
from storage_xl.studies.offgrid.site import Site
from storage_xl.studies.offgrid.site.dull_spell import with_dull_spell
from storage_xl.studies.offgrid.sizing.design import Design
from storage_xl.studies.offgrid.sizing.optimise import keep_plant

MOST_DAYS = 14  # that are tried unasked
_NOTICED = 0.02  # of a day's load; less than this unmet is no failure


@dataclass(frozen=True)
class Spell:
    """What happens from the start of a spell to the morning after it, in the hardest project year."""

    days: int
    month: int  # from 1
    unmet_days: float  # of the load
    fuel_used: float

    @property
    def is_ridden(self) -> bool:
        return self.unmet_days <= _NOTICED


@dataclass(frozen=True)
class DullDays:
    """`first_failed` is a day longer than those `ridden`, or None if the plant lasts all that were tried."""

    ridden: int
    first_failed: Spell | None
    asked: Spell | None


def ride_dull_days(cases: Cases, design: Design, asked_days: int | None) -> DullDays | None:
    """Unless a length is asked for, None where the data are short, or a generator or grid can carry the load."""
    site = cases.site
    if not asked_days and (site.calendar.days < 2 * MOST_DAYS or not _rests_on_the_sun(design, site)):
        return None
    if site.calendar.days < 2:
        site = cases.site_for_a_year()
    asked = _spell(design, site, asked_days) if asked_days else None
    ridden, failed = 0, None
    most = max(min(MOST_DAYS, int(site.calendar.days // 2)), asked_days or 0)
    # With a generator that is larger than the mean load, it most likely lasts them all.
    is_backed = design.size_of(GENERATOR, design.phase_in(design.worst_year)) > design.worst.load_kw.mean()
    spell = asked or (_spell(design, site, most) if is_backed else None)
    # The length doubles until the plant fails, and the gap is then halved.
    while True:
        if spell is not None:
            ridden, failed = (spell.days, failed) if spell.is_ridden else (ridden, spell)
        if ridden >= (failed.days - 1 if failed else most):
            return DullDays(ridden, failed, asked)
        spell = _spell(design, site, (ridden + failed.days) // 2 if failed else min(2 * ridden or 1, most))


def _rests_on_the_sun(design: Design, site: Site) -> bool:
    if site.grid is not None or not design.size_of(PV, -1) or design.microgrid.project.method == "cascade":
        return False
    return design.size_of(GENERATOR, design.phase_in(design.worst_year)) < design.worst.load_kw.max()


def _spell(design: Design, site: Site, days: int) -> Spell:
    phase = design.phase_in(design.worst_year)
    sources = [(each, float(each.sizes[phase, 0])) for each in design.assets]
    of_inputs = {each.kind: size for each, size in sources if each.asset.place is None}
    rows_kw = {each.name: size for each, size in sources if each.asset.place and each.name in site.output_per_kw}
    dull = with_dull_spell(site, days, of_inputs.get(PV, 0.0), of_inputs.get(WIND, 0.0), rows_kw)
    if dull is None:
        raise InputError(
            f"A spell of {days} days needs {2 * days} days of data or more, and there are {site.calendar.days:.0f}. "
            "Give a year of weather, or a shorter spell.",
            "dull_spell_days",
        )
    tried = keep_plant(design.plan, design.microgrid, dull.site)
    steps = tried.worst.between(dull.steps.start, dull.steps.stop + round(12 / site.step_hours))
    fuel_used = site.step_hours * sum(
        asset.fuel_used(running_kw.sum(), output_kw.sum())
        for asset, running_kw, output_kw in zip(
            tried.costing.assets.sets, steps.by_set_running_kw, steps.by_set_kw, strict=True
        )
    )
    unmet_days = steps.unmet_kw.sum() * site.step_hours / (24 * steps.load_kw.mean() or 1.0)
    return Spell(days, int(site.calendar.month[dull.steps.start]), float(unmet_days), float(fuel_used))
