"""A season's weekly forecasts against its returns."""

from collections.abc import Sequence

from forecasts.core.messages import Message
from jobs.text.summary import ForecastSummary
from service.pages.charts.plot import Plot, amounts, days, short_day
from service.pages.display import formats
from service.pages.display.table import DisplayTable

REPLAYED = "\N{NO-BREAK SPACE}\N{DAGGER}"


def outcome_chart(title: str, weeks: Sequence[tuple[ForecastSummary, bool]], returns: float | None) -> Plot:
    """Chart a season's weekly forecasts against its `returns`, which are None until known.

    Each of `weeks` is a forecast and whether it was issued.
    """
    forecasts = [week for week, _ in weeks]
    xs = [week.as_of.toordinal() for week in forecasts]
    lows, middles, highs = zip(*(week.returns for week in forecasts), strict=True)
    note = Message("The season's returns are not known yet.")
    if returns is not None:
        held = sum(round(low) <= round(returns) <= round(high) for low, high in zip(lows, highs, strict=True))
        note = Message(
            "The returns were {fish}. They were within the forecast's 80% range in {held} of {n} {n:week|weeks}.",
            fish=formats.amount(returns),
            held=held,
            n=len(weeks),
        )
    y = amounts(max(*highs, returns or 0), Message("Returns"))
    plot = Plot(title, [note], days(forecasts[0].as_of, forecasts[-1].as_of), y, _table(weeks, returns))
    plot.band(xs, lows, highs, "wide")
    plot.line(xs, middles, "now")
    if returns is not None:
        label = Message("{name}: {value}", name=Message("Outcome"), value=formats.amount(returns))
        plot.level(returns, label, "last", label_below=middles[0] > returns)
    return plot


def _table(weeks: Sequence[tuple[ForecastSummary, bool]], returns: float | None) -> DisplayTable:
    forecasts = [week for week, _ in weeks]
    columns = {
        Message("Date"): [short_day(week.as_of) + REPLAYED * (not was_issued) for week, was_issued in weeks],
        Message("Forecast"): [formats.likely(week.returns) for week in forecasts],
        Message("80% range"): [formats.between(week.returns) for week in forecasts],
    }
    if returns:
        columns[Message("Error")] = [_signed(week.returns.middle / returns - 1) for week in forecasts]
    if any(week.target for week in forecasts):
        columns[Message("Chance of meeting the target")] = [formats.chance(week.chance) for week in forecasts]
    return DisplayTable(list(columns), list(zip(*columns.values(), strict=True)))


def _signed(share: float) -> str:
    points = round(100 * share)
    return ("+" if points > 0 else "\N{MINUS SIGN}" if points < 0 else "") + formats.share(abs(points) / 100)
