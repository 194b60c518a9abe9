"""A stock's stored data with its questions' answers applied, and where its seasons stand."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property, wraps
from typing import Any, Concatenate, NamedTuple, ParamSpec, Self, TypeVar

import numpy as np
import pandas as pd

from forecasts.core.annual import AnnualTable, ByYear
from forecasts.core.calendar import Window
from forecasts.core.days import numbers_of, seasons_of
from forecasts.core.evidence import ALL, deaths_in
from forecasts.core.messages import Message
from forecasts.core.result import Forecast
from forecasts.phase import RECENT_SEASONS, Phase, SeasonDates, has_ended
from jobs.project import Project
from jobs.questions.kinds.suspect_count import marked, not_yet_asked
from jobs.questions.question import Question
from jobs.questions.register import apply_answers
from jobs.settings import Stock
from jobs.settings.names import UnknownName
from jobs.settings.rules import Rules
from jobs.stocks.forecaster import Forecaster
from jobs.stocks.stored import StoredStock

SEASON_MARGIN_DAYS = 14  # a judgement: how far outside recent seasons' counts a stock is still in season

P = ParamSpec("P")
T = TypeVar("T")


class Deaths(NamedTuple):
    """The deaths in one catch report: fish kept, plus released fish that die. A known fishery is named by its id."""

    day: date
    fishery: str
    size_class: str
    fish: float


def once_per_state(work: Callable[Concatenate["StockState", P], T]) -> Callable[Concatenate["StockState", P], T]:
    """Cache a function's results on the state that they are about, so that every caller gets the same results."""

    @wraps(work)
    def kept(state: "StockState", /, *arguments: P.args, **keywords: P.kwargs) -> T:
        key = (work, *arguments, *keywords.items())
        if key not in state.results:
            state.results[key] = work(state, *arguments, **keywords)
        return state.results[key]

    return kept


