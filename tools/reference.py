"""The manual's pages that are generated from the declarations."""

import storage_xl.functions  # noqa: F401  (fills the registry)
from storage_xl import studies
from storage_xl.declare import Scalar
from storage_xl.functions.registry import REGISTRY

_GENERATED = "<!-- Written by: python tasks.py generate -->"


def _table(header: list[str], rows: list[list[str]]) -> list[str]:
    return [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)] + [""]


def _rows(scalars: tuple[Scalar, ...]) -> list[list[str]]:
    def shown(default: object) -> str:
        return (
            {True: "yes", False: "no"}[default]
            if isinstance(default, bool)
            else ""
            if default is None
            else str(default)
        )

    return [
        [f"`{s.name}`", shown(s.default), s.unit, f"{s.label}. {s.explanation}".strip(), s.allowed(), s.source]
        for s in scalars
    ]


def inputs_page() -> str:
    header = ["Name", "Default", "Unit", "Meaning", "Allowed", "Source of the default"]
    lines = ["# Inputs", "", _GENERATED, ""]
    lines += [
        "A name serves as the keyword in Python, in `--set`, and as the cell's defined name. `None` is a blank cell.",
        "",
    ]
    for study in map(studies.get_study, studies.NAMES):
        lines += [f"## `{study.name}`: {study.title}", ""]
        for group in study.all_groups:
            lines += [f"### {group.title}", "", *_table(header, _rows(group.inputs))]
        rows = [[f"`{s.name}`", sheet.sheet, s.unit, s.help] for sheet in study.data_sheets for s in sheet.sources]
        lines += [
            "### Series",
            "",
            "A sheet holds one of its series.",
            "",
            *_table(["Name", "Sheet", "Unit", "Meaning"], rows),
        ]
        for table in study.tables:
            lines += [
                f"### Table `{table.name}`, on the sheet {table.sheet}",
                "",
                table.help,
                "",
                *_table(header, _rows(table.columns)),
            ]
    return "\n".join(lines)


def functions_page() -> str:
    lines = ["# Worksheet functions", "", _GENERATED, ""]
    lines += [
        "Each works in a cell of Excel for Windows or of Calc ([set-up](excel-and-calc.md)), and in Python from",
        "`storage_xl.functions`. A series is one row or one column; blanks after its last value are ignored.",
        "Bad input gives `#VALUE!` in a cell, with the reason from `STORAGE_XL_ERROR()`, and `InputError` in Python.",
        "Only OFFGRID can warn; the others refuse what must be a slip of unit. Calc passes a skipped argument as 0,",
        'so write `""` in its place.',
        "`workbooks/functions.xlsx` shows them all at work, with the answers saved on its first sheet.",
        "",
        "```python",
        "from storage_xl.functions import FEASIBLE_BAND_THROUGHPUT",
        "",
        "assert FEASIBLE_BAND_THROUGHPUT([0, 10, 4, 6, 0], 3) == 5",
        "```",
        "",
    ]
    for name, function in sorted(REGISTRY.items()):
        arguments = ", ".join(f"[{each.name}]" if each.optional else each.name for each in function.arguments)
        lines += [f"## {name}", "", f"`{name}({arguments})`", "", function.summary, ""]
        if function.arguments:
            lines += _table(["Argument", "Meaning"], [[f"`{each.name}`", each.help] for each in function.arguments])
    return "\n".join(lines)


PAGES = {"docs/inputs.md": inputs_page, "docs/functions.md": functions_page}
