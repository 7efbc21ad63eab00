"""Setting up whichever of Excel and Calc is on this computer. The installer runs this in its own environment."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from storage_xl.errors import InputError
from storage_xl.hosts import doctor
from storage_xl.hosts.calc import profile
from storage_xl.hosts.excel import setup as excel


def prepare() -> bool:
    """Whether this environment works, and can be set up. No spreadsheet is changed."""
    from storage_xl.hosts.calc import setup as calc
    from storage_xl.hosts.warm_up import compile_kernels

    if calc.find_office() and not _attempt(partial(profile.refuse_open, profile.profile_folder(None))):
        return False
    print("Compiling for this computer, which can take a few minutes ...", flush=True)
    faults = [finding for finding in doctor.examine_python() if finding.verdict == "FAIL"]
    if faults:
        print(*faults, sep="\n")
        return False
    compile_kernels()
    return True


def install() -> bool:
    """Whether all went well. One spreadsheet's refusal does not stop the other's set-up."""
    from storage_xl.hosts.calc import setup as calc

    steps: dict[str, Callable[[], str]] = {}
    if excel.has_excel():
        steps["Excel"] = lambda: "\n".join(excel.install())
    if calc.find_office():
        steps["LibreOffice Calc"] = lambda: calc.install(None)
    done = [_attempt(step) for step in steps.values()]
    findings = list(doctor.examine(drive_excel=False, profile=None))
    print("", *findings, "", sep="\n")
    if not all(done) or any(finding.verdict == "FAIL" for finding in findings):
        return False
    if steps:
        print(f"Next: start {' or '.join(steps)}, and choose Storage, New workbook. Fill it in, then Storage, Run.")
    else:
        print("Neither Excel nor LibreOffice was found. Install one (libreoffice.org is free), and run this again.")
    print(f"In a terminal, the command is {Path(sys.executable).with_name('storage-xl')}")
    return True


def remove() -> bool:
    done = [_attempt(lambda: profile.remove(None))]
    if excel.installed_path():
        done.append(_attempt(excel.remove))
    return all(done)


def _attempt(step: Callable[[], str | None]) -> bool:
    try:
        if told := step():
            print(told, flush=True)
    except InputError as error:
        print(f"FAIL  {error}", flush=True)
        return False
    return True


if __name__ == "__main__":
    sys.exit(0 if {"prepare": prepare, "install": install, "remove": remove}[sys.argv[1]]() else 1)
