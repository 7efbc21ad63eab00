"""A second Run in an open Calc window, against the release's. Each has its own default off-grid workbook."""

import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path

from benchmarks.harness import ROOT, Ratio, printed_by, release_folder, times
from tools.calc_window import Window, use_source_in

# Each Run has another fuel price than the last, and so another plant to draw.
FUEL_PRICES = (1.0, 1.6, 0.7, 2.2)
SET_UP = """
import pathlib, storage_xl
from storage_xl.hosts.calc import setup
setup.install(pathlib.Path({profile!r}))
storage_xl.new("offgrid", {book!r})
"""
RUN = """
url = 'vnd.sun.star.script:storage_xl_menu.py$run?language=Python&location=user'
helper = context.ServiceManager.createInstance('com.sun.star.frame.DispatchHelper')
helper.executeDispatch(book.CurrentController.Frame, url, '', 0, ())
"""


def open_window(tree, folder):
    profile, book = Path(folder, "profile"), Path(folder, "book.xlsx")
    printed_by(SET_UP.format(profile=str(profile), book=str(book)), tree)
    use_source_in(tree, profile)
    window = Window(profile)
    window.open(book)
    return window


def run_seconds(window, fuel_price):
    """From the click until Results is painted."""
    window("book.NamedRanges.getByName('fuel_price').ReferredCells.DataArray = ((given,),)", fuel_price)
    window.settle()
    start = time.perf_counter()
    window(RUN)
    window.settle()
    return time.perf_counter() - start


def measure():
    with ExitStack() as stack:
        windows = []
        for tree in (ROOT, release_folder()):
            folder = stack.enter_context(tempfile.TemporaryDirectory())
            windows.append(stack.enter_context(closing(open_window(tree, folder))))
        _, *rounds = [[run_seconds(window, price) for window in windows] for price in FUEL_PRICES]
    ours, released = (sum(column) / len(rounds) for column in zip(*rounds, strict=True))
    yield Ratio("a later Run over the release's", ours / released, times(ours, released), at_most=0.5)
