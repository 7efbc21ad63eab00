"""The installer's Linux path, in a scratch home folder. `python tasks.py windows` tries that of Windows."""

import json
import os
import re
import site
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import storage_xl
import tasks
from storage_xl import InputError
from storage_xl.hosts import install
from storage_xl.hosts.calc import profile, setup
from tools import installer, pythons

ROOT = Path(__file__).parent.parent
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere it would find the user's real Excel")
GOOD = pythons.Python("good", "3.12", "win32-amd64", 64, is_standard=True, is_from_store=False, has_venv=True)
_NO_COMPILING = (
    "import sys, types; sys.modules['storage_xl.hosts.warm_up'] = types.SimpleNamespace(compile_kernels=lambda: None)"
)


@pytest.fixture
def home(tmp_path, monkeypatch):
    """To take seconds, a new environment borrows this one's libraries, and compiles only what doctor tries."""
    folder, run = tmp_path / "Ana O'Neil Ł", installer._run
    folder.mkdir()

    def borrowing(*command, **options):
        if "venv" not in command:
            return run(*command, **options)
        made = run(*command, "--without-pip")
        (packages,) = command[-1].glob("lib/*/site-packages")
        libraries = [each for each in [*site.getsitepackages(), *sys.path] if each.endswith("-packages")]
        (packages / "borrowed.pth").write_text("\n".join([*libraries, _NO_COMPILING]))
        return made

    monkeypatch.setattr(installer, "_run", borrowing)
    # The borrowed libraries are whatever this environment has.
    monkeypatch.setattr(installer, "pip_install", lambda project: ["-P", "-m", "pip", "install", "--quiet"])
    for name, value in {"HOME": str(folder), "XDG_CONFIG_HOME": "", "PIP_NO_INDEX": "1"}.items():
        monkeypatch.setenv(name, value)
    return folder


def double_click(name, **variables):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    given = os.environ | {"PATH": path} | variables
    return subprocess.run([ROOT / name], env=given, capture_output=True, text=True, timeout=900)


@on_linux
def test_install_sets_calc_up_and_uninstall_undoes_it_even_when_the_environment_is_broken(home, capfd):
    if setup.find_office() is None and not os.environ.get("CI"):
        pytest.skip("this needs LibreOffice: see .ci/run")
    environment, calc = home / ".storage_xl/environment", home / ".config/libreoffice/4"
    (environment / "bin").mkdir(parents=True)
    (environment / "bin/python").write_text("left by an install that failed")

    assert tasks.main(["install"]) == 0, capfd.readouterr()
    told = capfd.readouterr().out
    assert "Next: start LibreOffice Calc" in told and "ok  Calc is set up" in told
    assert list(environment.parent.iterdir()) == [environment]
    assert any(environment.glob("lib/*/site-packages/storage_xl/hosts/excel/vba_source/Launcher.cls"))
    command = told.rpartition("the command is ")[2].strip()
    assert storage_xl.__version__ in subprocess.check_output([command, "--version"], text=True)
    assert json.loads(next(calc.rglob("settings.json")).read_text())["worker"][0] == str(environment / "bin/python")

    (calc / ".lock").touch()
    refused = double_click("uninstall.command", PYTHONIOENCODING="cp1252")
    assert refused.returncode == 1 and "LibreOffice is open" in refused.stdout and environment.exists()
    (calc / ".lock").unlink()
    (environment / "bin/python").unlink()
    assert double_click("uninstall.command", PYTHONIOENCODING="cp1252").returncode == 0
    assert not profile.is_installed(calc) and not environment.parent.exists()
    assert "nothing to remove" in double_click("uninstall.command", PYTHONIOENCODING="cp1252").stdout


@on_linux
def test_taking_the_addins_out_needs_no_library(home):
    done = subprocess.run([sys.executable, "-S", "-m", "storage_xl.hosts.install", "remove"], cwd=ROOT)
    assert done.returncode == 0


class Steps:
    """Stands in for the installer's commands. An environment is a folder whose Python is a file with its age."""

    def __init__(self, environment, failing=None, interrupts=False):
        self.environment, self.failing, self.interrupts, self.set_up_by, self.commands = (
            environment,
            failing,
            interrupts,
            [],
            [],
        )

    def __call__(self, python, *arguments, **options):
        self.commands.append(arguments)
        if "venv" in arguments:
            self.put(arguments[-1], "new")
        if "-c" in arguments:
            return Path(python).exists()
        age = Path(python).read_text() if Path(python).is_relative_to(self.environment.parent) else "new"
        step = "pip" if "pip" in arguments else "venv" if "venv" in arguments else arguments[-1]
        self.set_up_by += [age] * (step == "install")
        if step == self.failing and age == "new" and self.interrupts:
            raise KeyboardInterrupt
        return step != self.failing or age == "old"

    @staticmethod
    def put(environment, age):
        installer.python_in(environment).parent.mkdir(parents=True, exist_ok=True)
        installer.python_in(environment).write_text(age)


