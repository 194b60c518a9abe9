"""A file's figures in order, with each site, size class and quantity as one series."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from typing import Self

import numpy as np
import pandas as pd

from forecasts.core.messages import Message
from jobs.reading.base.options import LAST_YEAR
from jobs.reading.base.sheet import on_day
from jobs.reading.base.table import Table
from jobs.reading.columns.long_table import LABELS, joined


@dataclass(frozen=True, eq=False)
class LongTable:
    """The frame of `long_frame`, with `table` (an index into `tables`) and `series`; sorted by series and span."""

    frame: pd.DataFrame
    tables: list[Table]

    @classmethod
    def gather(cls, read: list[tuple[pd.DataFrame, Table]]) -> Self:
        frames = [frame.assign(table=at) for at, (frame, _) in enumerate(read)]
        return cls(joined(frames), [table for _, table in read]).regrouped()

    def regrouped(self) -> Self:
        series = np.zeros(len(self), np.int64)
        for label in LABELS:
            series = series * len(self.frame[label].cat.categories) + self.frame[label].cat.codes.to_numpy()
        return self.assign(series=pd.factorize(series)[0]).sorted()

    def __getitem__(self, column: str) -> np.ndarray:
        return self.frame[column].to_numpy()

    def __len__(self) -> int:
        return len(self.frame)

    def sorted(self) -> Self:
        """Return the figures in order of series and first day, with a longer span before the spans inside it."""
        key = (self["series"] * 2**21 + self["start"]) * 2**9 - (self["end"] - self["start"])
        return self if (np.diff(key) >= 0).all() else self.keep(np.argsort(key, kind="stable"))

    def keep(self, rows: np.ndarray) -> Self:
        return replace(self, frame=self.frame.iloc[rows].reset_index(drop=True))

    def assign(self, **columns: np.ndarray) -> Self:
        return replace(self, frame=self.frame.assign(**columns))

    def follows(self) -> np.ndarray:
        """Return whether each figure is in the same series as the previous figure."""
        return np.diff(self["series"], prepend=-1) == 0

    def repeats(self) -> np.ndarray:
        """Return whether each figure is for the same series and days as the previous figure."""
        return self.follows() & (self["start"] == self.before("start")) & (self["end"] == self.before("end"))

    @property
    def fish_list(self) -> bool:
        return all(table.fish_list for table in self.tables)

    def by_row(self, values_in: Callable[[Table], np.ndarray | None]) -> np.ndarray:
        """Return, for each figure, a value from its row of its table, or NaN if the table has no such values."""
        values = np.full(len(self), np.nan)
        for at, table in enumerate(self.tables):
            if (table_values := values_in(table)) is not None:
                values[self["table"] == at] = table_values[self["row"][self["table"] == at]]
        return values

    def before(self, column: str) -> np.ndarray:
        return np.roll(self[column], 1)

    def place(self, at: int) -> Message:
        day = int(self["end"][at]) if self["end"][at] <= LAST_YEAR else self.day(at)  # an annual figure has a year
        return on_day(day, self.tables[self["table"][at]].sheet.place(self["line"][at]))

    def day(self, at: int) -> date:
        return date.fromordinal(self["end"][at])
