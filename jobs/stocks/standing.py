"""How a stock stands on one day: its accounts, the data it is waiting for, and its open questions' possible answers."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple, TypeVar

from forecasts.core.messages import Message, Remedy, RuncastError
from forecasts.core.result import Forecast
from forecasts.phase import Phase, has_ended
from jobs.questions.question import Question
from jobs.stocks.account import Account, Wait
from jobs.stocks.freshness import overdue_catches, site_statuses
from jobs.stocks.removals import season_removals
from jobs.stocks.state import StockState, once_per_state, with_questions_turned

T = TypeVar("T")


class Reading(NamedTuple):
    """The stock under one set of answers to its open questions, and the day to forecast it on.

    The day is later than usual if these answers release a latest count that was held back.
    """

    state: StockState
    day: date


@dataclass(frozen=True, eq=False)
class Standing:
    state: StockState
    day: date

    @property
    def season(self) -> int:
        return self.state.window.season_of(self.day)

    @property
    def phase(self) -> Phase:
        return self.state.phase(self.day)

    @property
    def has_ended(self) -> bool:
        return has_ended(self.phase)

    @cached_property
    def is_past(self) -> bool:
        return self.state.is_past(self.day)

    @cached_property
    def questions(self) -> tuple[Question, ...]:
        """The open questions that affect this day. For the present, that is all of them."""
        state = self.state
        is_present = state.last_count is None or self.day >= state.default_day
        return state.open_questions(None if is_present else self.day)

    def _is_current(self, question: Question) -> bool:
        """Whether a question is about this season, or about a whole site."""
        about = question.subject
        season = self.state.window.season_of(about.end) if about.end else about.year
        return season in (None, self.season)

    @cached_property
    def readings(self) -> list[Reading]:
        """The stock with the assumed answers to its open questions, and then with their other answers.

        The answers are reversed all together, and also in groups that move the run in the same direction. So a count
        that is far too large cannot hide one that is far too small, and a long list costs no more than a short one.
        """
        groups: dict[object, list[Question]] = {}
        for question in self.questions:
            key = question.kind, question.assumed.other_reading, self._is_current(question)
            groups.setdefault(key, []).append(question)
        readings = [Reading(self.state, self.day)]
        for group in [*groups.values(), *([list(self.questions)] if len(groups) > 1 else [])]:
            current = [question.subject for question in group if self._is_current(question)]
            held = (about.end for about in current if about.site and about.end and about.end <= self.state.today)
            state = with_questions_turned(self.state, group)
            readings.append(Reading(state, max([self.day, *held])))
        return readings

    def by_each_reading(self, judge: Callable[[StockState, date], T]) -> list[T | None]:
        """Apply `judge` under each set of answers, so that the caller can take the worst result.

        An error under the assumed answers is raised. An error under any other answers gives None.
        """
        results: list[T | None] = [judge(self.state, self.day)]
        for state, day in self.readings[1:]:
            try:
                results.append(judge(state, day))
            except RuncastError:
                results.append(None)
        return results

    @cached_property
    def waiting_for(self) -> tuple[Wait, ...]:
        """The missing or doubtful data that rule out more fishing. This season, silence is judged by today's date."""
        return () if self.has_ended else tuple(self._waits())

    def _waits(self) -> Iterator[Wait]:
        state = self.state
        for question in filter(self._is_current, self.questions):
            text = Message("Question {number} is open.", number=question.id).coded("open_question", "grave")
            yield Wait("question", str(question.id), text, question.subject.end)
        for status in site_statuses(state, min(state.known_through(self.day), state.window.end(self.season))):
            if status.silent:
                text = Message(
                    "{site} has reported nothing since {day}. The days since then are unknown, not zero.",
                    site=status.site.name,
                    day=status.last_count,
                ).coded("silent_site", "grave", Remedy("page", "counts"))
                yield Wait("silent_site", status.site.id, text, status.last_count)
        for overdue in overdue_catches(state, self.day).values():
            yield Wait("overdue_catch", overdue.fishery, overdue.warning, overdue.last_report)
        unused: dict[str, str] = {}
        for size_class in state.classes or state.served_classes:
            with suppress(RuncastError):
                forecast = state.forecast(size_class, self.day)
                unused |= dict(forecast.unused_sites) if forecast.counts_ignored else {}
        for site in unused:
            name = state.stock.sites[site].name if site in state.stock.sites else site
            text = Message("No model can use this season's counts from {site}.", site=name)
            yield Wait("unused_counts", site, text.coded("unused_counts", "grave"))

    def account(self, size_class: str) -> Account:
        return self.account_of(self.state.forecast(size_class, self.day))

    def account_of(self, forecast: Forecast, with_removals: bool = True) -> Account:
        state, removals = self.state, None
        with suppress(RuncastError):
            removals = season_removals(state, forecast.size_class, self.day) if with_removals else None
        has_census = any(site.site.role == "census" for site in state.stock.sites.values())
        return Account(forecast, removals, self.phase, self.is_past, has_census, self.waiting_for)


def standing_on(state: StockState, as_of: date | None = None) -> Standing:
    """How a stock stands on a day. The default is the stock's default day, or today if it has no data."""
    if as_of is None:
        with suppress(RuncastError):
            as_of = state.default_day
    return _standing(state, as_of or state.today)


@once_per_state
def _standing(state: StockState, day: date) -> Standing:
    return Standing(state, day)
