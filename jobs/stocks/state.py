"""One stock's data, read from the store at one moment, and the forecasts made from them."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from copy import copy
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import NamedTuple, Self

import pandas as pd

from forecasts.closing import ManyDays, closing_day, forecast_or_result
from forecasts.core.annual import AnnualTable, ByYear
from forecasts.core.calendar import Window
from forecasts.core.days import numbers_of, seasons_of
from forecasts.core.evidence import ALL, Evidence
from forecasts.core.messages import Message
from forecasts.core.result import Forecast
from forecasts.harvest.waiting import PastForecasts
from jobs.project import Project
from jobs.project.former_ids import rename_hints
from jobs.questions import register
from jobs.questions.kinds.suspect_count import marked, not_yet_asked
from jobs.questions.question import Question
from jobs.settings import Stock
from jobs.settings.names import UnknownName
from jobs.settings.rules import Rules
from jobs.store import counts, decisions, imports, measures, revisions, tables
from jobs.store.database import snapshot


class Deaths(NamedTuple):
    """One report's fish kept, and released fish that die. A fishery in the settings goes by its id."""

    day: date
    fishery: str
    size_class: str
    fish: float


class StockState:
    """`stock` and `evidence` have every answer applied, and the cautious reading of each question that is open.

    `as_stored` is the evidence with no question applied. `questions` are those that stand, open or answered.
    """

    def __init__(self, project: Project, stock: Stock) -> None:
        db = project.db
        with snapshot(db):
            self.today = project.today(stock)
            self.revision = revisions.current(db, stock.id)
            self.import_ids = imports.in_force(db, stock.id)
            self.decisions = decisions.of_stock(db, stock.id)
            has_measures = any(fishery.measures for fishery in stock.fisheries.values())
            self.recommended_measures = measures.standing(db, stock.id) if has_measures else []
            self._annual_follows_counts = imports.annual_follows_counts(db, stock.id)
            self.last_in_format_1 = imports.last_in_format_1(db, stock.id)
            self._asked = register.ever_asked(db, stock)
            self.rename_hints = list(rename_hints(project, stock))
            series = counts.series_in_use(db, stock.id)
            stored = counts.current(db, stock.id)
            annual, covariates, self.removals = (
                tables.from_imports(db, kind, self.import_ids) for kind in ("annual", "covariates", "removals")
            )
        self.series = [(site, size_class) for site, size_class in series if site in stock.sites]
        self.unlisted_sites = sorted({site for site, _ in series} - set(stock.sites))
        self.as_stored = Evidence(
            counts=stored[stored["site"].isin(stock.sites)] if self.unlisted_sites else stored,
            annual=annual,
            covariates=covariates,
            sites={site.id: site.site for site in stock.sites.values()},
            window=stock.window,
            options=stock.options,
        )
        standing = register.standing(stock, self.as_stored, self._asked)
        self.questions = register.numbered(db, stock, standing, project.now())
        self._read(stock)

    def _read(self, stock: Stock, otherwise: Sequence[Question] = ()) -> None:
        self.stock, self.evidence = register.read_with(stock, self.as_stored, self.questions, otherwise)
        self._forecasts: dict[tuple[str, date, Window | None], Forecast] = {}
        self._many_days: ManyDays | None = None
        self._past_forecasts: dict[tuple[str, date], PastForecasts | None] = {}
        self._closing_days: dict[int, date | None] = {}
        self._otherwise: dict[tuple[int | None, ...], Self] = {}

    def open_questions(self, as_of: date | None = None) -> tuple[Question, ...]:
        """Those that bear on a past day, or on the present. Those about a whole site come first, then the latest."""
        found = (one for one in self.questions if one.answer is None and one.bears_on(as_of))
        return tuple(sorted(found, key=lambda one: one.subject.end or date.max, reverse=True))

    def otherwise(self, turned: Sequence[Question]) -> Self:
        """The stock as it would be if these open questions were given the answer that is not the cautious one."""
        key = tuple(question.id for question in turned)
        if key not in self._otherwise:
            other = self._otherwise[key] = self._copy()
            other._read(self.stock, turned)
        return self._otherwise[key]

    def with_counts(self, rows: pd.DataFrame, reopened: Collection[int]) -> Self:
        """The stock as it would be with these counts, and with those questions too that were about some of them."""
        other, standing = self._copy(), {question.id for question in self.questions}
        other.as_stored = replace(self.as_stored, counts=rows)
        closed = (one for one in self._asked if one.id in reopened and one.id not in standing and one.subject.end)
        other.questions = [*self.questions, *closed]
        other._read(self.stock)
        return other

    def _copy(self) -> Self:
        other = copy(self)
        for name, member in vars(StockState).items():
            if isinstance(member, cached_property):
                vars(other).pop(name, None)
        return other

    @cached_property
    def for_past_days(self) -> Self:
        """The same stock, to be forecast on many days. Its forecasts leave out the week from which counts help."""
        other = copy(self)
        other._many_days, other._forecasts = ManyDays(self.evidence), dict(self._forecasts)
        return other

    @cached_property
    def window(self) -> Window:
        return self.evidence.inferred_window(self.today)

    @cached_property
    def counted(self) -> pd.DataFrame:
        """The counts in use, blanks aside, whose spans have ended."""
        return self._ended(self.evidence.counts)

    @cached_property
    def reported(self) -> pd.DataFrame:
        """Those, and the counts left out for their size alone: they show that a site is reporting."""
        sized = [question.subject for question in self.questions if question.subject.cause in ("size", "effort")]
        if not sized:
            return self.counted
        stored, used = self.as_stored.counts, self.evidence.counts
        return self._ended(used.assign(count=used["count"].mask(marked(stored, sized), stored["count"])))

    @cached_property
    def deaths(self) -> Mapping[int, list[Deaths]]:
        """The removals, by season."""
        rows, ids, found = self.removals, self.stock.fishery_ids(), defaultdict(list)
        fish = rows["kept"].fillna(0) + self.stock.release_mortality * rows["released"].fillna(0)
        for day, name, size_class, dead in zip(rows["date"], rows["fishery"], rows["size_class"], fish, strict=True):
            fishery = ids.get(name.strip().casefold(), name)
            found[self.window.season_of(day.date())].append(Deaths(day.date(), fishery, size_class, dead))
        return dict(found)

    @cached_property
    def unquestioned(self) -> list[Question]:
        """The questions that counts stored in format 1 would have raised."""
        return not_yet_asked(self.stock, self.as_stored, self.questions, self.today)

    def _ended(self, rows: pd.DataFrame) -> pd.DataFrame:
        keep = rows["count"].notna().to_numpy() & (rows["end"].to_numpy() <= pd.Timestamp(self.today).to_datetime64())
        return rows if keep.all() else rows[keep]

    @cached_property
    def last_count(self) -> date | None:
        """The last day counted within a season."""
        starts, ends = (self.counted[column].to_numpy().astype("datetime64[D]") for column in ("start", "end"))
        if self.stock.window:
            _, inside = seasons_of(numbers_of(starts), numbers_of(ends), self.stock.window)
            ends = ends[inside]
        return ends.max().item() if len(ends) else None

    @cached_property
    def default_day(self) -> date:
        """The last day with a count; with none, the opening of the season that follows the annual table.

        Where the counts stopped early and the season has since been assessed, it is the day on which that closed.
        """
        if self.last_count is None:
            return self.evidence.default_day(self.today)
        closing = self.closing_day(self.last_count) if self._annual_follows_counts else None
        return closing if closing and closing <= self.today else self.last_count

    def closing_day(self, as_of: date) -> date | None:
        """From when the figures saved for that day's season are its answer. None if it has none."""
        season = self.window.season_of(as_of)
        if season not in self._closing_days:
            today = None if self.stock.simulated else self.today
            self._closing_days[season] = closing_day(self.evidence, self.window, season, today)
        return self._closing_days[season]

    def is_over(self, as_of: date) -> bool:
        """The season has ended by that day, or has been closed by its assessment."""
        return as_of >= (self.closing_day(as_of) or self.window.end(self.window.season_of(as_of)))

    def rules_on(self, day: date) -> Rules:
        return self.stock.rules_in(self.window.season_of(day))

    @cached_property
    def _annual(self) -> AnnualTable:
        return AnnualTable.of(self.evidence.annual)

    def saved(self, quantity: str, size_class: str) -> ByYear:
        """The annual table's figures by season. Those for `all` are also those of a stock's only class."""
        return self._annual.series(quantity, ALL if self.classes == (size_class,) else size_class, self.classes)

    @cached_property
    def classes(self) -> tuple[str, ...]:
        """The size classes that have data, without their sum."""
        found = {size_class for _, size_class in self.series} | set(self.evidence.annual["size_class"].tolist())
        order = self.stock.size_classes or tuple(self.stock.targets.by_class)
        return tuple(name for name in dict.fromkeys([*order, *sorted(found)]) if name in found and name != ALL)

    @property
    def served_classes(self) -> tuple[str, ...]:
        """What an update forecasts: each class, and their sum where there are several."""
        return self.classes if len(self.classes) == 1 else (*self.classes, ALL)

    def check_class(self, size_class: str) -> None:
        known = list(dict.fromkeys([*self.stock.size_classes, *self.classes, *self.stock.rules.size_classes, ALL]))
        if size_class not in known:
            raise UnknownName(
                Message(
                    "{stock} has no size class '{name}'. Its classes are: {known}.",
                    stock=self.stock.id,
                    name=size_class,
                    known=", ".join(known),
                )
            )

    def forecast(self, size_class: str, as_of: date, period: Window | None = None) -> Forecast:
        key = (size_class, as_of, period)
        if key not in self._forecasts:
            if period:
                evidence = replace(self.evidence, options=replace(self.evidence.options, period=period))
                self._forecasts[key] = forecast_or_result(evidence, size_class, as_of, None)
            elif self._many_days:
                self._forecasts[key] = self._many_days.forecast_or_result(size_class, as_of, self.closing_day(as_of))
            else:
                self._forecasts[key] = forecast_or_result(self.evidence, size_class, as_of, self.closing_day(as_of))
        return self._forecasts[key]

    def past_forecasts(self, size_class: str, as_of: date) -> PastForecasts | None:
        if (size_class, as_of) not in self._past_forecasts:
            self._past_forecasts[size_class, as_of] = PastForecasts.of(self.evidence, size_class, as_of)
        return self._past_forecasts[size_class, as_of]
