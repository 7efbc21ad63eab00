"""Sheets moved from one .xlsx package to another as XML, with their charts, pictures, notes and tables.

Loading them with openpyxl would lose text boxes, sparklines and the look of charts.
"""

import html
import io
import posixpath
import re
import warnings
import zipfile
from copy import copy
from functools import cache
from xml.etree import ElementTree
from xml.sax.saxutils import escape, quoteattr

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.formula.translate import Translator
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils import quote_sheetname
from openpyxl.worksheet.worksheet import Worksheet

from storage_xl.workbook.carrying.references import References, points_at_another_file
from storage_xl.workbook.chart_data import CHART_DATA_HEADING
from storage_xl.workbook.stored import sheet_parts

_CELL = re.compile(r"<c\b([^>]*?)(?<!/)>(.*?)</c>", re.DOTALL)
_CELLS_FORMULA = re.compile(r"<f\b([^>]*?)(?:/>|>(.*?)</f>)", re.DOTALL)
_FORMULA = re.compile(r"(<((?:\w+:)?(?:f|formula[12]?|calculatedColumnFormula))\b[^>]*(?<!/)>)([^<]*)(</\2>)")
_CHART_DATA = re.compile(r"[^!]+!(\$[A-Z]{2}\$\d+(?::\$[A-Z]{2}\$\d+)?)")  # far to the right
_TYPES, _THEME = "[Content_Types].xml", "xl/theme/theme1.xml"
_RELATIONSHIPS = "http://schemas.openxmlformats.org/package/2006/relationships"
# By the kind of a sheet's relationship: what rests on parts of the whole workbook, and cannot come along.
_LEFT = {"pivotTable": "a pivot table is now plain cells", "threadedComment": "a conversation is now a note"}
_TANGLED = {"slicer", "timeline", "queryTable", "tableSingleCells"}
_ATTACHED = "drawing|legacyDrawing|legacyDrawingHF|picture|tableParts|hyperlinks|controls|oleObjects|extLst"


