"""The add-in, as far as it can be tried without Excel."""

import posixpath
import re
import warnings
from pathlib import Path
from xml.etree import ElementTree

import pytest
from pyopenvba import ExcelFile
from pyopenvba.interpreter import parse_module
from pyopenvba.interpreter._inventory import member_exists

import storage_xl
from storage_xl.hosts.excel import addin, new_button_workbook
from storage_xl.hosts.excel.package import parts_of
from storage_xl.hosts.menu import COMMANDS
from tests.support import SUNNY_DAY


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    return addin.write_addin(folder / "a.xlam"), new_button_workbook("offgrid", folder / "b.xlsm", **SUNNY_DAY)


def vba_of(path):
    with ExcelFile(path) as file:
        return file.vba_modules()


def test_every_part_parses_and_every_relationship_leads_to_one(built):
    for path in built:
        parts = parts_of(path.read_bytes())
        trees = {name: ElementTree.fromstring(part) for name, part in parts.items() if name.endswith((".xml", ".rels"))}
        for name in filter(lambda name: name.endswith(".rels"), trees):
            for target in (link.get("Target") for link in trees[name]):
                folder = posixpath.dirname(posixpath.dirname(name))
                assert posixpath.normpath(posixpath.join("/", folder, target))[1:] in parts, (name, target)
        assert "xl/vbaProject.bin" in parts


def test_our_vba_parses_and_another_reader_finds_it(built):
    with warnings.catch_warnings(action="ignore"):  # it is old, and its libraries say so
        from oletools import olevba
    for path, ours in zip(built, (addin.modules(), ["RunButton"]), strict=True):
        reader = olevba.VBA_Parser(str(path), data=path.read_bytes())
        found = {Path(name).stem: code for _, _, name, code in reader.extract_macros()}
        reader.close()
        assert all(parse_module(found[name]).procedures for name in ours)


def test_every_callback_exists(built):
    code, button_code = ("\n".join(vba_of(path).values()) for path in built)
    ribbon = ElementTree.fromstring(parts_of(built[0].read_bytes())["customUI/customUI.xml"])
    buttons = {each.get("id"): each.get("onAction") for each in ribbon.findall(".//{*}button")}
    assert list(buttons) == [*COMMANDS, "reconnect"]
    assert all(f"Public Sub {action}(control" in code for action in buttons.values())
    drawing = parts_of(built[1].read_bytes())["xl/drawings/drawing1.xml"].decode()
    assert f"Public Sub {re.search('macro=.{4}!([A-Za-z]+)', drawing)[1]}()" in button_code
    called = re.findall(r"!(StorageXl\w+)", code + button_code)
    assert len(called) == 2 and all(re.search(rf"Public (Sub|Function) {name}\(", code) for name in called)
    assert 'PROJECT_NAME As String = "storage_xl"' in code and re.search(r"Function XLPy\(", code)


def test_the_button_workbook_runs_headless_too(built):
    assert storage_xl.run(built[1]).summary == storage_xl.run("offgrid", **SUNNY_DAY).summary


def test_the_chart_members_that_no_model_runs_are_in_excels_type_library():
    code = "\n".join(addin.modules().values())
    for variable, kind in (("holder", "ChartObject"), ("plotted", "Series"), ("Application", "Application")):
        members = set(re.findall(rf"\b{variable}\.(\w+)", code))
        assert members and all(member_exists(kind, name, "excel") for name in members), variable


def test_xlwings_licence_notice_stays_with_what_follows_its_vba(built):
    modules = vba_of(built[0])
    for name in ("xlwings", "Launcher"):
        assert re.search(r"(?s)'Copyright \(C\) .*Zoomer Analytics.*SUCH DAMAGE\.", modules[name])
