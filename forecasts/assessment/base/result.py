"""What every assessment method returns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from math import nan
from typing import Literal

import pandas as pd

from forecasts.assessment.base.errors import with_cvs
from forecasts.assessment.base.settings import SIZES
from forecasts.core.arrays import Array
from forecasts.core.evidence import ALL, ANNUAL_COLUMNS, ANNUAL_ERRORS, RESULTS
from forecasts.core.messages import NotEnoughData

VALUES = ["estimate", "se", "lower", "upper"]
COLUMNS = {"quantity": "str", "year": "Int64", "size_class": "str"} | dict.fromkeys(VALUES, "float")
TITLES = {
    "population": "In-river population",
    "returns": "Returns",
    "spawners": "Spawners",
    "eggs": "Egg deposition",
    "requirement_met_percent": "Percentage of the egg requirement met",
    "poaching_disease": "Losses to poaching and disease",
}

Row = tuple[str, int | None, str, float, float, float, float]


def row(
    quantity: str,
    estimate: float,
    size_class: str = ALL,
    year: int | None = None,
    *,
    se: float = nan,
    limits: Sequence[float] | Array = (nan, nan),
) -> Row:
    """One row of results. The quantity may name its site, period or method after a colon, as in `density:site 4`."""
    return (quantity, year, size_class, estimate, se, limits[0], limits[1])


def yearly(
    quantity: str,
    estimate: pd.DataFrame,
    lower: pd.DataFrame | None = None,
    upper: pd.DataFrame | None = None,
    se: pd.DataFrame | None = None,
) -> list[Row]:
    """A row for each cell that is not blank, from frames of years by size classes."""
    cells = estimate.stack().dropna()
    others = [[nan] * len(cells) if part is None else part.stack().reindex(cells.index) for part in (se, lower, upper)]
    return [(quantity, *key, *values) for key, *values in zip(cells.index, cells, *others, strict=True)]


def with_total(by_size: pd.DataFrame) -> pd.DataFrame:
    """Adds the column `all`, which is blank where either size class is."""
    return by_size.assign(**{ALL: by_size[list(SIZES)].sum(axis=1, skipna=False)})


def as_frame(rows: Iterable[Row]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=list(COLUMNS)).astype(COLUMNS)


def listed(years: Iterable[int]) -> str:
    """Years as text for a sentence, with consecutive years shortened to a range: 1967-1981, 1990."""
    ordered = sorted(set(years))
    starts = [year for year in ordered if year - 1 not in ordered]
    ends = [year for year in ordered if year + 1 not in ordered]
    return ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in zip(starts, ends, strict=True))


@dataclass(frozen=True)
class Section:
    """A table of results: a `grid` with a column for each quantity, or a `list` with a line for each row."""

    title: str
    rows: Sequence[Row]
    layout: Literal["grid", "list"] = "grid"


def sections_by_quantity(cases: Sequence[Mapping[str, pd.DataFrame]]) -> list[Section]:
    """A section for each quantity. `cases` holds the estimates, and optionally their lower and upper limits."""
    return [Section(TITLES[name], yearly(name, *(case[name] for case in cases))) for name in cases[0]]


@dataclass(frozen=True, eq=False)
class Assessment:
    """One method's findings for one river. Read them with `estimates` or `by_year`.

    Parameters
    ----------
    method, river
        The names of the method and the river.
    sections
        The figures, in the groups in which they are printed.
    notes, warnings
        The notes say how to read the figures, and what `lower` and `upper` mean. The warnings say what the data could
        not support.
    curves
        What a chart needs beyond the estimates, such as a posterior or a fitted line.
    sound
        False where a model's fit failed its checks. The first warning then says how.
    errors
        The annual figures' `cv` and `common_cv`, where the method can separate independent from common errors.
    """

    method: str
    river: str
    sections: Sequence[Section]
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    curves: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    sound: bool = True
    errors: pd.DataFrame | None = None

    @property
    def estimates(self) -> pd.DataFrame:
        """Every figure, as `quantity, year, size_class, estimate, se, lower, upper`. The first three identify a row."""
        return as_frame(result_row for section in self.sections for result_row in section.rows)

    def by_year(self, quantity: str, value: str = "estimate") -> pd.DataFrame:
        """One quantity as years by `small`, `large` and `all`."""
        rows = self.estimates
        rows = rows[(rows.quantity == quantity) & rows.year.notna()].astype({"year": "int64"})
        return rows.pivot(index="year", columns="size_class", values=value).reindex(columns=[*SIZES, ALL])

    def annual(self, with_errors: bool = False) -> pd.DataFrame:
        """Returns, spawners and eggs as a stock's annual table: `year, size_class, quantity, value`.

        `with_errors` adds `cv` and `common_cv`, without which a forecast takes the figures as exact.
        """
        self.require_sound()
        rows = self.estimates
        rows = with_cvs(rows[rows.quantity.isin(RESULTS)], self.errors).rename(columns={"estimate": "value"})
        columns = [*ANNUAL_COLUMNS, *(ANNUAL_ERRORS if with_errors else ())]
        return rows[columns].astype(ANNUAL_COLUMNS).reset_index(drop=True)

    def require_sound(self) -> None:
        """Raise `NotEnoughData` if the fit failed its checks, so that it cannot feed a forecast or another method."""
        if not self.sound:
            raise NotEnoughData(f"{self.warnings[0]} The fit cannot be saved or used by another method.")
