"""Builds a stock's season table as it stood on any day, using nothing dated after that day."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from functools import cached_property

import numpy as np

from forecasts.core.annual import AnnualTable, by_season
from forecasts.core.arrays import Array, Ints
from forecasts.core.calendar import Window
from forecasts.core.evidence import ALL, Evidence
from forecasts.core.messages import InputError, Message
from forecasts.core.result import UsualTiming
from forecasts.core.season_window import infer_window
from forecasts.seasons import warnings
from forecasts.seasons.ages import Ages
from forecasts.seasons.calendar import SeasonCalendar
from forecasts.seasons.covariates import Covariates
from forecasts.seasons.gap_filling import NEGLIGIBLE_TAIL
from forecasts.seasons.returns import returns_table
from forecasts.seasons.spans import CountSpans
from forecasts.seasons.table import SeasonTable
from forecasts.seasons.usual_timing import cumulative_proportion, timing_of

# Years to the return, for small salmon and for any other class, unless `Options` gives them.
SPAWNING_LAG_SMALL, SPAWNING_LAG = 4, 5  # from a report: DFO Res. Doc. 94/3, section 4.8
PARR_LAG_SMALL, PARR_LAG = 2, 3  # a judgement: parr are surveyed two years after they were spawned
AGE_SHARES = {-1: 0.25, 0: 0.5, 1: 0.25}  # a judgement: the share of a run, by years older than the usual age
DAYS_TO_CLOSE = 14  # a judgement: an inferred season is over this long after the last day on which fish ever came


class SeasonTables:
    """A stock's evidence as arrays, which are made once and can then be cut at any day."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence
        self.spans, self.annual = CountSpans.of(evidence.counts), AnnualTable.of(evidence.annual)
        self.catch = CountSpans.of_catch(evidence.catch_below) if len(evidence.catch_below) else None

    @cached_property
    def covariates(self) -> Covariates:
        return Covariates(self.evidence.covariates)

    @cached_property
    def neighbour(self) -> "SeasonTables | None":
        return SeasonTables(self.evidence.neighbour.evidence) if self.evidence.neighbour else None

    def check_class(self, size_class: str) -> None:
        """Raise `InputError` unless the data hold the size class and its sibling class."""
        known = sorted({ALL, *self.spans.class_names, *self.annual.classes()})
        for name in (size_class, self.evidence.options.siblings.get(size_class, ALL)):
            if name not in known:
                raise InputError(
                    Message(
                        "There is no size class '{name}'. Use one of: {known}.", name=name, known=", ".join(known)
                    ).coded("unknown_size_class")
                )

    def on(self, size_class: str, as_of: date | None) -> SeasonTable:
        self.check_class(size_class)
        return _table(self, size_class, as_of or self.evidence.default_day(), self.evidence.options.zero_through)


def season_table(evidence: Evidence, size_class: str = ALL, as_of: date | None = None) -> SeasonTable:
    """What was known of a size class on `as_of`, by default the last day with a count."""
    return SeasonTables(evidence).on(size_class, as_of)


def replayed_tables(
    evidence: Evidence, size_class: str, days: Iterable[date], with_later: bool = False
) -> Iterator[SeasonTable]:
    """Yield the season table as it stood on each past day.

    `with_later` also includes the later seasons, for leave-one-out cross-validation.
    """
    tables = SeasonTables(evidence)
    tables.check_class(size_class)
    for day in days:
        yield _table(tables, size_class, day, zero_through=day, with_later=with_later)


def all_seasons(evidence: Evidence, size_class: str) -> SeasonTable:
    """A table in which every season is a past season. It holds the returns that a backtest is scored against."""
    tables = SeasonTables(evidence)
    tables.check_class(size_class)
    spans, annual = tables.spans, tables.annual
    window = evidence.inferred_window(last_day := evidence.default_day())
    spans = spans.where(spans.seasons(window)[1])
    years = _years_with_data(evidence, spans, annual, window, size_class)
    season = max(years, default=last_day.year) + 1
    rows = np.array([*sorted(years), season])
    calendar = SeasonCalendar(window, rows, window.start(season), evidence.options.zero_through)
    return returns_table(evidence, spans, tables.catch, annual, calendar, size_class)


