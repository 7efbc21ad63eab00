"""How many dull days the plant rides through."""

from calendar import month_name

from storage_xl.results import WHOLE, Results, Section, percent, rounded
from storage_xl.studies.offgrid.questions.dull_spell import DullDays, Spell
from storage_xl.studies.offgrid.site.dull_spell import DULL_SHARE


def report_dull_days(found: DullDays, fuel_unit: str, results: Results) -> None:
    asked, failed, figure = found.asked, found.first_failed, results.figure
    figures = [figure("dull_days_ridden", found.ridden, "It rides through", "dull days", "0", "or more" * (not failed))]
    if failed is None:
        sentence = f"It rides through {_dull_days(found.ridden)} in a row, or more."
    elif found.ridden:
        month = month_name[failed.month]
        sentence = f"It rides through {_dull_days(found.ridden)} in a row, but not {failed.days} in {month}."
    else:
        sentence = f"At the hardest time, in {month_name[failed.month]}, it does not ride through one dull day."
    if asked:
        figures.append(figure("dull_spell_unmet_days", asked.unmet_days, "Unmet in your spell", "days of load", "0.00"))
        fuel = figure("dull_spell_fuel_used", asked.fuel_used, "Fuel for your spell", fuel_unit, WHOLE)
        figures += [fuel] * bool(asked.fuel_used)
        sentence += f" {_verdict(asked, fuel_unit)}"
        if not asked.is_ridden:
            results.failed_lines.append(sentence)
    if asked or (failed and found.ridden):
        results.answer.append(sentence)
    elif failed:
        results.add_caveat(sentence)
    text = [
        f"A dull day has {percent(DULL_SHARE)} of a clear day's sun, and the usual wind. The spell is put where it is "
        "hardest to get through, in the hardest project year. The plant was not sized for it."
    ]
    results.add_section(Section("In a dull spell", text, figures))


def _dull_days(count: int) -> str:
    return f"{count} dull day{'s' * (count != 1)}"


def _verdict(asked: Spell, fuel_unit: str) -> str:
    if not asked.is_ridden:
        return f"It FAILS your spell of {_dull_days(asked.days)}: {rounded(asked.unmet_days, 2)} days of load go unmet."
    burning = f", on {rounded(asked.fuel_used)} {fuel_unit} of fuel" * bool(asked.fuel_used)
    return f"It lasts your spell of {_dull_days(asked.days)}{burning}."
