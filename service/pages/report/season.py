"""One season's report, put together."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import groupby

from sqlite_utils import Database

from forecasts.core.calendar import MonthDay, in_year
from forecasts.core.messages import RuncastError
from forecasts.core.result import Forecast
from forecasts.passage import Passage
from forecasts.phase import has_ended
from jobs.records.decision import Decision
from jobs.settings.rules import Rules
from jobs.stocks.history import History
from jobs.stocks.state import StockState
from jobs.tasks.overview import judged_classes
from jobs.text.summary import ForecastSummary
from service.pages.charts.history import history_chart
from service.pages.charts.methods import methods_chart
from service.pages.charts.outcome import outcome_chart
from service.pages.charts.plot import Plot
from service.pages.charts.timing import timing_chart
from service.pages.display import formats, labels
from service.pages.display.requirement import PastSeasons, past_seasons
from service.pages.display.summaries import summary_on
from service.pages.report import run, sheet
from service.pages.report.forecasts import weekly_forecasts
from service.pages.report.methods import method_rows
from service.pages.report.years import YearRow, YearTable


@dataclass(frozen=True)
class SeasonReport:
    """The report on `season`, from what is known on `day`. A report on a past season leaves out later years.

    Each part is worked out when the page first asks for it, and is empty where the stock lacks its data.
    """

    db: Database
    state: StockState
    day: date
    season: int

    @property
    def _through(self) -> int | None:
        return self.season if self.season < self.state.window.season_of(self.day) else None

    @cached_property
    def _forecasts(self) -> dict[str, Forecast]:
        forecasts = {}
        for name in self.state.served_classes if self.state.import_ids else ():
            with suppress(RuncastError):
                forecasts[name] = self.state.forecast(name, self.day)
        return forecasts

    @cached_property
    def unfinished(self) -> int | None:
        """The season of `day` while it is still running, and otherwise None."""
        state, forecasts = self.state, self._forecasts.values()
        season = state.window.season_of(self.day)
        return None if has_ended(state.phase(self.day)) or any(forecast.closed for forecast in forecasts) else season

    def _table(self, rows: Iterable[YearRow]) -> YearTable:
        return YearTable.of(rows, self._through, self.unfinished)

    @cached_property
    def _judged_classes(self) -> list[str]:
        return list(judged_classes(self.state.stock, self.state.served_classes))

    @property
    def _own_classes(self) -> tuple[str, ...]:
        """The stock's size classes, without their sum."""
        return self.state.classes or self.state.served_classes

    @cached_property
    def headlines(self) -> list[ForecastSummary]:
        """The latest season's forecasts. There are none for a past season, whose figures are in the summary sheet."""
        summaries = (summary_on(self.state, name, self.day) for name in self._judged_classes if not self._through)
        return list(filter(None, summaries))

    @property
    def rules(self) -> list[tuple[int | None, Rules]]:
        """The season's own rules, and then each set of earlier rules with the last season in which it applied."""
        stock = self.state.stock
        years = sorted((earlier.until for earlier in stock.earlier if earlier.until < self.season), reverse=True)
        return [(None, stock.rules_in(self.season)), *((year, stock.rules_in(year)) for year in years)]

    @cached_property
    def histories(self) -> list[PastSeasons]:
        history = History(self.state, self.day, with_later=True, use_counts=bool(self._forecasts))
        histories = (past_seasons(history, name, self._through) for name in self._judged_classes)
        return list(filter(None, histories))

    @cached_property
    def _sheet_rows(self) -> list[YearRow]:
        return [*self._catch_rows, *sheet.result_rows(self.state, self._forecasts)]

    @cached_property
    def _catch_rows(self) -> list[YearRow]:
        return list(sheet.catch_rows(self.state))

    @cached_property
    def sheet(self) -> YearTable:
        return self._table([*self._sheet_rows, *sheet.requirement_rows(self.histories, self._forecasts)])

    @property
    def has_catches(self) -> bool:
        return bool(self._table(self._catch_rows).rows)

    @property
    def estimated(self) -> tuple[str, dict[int, float]] | None:
        """A size class, and its estimated fish in the sheet's recent seasons. The sum of the classes is preferred."""
        for name, forecast in reversed(self._forecasts.items()):
            if forecast.past_estimated:
                return name, {year: fish for year, fish in forecast.past_estimated.items() if year in self.sheet.recent}
        return None

    @property
    def history_charts(self) -> list[Plot]:
        return [history_chart(history) for history in self.histories]

    @property
    def seasons(self) -> list[int]:
        """The seasons that have a report, the latest first."""
        latest = self.state.window.season_of(self.day)
        years = {year for row in self._sheet_rows for year in row.by_year}
        years.update(*(passage.counted for passage in self._passages.values()))
        return [latest, *sorted((year for year in years if year < latest), reverse=True)]

    @cached_property
    def _passages(self) -> dict[str, Passage]:
        passages = {}
        for name in self.state.served_classes if self.state.last_count else ():
            with suppress(RuncastError):
                passages[name] = Passage.of(self.state.evidence, name)
        return {name: passage for name, passage in passages.items() if passage}

    @cached_property
    def methods(self) -> YearTable:
        return self._table(method_rows(self.db, self.state, self._passages))

    @property
    def method_charts(self) -> list[Plot]:
        titles = set(map(labels.size_choice, self._own_classes))
        return [
            methods_chart(formats.capital(group), {row.label: row.by_year for row in rows})
            for group, rows in groupby(self.methods.rows, lambda row: row.group)
            if group in titles
        ]

    @property
    def passage(self) -> Passage | None:
        """The run timing of the whole run, where the size classes have a sum."""
        return next(reversed(self._passages.values()), None)

    @cached_property
    def timing(self) -> YearTable:
        return YearTable.of(run.timing_rows(self._passages), self._through)

    @property
    def timing_sites(self) -> list[str]:
        sites = dict.fromkeys(site for passage in self._passages.values() for site in passage.sites)
        return [self.state.stock.sites[site].name for site in sites]

    @property
    def timing_charts(self) -> list[Plot]:
        return [
            chart
            for name, passage in self._passages.items()
            if name in self._own_classes and (chart := timing_chart(passage, _title(name), self._through))
        ]

    @property
    def _end_of_early_run(self) -> MonthDay:
        assert self.passage
        return self.state.stock.early_run_until or self.passage.default_end_of_early_run

    @property
    def early_run_until(self) -> date:
        return in_year(self.season, self._end_of_early_run)

    @cached_property
    def early_run(self) -> YearTable:
        return YearTable.of(run.early_run_rows(self._passages, self._end_of_early_run), self._through)

    @cached_property
    def origins(self) -> YearTable:
        return self._table(run.origin_rows(self.state, self.day, self.unfinished))

    @cached_property
    def rod_days(self) -> YearTable:
        return self._table(run.rod_day_rows(self.state))

    @cached_property
    def outcome_charts(self) -> list[Plot]:
        window, charts = self.state.window, []
        last_count = self.state.evidence.last_day(min(self.day, window.end(self.season)))
        if last_count is None or last_count < window.start(self.season):
            return []
        for name in self._judged_classes:
            if len(weeks := list(weekly_forecasts(self.db, self.state, name, last_count))) > 1:
                returns = sheet.counted_returns(self._forecasts.get(name)).get(self.season)
                charts.append(outcome_chart(_title(name), weeks, returns))
        return charts

    @property
    def decisions(self) -> list[Decision]:
        return [decision for decision in self.state.decisions if decision.season == self.season]


def _title(size_class: str) -> str:
    return formats.capital(labels.size_choice(size_class))
