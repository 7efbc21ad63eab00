"""The promises to users: old workbooks open, old names stay, and what is shipped matches the code."""

import json
from pathlib import Path

import pytest

import storage_xl
from storage_xl import studies
from storage_xl.functions.registry import REGISTRY
from storage_xl.series import read_grids
from storage_xl.workbook.format import FORMAT_VERSION
from tools.generate import EXAMPLES, TEMPLATES
from tools.reference import PAGES

ROOT = Path(__file__).parents[2]
FROZEN = ROOT / "tests/frozen"


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
@pytest.mark.parametrize("study", studies.NAMES)
def test_a_frozen_workbook_gives_its_answer(study, version):
    answer = json.loads((FROZEN / f"format_{version}/{study}.json").read_text(encoding="utf-8"))
    summary = storage_xl.run(FROZEN / f"format_{version}/{study}.xlsx").summary
    for key, value in answer.items():
        assert summary[key] == (value if isinstance(value, str) else pytest.approx(value, rel=1e-6, abs=1e-6)), key


def test_released_names_are_still_there():
    released = json.loads((FROZEN / "names.json").read_text())
    for study in studies.NAMES:
        assert set(released[study]) <= set(studies.get_study(study).names)
    for name, arguments in released["functions"].items():
        assert [each.name for each in REGISTRY[name].arguments][: len(arguments)] == arguments


@pytest.mark.parametrize("study", studies.NAMES)
def test_the_template_is_what_the_code_writes(study, tmp_path):
    start = TEMPLATES.get(study, {})
    fresh = read_grids(storage_xl.new(study, tmp_path / "fresh.xlsx", **start))
    for shipped in (ROOT / "templates").glob(f"{study}.xls?"):
        assert read_grids(shipped) == fresh, "run: python tasks.py generate"
    assert storage_xl.run(ROOT / f"templates/{study}.xlsx").summary == storage_xl.run(study, **start).summary


@pytest.mark.parametrize("example", [name for name in EXAMPLES if name != "demo_explored"])
def test_a_worked_example_shows_the_answer_that_it_gives(example):
    path = ROOT / f"workbooks/{example}.xlsx"
    shown = read_grids(path, ["Results"])["Results"][3][0]
    assert storage_xl.run(path)._results.dashboard.headline == shown, "run: python tasks.py generate"


@pytest.mark.parametrize("page", PAGES)
def test_generated_pages_are_current(page):
    assert (ROOT / page).read_text(encoding="utf-8") == PAGES[page](), "run: python tasks.py generate"
