"""A sheet of text cells, whatever format it came in. Work is done once per distinct cell, which keeps it fast."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, Self

import numpy as np
import pandas as pd

from forecasts.core.messages import Message, either
from jobs.reading.base.formula_escape import FORMULA_STARTS

# Marks a workbook's cell whose formula was never calculated. `clean` removes this character from users' text.
UNSAVED_FORMULA = "\x01"

UNSEEN = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u200b\ufeff\ud800-\udfff]")
FIXED_SPACES = re.compile("[\u00a0\u2007\u2009\u202f]")
LONGEST_SHOWN = 60
MOST_TRIED = 1000  # a judgement, for speed


def clean(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", FIXED_SPACES.sub(" ", UNSEEN.sub("", text)))
    if text[:1] == "'" and text.lstrip("'").startswith(FORMULA_STARTS):  # remove the apostrophe that an export adds
        return text[1:]
    return text.strip()


def shown(text: str) -> str:
    """Return a cell as a message quotes it: on one line, and cut short if it is long."""
    text = " ".join(text.replace(UNSAVED_FORMULA, "=").split())
    return text if len(text) <= LONGEST_SHOWN else text[:LONGEST_SHOWN] + "..."


def listed(items: Iterable[object], most: int = 12) -> str:
    texts = [shown(str(item)) for item in items]
    return ", ".join(texts[:most] + ["..."] * (len(texts) > most))


def number_text(number: float) -> str:
    """Return a workbook's number as text. 1.234 is written as 1.2340, so that it cannot be read as 1,234."""
    if number.is_integer() and abs(number) < 1e15:
        return str(int(number))
    text = repr(number)
    return text + "0" if text[-4:-3] == "." and "e" not in text else text


@dataclass(frozen=True, eq=False)
class Cells:
    """One column of cells: its distinct texts, and the index of the text in each row."""

    texts: Sequence[str]
    codes: np.ndarray

    @classmethod
    def of(cls, texts: Iterable[str]) -> Self:
        codes, distinct = pd.factorize(np.array(list(texts), dtype=object))
        return cls(distinct.tolist(), codes)

    def __getitem__(self, row: int) -> str:
        return self.texts[self.codes[row]]

    def take(self, rows: np.ndarray) -> "Cells":
        codes, used = pd.factorize(self.codes[rows])
        return Cells([self.texts[code] for code in used.tolist()], codes)

    def map(self, function: Callable[[str], Any], dtype: Any = bool) -> np.ndarray:
        return np.array([function(text) for text in self.texts], dtype=dtype)[self.codes]

    def mostly(self, test: Callable[[str], Any]) -> bool:
        """Return whether at least half of the filled cells pass the test. A very varied column is sampled."""
        if len(self.texts) > MOST_TRIED:
            filled = np.flatnonzero(self.map(bool))
            return self.take(filled[:: len(filled) // MOST_TRIED + 1]).mostly(test)
        passed = np.count_nonzero(self.map(lambda text: bool(test(text))))
        return bool(passed and 2 * passed >= np.count_nonzero(self.map(bool)))

    def renamed(self, function: Callable[[str], str]) -> "Cells":
        codes, distinct = pd.factorize(np.array([function(text) for text in self.texts], dtype=object))
        return Cells(distinct.tolist(), codes[self.codes])

    def first_row(self, text: str) -> int:
        return int(np.argmax(self.map(text.__eq__)))


@dataclass(frozen=True, eq=False)
class Sheet:
    """A grid of text cells. `name` is the file's name, and `lines` numbers the rows as the user sees them.

    `separator` and `ragged` (some lines have more cells than others) describe delimited text. `tab`, `hidden`, `origin`
    (1900 or 1904) and `merges` (the lines and columns of each merged number) describe a workbook's sheet, or a web
    page's table. `decimal` is the mark that the format implies. `if_no_table` is the refusal for a web page that turns
    out to hold no figures.
    """

    name: str
    columns: Sequence[Cells]
    lines: np.ndarray
    separator: str = ""
    ragged: bool = False
    tab: str | None = None
    origin: int | None = None
    hidden: bool = False
    merges: Sequence[tuple[range, range]] = ()
    decimal: str | None = None
    if_no_table: Message | None = None

    @classmethod
    def of(cls, name: str, rows: Sequence[Sequence[str]], first_line: int = 1, **details: Any) -> Self:
        columns = [Cells.of(column) for column in zip_longest(*rows, fillvalue="")]
        return cls(name, columns, np.arange(len(rows)) + first_line, **details)

    def row(self, row: int) -> list[str]:
        return [column[row] for column in self.columns]

    def place(self, line: int, column: int | None = None) -> Message:
        if self.tab is None:
            if self.separator:
                return line_of(self.name, line)
            return Message("{name}, row {line}", name=self.name, line=int(line))
        if column is None:
            return Message("{name}, sheet '{sheet}', row {line}", name=self.name, sheet=self.tab, line=int(line))
        cell = f"{_letters(column)}{line}"
        return Message("{name}, sheet '{sheet}', cell {cell}", name=self.name, sheet=self.tab, cell=cell)


def line_of(name: str, line: int) -> Message:
    """Name a line of a text file. A page calls it a row, because page users open such files in a spreadsheet."""
    place = {"name": name, "line": int(line)}
    return either(terminal=Message("{name}, line {line}", **place), page=Message("{name}, row {line}", **place))


def on_day(day: object, place: Message) -> Message:
    """Return a place that, on a page, begins with the row's day."""
    return either(terminal=place, page=Message("{day} ({place})", day=day, place=place)) if day else place


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
