"""A river's settings and tables: the input to every assessment method."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import pandas as pd

from forecasts.assessment.base.settings import SIZES, RiverSettings


@dataclass(frozen=True, eq=False)
class River:
    """One river's settings and tables, usually from `jobs.rivers.load_river`.

    Parameters
    ----------
    settings
        The keys of `river.toml`, by section: `settings.biology.eggs_per_fish`.
    tables
        By file name without its ending, each with the columns that its file has. See docs/reference/river-folders.md.
    warnings
        What had to be assumed in reading the tables.
    """

    settings: RiverSettings
    tables: Mapping[str, pd.DataFrame]
    warnings: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.settings.name

    def has(self, table: str, *columns: str) -> bool:
        """Whether the table is there, with at least one value in each of these columns."""
        frame = self.tables.get(table)
        if frame is None or frame.empty:
            return False
        return all(name in frame and frame[name].notna().any() for name in columns)

    def column(self, table: str, name: str) -> pd.Series:
        """One column of an annual table, indexed by year. It is empty if the river lacks the table or the column."""
        if not self.has(table) or name not in self.tables[table]:
            return pd.Series(dtype=float, index=pd.Index([], dtype="int64", name="year"))
        return self.tables[table].set_index("year")[name].sort_index()

    def by_size(self, table: str, pattern: str = "{}") -> pd.DataFrame:
        """The pair of columns that `pattern` names, such as "{}_kept", as `small` and `large` by year."""
        return pd.DataFrame({size: self.column(table, pattern.format(size)) for size in SIZES})

    def with_settings(self, section: str, **values: Any) -> Self:
        """The same river with some keys of one section changed."""
        changed: dict[str, Any] = {section: replace(getattr(self.settings, section), **values)}
        return replace(self, settings=replace(self.settings, **changed))
