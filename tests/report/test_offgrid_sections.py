"""What the off-grid study adds for its report: the daily load, the bill of materials, and the maps."""

import numpy as np
import pandas as pd
import pytest

from storage_xl.results import Results
from storage_xl.studies.offgrid.components.schedule import Calendar
from storage_xl.studies.offgrid.report.daily_load import report_daily_load
from storage_xl.studies.offgrid.report.maps import by_hour_and_day, report_maps


def calendar(days, step_hours=1.0, start="2001-01-01"):
    index = pd.date_range(start, periods=round(days * 24 / step_hours), freq=pd.Timedelta(hours=step_hours))
    return Calendar(index, step_hours, dated=True)


@pytest.mark.parametrize("step_minutes", [10, 45, 60, 180])
@pytest.mark.parametrize("start", ["2001-01-01", "2001-01-01 15:00"])
def test_each_cell_of_a_map_is_the_mean_of_its_sixty_minutes(step_minutes, start):
    index = calendar(9, step_minutes / 60, start).index
    values = np.random.default_rng(1).random(len(index))
    minutes = pd.Series(np.repeat(values, step_minutes), pd.date_range(start, periods=9 * 1440, freq="min"))
    days, cells = by_hour_and_day(values, index, step_minutes / 60)
    assert len(days) == (9 if start == "2001-01-01" else 8)
    hourly = minutes.resample("h").mean()
    expected = [[hourly[day + pd.Timedelta(hours=hour)] for day in days] for hour in range(24)]
    assert cells == pytest.approx(np.array(expected), abs=1e-8)


def test_only_the_chosen_year_and_the_equipment_that_works_are_mapped():
    results, charge = Results("Title"), np.repeat([0.2, 0.7], 8760)
    report_maps(calendar(730), slice(8760, None), charge, np.zeros(2 * 8760), results, "in 2002")
    report_maps(calendar(1), slice(None), charge[:24], charge[:24], results)
    (section,) = results.sheets["Results"]
    (shown,) = section.maps
    assert section.title == "Hour by hour, in 2002" and shown.values == pytest.approx(np.full((24, 365), 0.7))
    assert shown.column_labels[30:32] == ["Jan", "Feb"]


def test_the_daily_load_is_the_mean_day_under_the_highest():
    results = Results("Title")
    report_daily_load(calendar(2, 0.5), np.repeat([1.0, 3.0, 1.0, 5.0], 24), results)
    assert [figure.value for figure in results.report_sections[0].figures] == [60, 2.5, 5]
    assert results.tables["_daily_load"].iloc[[0, 23]].to_numpy().tolist() == [[0, 1, 1], [23, 4, 5]]
