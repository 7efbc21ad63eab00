"""A study's charts and maps, by title."""

from storage_xl.errors import InputError, suggestion
from storage_xl.results import Chart, HeatMap, Results


def drawings(results: Results) -> dict[str, Chart | HeatMap]:
    """Every chart and map. A title that is taken gains that of its section."""
    found: dict[str, Chart | HeatMap] = {}
    for sections in (*results.sheets.values(), results.report_sections):
        for section in sections:
            shown: list[Chart | HeatMap] = [*section.charts, *section.maps]
            for drawing in shown:
                found[f"{drawing.title} ({section.title})" if drawing.title in found else drawing.title] = drawing
    return found


def find_drawing(results: Results, title: str) -> Chart | HeatMap:
    """Case does not matter, and what follows a comma, such as the year, may be left out."""
    known = drawings(results)
    wanted = str(title).strip().casefold()
    exact = [name for name in known if name.casefold() == wanted]
    if found := exact or [name for name in known if name.casefold().startswith(f"{wanted}, ")]:
        return known[found[0]]
    titles = "".join(f"\n- {name}" for name in known) or " none"
    raise InputError(f"There is no chart called {title!r}.{suggestion(str(title), known)} The charts are:{titles}")