class StockState:
    """A stock's data with every answer applied, and with the assumed answer to each open question.

    The open questions that are `turned` take their other answer instead.
    """

    def __init__(
        self, stored: StoredStock, turned: Collection[Question] = (), forecaster: Forecaster | None = None
    ) -> None:
        data = apply_answers(stored.data, stored.questions, turned)
        self.stored, self.stock, self.evidence, self.removals = stored, data.stock, data.evidence, data.removals
        self.today, self.revision, self.import_ids = stored.today, stored.revision, stored.import_ids
        self.questions, self.decisions, self.as_stored = stored.questions, stored.decisions, stored.data.evidence
        if self.stock.uses_catch_below(self.evidence.annual):
            self.evidence = replace(self.evidence, catch_below=self._deaths_below())
        self.forecaster = forecaster or Forecaster(self.evidence)
        self.results: dict[Hashable, Any] = {}

    @classmethod
    def load(cls, project: Project, stock: Stock) -> Self:
        return cls(StoredStock.load(project, stock))

    @cached_property
    def for_past_days(self) -> Self:
        """The same stock, with a forecaster that is quicker over many days."""
        return type(self)(self.stored, forecaster=self.forecaster.for_many_days())

    def forecast(self, size_class: str, as_of: date, period: Window | None = None) -> Forecast:
        return self.forecaster.forecast(size_class, as_of, self.season_on(as_of).assessed_from, period)

    def with_counts(self, rows: pd.DataFrame, reopened: Collection[int]) -> Self:
        """The stock as it would be with these counts, and with the `reopened` questions about them."""
        stored, standing = self.stored, {question.id for question in self.questions}
        closed = (q for q in stored.ever_asked if q.id in reopened and q.id not in standing and q.subject.end)
        return type(self)(
            replace(stored, data=stored.data.with_evidence(counts=rows), questions=[*self.questions, *closed])
        )

    def open_questions(self, as_of: date | None = None) -> tuple[Question, ...]:
        """The open questions that affect a day, or the present. Site-wide questions come first, then the latest."""
        unanswered = (q for q in self.questions if q.answer is None and q.bears_on(as_of))
        return tuple(sorted(unanswered, key=lambda question: question.subject.end or date.max, reverse=True))

    @cached_property
    def unquestioned(self) -> list[Question]:
        """The questions that counts stored in format 1 would have raised."""
        return not_yet_asked(self.stock, self.as_stored, self.questions, self.today)

    # The tables

    @cached_property
    def counted(self) -> pd.DataFrame:
        """The counts in use whose spans have ended, without blanks."""
        return self._ended(self.evidence.counts)

    @cached_property
    def reported(self) -> pd.DataFrame:
        """The counts that show a site is reporting: those in use, and those held back only for their size or effort."""
        sized = [question.subject for question in self.questions if question.subject.cause in ("size", "effort")]
        if not sized:
            return self.counted
        stored, used = self.as_stored.counts, self.evidence.counts
        return self._ended(used.assign(count=used["count"].mask(marked(stored, sized), stored["count"])))

    @cached_property
    def count_ends(self) -> np.ndarray:
        """The last day of each count that is not blank, whether or not that day has come."""
        rows = self.evidence.counts
        return rows["end"].to_numpy()[~np.isnan(rows["count"].to_numpy())].astype("datetime64[D]")

    def _ended(self, rows: pd.DataFrame) -> pd.DataFrame:
        keep = ~np.isnan(rows["count"].to_numpy()) & (rows["end"].to_numpy() <= np.datetime64(self.today))
        return rows if keep.all() else rows[keep]

    @cached_property
    def deaths(self) -> Mapping[int, list[Deaths]]:
        """The removals, by season."""
        rows, ids, by_season = self.removals, self.stock.fishery_ids(), defaultdict(list)
        if rows.empty:
            return {}
        fish = deaths_in(rows, self.stock.release_mortality)
        for day, name, size_class, dead in zip(rows["date"], rows["fishery"], rows["size_class"], fish, strict=True):
            fishery = ids.get(name.strip().casefold(), name)
            by_season[self.window.season_of(day.date())].append(Deaths(day.date(), fishery, size_class, dead))
        return dict(by_season)

    def _deaths_below(self) -> pd.DataFrame:
        """The reports of the fisheries below the census, by their names, with all their deaths as fish `kept`."""
        rows, stock = self.removals, self.stock
        below = {
            text: stock.fisheries[id_].name
            for text, id_ in stock.fishery_ids().items()
            if stock.fisheries[id_].is_below
        }
        names = rows["fishery"].str.strip().str.casefold().map(below)
        deaths = deaths_in(rows, stock.release_mortality)
        return rows.assign(fishery=names, kept=deaths)[names.notna()]

    @cached_property
    def _annual(self) -> AnnualTable:
        return AnnualTable.of(self.evidence.annual)

    def saved(self, quantity: str, size_class: str) -> ByYear:
        """The annual table's figures by season. Those for `all` are also those of a stock's only class."""
        return self._annual.series(quantity, ALL if self.classes == (size_class,) else size_class, self.classes)

    # The size classes

    @cached_property
    def classes(self) -> tuple[str, ...]:
        """The size classes that have data, without their sum."""
        names = {size_class for _, size_class in self.stored.series} | set(self.evidence.annual["size_class"].tolist())
        order = self.stock.size_classes or tuple(self.stock.targets.by_class)
        return tuple(name for name in dict.fromkeys([*order, *sorted(names)]) if name in names and name != ALL)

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

    # The calendar

    @cached_property
    def window(self) -> Window:
        return self.evidence.inferred_window(self.today)

    def rules_on(self, day: date) -> Rules:
        return self.stock.rules_in(self.window.season_of(day))

    def season_on(self, day: date) -> SeasonDates:
        return _season_dates(self, self.window.season_of(day))

    def phase(self, day: date) -> Phase:
        return self.season_on(day).phase(day)

    @cached_property
    def last_count(self) -> date | None:
        """The last day counted within a season."""
        starts, ends = (self.counted[column].to_numpy().astype("datetime64[D]") for column in ("start", "end"))
        if self.stock.window:
            _, inside = seasons_of(numbers_of(starts), numbers_of(ends), self.stock.window)
            ends = ends[inside]
        return ends.max().item() if len(ends) else None

    @cached_property
    def last_day_with_data(self) -> date:
        """The last day with a count. With no counts, it is the opening of the season that follows the annual table.

        A later catch in the same season counts too, if the forecast uses it. If the counts stopped early and the season
        has since been assessed, the result is the day on which the season closed.
        """
        if self.last_count is None:
            return self.evidence.default_day(self.today)
        assessed = self.season_on(self.last_count).assessed_from if self.stored.annual_follows_counts else None
        if assessed and assessed <= self.today:
            return assessed
        if self.evidence.catch_below.empty:
            return self.last_count
        season_end = self.window.end(self.window.season_of(self.last_count))
        return max(self.last_count, self.evidence.default_day(min(self.today, max(season_end, self.last_count))))

    @cached_property
    def final_day(self) -> date:
        """The last day with data, or the day on which its season ended if that season was counted to the end."""
        latest = self.last_day_with_data
        season = self.season_on(latest)
        return max(latest, season.over_from) if season.is_finished(self.today) else latest

    @cached_property
    def default_day(self) -> date:
        """The day to forecast for when none is named.

        It is today once the last season counted is over, or the next one has opened. It is the `final_day` while a
        season runs, where the counts stop part-way, and where a whole season has since gone by with nothing counted.
        """
        final, today = self.final_day, self.today
        if self.last_count is None or self.stock.simulated:
            return final
        behind, is_over = self.window.season_of(today) - self.window.season_of(final), has_ended(self.phase(final))
        if behind > 1 or (behind and has_ended(self.phase(today))):
            return final
        return today if is_over or (behind == 1 and self.in_season) else final

    def known_through(self, as_of: date) -> date:
        """The last day whose events are known to a forecast for `as_of`.

        In the current season, the last day with a count stands for the present, so the result is then today.
        """
        is_latest = as_of == self.last_count or (len(self.evidence.catch_below) and as_of == self.last_day_with_data)
        is_present = is_latest and self.window.season_of(as_of) == self.window.season_of(self.today)
        return self.today if is_present else as_of

    def reported_through(self, as_of: date) -> date:
        """The last day whose catches and gauge readings are used. For the last day with a count, that is today."""
        return (
            self.today
            if self.last_count and as_of in (self.last_count, self.last_day_with_data, self.final_day)
            else as_of
        )

    @cached_property
    def in_season(self) -> bool:
        """Whether today is in the stock's season. If none is set, the dates of recent seasons' counts are used."""
        if self.stock.window:
            return self.stock.window.contains(self.today)
        season = self.window.season_of(self.today)
        ends = self.counted["end"].to_numpy().astype("datetime64[D]")
        today = (self.today - self.window.start(season)).days
        spans = [self.span(ends, year) for year in range(season - RECENT_SEASONS, season + 1)]
        return any(span and span[0] - SEASON_MARGIN_DAYS <= today <= span[1] + SEASON_MARGIN_DAYS for span in spans)

    def span(self, days: np.ndarray, season: int) -> tuple[int, int] | None:
        """The first and last of these days that lie in a season, counted from its start."""
        start = np.datetime64(self.window.start(season))
        offsets = (days[(days >= start) & (days <= np.datetime64(self.window.end(season)))] - start).astype(int)
        return (int(offsets.min()), int(offsets.max())) if len(offsets) else None

    def is_past(self, as_of: date) -> bool:
        """Whether a day's season has ended since that day, or has been followed by another season."""
        season, now = self.window.season_of(as_of), self.window.season_of(self.today)
        if self.stock.simulated:  # a simulated stock's `today` is the day of its last count
            return self.window.end(season) < date.today()
        return (season < now and self.in_season) or self.season_on(as_of).is_past(as_of, self.today)


@once_per_state
def _season_dates(state: StockState, season: int) -> SeasonDates:
    return SeasonDates.of(state.evidence, state.window, season, None if state.stock.simulated else state.today)


def with_questions_turned(state: StockState, questions: Sequence[Question]) -> StockState:
    """The stock as it would be if these open questions were given the answer that is not assumed."""
    key = (with_questions_turned, *(question.id for question in questions))
    if key not in state.results:
        state.results[key] = StockState(state.stored, questions)
    return state.results[key]