def _table(
    tables: SeasonTables, size_class: str, as_of: date, zero_through: date | None, with_later: bool = False
) -> SeasonTable:
    evidence, all_spans, all_annual, covariates = tables.evidence, tables.spans, tables.annual, tables.covariates
    ended = all_spans.ends_by(as_of)
    to_date = all_spans.where(ended)
    window = evidence.window or infer_window(to_date.first, to_date.last, to_date.fish)
    season = window.season_of(as_of)
    seasons, inside = all_spans.seasons(window)
    known = ended | (with_later & (seasons > season))
    spans, annual = all_spans.where(known & inside), all_annual.known_in(season, with_later)

    years = _years_with_data(evidence, spans, annual, window, size_class) - {season}
    nearest = sorted(years, key=lambda year: (abs(year - season), year))[: evidence.options.history]
    calendar = SeasonCalendar(window, np.array([*sorted(nearest), season]), as_of, zero_through)
    catch = tables.catch
    if catch is not None:
        catch = catch.where(catch.ends_by(as_of) | (with_later & (catch.inside(window).seasons(window)[0] > season)))
    table = _with_usual_timing(tables, returns_table(evidence, spans, catch, annual, calendar, size_class))

    unit, parent_stock = _parent_stock(evidence, annual, calendar.years, size_class)
    final_returns, final_count = None, _final_count(evidence, table)
    if as_of > window.end(season) and not evidence.options.period:
        final_returns = all_annual.known_in(season + 1).series("returns", size_class, to_date.classes()).get(season)
    return replace(
        table,
        predictors=parent_stock | _other_predictors(evidence, spans, catch, annual, calendar, size_class),
        ages=None if evidence.options.period else _ages(evidence, annual, calendar, size_class),
        parent_stock_unit=unit,
        covariates=covariates.on(table.calendar),
        last_count=spans.last_day(as_of),
        final_returns=final_count if final_returns is None else final_returns,
        assessment_sd=(
            all_annual.whole_sd("returns", size_class, season)
            if final_returns is not None
            else math.hypot(table.assessment_sd, table.census.scale_sd if table.census and final_count else 0)
        ),
        warnings=(*warnings.outside_the_window(all_spans.fish[known & ~inside], window), *table.warnings),
    )


def _with_usual_timing(tables: SeasonTables, table: SeasonTable) -> SeasonTable:
    """Give a census in its first season a run timing: the user's dates, or else those of the neighbouring stock."""
    evidence, census = tables.evidence, table.census
    if census is None or (census.totals > 0).any() or evidence.options.period:
        return table
    timing = UsualTiming(evidence.options.usual_dates) if evidence.options.usual_dates else None
    if timing is None and evidence.neighbour and (other := tables.neighbour):
        size_class = table.size_class if table.size_class in other.spans.class_names else ALL
        timing = timing_of(other.on(size_class, table.calendar.as_of), evidence.neighbour.name)
        if timing is None:
            return replace(table, warnings=(*table.warnings, warnings.nothing_to_borrow(evidence.neighbour.name)))
    if timing is None:
        return table
    census = replace(census, borrowed=cumulative_proportion(timing, table.calendar))
    note = warnings.borrowed_timing(timing, table.calendar)
    return replace(table, census=census, usual_timing=timing, warnings=(*table.warnings, note))


def _ages(evidence: Evidence, annual: AnnualTable, calendar: SeasonCalendar, size_class: str) -> Ages | None:
    """The returns by age, in the seasons that the user's options keep."""
    options, years = evidence.options, calendar.years
    return Ages.of(annual, size_class, years, options.exclude, since=int(years.min()) if options.history else 0)


