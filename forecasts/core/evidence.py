"""What a forecast is made from: one stock's tables, and how to read them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal, Self

import numpy as np
import pandas as pd

from forecasts.core.arrays import Array, Dates, Mask
from forecasts.core.calendar import MonthDay, Window
from forecasts.core.days import YEAR, day_of_year, numbers_of
from forecasts.core.lognormal import LARGEST_CV
from forecasts.core.messages import InputError, Message, NotEnoughData, Remedy
from forecasts.core.season_window import infer_window
from forecasts.core.validation import TableCheck

ALL = "all"
UNNAMED_SITE = "the site"
DAY = "datetime64[s]"

COUNT_COLUMNS = {"start": DAY, "end": DAY, "site": "str", "size_class": "str", "count": "float", "effort": "float"}
# An optional column of counts, and its values. A partial count is a lower bound on the fish that passed.
COUNT_STATUS, COMPLETE, PARTIAL, NOT_COUNTED = "count_status", "complete", "partial", "not counted"
ANNUAL_COLUMNS = {"year": "int64", "size_class": "str", "quantity": "str", "value": "float"}
# Optional columns of annual figures: the CVs of a year's own error, and of the error that is common to all years.
ANNUAL_ERRORS = ("cv", "common_cv")
REMOVAL_COLUMNS = {
    "start": DAY,
    "date": DAY,
    "fishery": "str",
    "size_class": "str",
    "kept": "float",
    "released": "float",
}
COVARIATE_COLUMNS = {"date": DAY, "name": "str", "value": "float"}
# The fish of a count whose origin is known. They may be only a sample of it.
ORIGIN_COLUMNS = {"start": DAY, "end": DAY, "site": "str", "size_class": "str", "wild": "float", "hatchery": "float"}

RESULTS = ("returns", "spawners", "eggs")
# `parr` is a density by survey year; `outside` and `outside_cv` are the agency's own forecast for that year.
ANNUAL_QUANTITIES = (*RESULTS, "parr", "outside", "outside_cv")
# Returns by age are quantities too, named by one of these and the age: `ocean_2` by sea age, `age_4` by total age.
SEA_AGE, TOTAL_AGE = "ocean_", "age_"
LARGEST_EFFICIENCY = 3  # a judgement: a larger figure is likely a percentage


def empty(columns: Mapping[str, str]) -> pd.DataFrame:
    return pd.DataFrame({name: pd.Series(dtype=dtype) for name, dtype in columns.items()})


NO_CATCH, NO_ORIGINS = empty(REMOVAL_COLUMNS), empty(ORIGIN_COLUMNS)  # made once, for speed


@dataclass(frozen=True)
class Efficiency:
    """The share of the passing fish that a census counts, and the error of that figure as a CV.

    It applies from the season `since` until a later one replaces it, or from the first season if that is None. A share
    above 1 is a counter that counts too many.
    """

    share: float
    cv: float = 0.0
    since: int | None = None

    def __post_init__(self) -> None:
        if not 0 < self.share <= LARGEST_EFFICIENCY:
            raise InputError(f"An efficiency of {self.share:g} is not a share of the run. Write 90% as 0.9.")
        if not 0 <= self.cv <= 1:
            raise InputError(f"An efficiency's error of {self.cv:g} is not a CV from 0 to 1. Write 10% as 0.1.")


@dataclass(frozen=True)
class Site:
    """How a site's counts relate to the run.

    Parameters
    ----------
    role
        A census sees the run itself, and several add up. An index sees an unknown share of it.
    absent_days
        Whether a day with no row was not counted, or had no fish.
    breaks
        The seasons in which the share of the run that it sees changed by an unknown amount.
    upstream_of
        For an index, the downstream site that counts the same fish first. The two counts are never added.
    efficiency
        For a census, the share of the fish that it counts, in one or more spans of seasons. By default, all of them.
    """

    role: Literal["census", "index"] = "census"
    absent_days: Literal["missing", "zero"] = "missing"
    breaks: tuple[int, ...] = ()
    upstream_of: str | None = None
    efficiency: tuple[Efficiency, ...] | None = None


@dataclass(frozen=True)
class Options:
    """A user's choices for one stock's forecasts. The mappings are keyed by the size class being forecast.

    history       use only this many of the latest earlier seasons
    exclude       seasons to leave out of the history
    siblings      the class whose total last season predicts this one
    lags          years from spawning to return, for the Ricker and kernel models (default: 4 for small, else 5)
    parr_lags     years from the parr survey to return (default: 2 for small, else 3)
    period        forecast only the fish of this part of the season, such as the early run
    zero_through  the user confirms that absent days up to this date are zeros, at sites whose absent days are zeros
    usual_dates   for a census in its first season: when a quarter, half and three quarters of the run have passed
    """

    history: int | None = None
    exclude: tuple[int, ...] = ()
    siblings: Mapping[str, str] = field(default_factory=dict)
    lags: Mapping[str, int] = field(default_factory=dict)
    parr_lags: Mapping[str, int] = field(default_factory=dict)
    period: Window | None = None
    zero_through: date | None = None
    usual_dates: tuple[MonthDay, ...] | None = None


def are_quartile_dates(days: tuple[MonthDay, ...]) -> bool:
    """Whether these are three different days in the order of one season, which may cross New Year."""
    after_first = [(day_of_year(day) - day_of_year(days[0])) % YEAR for day in days]
    return len(days) == 3 and 0 < after_first[1] < after_first[2] < YEAR * 2 / 3


@dataclass(frozen=True, eq=False)
class Neighbour:
    """Another stock, whose run timing is borrowed by a census that has no earlier season of its own."""

    name: str
    evidence: "Evidence"


@dataclass(frozen=True, eq=False)
class Evidence:
    """Everything known of one stock, later seasons included: a forecast cuts it at its own date.

    For a plain table of `date,count`, use `Evidence.from_counts`.

    Parameters
    ----------
    counts
        Columns `start`, `end`, `site`, `size_class`, `count` and `effort`. A span includes both its ends, and spans
        that overlap at a site add up. A count of NaN is a span known not to have been counted: it is missing even
        where absent days are zeros. An optional column `count_status` says "partial" where only some of a span's
        fish were seen: the others are estimated, as for a span not counted.
    annual
        Columns `year`, `size_class`, `quantity` and `value`. The quantities used are `returns`, `spawners`, `eggs`,
        `parr`, and the agency's own forecast as `outside` and `outside_cv`. Returns by sea age are `ocean_1`,
        `ocean_2` and so on, or by total age `age_3` and so on. Optional columns give the error of
        returns, spawners and eggs: `cv` is independent between years, and `common_cv` is shared by all years.
        A blank means no error.
    covariates
        Columns `date`, `name` and `value`, such as daily flow.
    sites
        Each site's `Site`, by the name used in `counts`. A site not listed is a census.
    window
        The season's first and last days. None to infer them from the counts.
    options
        The user's other choices.
    catch_below
        Columns `start`, `date`, `size_class`, `fishery` and `kept`: fish killed before they reached the census. With
        any, the forecast is of the run before fishing.
    origins
        Columns `start`, `end`, `site`, `size_class`, `wild` and `hatchery`: the counted fish whose origin is known.
    neighbour
        The stock to borrow run timing from, in a census's first season.

    Raises
    ------
    InputError
        For a missing column, or a value that is not a date or a number. It names the column and the row.
    """

    counts: pd.DataFrame
    annual: pd.DataFrame = field(default_factory=lambda: empty(ANNUAL_COLUMNS))
    covariates: pd.DataFrame = field(default_factory=lambda: empty(COVARIATE_COLUMNS))
    sites: Mapping[str, Site] = field(default_factory=dict)
    window: Window | None = None
    options: Options = field(default_factory=Options)
    catch_below: pd.DataFrame = field(default_factory=lambda: NO_CATCH)
    origins: pd.DataFrame = field(default_factory=lambda: NO_ORIGINS)
    neighbour: Neighbour | None = None

    def __post_init__(self) -> None:
        _check_counts(self.counts)
        _check_annual(self.annual)
        _check_covariates(self.covariates)
        _check_sites(self.sites)
        _check_fish("catch_below", self.catch_below, ("start", "date"), ("kept",), ("fishery", "size_class"))
        _check_fish("origins", self.origins, ("start", "end"), ("wild", "hatchery"), ("site", "size_class"))
        if self.window and not isinstance(self.window, Window):
            raise InputError(f"window is {self.window!r}. Give a Window, such as Window.parse('05-20', '10-31').")
        if not isinstance(self.options, Options):
            raise InputError(f"options is {self.options!r}. Give an Options, such as Options(history=10).")
        if self.options.usual_dates and not are_quartile_dates(self.options.usual_dates):
            raise InputError(
                "The usual dates must be three days in order: those by which a quarter, half and three quarters of "
                "the run have passed, such as 07-01,07-12,07-25."
            )

    @classmethod
    def from_counts(cls, frame: pd.DataFrame, **others: Any) -> Self:
        """Evidence from a table that may be as plain as `date,count`.

        Parameters
        ----------
        frame
            Needs `count`, and either `date` or both `start` and `end`. `site`, `size_class` and `effort` are filled
            in where they are absent. `count_status` is kept, and other columns are ignored.
        **others
            Any other argument of `Evidence`.

        Examples
        --------
        >>> days = pd.DataFrame({"date": ["2024-07-01", "2024-07-02"], "count": [12, 30]})
        >>> Evidence.from_counts(days).last_day()
        datetime.date(2024, 7, 2)
        """
        has_spans = {"start", "end"} <= set(getattr(frame, "columns", ()))
        first, last = ("start", "end") if has_spans else ("date", "date")
        check = TableCheck("counts", frame, dict.fromkeys([first, last, "count"]))
        start, end, fish = _checked_spans(check, first, last)
        counts = pd.DataFrame({"start": start, "end": end}, index=frame.index)
        for column, default in (("site", UNNAMED_SITE), ("size_class", ALL)):
            names = frame[column].astype("str").replace("", None) if column in frame else pd.Series()
            counts[column] = names if names.notna().any() else default
        counts = counts.assign(count=fish, effort=check.numbers("effort") if "effort" in frame else np.nan)
        if COUNT_STATUS in frame:
            counts[COUNT_STATUS] = frame[COUNT_STATUS]
        dated = ~np.isnat(end)
        repeated = counts.duplicated(["start", "end", "site", "size_class"]).to_numpy() & dated
        check.refuse(repeated, last, "is listed twice for one site and size class. Add the counts up, or drop one")
        return cls(counts[dated].astype(COUNT_COLUMNS), **others)

    def site(self, name: str) -> Site:
        """How the site of this name relates to the run."""
        return self.sites.get(name, Site())

    def last_day(self, as_of: date | None = None) -> date | None:
        """The last day with a count, on or before `as_of` if that is given. None where there is no count."""
        _, end, _ = self._counted(as_of)
        return end.max().item() if len(end) else None

    def inferred_window(self, as_of: date | None = None) -> Window:
        """The season: `window` where it is set, else what the counts (up to `as_of`) suggest."""
        if self.window:
            return self.window
        start, end, fish = self._counted(as_of)
        return infer_window(numbers_of(start), numbers_of(end), fish)

    def default_day(self, as_of: date | None = None) -> date:
        """The date of a forecast for which none is named.

        That is the last day with a count, or the last later day with a catch below the census. With no counts, it is
        the first day of the season after the annual table's last returns, or else of the last season that the agency
        has forecast.
        """
        if last := self.last_day(as_of):
            caught = self.catch_below["date"].to_numpy().astype("datetime64[D]") if len(self.catch_below) else None
            if caught is None:
                return last
            return max([last, *caught[caught <= np.datetime64(as_of or date.max)].tolist()])
        figures = self.annual[self.annual["value"] >= 0]
        for quantity, years_ahead in (("returns", 1), ("outside", 0)):
            years = figures["year"][figures["quantity"] == quantity]
            if len(years):
                return (self.window or Window()).start(int(years.max()) + years_ahead)
        message = Message("There are no counts and no annual returns yet. Import either to begin.")
        raise NotEnoughData(message.coded("no_data", "ordinary", Remedy("page", "history")))

    def _counted(self, as_of: date | None) -> tuple[Dates, Dates, Array]:
        start, end, fish, _ = count_arrays(self.counts)
        keep = ~np.isnan(fish) & (end <= np.datetime64(as_of or date.max))
        return start[keep], end[keep], fish[keep]


def count_arrays(counts: pd.DataFrame) -> tuple[Dates, Dates, Array, Array]:
    """Each count's first day, last day, fish and effort.

    A catch of zero with zero effort is not an observation, so its fish are NaN. Fish caught with zero effort must have
    had some effort, so that effort is NaN.
    """
    start, end = (counts[column].to_numpy().astype("datetime64[D]") for column in ("start", "end"))
    fish, effort = (counts[column].to_numpy(float, na_value=np.nan) for column in ("count", "effort"))
    no_effort = effort == 0
    return start, end, np.where(no_effort & (fish == 0), np.nan, fish), np.where(no_effort & (fish > 0), np.nan, effort)


def origins_of(counts: pd.DataFrame) -> pd.DataFrame:
    """The `origins` in a table of counts, whose columns `wild` and `hatchery` are optional. A blank is no fish."""
    if "wild" not in counts and "hatchery" not in counts:
        return NO_ORIGINS
    rows = counts.reindex(columns=list(ORIGIN_COLUMNS)).dropna(subset=["wild", "hatchery"], how="all")
    return rows.fillna({"wild": 0, "hatchery": 0}).astype(ORIGIN_COLUMNS)


def has_status(counts: pd.DataFrame, status: str) -> Mask:
    """Mark the counts that have this status. A table need not have the status column."""
    if COUNT_STATUS not in counts:
        return np.zeros(len(counts), bool)
    return (counts[COUNT_STATUS] == status).to_numpy(bool, na_value=False)


def _checked_spans(check: TableCheck, first: str, last: str) -> tuple[Dates, Dates, Array]:
    start, end, fish = check.days(first), check.days(last), check.numbers("count")
    for column, days in ((first, start), (last, end)):
        check.refuse(np.isnat(days) & ~np.isnan(fish), column, "is not a date, and every count needs one")
    check.refuse(end < start, last, "is before the count's start")
    return start, end, fish


def _check_counts(counts: pd.DataFrame) -> None:
    check = TableCheck("counts", counts, COUNT_COLUMNS, " For a table of date,count use Evidence.from_counts(table).")
    *_, fish = _checked_spans(check, "start", "end")
    check.numbers("effort")
    for column in ("site", "size_class"):
        check.refuse(~check.is_text(column) & ~np.isnan(fish), column, "is not a name. Give it as text")


def _check_annual(annual: pd.DataFrame) -> None:
    check = TableCheck("annual", annual, ANNUAL_COLUMNS)
    if len(annual):
        years, values = check.numbers("year"), check.numbers("value")
        for column in ("year", "value"):
            check.refuse(check.is_text(column), column, "is text. Convert the column with pandas.to_numeric")
        check.refuse((years != years.round()) & (values >= 0), "year", "is not a year")
        for column in annual.columns.intersection(ANNUAL_ERRORS):
            cv = check.numbers(column)
            check.refuse(check.is_text(column), column, "is text. Convert the column with pandas.to_numeric")
            check.refuse((cv < 0) | (cv > LARGEST_CV), column, f"is not a CV from 0 to {LARGEST_CV:g}. 20% is 0.2")


def _check_covariates(covariates: pd.DataFrame) -> None:
    if isinstance(covariates, pd.DataFrame) and covariates.empty:
        return
    check = TableCheck("covariates", covariates, COVARIATE_COLUMNS)
    check.days("date")
    check.numbers("value")


def _check_fish(
    name: str, table: pd.DataFrame, days: tuple[str, ...], fish: tuple[str, ...], labels: tuple[str, ...]
) -> None:
    if isinstance(table, pd.DataFrame) and table.empty:
        return
    check = TableCheck(name, table, (*days, *fish, *labels))
    for column in days:
        check.refuse(np.isnat(check.days(column)), column, "is not a date, and every row needs one")
    for column in fish:
        check.numbers(column)


def _check_sites(sites: Mapping[str, Site]) -> None:
    if not isinstance(sites, Mapping) or not all(isinstance(site, Site) for site in sites.values()):
        raise InputError(f"sites is {sites!r}. Give a Site for each name, such as {{'trap': Site(role='index')}}.")
    for name, site in sites.items():
        if site.role not in ("census", "index"):
            raise InputError(f"Site {name!r} has the role {site.role!r}. Use 'census' or 'index'.")
        if site.upstream_of is not None and site.role == "census":
            raise InputError(
                f"Site {name!r} is upstream of another site, so it counts the same fish again. Give it role='index'."
            )
        if site.efficiency and site.role != "census":
            raise InputError(
                f"Site {name!r} is an index, so its share of the run is estimated from the data. Remove its efficiency."
            )
        if site.absent_days not in ("missing", "zero"):
            raise InputError(f"Site {name!r} has absent_days={site.absent_days!r}. Use 'missing' or 'zero'.")


def deaths_in(removals: pd.DataFrame, release_mortality: float) -> pd.Series:
    """The fish that each row of removals killed: those kept, and the released fish that die. A blank is no fish."""
    return removals["kept"].fillna(0) + release_mortality * removals["released"].fillna(0)
