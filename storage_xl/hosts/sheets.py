"""Which sheets and rows of an open workbook show: those that count, and those that the user asks for."""

from storage_xl.declare import DataSheet, Inputs, Study, Table
from storage_xl.declare.checking import Draft, check
from storage_xl.errors import InputError
from storage_xl.hosts.adapter import Host
from storage_xl.workbook.book import whole_sheet
from storage_xl.workbook.format import sheet_marker
from storage_xl.workbook.input_pages import is_in_use, lay_out_inputs
from storage_xl.workbook.page import row_of
from storage_xl.workbook.stored import Book, sheet_called


def show_sheet(host: Host, book: Book, draft: Draft) -> None:
    """Offer the hidden sheets, and those of the study that this workbook lacks."""
    hidden, declared = host.hidden_sheets(), _sheets(draft.study)
    titles = {each.sheet: _title(each, draft) for each in declared}
    offered = {titles[each.sheet] or each.sheet: each for each in declared if titles[each.sheet] in (None, *hidden)}
    choices = sorted({*offered, *hidden}, key=str.lower)
    if not choices:
        host.tell("Every sheet is showing already.")
        return
    options = [_described(title, offered.get(title)) for title in choices]
    if (chosen := host.choose("Which sheet do you need?", options)) is None:
        return
    if host.is_protected(None):
        raise InputError("The workbook's structure is protected, so no sheet can be shown or added. Unprotect it.")
    title = choices[chosen]
    if title in offered and titles[offered[title].sheet] is None:
        add_sheet(host, book, draft.study, title)
    host.select(title, "A1")


def add_sheet(host: Host, book: Book, study: Study, title: str) -> None:
    """Give a workbook one of its study's sheets, as a new workbook has it."""
    if own := sheet_called(book, title):
        raise InputError(f"storage_xl needs a sheet called {title}, and this one is your own. Rename it.", sheet=own)
    laid = lay_out_inputs(study, check(Draft(study), {}))
    host.insert_page(next(page for page in (*laid.pages, *laid.optional_pages) if page.name == title))
    host.define(sheet_marker(title), whole_sheet(title))
    if study.preset and any(table.name == study.preset.table and table.sheet == title for table in study.tables):
        for name, formula in laid.formulas.items():
            host.define(name, formula)


def show_what_counts(host: Host, draft: Draft, inputs: Inputs) -> None:
    """Bring back the sheets and rows that were out of sight while they had no effect. Nothing is hidden here."""
    study, hidden = draft.study, host.hidden_sheets()
    for each in _sheets(study):
        if (title := _title(each, draft)) in hidden and is_in_use(each, study, inputs) and not host.is_protected(None):
            host.show_sheet(str(title), True)
    sheet = next(draft.places[name].sheet for name in study.scalars if name in draft.places)
    out_of_sight, wanted = set(host.hidden_rows(sheet)), []
    for group in study.all_groups:
        places = {scalar.name: draft.places[scalar.name] for scalar in group.inputs if scalar.name in draft.places}
        rows = {name: row_of(place.cell or "") for name, place in places.items() if place.sheet == sheet}
        if not group.folded or not out_of_sight.issuperset(rows.values()):
            wanted += [row for name, row in rows.items() if row in out_of_sight and name not in inputs.unused]
    if wanted and not host.is_protected(sheet):
        host.show_rows(sheet, wanted)


def _sheets(study: Study) -> list[DataSheet | Table]:
    return [*study.data_sheets, *study.tables]


def _title(declared: DataSheet | Table, draft: Draft) -> str | None:
    """In this workbook, if it has the sheet."""
    place = draft.places.get(declared.name if isinstance(declared, Table) else declared.sources[0].name)
    return place.sheet if place else None


def _described(title: str, declared: DataSheet | Table | None) -> str:
    if declared is None:
        return title
    label = declared.label if isinstance(declared, Table) else declared.sources[0].label
    return title if label == title else f"{title}: {label}"