def _years_with_data(
    evidence: Evidence, spans: CountSpans, annual: AnnualTable, window: Window, size_class: str
) -> set[int]:
    counted = np.unique(spans.seasons(window)[0][~np.isnan(spans.fish)]).tolist()
    return {*counted, *annual.series("returns", size_class)} - {*evidence.options.exclude}


def _parent_stock(
    evidence: Evidence, annual: AnnualTable, years: Ints, size_class: str
) -> tuple[str, dict[str, Array]]:
    """The unit and the predictors of parent stock: the eggs that produced each season's run.

    Spawners are used instead where this season's brood year has spawners but no eggs. One predictor is for the usual
    age at return. The other is a weighted mean over that age and the ages on either side, where those are known.
    """
    lag = evidence.options.lags.get(size_class, SPAWNING_LAG_SMALL if size_class == "small" else SPAWNING_LAG)
    eggs, spawners = (by_season(annual.series(unit), years - lag) for unit in ("eggs", "spawners"))
    has_eggs = eggs[-1] >= 0 or (np.isnan(spawners[-1]) and not np.isnan(eggs).all())
    unit, usual_age = ("eggs", eggs) if has_eggs else ("spawners", spawners)
    figures, all_ages = annual.series(unit), np.zeros(len(years))
    for older, share in AGE_SHARES.items():
        brood = by_season(figures, years - max(lag + older, 1))
        all_ages += share * np.where(np.isnan(brood), usual_age, brood)
    return unit, {"parent_stock": usual_age, "parent_stock_all_ages": all_ages}


def _other_predictors(
    evidence: Evidence,
    spans: CountSpans,
    catch: CountSpans | None,
    annual: AnnualTable,
    calendar: SeasonCalendar,
    size_class: str,
) -> dict[str, Array]:
    options, years = evidence.options, calendar.years
    parr_lag = options.parr_lags.get(size_class, PARR_LAG_SMALL if size_class == "small" else PARR_LAG)
    predictors = {"parr": by_season(annual.mean("parr", size_class), years - parr_lag)}
    if not options.period:  # the agency forecasts the whole run
        predictors["outside"] = by_season(annual.series("outside", size_class, annual.classes()), years)
        predictors["outside_cv"] = by_season(annual.mean("outside_cv", size_class), years)

    has_small = "small" in {*spans.class_names, *annual.classes()}
    if sibling := options.siblings.get(size_class, "small" if size_class == "large" and has_small else None):
        before = sorted({*(years - 1).tolist()} - {years[-1], *options.exclude})
        younger = returns_table(
            evidence, spans, catch, annual, replace(calendar, years=np.array([*before, years[-1]])), sibling
        )
        predictors["sibling"] = by_season(dict(zip(before, younger.returns.tolist(), strict=False)), years - 1)
    return predictors


def _final_count(evidence: Evidence, table: SeasonTable) -> float | None:
    """The season's final census count. None unless the season is over, and the census counted the whole run."""
    calendar, census, reported = table.calendar, table.census, table.reported_returns
    if census is None or census.through < 0 or not table.counts_whole_run(census) or census.imputed_to_date >= 0.5:
        return None
    if not np.isnan(reported).all() and np.isnan(reported + census.totals).all():
        return None  # nothing yet shows that the census sees the whole of the reported run
    last_column, last_fish = calendar.width - 1, np.flatnonzero(census.fish.any(axis=0)).max(initial=0)
    over = calendar.today >= last_column or (evidence.window is None and calendar.today >= last_fish + DAYS_TO_CLOSE)
    counted_to_the_end = (
        census.through == last_column or census.mean_cumulative_proportion[census.through] > 1 - NEGLIGIBLE_TAIL
    )
    return census.counted_to_date + census.estimated_to_date if over and counted_to_the_end else None
