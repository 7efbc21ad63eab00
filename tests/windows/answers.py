"""Writes what checks.py compares with into a folder: this system's answers, and a workbook with a Run button."""

import pickle
import sys
from pathlib import Path
from unittest import mock

import numpy as np

import storage_xl
from storage_xl import functions
from storage_xl.functions.registry import REGISTRY
from storage_xl.hosts.excel import new_button_workbook
from storage_xl.hosts.showcase import Showcase

ANSWERS, BUTTON_BOOK, RESULTS_BOOK = "answers.pickle", "village.xlsm", "village_results.xlsx"


def function_calls():
    """The name, arguments and answer of each call in the workbook of functions."""
    calls = []

    def recording(name):
        def call(*given):
            answer = REGISTRY[name].function(*given)
            cells = [each[:, None].tolist() if isinstance(each, np.ndarray) else each for each in given]
            calls.append((name, cells, answer if isinstance(answer, list) else [[answer]]))
            return answer

        return call

    with mock.patch.multiple(functions, **{name: recording(name) for name in REGISTRY}):
        Showcase()
    return calls


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    (folder / ANSWERS).write_bytes(pickle.dumps(function_calls()))
    storage_xl.run(new_button_workbook("offgrid", folder / BUTTON_BOOK, example="village")).save(folder / RESULTS_BOOK)
