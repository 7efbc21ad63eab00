"""The public way to run a study and to make its workbook."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from storage_xl import studies
from storage_xl.declare import Inputs, Study
from storage_xl.declare.checking import Draft, check
from storage_xl.errors import InputError
from storage_xl.files import FilePath
from storage_xl.results import Results
from storage_xl.workbook.carrying.source import Source
from storage_xl.workbook.reading import read_book

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class StudyResults:
    """What a study found. Printing it gives the answer in words, and a notebook shows its figures too.

    Attributes
    ----------
    summary : dict
        Plain numbers and text, by name.
    tables : dict of pandas.DataFrame
    warnings : list of str
        What may make the answer wrong.
    notes : list of str
        What was read and assumed.
    """

    def __init__(self, study: Study, inputs: Inputs, results: Results, source: Source | None) -> None:
        self.summary: dict[str, Any] = results.summary
        self.tables: dict[str, pd.DataFrame] = {
            key: results.keyed_table(key)
            for key in results.tables
            if not key.startswith("_")  # "_": only for a sheet
        }
        self.warnings: list[str] = results.warnings
        self.notes: list[str] = results.notes
        self._study, self._inputs, self._results, self._source = study, inputs, results, source

    def save(self, path: FilePath) -> Path:
        """Write a workbook of the results and the inputs, which can be run again, or a report to hand on.

        Your own sheets in the workbook that was run come along. `warnings` gains a line for anything that cannot.

        Parameters
        ----------
        path : str or path
            Ending in ``.xlsx`` for the workbook, or in ``.pdf`` for the report.

        Returns
        -------
        pathlib.Path
            The file, which is written whole or not at all.

        Raises
        ------
        InputError
            If the file cannot be written, or exists and is not an earlier result that nothing has saved since.

        Examples
        --------
        >>> storage_xl.run("offgrid").save("village.pdf")  # doctest: +SKIP
        """
        from storage_xl.report import save_report
        from storage_xl.workbook.book import save_book

        target = Path(path).expanduser()
        if target.suffix.lower() == ".pdf":
            workbook = self._source.path if self._source else None
            return save_report(target, self._study, self._inputs, self._results, workbook)
        if target.suffix.lower() != ".xlsx":
            raise InputError(f"{target} must end in .xlsx for a workbook, or in .pdf for a report.")
        return save_book(target, self._study, self._inputs, self._results, self._source)

    def plot(self, title: str) -> "Figure":
        """Draw one of the results' charts or maps.

        Parameters
        ----------
        title : str
            Its title, as the workbook shows it. Case does not matter.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure, which needs no display and is not registered with pyplot.

        Raises
        ------
        InputError
            If no chart has that title. The message lists the titles.

        Examples
        --------
        >>> storage_xl.run("offgrid").plot("The hardest week").savefig("week.png")  # doctest: +SKIP
        """
        from storage_xl.report import figure

        return figure(self._results, title)

    def _repr_html_(self) -> str:
        from storage_xl.report import html

        return html(self._results)

    def __repr__(self) -> str:
        return "\n".join(self._results.answer)


def run(study_or_workbook: FilePath, /, **inputs: Any) -> StudyResults:
    """Run a study, from its defaults or from a workbook.

    Parameters
    ----------
    study_or_workbook : str or path
        ``"offgrid"``, ``"mix"``, ``"firming"`` or ``"regions"``, or the path of a workbook.
    **inputs
        Inputs by their names and in their units in docs/inputs.md, in place of the defaults or the workbook's
        cells. None is a blank cell. ``example=`` names a starting point, such as ``"clinic"``, which the other
        keywords override.

    Returns
    -------
    StudyResults

    Raises
    ------
    InputError
        For bad input, naming the input, its cell or line, the cause and the mend.

    Examples
    --------
    >>> results = storage_xl.run("offgrid", example="clinic", fuel_price=1.5)  # doctest: +SKIP
    >>> results.summary["battery_kwh"]  # doctest: +SKIP
    """
    source = None
    if study_or_workbook in studies.NAMES or _is_bare_word(study_or_workbook):
        draft = Draft(studies.get_study(str(study_or_workbook)))
    else:
        path = Path(study_or_workbook).expanduser()
        book, draft = read_book(path)
        source = Source.of(path, book, draft)
    checked = check(draft, inputs)
    return StudyResults(draft.study, checked, studies.solve(draft.study, checked), source)


def new(study: str, path: FilePath, /, **inputs: Any) -> Path:
    """Write a study's input workbook.

    Parameters
    ----------
    study : str
        ``"offgrid"``, ``"mix"``, ``"firming"`` or ``"regions"``.
    path : str or path
        A new file, ending in ``.xlsx``.
    **inputs
        Inputs in place of the defaults, as for `run`, with ``example=`` for a starting point.

    Returns
    -------
    pathlib.Path

    Raises
    ------
    InputError
        For bad input, or if the file exists: nothing is overwritten.

    Examples
    --------
    >>> storage_xl.new("offgrid", "clinic.xlsx", example="clinic")  # doctest: +SKIP
    """
    from storage_xl.workbook.book import save_book

    draft = Draft(studies.get_study(study))
    return save_book(Path(path).expanduser(), draft.study, check(draft, inputs))


def _is_bare_word(target: Any) -> bool:
    if not isinstance(target, str | os.PathLike):
        raise InputError(f"Give a study's name ({', '.join(studies.NAMES)}) or a workbook's path.")
    return isinstance(target, str) and target.isidentifier() and not os.path.exists(target)
