"""Imports point inward, as docs/architecture.md lays out."""

import ast
import subprocess
import sys
from pathlib import Path

import storage_xl

PACKAGE = Path(storage_xl.__file__).parent
EVERYWHERE = {"errors", "progress", "files", "__version__"}
_STUDIES = {"core", "series", "resource", "results", "results_finance", "declare"}
ALLOWED = {
    **dict.fromkeys([*EVERYWHERE, "core"], frozenset()),
    "results_finance": {"core"},
    "results": {"results_finance"},
    "series": {"core"},
    "resource": {"core", "series"},
    "functions": {"core"},
    "display": {"results"},
    "report": {"results", "declare", "display"},
    "declare": {"series", "results"},
    "studies": _STUDIES,
    "workbook": _STUDIES | {"studies", "display"},
    "api": _STUDIES | {"studies", "workbook", "report"},
    "batch": _STUDIES | {"studies", "workbook"},
}
# OFFGRID runs a study, and imports it only when it is called.
LAZY = {"functions/offgrid.py": {"api", "studies"}}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_point_inward():
    for path in PACKAGE.rglob("*.py"):
        layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        names = list(imported(path))
        assert not any(name.startswith("xlwings.pro") for name in names)
        if layer not in ("hosts", "cli", "__init__", "__main__"):
            used = {name.split(".")[1] for name in names if name.startswith("storage_xl.")}
            lazy = LAZY.get(path.relative_to(PACKAGE).as_posix(), ())
            assert used <= {layer, *EVERYWHERE, *ALLOWED[layer], *lazy}, path
        if layer in ("core", "functions"):
            assert not {name.split(".")[0] for name in names} & {"pandas", "openpyxl", "pvlib"}, path


def test_the_off_grid_report_only_tells():
    """It takes findings, so of what searches or simulates it may name only records and constants."""
    study = "storage_xl.studies.offgrid"
    for path in (PACKAGE / "studies/offgrid/report").glob("*.py"):
        for name in imported(path):
            module, _, item = name.rpartition(".")
            assert item not in ("InputError", "progress", "Cases", "Inputs"), (path, name)
            if module.startswith((f"{study}.questions", f"{study}.sizing")):
                assert item[0].isupper(), (path, name)


def test_the_off_grid_study_goes_one_way():
    order = ["components", "site", "sizing", "questions", "report"]
    for position, part in enumerate(order):
        later = tuple(f"storage_xl.studies.offgrid.{each}." for each in order[position + 1 :])
        for path in (PACKAGE / "studies/offgrid" / part).rglob("*.py"):
            assert not [name for name in imported(path) if name.startswith(later)], path


def test_regions_leaves_numba_unloaded():
    code = "import sys, storage_xl; storage_xl.run('regions'); assert 'numba' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
