"""Find what calamine does not report about a zipped workbook: its extent, and cells that only look blank."""

import re
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from jobs.reading.base import limits
from jobs.reading.base.sheet import UNSAVED_FORMULA, clean

Marks = dict[tuple[int, int], str]
REFERENCE = re.compile(r"([A-Z]+)(\d+)")


@dataclass
class Survey:
    """A workbook's date origin and its `marks`: the text for unsaved formulas and errors, by sheet and cell."""

    origin: int = 1900
    marks: dict[str, Marks] = field(default_factory=dict)


def survey(archive: ZipFile, name: str) -> Survey:
    if "content.xml" in archive.namelist():
        spreadsheet = _OpenDocument(name)
        spreadsheet.scan(archive, "content.xml")
        return spreadsheet.surveyed
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    surveyed = Survey(1904 if _is_set(book, "workbookPr", "date1904") else 1900)
    sheets = book.findall(".//{*}sheet")
    limits.check_tables(len(sheets), name)
    cells = 0
    for sheet in sheets:
        target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
        scanner = _ExcelSheet(name)
        scanner.scan(archive, "xl/" + target.lstrip("/").removeprefix("xl/"))
        cells += scanner.height * scanner.width
        limits.check_cells(cells, name)
        # Some libraries store 0 for every formula, and ask the spreadsheet to calculate them on opening.
        if _is_set(book, "calcPr", "fullCalcOnLoad") and set(scanner.results.values()) == {"0"}:
            scanner.marks |= dict.fromkeys(scanner.results, UNSAVED_FORMULA)
        surveyed.marks[sheet.get("name", "")] = scanner.marks
    return surveyed


def _is_set(book: ElementTree.Element, tag: str, attribute: str) -> bool:
    return any(element.get(attribute) in ("1", "true") for element in book.findall("{*}" + tag))


class _Scanner:
    """Follows the cells of a sheet's XML without keeping them."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.row = self.column = self.height = self.width = 0
        self.marks: Marks = {}

    def scan(self, archive: ZipFile, member: str) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self.start, self.end
        parser.CharacterDataHandler = self.text
        with archive.open(member) as stream:
            parser.ParseFile(stream)

    def reach(self, height: int, width: int) -> None:
        if height > self.height or width > self.width:
            self.height, self.width = max(self.height, height), max(self.width, width)
            limits.check_shape(self.height, self.width, self.name)

    def start(self, tag: str, attributes: dict[str, str]) -> None: ...

    def end(self, tag: str) -> None: ...

    def text(self, text: str) -> None: ...


class _ExcelSheet(_Scanner):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.results: Marks = {}
        self.kind, self.formula, self.in_value = "", False, False
        self.value: str | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif tag == "c":
            self.column += 1
            if reference := REFERENCE.fullmatch(attributes.get("r", "").upper()):
                self.row, self.column = int(reference[2]), 0
                for letter in reference[1]:
                    self.column = 26 * self.column + ord(letter) - ord("A") + 1
            self.kind, self.formula, self.value = attributes.get("t", "n"), False, None
        elif tag == "f":
            self.formula = True
        elif tag in ("v", "is"):
            self.in_value, self.value = True, ""

    def text(self, text: str) -> None:
        if self.in_value:
            self.value = (self.value or "") + text

    def end(self, tag: str) -> None:
        self.in_value = False
        if tag.rpartition(":")[2] != "c" or not (self.formula or self.value is not None):
            return
        self.reach(self.row, self.column)
        cell = (self.row - 1, self.column - 1)
        if self.kind == "e" and self.value:
            self.marks[cell] = clean(self.value)
        elif self.formula and (self.value is None or (not self.value and self.kind != "str")):
            self.marks[cell] = UNSAVED_FORMULA
        elif self.formula:
            self.results[cell] = self.value or ""


class _OpenDocument(_Scanner):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.surveyed, self.rows, self.earlier_cells = Survey(), 1, 0
        self.unsaved: tuple[int, int] | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.earlier_cells += self.height * self.width
            self.row = self.height = self.width = 0
            self.marks = self.surveyed.marks.setdefault(attributes.get("table:name", ""), {})
        elif tag == "table:null-date" and attributes.get("table:date-value", "").startswith("1904"):
            self.surveyed.origin = 1904
        elif tag == "table:table-row":
            self.rows, self.column = int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._cell(attributes)
        elif tag == "text:p" and self.unsaved:  # a formula whose saved result is empty text
            self.marks.pop(self.unsaved, None)

    def end(self, tag: str) -> None:
        if tag == "table:table-row":
            self.row += self.rows

    def _cell(self, attributes: dict[str, str]) -> None:
        cell, self.unsaved = (self.row, self.column), None
        self.column += int(attributes.get("table:number-columns-repeated", 1))
        valued = any(key.startswith("office:") and key.endswith("value") for key in attributes)
        if valued or "office:value-type" in attributes or "table:formula" in attributes:
            self.reach(self.row + self.rows, self.column)
            limits.check_cells(self.earlier_cells + self.height * self.width, self.name)
        if attributes.get("calcext:value-type") == "error":
            self.marks[cell] = "#ERROR!"
        elif "table:formula" in attributes and not valued:
            self.marks[cell], self.unsaved = UNSAVED_FORMULA, cell
