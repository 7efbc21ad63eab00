"""The columns by which designs are compared."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from storage_xl.results import PERCENT, WHOLE, Column
from storage_xl.studies.offgrid.components.equipment import CONVERTER, KINDS, Kind
from storage_xl.studies.offgrid.questions.outcomes import CaseOutcome, Found
from storage_xl.studies.offgrid.questions.running import STOPPED
from storage_xl.studies.offgrid.report.formats import FINE_PERCENT, PER_KWH, size_format


def failures(labels: Sequence[str], found: Sequence[Found]) -> list[str]:
    """A line for each case that has no design, and one for all that were not run."""
    failed = [(label, each) for label, each in zip(labels, found, strict=True) if isinstance(each, str)]
    lines = [f"{label}: {why}" for label, why in failed if why != STOPPED]
    if not_run := len(failed) - len(lines):
        lines.append(f"It was stopped, so {not_run:,} of the {len(found):,} cases were not run.")
    return lines


def _column(
    found: Sequence[Found], label: str, read: Callable[[CaseOutcome], float | None], format: str | None = None
) -> Column:
    values = [None if isinstance(each, str) else read(each) for each in found]
    return Column(label, [None if value is None else float(value) for value in values], format)


def size_columns(found: Sequence[Found]) -> dict[str, Column]:
    def size_column(kind: Kind) -> Column:
        column = _column(found, f"{kind.label}, {kind.size_unit}", lambda each: each.sizes.get(kind, 0.0))
        return replace(column, format=size_format(column.values))

    kinds = dict.fromkeys([*KINDS, *(kind for each in found if not isinstance(each, str) for kind in each.sizes)])
    return {kind.size_key: size_column(kind) for kind in kinds}


def outcome_columns(found: Sequence[Found], currency: str) -> dict[str, Column]:
    column, sizes = partial(_column, found), size_columns(found)
    if not any(sizes[CONVERTER.size_key].values):
        del sizes[CONVERTER.size_key]
    last = column("Renewable, last year", lambda each: each.last_renewable_share, PERCENT)
    years_differ = any(share is not None for share in last.values)
    first = column(
        "Renewable, first year" if years_differ else "Renewable fraction", lambda each: each.renewable_share, PERCENT
    )
    return {
        "cost_of_energy": column(f"LCOE, {currency} per kWh", lambda each: each.cost_of_energy, PER_KWH),
        "net_present_cost": column(f"NPC, {currency}", lambda each: each.net_present_cost, WHOLE),
        **sizes,
        "renewable_share": first,
        **({"renewable_share_last_year": last} if years_differ else {}),
        "unmet_fraction": column("Unmet load", lambda each: each.unmet_fraction, FINE_PERCENT),
    }
