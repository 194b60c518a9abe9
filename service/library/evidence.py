"""Turn a table of counts, and the keywords that `forecast` and `backtest` share, into `Evidence`."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from datetime import date
from difflib import get_close_matches
from inspect import signature
from pathlib import PurePath
from typing import Any, Literal

import pandas as pd

from forecasts.core.calendar import Window
from forecasts.core.evidence import (
    ALL,
    ANNUAL_COLUMNS,
    ANNUAL_ERRORS,
    COUNT_COLUMNS,
    COUNT_STATUS,
    COVARIATE_COLUMNS,
    NO_CATCH,
    UNNAMED_SITE,
    Efficiency,
    Evidence,
    Neighbour,
    Options,
    Site,
    empty,
    origins_of,
)
from forecasts.core.messages import InputError, Message
from jobs.questions.question import Question
from jobs.reading import ReadOptions
from jobs.reading.base.doubts import option
from jobs.reading.base.options import KINDS
from jobs.text.forecast import is_named_simulated
from service.library import arguments
from service.library.questions import question_lines, with_questions_applied
from service.library.tables import QuestionWarning, TableSource, name_of, read_ages, read_table, warn


@dataclass(frozen=True)
class StockTables:
    """One stock's data, named after its file of counts. `warnings` come from the file reader."""

    name: str
    simulated: bool
    evidence: Evidence
    size_class: str
    warnings: tuple[str, ...]
    questions: tuple[Question, ...]

    @property
    def census_sites(self) -> list[str]:
        return [name for name, site in self.evidence.sites.items() if site.role == "census"]


def load_tables(
    counts: TableSource,
    day: date | None,
    /,
    *,
    size_class: str = ALL,
    absent_days: Literal["missing", "zero"] | None = None,
    suspect_counts: Literal["confirm", "discard"] | None = None,
    low_counts: Literal["confirm", "discard"] | None = None,
    history: int | None = None,
    exclude: int | Iterable[int] = (),
    totals: TableSource | None = None,
    annual: TableSource | None = None,
    census: str | Iterable[str] = (),
    upstream: str | Iterable[str] = (),
    breaks: int | Iterable[int] = (),
    sibling: str | None = None,
    lag: int | None = None,
    covariates: TableSource | None = None,
    season: Window | str | Iterable[str] | None = None,
    period: Window | str | Iterable[str] | None = None,
    catch_below: TableSource | None = None,
    ages: TableSource | None = None,
    usual_dates: str | Iterable[str] | None = None,
    timing_from: TableSource | None = None,
    efficiency: float | str | Efficiency | Iterable[float | str | Efficiency] | None = None,
    **reading_options: Any,
) -> StockTables:
    """Read the tables, apply the answers to their questions, and return the stock's data.

    The keywords are the flags of docs/reference/commands.md, "Forecasting options". Questions are asked about the
    counts up to `day`, or about all the counts if `day` is None.
    """
    _check_keywords(reading_options)
    for keyword, choice in (("suspect_counts", suspect_counts), ("low_counts", low_counts)):
        if choice not in (None, "confirm", "discard"):
            raise InputError(f"{keyword} is {choice!r}. Use 'confirm' or 'discard'.")
    window, census = arguments.window("season", season), arguments.several(census)
    breaks = tuple(arguments.whole_number("breaks", year) for year in arguments.several(breaks))
    options = Options(
        history=None if history is None else arguments.whole_number("history", history, 1),
        exclude=tuple(arguments.whole_number("exclude", year) for year in arguments.several(exclude)),
        siblings={size_class: sibling} if sibling else {},
        lags={} if lag is None else {size_class: arguments.whole_number("lag", lag, 1)},
        period=arguments.window("period", period),
        usual_dates=tuple(arguments.month_days(usual_dates)) or None,
    )

    warnings: list[str] = []
    rows = _counts(counts, warnings, ReadOptions.from_mapping(reading_options))
    sites, name = list(rows["site"].unique()), name_of(counts)
    upstream = arguments.several(upstream)
    if unknown := [site for site in (*census, *upstream) if site not in sites]:
        raise InputError(f"{name} has no site '{unknown[0]}'. Its sites are: {', '.join(sites)}.")
    lowest = next((site for site in sites if site not in upstream), None)
    if upstream and (lowest is None or set(upstream) & set(census)):
        raise InputError(
            "An upstream site counts another site's fish again, so it cannot be the only site or a census."
        )
    absent, spans = "missing" if absent_days is None else absent_days, arguments.efficiency(efficiency)
    # A catch below the census, or an efficiency, implies that there is a census even if none is named.
    if totals is None or (not census and (catch_below is not None or spans)):
        census = [site for site in sites if site not in upstream]
    has_index = any(site not in census for site in sites)  # if so, a break applies to the index
    evidence = Evidence(
        counts=rows.filter([*COUNT_COLUMNS, COUNT_STATUS]),
        annual=_annual(totals, annual, ages, size_class, warnings),
        covariates=empty(COVARIATE_COLUMNS) if covariates is None else _read(covariates, "covariates", warnings),
        sites={
            site: Site("census", absent, () if has_index else breaks, efficiency=spans)
            if site in census
            else Site("index", absent, breaks, lowest if site in upstream else None)
            for site in sites
        },
        window=window,
        options=options,
        catch_below=NO_CATCH if catch_below is None else _read(catch_below, "removals", warnings),
        origins=origins_of(rows),
        neighbour=None if timing_from is None else _neighbour(timing_from, absent_days, warnings),
    )
    simulated = is_named_simulated(name)
    evidence, questions = with_questions_applied(
        evidence,
        day,
        None if simulated else date.today(),
        absent_days=absent_days,
        suspect_counts=suspect_counts,
        low_counts=low_counts,
    )
    warn(question_lines(questions), QuestionWarning)
    return StockTables(PurePath(name).stem, simulated, evidence, size_class, tuple(warnings), tuple(questions))


