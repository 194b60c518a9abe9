"""Read headers of several rows: bands of years, species or sites above their columns, units, and translations."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from jobs.reading.base.column_roles import DAILY_ROLES, LABEL_ROLES, heading
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import Sheet
from jobs.reading.base.units import is_unit
from jobs.reading.base.vocabulary import fold
from jobs.reading.layouts.day_parts import names_hours
from jobs.reading.layouts.header_rows import CellKind, first_filled, translates

MOST_ABOVE, MOST_BELOW = 4, 3  # judgements: the most header rows above and below the row that names the dates
FISH = ("count", "kept", "released", "returns", "spawners")

Row = list[str]


class ColumnName(NamedTuple):
    text: str
    unit: str = ""


class Header:
    """The header around a row that names the dates. It spans the rows `first` to `last`."""

    def __init__(self, sheet: Sheet, kinds: np.ndarray, row: int, columns: range, options: ReadOptions) -> None:
        self.sheet, self.kinds, self.columns, self.options = sheet, kinds, columns, options
        self.first = self.last = row
        cells = self._row(row)
        days = [at for at, text in enumerate(cells) if heading(text, options).role in DAILY_ROLES]
        self.time = days[0] if days else first_filled(cells)
        self.rows, self.units = [cells], [""] * len(cells)
        self._take_rows_below()
        self._take_rows_above()

    @property
    def names(self) -> tuple[ColumnName, ...]:
        return tuple(map(ColumnName, self._joined(self.rows), self.units))

    def _row(self, row: int) -> Row:
        return self.sheet.row(row)[self.columns.start : self.columns.stop]

    def _words(self, row: int) -> Row | None:
        """Return a row's cells, or None if the row holds data."""
        if not 0 <= row < len(self.kinds):
            return None
        cells, kinds = self._row(row), self.kinds[row, self.columns.start : self.columns.stop]
        wordy = kinds.max() <= CellKind.YEAR or (not cells[self.time] and names_hours(cells))
        return cells if wordy else None

    def _take_rows_below(self) -> None:
        for _ in range(MOST_BELOW):
            cells, upper = self._words(self.last + 1), self.rows[-1]
            if cells is None or not self.kinds[self.last + 2 : self.last + 4].any():
                return
            new = ["" if any(text == row[at] for row in self.rows) else text for at, text in enumerate(cells)]
            divides = sum(map(bool, new)) >= 2 and any(text and not upper[at] for at, text in enumerate(new))
            if any(new) and all(map(is_unit, filter(None, new))) and not divides:
                self.units = [unit or text for unit, text in zip(self.units, new, strict=True)]
            elif not new[self.time] and (divides or self._says_which_fish(new)):
                self.rows.append(new)
            elif any(new) and translates(upper, cells, self.options):
                self.rows[-1] = [f"{old} / {text}" if text else old for old, text in zip(upper, new, strict=True)]
            else:
                return
            self.last += 1

    def _take_rows_above(self) -> None:
        """Add the bands above the header. A band separates columns with the same name, or says which fish are below."""
        passed: list[Row] = []
        for row in range(self.first - 1, self.first - 1 - MOST_ABOVE, -1):
            cells = self._words(row)
            if cells is None or any(text.endswith(":") for text in cells[self.time + 1 :]):
                return
            labels = [""] * (self.time + 1) + cells[self.time + 1 :]
            rows = [labels, *passed, *self.rows]
            beside = row == self.first - 1 and not cells[self.time]
            if self._repeats(rows) < self._repeats(self.rows) or (beside and self._is_band(labels)):
                self.rows, self.first, passed = rows, row, []
            elif any(labels):
                passed.insert(0, labels)

    def _is_band(self, labels: Row) -> bool:
        headings = [heading(text, self.options) for text in labels if text]
        of_species = len(headings) > 1 and all(meaning.is_species or meaning.salmon for meaning in headings)
        return of_species or self._says_which_fish(labels)

    def _says_which_fish(self, cells: Row) -> bool:
        headings = [heading(text, self.options) for text in cells if text]
        return bool(headings) and all(not meaning.rest and meaning.role in FISH for meaning in headings)

    def _repeats(self, rows: list[Row]) -> int:
        names = [fold(name) for name in self._joined(rows) if name]
        return len(names) - len(set(names))

    def _joined(self, rows: list[Row]) -> Row:
        """Return one name for each column. A band extends right to the next band in its own row or a higher row."""
        names = [[text] if text else [] for text in rows[-1]]
        for depth in reversed(range(len(rows) - 1)):
            lower = [" ".join(words) for words in names]
            times, band = Counter(lower), ""
            for at, label in enumerate(_at_group_starts(rows[depth], lower, self.time)):
                role = heading(lower[at], self.options).role
                if any(row[at] for row in rows[:depth]) or not lower[at]:
                    band = ""
                if heading(lower[at], self.options).is_time and role != "day":
                    band = ""
                elif label:
                    names[at].insert(0, label)
                    band = label if lower[at] and not heading(label, self.options).is_time else ""
                elif band and (times[lower[at]] > 1 or role not in (*LABEL_ROLES, "covariate", "effort")):
                    names[at].insert(0, band)
        return [" ".join(dict.fromkeys(words)) for words in names]


def _at_group_starts(labels: Row, lower: Row, time: int) -> Row:
    """Move each band that was typed above the middle of its columns to the first of those columns.

    The groups of columns are recognised by their repeating names.
    """
    repeated = next((name for name in lower[time + 1 :] if name and lower.count(name) > 1), None)
    starts = [at for at, name in enumerate(lower) if name == repeated]
    groups = [list(filter(None, labels[a:b])) for a, b in zip(starts, [*starts[1:], len(labels)], strict=False)]
    if not starts or any(len(group) != 1 for group in groups):
        return labels
    moved = labels[: starts[0]] + [""] * (len(labels) - starts[0])
    for start, (label,) in zip(starts, groups, strict=True):
        moved[start] = label
    return moved
