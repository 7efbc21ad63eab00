"""Runs the tests on the lowest version of each library that pyproject.toml allows. Arguments go to pytest."""

import os
import subprocess
import sys

from tools.constraints import CI, ROOT, lines_of, resolve
from tools.installer import python_in

_FOLDER = ROOT / "build" / "lowest"


def main(arguments: list[str]) -> int:
    uv, python, pins = [sys.executable, "-m", "uv", "--quiet"], python_in(_FOLDER), _FOLDER / "lowest.txt"
    subprocess.run([*uv, "venv", "--allow-existing", "--no-python-downloads", "--python", CI[1], _FOLDER], check=True)
    pins.write_text("\n".join(lines_of(resolve(*CI, "--resolution", "lowest-direct"))))
    wanted = ["--python", str(python), "--constraint", str(pins), "--editable", ".[test]"]
    subprocess.run([*uv, "pip", "install", *wanted], cwd=ROOT, check=True)
    # Old libraries warn about their own newer neighbours. Their kernels are kept apart from the usual ones.
    tests = [str(python), "-m", "pytest", "-W", "ignore::DeprecationWarning", *(arguments or ["-n", "auto"])]
    return subprocess.run(tests, cwd=ROOT, env=os.environ | {"NUMBA_CACHE_DIR": str(_FOLDER / "kernels")}).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
