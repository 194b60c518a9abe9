"""How a river's earlier seasons would have been forecast, on a few dates through the run."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from forecasts.backtest import ENSEMBLE, Backtest, quantile_table, score_table, summarise
from forecasts.core.calendar import in_year, parse_month_day
from forecasts.core.messages import RuncastError
from jobs.stocks.state import StockState
from service.web.context import project, service

SHARES_OF_THE_WEEKS = (0, 0.2, 0.4, 0.6)  # a judgement: by the run's last weeks, little is left to forecast


@dataclass(frozen=True)
class RecordOnDay:
    """How past forecasts did on one date.

    `day` is that date in the latest season, `error` is the mean error, and `held` is how often the run ended within the
    80% range.
    """

    day: date
    seasons: int
    error: float
    held: float


def track_record(state: StockState, size_class: str) -> list[RecordOnDay]:
    """The track record of past forecasts on each date. It is empty if no season can be replayed."""

    def make() -> list[RecordOnDay]:
        try:
            return _replayed(state, size_class)
        except RuncastError:
            return []

    return service().cache.get(project(), state.stock, ("track record", state.revision, size_class), make)


def _replayed(state: StockState, size_class: str) -> list[RecordOnDay]:
    window, season = state.window, state.window.season_of(state.default_day)
    weeks = list(dict.fromkeys((day.month, day.day) for day in Backtest(state.evidence, size_class).days))
    chosen = [weeks[at] for at in np.unique((len(weeks) * np.array(SHARES_OF_THE_WEEKS)).astype(int))] if weeks else []
    replayed = [past for past in Backtest(state.evidence, size_class, chosen) if past.returns is not None]
    if not replayed:
        return []
    scores, records = score_table(quantile_table(replayed)), []
    for row in summarise(scores[scores["model"] == ENSEMBLE], ["day"]).itertuples():
        month_day = parse_month_day(row.day)
        day = in_year(season + (month_day < window.first), month_day)
        records.append(RecordOnDay(day, row.forecasts, row.mape / 100, row.coverage_80))
    return records
