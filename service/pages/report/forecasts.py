"""A season's forecasts, week by week: as they were issued, or else from the data now stored."""

from collections.abc import Iterator
from datetime import date

from sqlite_utils import Database

from jobs.stocks.state import StockState
from jobs.store import issued
from jobs.text.summary import ForecastSummary
from service.pages.display.weeks import WEEK, week_by_week


def weekly_forecasts(
    db: Database, state: StockState, size_class: str, through: date
) -> Iterator[tuple[ForecastSummary, bool]]:
    """Yield each week's forecast and whether it was issued. Weeks after the season closed are left out."""
    for replayed in week_by_week(state, size_class, through):
        row = issued.in_force_on(db, state.stock.id, size_class, replayed.as_of)
        then = row and ForecastSummary.of(row["document"])
        week = then if then and then.season == replayed.season and then.as_of > replayed.as_of - WEEK else replayed
        if not week.closed:
            yield week, week is then