def _check_keywords(given: Iterable[str]) -> None:
    reading = [field.name for field in fields(ReadOptions)]
    for key in given:
        if key not in reading:
            known = ["as_of", "target", "dates", "from_season", *signature(load_tables).parameters, *reading]
            close = get_close_matches(key, [name for name in known if name != key], 1, cutoff=0.7)
            hint = f"Did you mean '{close[0]}'?" if close else "Call help() on the function to list its keywords."
            raise InputError(f"'{key}' is not a keyword of this function. {hint}")


def _counts(source: TableSource, warnings: list[str], options: ReadOptions | None = None) -> pd.DataFrame:
    rows = _read(source, "counts", warnings, options)
    return rows.assign(site=rows["site"].replace("", UNNAMED_SITE))


def _neighbour(source: TableSource, absent_days: Literal["missing", "zero"] | None, warnings: list[str]) -> Neighbour:
    """Read a neighbouring river's counts. Its sites are added up, because only the timing of their fish is used."""
    rows = _counts(source, warnings).filter([*COUNT_COLUMNS, COUNT_STATUS])
    sites = dict.fromkeys(rows["site"].unique(), Site(absent_days=absent_days or "missing"))
    return Neighbour(PurePath(name_of(source)).stem, Evidence(rows, sites=sites))


def _read(source: TableSource, kind: str, warnings: list[str], options: ReadOptions | None = None) -> pd.DataFrame:
    """Return the table's rows, and add the reader's warnings to `warnings`."""
    reading = read_table(source, options or ReadOptions(kind=kind))
    if reading.kind != kind:
        fault = f"{name_of(source)} holds {KINDS[reading.kind]}, not {KINDS[kind]}."
        fault += " Give a table with date and count columns." if kind == "counts" else ""
        if (kind, reading.kind) != ("counts", "removals"):
            raise InputError(fault)
        kind_counts = option("kind", "counts")
        raise InputError(
            Message("{fault} If this catch is an index of the run, give {option}.", fault=fault, option=kind_counts)
        )
    warn([*reading.warnings, *reading.skipped])
    warnings += reading.warnings
    return reading.rows


def _annual(
    totals: TableSource | None,
    annual: TableSource | None,
    ages: TableSource | None,
    size_class: str,
    warnings: list[str],
) -> pd.DataFrame:
    """Join the annual tables. A table that names no size class is taken to be about the class being forecast."""
    columns = [*ANNUAL_COLUMNS, *ANNUAL_ERRORS]
    tables = [_read(table, "annual", warnings).filter(columns) for table in (annual, totals) if table is not None]
    if totals is not None and not (tables[-1]["quantity"] == "returns").any():
        raise InputError(f"{name_of(totals)} has no returns. Give it the column headers year,returns.")
    tables = [table.assign(size_class=size_class) if (table["size_class"] == ALL).all() else table for table in tables]
    if ages is not None:
        tables.append(read_ages(ages).filter(columns))
    joined = pd.concat(tables) if tables else empty(ANNUAL_COLUMNS)
    return joined.drop_duplicates(["year", "size_class", "quantity"], keep="last")
