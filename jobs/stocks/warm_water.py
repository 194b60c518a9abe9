"""Whether a fishery's warm-water rule applies, from the daily readings that are stored."""

from datetime import date, timedelta

from jobs.settings.fisheries import WarmWater
from jobs.stocks.state import StockState, once_per_state


def warm_since(state: StockState, rule: WarmWater, as_of: date) -> date | None:
    """The day on which the present warm spell met the rule, or None if there is no such spell.

    A spell begins after the rule's number of consecutive days above its value, and ends after as many at or below it. A
    day with no reading restarts the count of days, so it never ends a spell.
    """
    season = state.window.season_of(as_of)
    first, last = state.window.start(season), min(state.reported_through(as_of), state.window.end(season))
    since, in_a_row, previous = None, 0, None
    for day, value in daily_lows(state, rule.reading):
        if first - timedelta(rule.days) < day <= last:
            would_change = (value > rule.above) == (since is None)
            in_a_row = (in_a_row + 1 if previous == day - timedelta(1) else 1) if would_change else 0
            if in_a_row >= rule.days:
                since, in_a_row = None if since else day, 0
            previous = day
    return since


@once_per_state
def daily_lows(state: StockState, reading: str) -> list[tuple[date, float]]:
    """Each day's lowest value where that is stored, and otherwise its only or mean value. The days are in order."""
    rows, name = state.evidence.covariates.dropna(subset="value"), reading.strip().casefold()
    lows: dict[date, float] = {}
    for stored_name in (name, f"min {name}"):
        readings = rows[rows["name"].str.casefold() == stored_name] if len(rows) else rows
        lows |= {day.date(): float(value) for day, value in readings.groupby("date")["value"].min().items()}
    return sorted(lows.items())
