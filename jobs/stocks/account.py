"""The account of the run, for one stock, size class and day. Every chance and all advice are read from it.

    run      = taken below the census + counted + estimated in gaps + still to come
    spawners = run - deaths so far - deaths still expected

This module does not depend on the settings or the store, so a forecast from a single file has an account too.
"""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from forecasts.core.messages import Message
from forecasts.core.result import Forecast
from forecasts.harvest.removals import Removals
from forecasts.phase import Phase
from jobs.records.fields import figure
from jobs.records.forecast import AccountRecord, WaitRecord


@dataclass(frozen=True)
class Wait:
    """An input that the advice is waiting for, because it is doubtful, overdue or unused.

    `about` is the question's number, or a site's or fishery's id.
    """

    cause: Literal["question", "silent_site", "overdue_catch", "unused_counts"]
    about: str
    text: Message
    since: date | None = None

    def record(self) -> WaitRecord:
        return WaitRecord(cause=self.cause, about=self.about, since=self.since, text=self.text)


@dataclass(frozen=True)
class Account:
    """Where the fish of the median run have gone, or are expected to go.

    removals     None where they cannot be shared among the size classes
    is_past      the forecast's season has since ended
    has_census   the count is of the run itself, and not of an index
    waiting_for  what must be settled before more fishing is recommended
    """

    forecast: Forecast
    removals: Removals | None
    phase: Phase
    is_past: bool
    has_census: bool
    waiting_for: tuple[Wait, ...] = ()

    @property
    def _outside_the_forecast(self) -> float:
        """The fish taken below the census, where the forecast is only of those that reach it."""
        return self.removals.below.taken if self.removals else 0.0

    @property
    def run(self) -> float:
        return self.forecast.distribution.median + self._outside_the_forecast

    @property
    def taken_below(self) -> float:
        return self._outside_the_forecast + (self.forecast.catch_below or 0.0) + self.forecast.catch_below_estimated

    @property
    def still_to_come(self) -> float | None:
        """The fish yet to be counted. None if the count is an index, or includes fish that are not in the run."""
        rest = self.run - self.taken_below - self.forecast.count_to_date - self.forecast.estimated_to_date
        return max(rest, 0.0) if self.has_census and rest > -1 else None

    @property
    def deaths_so_far(self) -> float | None:
        return self.removals.to_date + self._outside_the_forecast if self.removals else None

    @property
    def deaths_expected(self) -> float | None:
        return self.removals.still_expected(self.forecast.distribution.median) if self.removals else None

    @property
    def spawners(self) -> float | None:
        if self.removals is None:
            return None
        if self.removals.spawners is not None:
            return self.removals.spawners
        return max(self.run - (self.deaths_so_far or 0) - (self.deaths_expected or 0), 0.0)

    def record(self) -> AccountRecord:
        return AccountRecord(
            taken_below_census=figure(self.taken_below),
            counted=figure(self.forecast.count_to_date) if self.has_census else None,
            estimated=figure(self.forecast.estimated_to_date) if self.has_census else None,
            still_to_come=figure(self.still_to_come),
            run=figure(self.run),
            deaths_so_far=figure(self.deaths_so_far),
            deaths_expected=figure(self.deaths_expected),
            spawners=figure(self.spawners),
        )
