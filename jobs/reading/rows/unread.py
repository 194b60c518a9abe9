"""Line up the unread columns with the long table, because they can tell two rows of one day apart."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from jobs.reading.base.column_roles import FISH_ROLES
from jobs.reading.base.date_text import STAMP, TIME
from jobs.reading.base.sheet import Cells
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import fold, is_blank, is_not_counted
from jobs.reading.columns.series import LongTable


@dataclass(frozen=True, eq=False)
class UnreadColumn:
    """An unread column. `cells` has a row for each long table row, and `column` is from the first table with it."""

    table: Table
    column: Column
    role: str
    cells: Cells

    @property
    def address(self) -> str:
        return self.table.address(self.column)

    def differs(self, groups: np.ndarray) -> np.ndarray:
        """Return which rows differ in this column from the first row of their group."""
        return self.cells.codes != self.cells.codes[first_rows(groups)]


def unread_columns(long: LongTable) -> list[UnreadColumn]:
    """Return the unread columns, and the times of day in any column of dates.

    Cells that differ only in case or accents are treated as the same.
    """
    by_position: dict[tuple[str, int], tuple[Table, Column, str, list[str], np.ndarray]] = {}
    for number, table in enumerate(long.tables):
        here, seen = long["table"] == number, Counter[str]()
        timed = [(column, "time", column.cells.renamed(_time_of_day)) for column in table.having("date")]
        unread = [(column, _role(column), column.cells) for column in table.unread if not column.heading.is_time]
        for column, role, cells in timed + unread:
            name = fold(column.name)
            seen[name] += 1
            blank = (table, column, role, [""], np.zeros(len(long), int))
            *_, texts, codes = by_position.setdefault((name, seen[name]), blank)
            codes[here] = len(texts) + cells.codes[long["row"][here]].astype(int)
            texts.extend(cells.texts)
    return [
        UnreadColumn(table, unread_column, role, _one_spelling(texts, codes))
        for table, unread_column, role, texts, codes in by_position.values()
    ]


def _role(column: Column) -> str:
    """Return a column's role. A header like "Passage" or "Catch" implies figures, so words under it make it unknown."""
    of_figures = column.heading.role in (*FISH_ROLES, "length", "weight", "statistic")
    worded = of_figures and column.cells.mostly(lambda text: not (re.search(r"\d", text) or is_not_counted(text)))
    return "other" if worded else column.heading.role


def _time_of_day(text: str) -> str:
    if STAMP.fullmatch(text):
        return text[11:]
    time = TIME.search(text) or re.search(r"(?<=^\d{5})[.,]\d+$", text)
    return time[0].strip("T, ") if time else ""


def _one_spelling(texts: list[str], codes: np.ndarray) -> Cells:
    spellings: dict[str, str] = {}

    def first_spelling(text: str) -> str:
        if text[:1].isdigit() or text in ("+", "-") or text[1:2].isdigit():
            return text
        return "" if is_blank(text) else spellings.setdefault(fold(text), text)

    return Cells(texts, codes).take(np.arange(len(codes))).renamed(first_spelling)


def refined(groups: np.ndarray, *codes: np.ndarray) -> np.ndarray:
    """Split groups further, so that rows share a group only if they also share all these codes. Numbers start at 0."""
    for more in codes:
        more = pd.factorize(more, use_na_sentinel=False)[0]
        groups = pd.factorize(groups * (more.max(initial=0) + 1) + more)[0]
    return groups


def first_rows(groups: np.ndarray) -> np.ndarray:
    """Return, for each row, the first row of its group."""
    first = np.zeros(groups.max(initial=0) + 1, int)
    first[groups[::-1]] = np.arange(len(groups))[::-1]
    return first[groups]


def is_later(groups: np.ndarray) -> np.ndarray:
    return first_rows(groups) != np.arange(len(groups))