class Transplant:
    """Take each sheet while `workbook` can still gain styles, then `place` them in its saved content.

    `losses` says, by sheet, what could not come along.
    """

    def __init__(self, source: bytes, workbook: Workbook, references: References) -> None:
        self._archive, self._workbook, self._references = zipfile.ZipFile(io.BytesIO(source)), workbook, references
        self._parts, self._names = sheet_parts(self._archive), set(self._archive.namelist())
        self._donor = Workbook()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of a missing default style
            apply_stylesheet(self._archive, self._donor)
        if _THEME in self._names:
            workbook.loaded_theme = self._archive.read(_THEME)  # our own colours use none
        shared = self._text("xl/sharedStrings.xml") if "xl/sharedStrings.xml" in self._names else ""
        self._strings = re.findall(r"<si\s*/>|<si>(.*?)</si>", shared, re.DOTALL)
        self._style = cache(self._new_style)
        self._sheets: dict[str, tuple[str, bytes | None]] = {}  # their XML and relationships
        self._attached: dict[str, bytes] = {}
        self._types: list[str] = []
        self._copied_result: str | None = None  # the sheet being taken, if the user kept it from an earlier run
        self.losses: dict[str, dict[str, None]] = {}

    def can_take(self, sheet: str) -> bool:
        return b"<worksheet" in self._archive.read(self._parts[sheet])[:2000]

    def take(self, sheet: str, new_title: str) -> None:
        part, losses = self._parts[sheet], self.losses.setdefault(sheet, {})
        masters: dict[str, Translator] = {}
        xml = _CELL.sub(lambda cell: self._cell(cell[1], cell[2], masters, losses), self._text(part))
        self._copied_result = sheet if CHART_DATA_HEADING in html.unescape(xml) else None
        if self._kinds(part) & _TANGLED:
            losses["it has a slicer or a query, so its charts, pictures, notes and tables were left behind"] = None
            xml = re.sub(rf"(?s)<({_ATTACHED})\b(?:[^>]*/>|.*</\1>)", "", xml)
            xml, relationships = re.sub(r' r:id="[^"]*"', "", xml), None
        else:
            losses |= dict.fromkeys(_LEFT[kind] for kind in sorted(self._kinds(part) & _LEFT.keys()))
            relationships = self._relationships(part)
        xml = re.sub(r'(<(?:c|row|col)\b[^>]*? (?:s|style)=")(\d+)', lambda m: m[1] + self._style(int(m[2])), xml)
        xml = re.sub(r'( location=")([^"]*)', lambda m: m[1] + html.escape(self._formula(m[2])), xml)
        self._sheets[new_title] = self._repointed(re.sub(r' tabSelected="\w+"', "", xml)), relationships

    def defined_names(self) -> list[tuple[ElementTree.Element, str | None]]:
        """Each with the sheet that it belongs to, if it is not the whole workbook's."""
        root, titles = ElementTree.fromstring(self._archive.read("xl/workbook.xml")), list(self._parts)
        return [
            (name, titles[int(name.attrib["localSheetId"])] if "localSheetId" in name.attrib else None)
            for name in root.findall("{*}definedNames/{*}definedName")
        ]

    def hidden_sheets(self) -> set[str]:
        sheets = ElementTree.fromstring(self._archive.read("xl/workbook.xml")).findall("{*}sheets/{*}sheet")
        return {sheet.attrib["name"] for sheet in sheets if sheet.get("state", "visible") != "visible"}

    def formulas_of(self, sheet: str) -> str:
        return html.unescape(" ".join(re.findall(r"<f\b[^>]*>([^<]+)</f>", self._text(self._parts[sheet]))))

    @property
    def has_macros(self) -> bool:
        return "xl/vbaProject.bin" in self._names

    def place(self, content: bytes, names_xml: str, *, keep_values: bool) -> bytes:
        """Without `keep_values`, formulas lose their last results, which the spreadsheet works out on opening."""
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            parts, paths = {name: archive.read(name) for name in archive.namelist()}, sheet_parts(archive)
        for title, (xml, relationships) in self._sheets.items():
            parts[paths[title]] = (xml if keep_values else _CELL.sub(_without_result, xml)).encode()
            if relationships:
                parts[_relationships_path(paths[title])] = relationships
        for name, closing, added in (
            (_TYPES, "</Types>", self._types),
            ("xl/workbook.xml", "</definedNames>", names_xml),
        ):
            parts[name] = parts[name].replace(closing.encode(), ("".join(added) + closing).encode())
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as out:
            for name, part in (parts | self._attached).items():
                out.writestr(name, part)
        return stream.getvalue()

    def _text(self, part: str) -> str:
        return self._archive.read(part).decode("utf-8-sig")

    def _cell(self, attributes: str, content: str, masters: dict[str, Translator], losses: dict[str, None]) -> str:
        if re.search(r' [cv]m="', attributes):
            attributes = re.sub(r' [cv]m="\d+"', "", attributes)
            losses["formulas that spill now have a fixed size, and pictures within cells are gone"] = None
        if formula := _CELLS_FORMULA.search(content):
            at = re.search(r'\br="(\w+)"', attributes)
            text, group = html.unescape(formula[2] or ""), re.search(r'\bsi="(\d+)"', formula[1])
            if group and at:  # cells that share a formula may point at inputs that have moved apart
                master = masters.setdefault(group[1], Translator(f"={text}", at[1]))
                text = master.translate_formula(at[1])[1:]
                content = content.replace(formula[0], f"<f>{escape(text)}</f>")
            if points_at_another_file(text):
                losses["formulas that point at other files are now their values"] = None
                content = _CELLS_FORMULA.sub("", content)
        if ' t="s"' in attributes and (number := re.search(r"<v>(\d+)</v>", content)):
            attributes = attributes.replace(' t="s"', ' t="inlineStr"')
            content = f"<is>{self._strings[int(number[1])]}</is>"
        return f"<c{attributes}>{content}</c>"

    def _formula(self, escaped: str) -> str:
        text = html.unescape(escaped)
        if self._copied_result and (charted := _CHART_DATA.fullmatch(text)):
            # Calc leaves a copied sheet's charts on the original's cells, which now hold another run.
            text = f"{quote_sheetname(self._copied_result)}!{charted[1]}"
        return "#REF!" if points_at_another_file(text) else self._references.rewritten(text)

    def _repointed(self, xml: str) -> str:
        xml = _FORMULA.sub(lambda found: found[1] + escape(self._formula(found[3])) + found[4], xml)
        ours, theirs = self._workbook._differential_styles, self._donor._differential_styles
        return re.sub(r'( \w*[dD]xfId=")(\d+)', lambda found: found[1] + str(ours.add(theirs[int(found[2])])), xml)

    def _new_style(self, number: int) -> str:
        old = Cell(self._donor.active, style_array=self._donor._cell_styles[number])
        new = Cell(Worksheet(self._workbook))  # on no sheet of the workbook: it only registers the style
        for part in ("font", "fill", "border", "alignment", "protection", "number_format"):
            setattr(new, part, copy(getattr(old, part)))
        return str(new.style_id)

    def _links(self, part: str) -> list[tuple[dict[str, str], str, str | None]]:
        """A part's relationships: their attributes, their kind, and the part that each leads to in this package."""
        path = _relationships_path(part)
        links = []
        for link in ElementTree.fromstring(self._archive.read(path)) if path in self._names else ():
            target = posixpath.normpath(posixpath.join("/" + posixpath.dirname(part), link.attrib["Target"]))[1:]
            is_inside = link.get("TargetMode") != "External" and target in self._names
            links.append((dict(link.attrib), link.attrib["Type"].rpartition("/")[2], target if is_inside else None))
        return links

    def _kinds(self, part: str) -> set[str]:
        links = self._links(part)
        within_tables = (self._kinds(target) for _, kind, target in links if target and kind == "table")
        return {kind for _, kind, _ in links}.union(*within_tables)

    def _relationships(self, part: str) -> bytes | None:
        """Those of a part, with all that they lead to copied under new names."""
        lines = []
        for attributes, kind, target in self._links(part):
            if kind not in _LEFT:
                attributes |= {"Target": f"/{self._attach(target)}"} if target else {}
                lines.append(f"<Relationship {attributes_xml(attributes)}/>")
        return f'<Relationships xmlns="{_RELATIONSHIPS}">{"".join(lines)}</Relationships>'.encode() if lines else None

    def _attach(self, part: str) -> str:
        folder, name = posixpath.split(part)
        new = posixpath.join(folder, f"own_{name}")
        if new not in self._attached:
            content, types = self._archive.read(part), ElementTree.fromstring(self._archive.read(_TYPES))
            has_formulas = folder.endswith(("/charts", "/tables")) and name.endswith(".xml")
            self._attached[new] = self._repointed(self._text(part)).encode() if has_formulas else content
            known = {each.get("PartName") or each.get("Extension", "").lower(): each.attrib for each in types}
            kind = known.get(f"/{part}") or known[name.rpartition(".")[2].lower()]
            self._types.append(
                f"<Override {attributes_xml({'PartName': f'/{new}', 'ContentType': kind['ContentType']})}/>"
            )
            if relationships := self._relationships(part):
                self._attached[_relationships_path(new)] = relationships
        return new


def attributes_xml(attributes: dict[str, str]) -> str:
    return " ".join(f"{name}={quoteattr(value)}" for name, value in attributes.items())


def _relationships_path(part: str) -> str:
    folder, name = posixpath.split(part)
    return f"{folder}/_rels/{name}.rels"


def _without_result(cell: re.Match[str]) -> str:
    if not _CELLS_FORMULA.search(cell[2]):
        return cell[0]
    attributes, content = re.sub(r' t="\w+"', "", cell[1]), re.sub(r"(?s)<v\b[^>]*/>|<v\b.*</v>", "", cell[2])
    return f"<c{attributes}>{content}</c>"
