"""Each age's returns against those of the next younger age a year before."""

from forecasts.chart_data import SiblingCurve
from forecasts.core.messages import Message
from service.pages.charts.plot import Plot, amounts
from service.pages.display import formats
from service.pages.display.table import DisplayTable


def sibling_chart(curve: SiblingCurve, season: int) -> Plot:
    older, younger = (_age(age, curve.at_sea) for age in (curve.age, curve.age - 1))
    heading, siblings = Message("{age}, the year before", age=younger), list(curve.siblings)
    highest = max(*(fish for _, fish in curve.points.values()), curve.band[0.5].max())
    rows = [[year, *map(formats.amount, point)] for year, point in curve.points.items()]
    note = Message(
        "Each dot is a past season's returns at this age, against the fish that went to sea with them and came back a "
        "year sooner. The line is this season's forecast for any number of those younger fish, and the band is its "
        "80% range."
    )
    plot = Plot(
        Message("{age}, from last year's younger fish", age=older),
        [note],
        amounts(max(siblings) / 1.1, heading),
        amounts(1.1 * highest, older),
        DisplayTable([Message("Year"), heading, older], rows),
    )
    plot.band(siblings, curve.band[0.1], curve.band[0.9], "wide")
    plot.line(siblings, curve.band[0.5], "now")
    for point in curve.points.values():
        plot.dot(*point, "past")
    plot.line((curve.last_year, curve.last_year), (0, plot.y.high), "target")
    plot.label(curve.last_year, 0.92 * plot.y.high, Message("Returned in {year}", year=season - 1), "target")
    return plot


def _age(age: int, at_sea: bool) -> Message:
    return Message("Sea age {n}", n=age) if at_sea else Message("Age {n}", n=age)
