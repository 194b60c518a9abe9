"""Read each table of an HTML page as a sheet."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from forecasts.core.messages import InputError, Message
from jobs.reading.base import limits
from jobs.reading.base.sheet import Sheet, clean, shown
from jobs.reading.formats.workbook import unmerge

HEADINGS = {"h1", "h2", "h3", "h4", "h5", "h6"}
UNSEEN = {"script", "style", "template", "select"}
HIDDEN = re.compile(r"display: *none")  # such as a hidden sort key beside the figure that people see
BREAKS = {"br", "p", "div", "li"}
SIGN_IN = re.compile(r"\b(log ?in|log ?on|sign[ -]?in|connexion|se connecter|ouvrir une session)\b", re.IGNORECASE)
FAULT = re.compile(
    r"\b([45]\d\d|error|erreur|not found|introuvable|unavailable|indisponible|maintenance|forbidden|denied)\b",
    re.IGNORECASE,
)


def page_sheets(text: str, name: str) -> list[Sheet]:
    """Return a sheet for each table. Its name and title come from its caption, or else from the heading above it."""
    page = _Page(name)
    try:
        page.feed(text)
        page.close()
    except AssertionError:  # how the parser refuses a broken declaration
        raise InputError(page.why_no_table()) from None
    if any(table.rows for table in page.open) and not page.ended:
        raise InputError(
            Message("{name} is a web page that stops in the middle of a table. Fetch it again.", name=name).coded(
                "page_cut_short"
            )
        )
    tables = [table for table in page.tables if table.rows]
    if not tables or page.is_no_report:
        raise InputError(page.why_no_table())
    titles = [_text(table.caption) or table.heading for table in tables]
    # English pages group thousands with commas, and French pages have decimal commas. In any other language, the mark
    # is worked out from the numbers.
    decimal = {"en": "point", "fr": "comma"}.get(page.language)
    sheets = []
    for number, (table, title) in enumerate(zip(tables, titles, strict=True), 1):
        rows = [[title], *([_text(cell) for cell in row] for row in table.rows)]
        width = max(map(len, rows))
        limits.check_shape(len(rows), width, name)
        rows = [row + [""] * (width - len(row)) for row in rows]
        merges = unmerge(rows, table.spans)
        tab = title if title and titles.count(title) == 1 else f"{title} #{number}".strip()
        sheets.append(Sheet.of(name, rows, tab=tab, merges=merges, decimal=decimal, if_no_table=page.why_no_table()))
    return sheets


def _text(pieces: list[str]) -> str:
    return clean(" ".join("".join(pieces).split()))


@dataclass
class _PageTable:
    """A table being parsed. Each cell is a list of pieces of text, and rows are numbered from 1, under the title."""

    heading: str
    caption: list[str] = field(default_factory=list)
    rows: list[list[list[str]]] = field(default_factory=list)
    spans: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)
    # For each column, the last row covered by a cell from above.
    covered_to: dict[int, int] = field(default_factory=dict)

    def new_cell(self, height: int, width: int) -> list[str]:
        if not self.rows:
            self.rows.append([])
        number, row = len(self.rows), self.rows[-1]
        while self.covered_to.get(len(row), 0) >= number:
            row.append([])
        column, bottom = len(row), number + height - 1
        row.extend([] for _ in range(width))
        if height > 1 or width > 1:
            self.spans.append(((number, column), (bottom, column + width - 1)))
            self.covered_to |= dict.fromkeys(range(column, column + width), bottom)
        return row[column]


class _Page(HTMLParser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.name, self.language, self.cells = name, "en", 0
        self.tables: list[_PageTable] = []
        self.open: list[_PageTable] = []
        self.title: list[str] = []
        self.heading: list[str] = []
        self.into: list[str] = []  # where text now goes
        self.unseen: str | None = None  # the tag whose text is being left out
        self.has_password = self.ended = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {key: (value or "").lower() for key, value in attrs}
        if tag == "html":
            self.language = given.get("lang", "")[:2] or "en"
        elif tag == "input":
            self.has_password |= given.get("type") == "password"
        elif tag in UNSEEN or (tag == "span" and ("hidden" in given or HIDDEN.search(given.get("style", "")))):
            self.unseen = tag
        elif tag in BREAKS:
            self.into.append(" ")
        elif tag == "sup":
            self.into.append("^")  # so that a footnote's number is not read as a digit of the count
        elif tag == "title" and not self.title:
            self.into = self.title
        elif tag in HEADINGS and not (self.open and len(self.open[-1].rows) > 1):
            self.into = self.heading = []
        elif tag == "table":
            self.open.append(_PageTable(_text(self.heading) or _text(self.title)))
            self.tables.append(self.open[-1])
            limits.check_tables(len(self.tables), self.name)
            self.into = []
        elif self.open:
            self._in_table(tag, given, self.open[-1])

    def _in_table(self, tag: str, given: dict[str, str], table: _PageTable) -> None:
        if tag == "caption":
            self.into = table.caption
        elif tag == "tr":
            table.rows.append([])
        elif tag in ("td", "th"):
            height, width = (_span(given.get(key, "")) for key in ("rowspan", "colspan"))
            self.cells += height * width
            limits.check_cells(self.cells, self.name)
            self.into = table.new_cell(height, width)

    def handle_endtag(self, tag: str) -> None:
        if tag == self.unseen:
            self.unseen = None
        elif tag == "table" and self.open:
            self.open.pop()
        if tag in ("table", "td", "th", "caption", "title") or (tag in HEADINGS and self.into is self.heading):
            self.into = []
        self.ended |= tag in ("body", "html")

    def handle_data(self, data: str) -> None:
        if not self.unseen:
            self.into.append(data)

    @property
    def is_no_report(self) -> bool:
        """Whether the title says that this is an error page or a login page, whatever tables it has."""
        title = re.sub(r"\d", "", _text(self.title))
        return bool(FAULT.search(title) or (self.has_password and SIGN_IN.search(title)))

    def why_no_table(self) -> Message:
        title = shown(" - ".join(dict.fromkeys(filter(None, map(_text, (self.title, self.heading))))))
        if FAULT.search(title) and not self.has_password:
            return Message(
                "{name} is a web page that reports an error: '{said}'. Check the address, or try again later.",
                name=self.name,
                said=title,
            ).coded("error_page")
        if self.has_password or SIGN_IN.search(title):
            return Message(
                "{name} is a web page that asks for a login, and does not show the counts. Use an address that needs "
                "no password, or sign in and save the table.",
                name=self.name,
            ).coded("login_page")
        return Message(
            "{name} is a web page (HTML or XML) with no table of dates and figures. It may be an error page, or draw "
            "its table with a script. Check the address, or use the page's download link.",
            name=self.name,
        ).coded("no_table")


def _span(text: str) -> int:
    return min(int(text), limits.MAX_COLUMNS) if re.fullmatch("[1-9][0-9]{0,5}", text) else 1
