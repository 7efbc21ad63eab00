"""python tasks.py pictures [RECIPE ...]"""

import shutil
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from storage_xl.hosts.calc import setup
from tools.calc_window import PROGRAMS, Window, use_source_in
from tools.pictures.recipes import RECIPES
from tools.pictures.user import User

ROOT = Path(__file__).parents[2]


def main(names: list[str]) -> None:
    """Each name is a recipe's, or one of its pictures'. With none, all are made."""
    wanted = dict.fromkeys(Path(name).stem.partition("-")[0] for name in names) or RECIPES
    if unknown := [name for name in wanted if name not in RECIPES]:
        sys.exit(f"There is no recipe called {unknown[0]}. Choose from: {', '.join(RECIPES)}.")
    if not (setup.find_office() and all(map(shutil.which, PROGRAMS))):
        sys.exit(f"This needs Linux, with LibreOffice, {', '.join(PROGRAMS)}. See .ci/run.")
    with tempfile.TemporaryDirectory() as folder:
        profile = Path(folder, "profile")
        setup.install(profile)
        use_source_in(ROOT, profile)
        with closing(Window(profile)) as window:
            for name in wanted:
                Path(folder, name).mkdir()
                RECIPES[name](User(window, Path(folder, name), ROOT / "docs/pictures"))


if __name__ == "__main__":
    main(sys.argv[1:])