@pytest.fixture
def environment(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setattr(pythons, "present", lambda: [GOOD])
    return tmp_path / ".storage_xl/environment"


@pytest.mark.parametrize("interrupts", [False, True])
@pytest.mark.parametrize("failing", ["venv", "pip", "prepare", "install"])
def test_a_failed_upgrade_leaves_the_old_install_and_the_next_try_works(environment, monkeypatch, failing, interrupts):
    steps = Steps(environment, failing, interrupts)
    steps.put(environment, "old")
    monkeypatch.setattr(installer, "_run", steps)
    assert tasks.main(["install"]) == (130 if interrupts else 1)
    assert installer.python_in(environment).read_text() == "old" and list(environment.parent.iterdir()) == [environment]
    assert steps.set_up_by == (["new", "old"] if failing == "install" else [])
    steps.failing = None
    assert tasks.main(["install"]) == 0
    assert installer.python_in(environment).read_text() == "new" and list(environment.parent.iterdir()) == [environment]


def test_a_failed_first_install_leaves_nothing(environment, monkeypatch):
    steps = Steps(environment, "pip")
    monkeypatch.setattr(installer, "_run", steps)
    assert tasks.main(["install"]) == 1 and not environment.parent.exists()
    assert {"--only-binary", ":all:", str(ROOT / "constraints.txt")} <= set(steps.commands[-1])


@on_linux
def test_a_home_that_excel_cannot_spell_is_avoided_and_the_other_folder_is_removed_too(tmp_path, monkeypatch):
    home, program_data = tmp_path / "100%", tmp_path / "ProgramData"
    for name, folder in {"HOME": home, "XDG_CONFIG_HOME": home, "PROGRAMDATA": program_data}.items():
        folder.mkdir(exist_ok=True)
        monkeypatch.setenv(name, str(folder))
    folder = installer._make_folder(sys.executable, ROOT)
    assert folder.parent == program_data and installer._make_folder(sys.executable, ROOT) == folder
    Steps.put(folder / "environment", "old")
    assert tasks.main(["uninstall"]) == 0 and not any(program_data.iterdir()) and not any(home.iterdir())


def test_an_upgrade_that_was_cut_off_is_undone_by_the_next_try(environment, monkeypatch):
    Steps.put(environment.with_name("previous"), "old")
    monkeypatch.setattr(installer, "_run", Steps(environment, "pip"))
    assert tasks.main(["install"]) == 1 and installer.python_in(environment).read_text() == "old"


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"version": "3.15"}, "too new"),
        ({"version": "3.9"}, "too old"),
        ({"version": "3.14", "system": "darwin-x86_64"}, "too new"),
        ({"bits": 32, "system": "win32-win32"}, "32-bit"),
        ({"system": "win32-arm64"}, "Windows installer (64-bit)"),
        ({"is_from_store": True}, "Microsoft Store"),
        ({"is_standard": False}, "free-threaded"),
        ({"has_venv": False}, "python3.12-venv"),
        ({"system": "linux-ppc64le"}, "not built"),
    ],
)
def test_a_python_that_will_not_do_is_passed_over_or_named(environment, monkeypatch, capsys, change, reason):
    running = GOOD._replace(path=sys.executable, **change)
    monkeypatch.setattr(pythons, "present", lambda: [running, GOOD._replace(path="newest", version="3.14"), GOOD])
    assert pythons.choose() == "good"
    monkeypatch.setattr(pythons, "present", lambda: [running])
    assert tasks.main(["install"]) == 1 and not environment.parent.exists()
    told = capsys.readouterr().err
    assert reason in told and f"Python 3.13 from {pythons.PYTHON_ADDRESS}" in told


@on_linux
def test_pythons_are_found_on_the_path_and_a_broken_one_is_passed_over(tmp_path, monkeypatch):
    for name, answer in {"python3": "exit 1", "python3.12": f"echo '{json.dumps(GOOD._asdict())}'"}.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{answer}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(pythons, "_USUAL_FOLDERS", ())
    assert [each.path for each in pythons.present()] == [sys.executable, "good"]


@on_linux
@pytest.mark.skipif(Path("/usr/local/bin/python3").exists(), reason="the installer would find that Python")
def test_without_a_python_it_says_where_to_get_one(tmp_path):
    (tmp_path / "dirname").symlink_to("/usr/bin/dirname")
    done = double_click("install.command", PATH=str(tmp_path))
    assert done.returncode == 1 and pythons.PYTHON_ADDRESS in done.stdout


@pytest.mark.parametrize("system", pythons.VERSIONS)
def test_each_system_gets_one_tested_version_of_each_library(system):
    platform, machine = system.split("-")
    markers = {"sys_platform": platform, "platform_machine": machine.upper() if platform == "win32" else machine}
    lines = re.findall(r"(?m)^[^#\n].*", (ROOT / "constraints.txt").read_text())
    pins = [pin for pin in map(Requirement, lines) if pin.marker is None or pin.marker.evaluate(markers)]
    versions = {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}
    assert len(versions) == len(pins)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert project["version"] == storage_xl.__version__
    for needed in map(Requirement, project["dependencies"]):
        pinned = versions.get(canonicalize_name(needed.name))
        assert pinned and pinned in needed.specifier, f"For {needed}, run: python tasks.py constraints --keep"


def test_a_refusal_by_excel_leaves_calc_set_up_and_is_not_called_done(monkeypatch, capsys):
    def refuse():
        raise InputError("The add-in is open.")

    monkeypatch.setattr(install.excel, "has_excel", lambda: True)
    monkeypatch.setattr(install.excel, "install", refuse)
    monkeypatch.setattr(setup, "find_office", lambda: "soffice")
    monkeypatch.setattr(setup, "install", lambda profile: "Calc has it.")
    monkeypatch.setattr(install.doctor, "examine", lambda **_: [])
    assert not install.install()
    told = capsys.readouterr().out
    assert "FAIL  The add-in is open.\nCalc has it." in told and "Next" not in told
