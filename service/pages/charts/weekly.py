"""How the forecast has moved."""

from forecasts.core.messages import Message
from jobs.text.summary import ForecastSummary
from service.pages.charts.plot import Plot, amounts, chances, days
from service.pages.display import formats
from service.pages.display.table import DisplayTable


def weekly_charts(weeks: list[ForecastSummary]) -> list[Plot]:
    if len(weeks) < 2:
        return []
    judged = [week for week in weeks if week.target]
    return [_returns(weeks), *([_chance(judged)] if len(judged) > 1 else [])]


def _returns(weeks: list[ForecastSummary]) -> Plot:
    xs, now = [week.as_of.toordinal() for week in weeks], weeks[-1]
    lows, middles, highs = zip(*(week.returns for week in weeks), strict=True)
    rows = [[formats.month_day(w.as_of), formats.likely(w.returns), formats.between(w.returns)] for w in weeks]
    plot = Plot(
        Message("The forecast, week by week"),
        [Message("Each week's forecast and its 80% range, from the counts up to that week.")],
        days(weeks[0].as_of, now.as_of),
        amounts(max(*highs, now.last_year.level if now.last_year else 0), Message("Returns")),
        DisplayTable([Message("Date"), Message("Forecast"), Message("80% range")], rows),
    )
    plot.band(xs, lows, highs, "wide")
    if now.last_year:
        plot.level(now.last_year.level, Message("Last year"), "last", label_below=middles[0] > now.last_year.level)
    plot.line(xs, middles, "now")
    plot.dot(xs[-1], middles[-1], "now")
    plot.label(xs[-1], middles[-1], formats.likely(now.returns), "now", "end")
    return plot


def _chance(weeks: list[ForecastSummary]) -> Plot:
    xs, ys = [week.as_of.toordinal() for week in weeks], [week.chance or 0 for week in weeks]
    rows = [[formats.month_day(week.as_of), formats.chance(week.chance, week.closed)] for week in weeks]
    plot = Plot(
        Message("The target, week by week"),
        [Message("The chance of meeting the target, as it looked each week.")],
        days(weeks[0].as_of, weeks[-1].as_of),
        chances(Message("Chance of meeting the target")),
        DisplayTable([Message("Date"), Message("Chance of meeting the target")], rows),
    )
    plot.line(xs, ys, "now")
    plot.dot(xs[-1], ys[-1], "now")
    plot.label(xs[-1], ys[-1], rows[-1][1], "now", "end")
    return plot
