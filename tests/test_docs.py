"""The manual's examples run, its links lead somewhere, and its pictures are those that the task makes."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from storage_xl.cli import main
from storage_xl.series import example_path

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
# They change the computer, or use the network.
NOT_RUN = ("addin install", "addin remove", "calc ", "doctor --excel", "weather ")
MOST_PICTURE_BYTES = 100_000


def text_of(page):
    return page.read_text(encoding="utf-8")


def examples(page):
    return re.findall(r"^```(python|sh)\n(.*?)^```", text_of(page), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", text_of(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(example_path("greensboro"), "weather.csv")
    Path("meter.csv").write_text(
        "\n".join(["Time,Import (kWh),Export (kWh)", *(f"{h}:00,{2 + h % 5},0" for h in range(24))])
    )
    Path("sites.csv").write_text("site,fuel_price\nNorth,1.1\nSouth,1.6\n")
    scope = {}
    for language, code in examples(page):
        if language == "python":
            exec(code, scope)
            continue
        for line in re.findall(r"^storage-xl (.*)", code, flags=re.MULTILINE):
            if not line.startswith(NOT_RUN):
                done = CliRunner().invoke(main, shlex.split(line, comments=True), catch_exceptions=False)
                assert done.exit_code == 0, f"{line}: {done.output}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", text_of(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_readme_leads_to_every_page():
    linked = set(re.findall(r"\]\(([^)#]+)", text_of(PAGES[0])))
    assert {page.relative_to(ROOT).as_posix() for page in PAGES[1:]} <= linked


def test_the_pictures_shown_are_those_that_the_task_makes_and_are_small():
    shown = {name for page in PAGES for name in re.findall(r"pictures/([\w-]+)\.png", text_of(page))}
    made = set(re.findall(r'"([a-z]+-[a-z]+)"', text_of(ROOT / "tools/pictures/recipes.py")))
    sizes = {path.stem: path.stat().st_size for path in (ROOT / "docs/pictures").iterdir()}
    assert shown == set(sizes) and shown <= made
    assert max(sizes.values()) <= MOST_PICTURE_BYTES
