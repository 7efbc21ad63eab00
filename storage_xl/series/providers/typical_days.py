"""Several tables of each month's typical day, one under the other, as the Global Solar Atlas reports them."""

import numpy as np

from storage_xl.series.clock.days import DAY
from storage_xl.series.files.raw_rows import RawRows
from storage_xl.series.providers.export import Export, Provider
from storage_xl.series.tables.numbers import is_number
from storage_xl.series.tables.table import is_summary, make_table
from storage_xl.series.tables.wide_tables import heads_months_or_hours, month_by_hour

_MOST_ROWS = 400


def _layout(raw: RawRows) -> Export | None:
    """One column for each table, headed by its title."""
    if len(raw) > _MOST_ROWS:
        return None
    rows = [raw.row(number) for number in range(len(raw))]
    tops = [number for number, row in enumerate(rows) if len(row) > 12 and heads_months_or_hours(row)]
    years: dict[str, tuple[np.ndarray, np.ndarray]] = {}  # by title: the values, and the row of each
    warnings = []
    for top, next_top in zip(tops, [*tops[1:], len(rows)], strict=True) if len(tops) > 1 else ():
        filled = [n for n in range(top + 1, next_top) if sum(map(is_number, rows[n])) >= 12 and not is_summary(rows[n])]
        table = make_table(raw, top + 1, filled[-1] + 1, top, rows[top]) if filled else None
        if table and (year := month_by_hour(table)):
            above = (row for row in reversed(rows[max(top - 3, 0) : top]) if row and not any(map(is_number, row)))
            title = " ".join(str(cell) for cell in next(above, rows[top][:1]) if cell != "")
            title = title if title and title not in years else f"{title} table {len(years) + 1}".strip()
            years[title], warnings = (year.values[:, 0], year.cells[:, 0] + top + 1), table.log.warnings
    if not years or len({len(values) for values, _ in years.values()}) > 1:
        return None
    source_rows = next(iter(years.values()))[1].tolist()
    minutes = DAY * 365 // len(source_rows) // 60
    times = [f"{minute // 60:02}:{minute % 60:02}" for minute in range(0, 1440, minutes)] * 365
    cells = [list(row) for row in zip(times, *(values.tolist() for values, _ in years.values()), strict=True)]
    export = Export.rearranged(raw, ["Start", *years], cells, source_rows)
    if export:
        export.table.log.warnings += warnings
    return export


PROVIDER = Provider(None, own_layout=_layout, main_columns=(r".*\b(photovoltaic|pv ?out|pv)\b.*",))
