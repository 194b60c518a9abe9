"""What a forecast is made from: one stock's tables, and how to read them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

import pandas as pd

from forecasts.core.calendar import Window

ALL = "all"
DAY = "datetime64[s]"

COUNT_COLUMNS = {"start": DAY, "end": DAY, "site": "str", "size_class": "str", "count": "float", "effort": "float"}
ANNUAL_COLUMNS = {"year": "int64", "size_class": "str", "quantity": "str", "value": "float"}
REMOVAL_COLUMNS = {
    "start": DAY,
    "date": DAY,
    "fishery": "str",
    "size_class": "str",
    "kept": "float",
    "released": "float",
}
COVARIATE_COLUMNS = {"date": DAY, "name": "str", "value": "float"}

# `parr` is a density by survey year; `outside` and `outside_cv` are the agency's own forecast for that year.
ANNUAL_QUANTITIES = ("returns", "spawners", "eggs", "parr", "outside", "outside_cv")


def empty(columns: Mapping[str, str]) -> pd.DataFrame:
    return pd.DataFrame({name: pd.Series(dtype=dtype) for name, dtype in columns.items()})


@dataclass(frozen=True)
class Site:
    """How a site's counts relate to the run. `breaks` are the seasons in which an index's catchability changed."""

    role: Literal["census", "index"] = "census"
    absent_days: Literal["missing", "zero"] = "missing"
    breaks: tuple[int, ...] = ()


@dataclass(frozen=True)
class Options:
    """A user's choices for one stock's forecasts. The mappings are keyed by the size class being forecast.

    history       use only this many of the latest earlier seasons
    exclude       seasons to leave out of the history
    siblings      the class whose total last season predicts this one
    lags          years from spawning to return, for the Ricker and kernel models (default: 4 for small, else 5)
    parr_lags     years from the parr survey to return (default: 2 for small, else 3)
    period        forecast only the fish of this part of the season, such as the early run
    zero_through  the user vouches that absent days up to this date are zeros, at sites whose absent days are zeros
    """

    history: int | None = None
    exclude: tuple[int, ...] = ()
    siblings: Mapping[str, str] = field(default_factory=dict)
    lags: Mapping[str, int] = field(default_factory=dict)
    parr_lags: Mapping[str, int] = field(default_factory=dict)
    period: Window | None = None
    zero_through: date | None = None


@dataclass(frozen=True, eq=False)
class Evidence:
    """Everything known of one stock, later seasons included: a forecast cuts it at its own date.

    counts      `COUNT_COLUMNS`; spans include both ends and do not overlap within a site and size class. A count
                of NaN is a span known not to have been counted: it is missing even where absent days are zeros.
    annual      `ANNUAL_COLUMNS`, with a quantity from `ANNUAL_QUANTITIES`
    covariates  `COVARIATE_COLUMNS`, such as daily flow
    sites       by the name used in `counts`; a site not listed is `Site()`
    window      None where the season is to be inferred from the counts
    """

    counts: pd.DataFrame
    annual: pd.DataFrame = field(default_factory=lambda: empty(ANNUAL_COLUMNS))
    covariates: pd.DataFrame = field(default_factory=lambda: empty(COVARIATE_COLUMNS))
    sites: Mapping[str, Site] = field(default_factory=dict)
    window: Window | None = None
    options: Options = field(default_factory=Options)
