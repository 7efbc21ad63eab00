"""Write the templates, the worked examples and the generated pages of the manual afresh."""

import tempfile
from pathlib import Path
from typing import Any

import storage_xl
from storage_xl import studies
from storage_xl.hosts.excel import new_button_workbook
from storage_xl.hosts.showcase import Showcase
from storage_xl.studies.offgrid.examples import THESIS
from tools.reference import PAGES

ROOT = Path(__file__).parent.parent
_VILLAGE = {"example": "village"}
_QUESTIONS = {f"explore_{name}": True for name in ("architectures", "reliability", "renewable_share", "prices")}
_SENSITIVITY = {"fuel_price": [0.3, 0.6, 1.2, 2.4], "battery_price": [250, 400, 800]}
TEMPLATES = {"offgrid": _VILLAGE, "mix": {"example": "today"}}
EXAMPLES: dict[str, tuple[str, dict[str, Any]]] = {
    "demo": ("offgrid", _VILLAGE),
    "demo_explored": ("offgrid", {"example": "clinic"} | _QUESTIONS | {"sensitivity": _SENSITIVITY}),
    "thesis": ("offgrid", THESIS),
    "mix": ("mix", TEMPLATES["mix"]),
    "firming": ("firming", {}),
    "regions": ("regions", {}),
}


def main() -> None:
    for name, page in PAGES.items():
        (ROOT / name).write_text(page(), encoding="utf-8", newline="\n")
    # storage_xl never overwrites a workbook, so they are made elsewhere and moved in.
    with tempfile.TemporaryDirectory(dir=ROOT) as scratch:
        templates, workbooks = Path(scratch, "templates"), Path(scratch, "workbooks")
        templates.mkdir()
        workbooks.mkdir()
        for study in studies.NAMES:
            storage_xl.new(study, templates / f"{study}.xlsx", **TEMPLATES.get(study, {}))
        new_button_workbook("offgrid", templates / "offgrid.xlsm", **TEMPLATES["offgrid"])
        for name, (study, inputs) in EXAMPLES.items():
            storage_xl.run(study, **inputs).save(workbooks / f"{name}.xlsx")
        (workbooks / "functions.xlsx").write_bytes(Showcase().content())
        for made in Path(scratch).glob("*/*"):
            (ROOT / made.parent.name).mkdir(exist_ok=True)
            made.replace(ROOT / made.relative_to(scratch))


if __name__ == "__main__":
    main()
