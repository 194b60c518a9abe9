"""Returns against the eggs or spawners that produced them."""

from forecasts.chart_data import RickerCurve
from forecasts.core.messages import Message
from forecasts.core.result import Forecast
from service.pages.charts.plot import Plot, amounts
from service.pages.display import formats, labels
from service.pages.display.table import DisplayTable


def ricker_chart(curve: RickerCurve, forecast: Forecast) -> Plot:
    brood, heading = list(curve.brood), formats.capital(labels.of(labels.UNITS, curve.unit))
    highest = max(*(returns for _, returns in curve.points.values()), curve.band[0.5].max())
    rows = [[year, *map(formats.amount, point)] for year, point in curve.points.items()]
    plot = Plot(
        Message("Ricker curve"),
        [Message("Each dot is a past season's returns against the brood that produced it. The band is the 80% range.")],
        amounts(max(curve.brood) / 1.1, heading),
        amounts(1.1 * highest, Message("Returns")),
        DisplayTable([Message("Year"), heading, Message("Returns")], rows),
    )
    plot.band(brood, curve.band[0.1], curve.band[0.9], "wide")
    plot.line(brood, curve.band[0.5], "now")
    for point in curve.points.values():
        plot.dot(*point, "past")
    if curve.this_brood is not None:
        plot.line((curve.this_brood, curve.this_brood), (0, plot.y.high), "target")
        text = Message("Brood of the {season} run", season=forecast.season)
        plot.label(curve.this_brood, 0.92 * plot.y.high, text, "target")
    return plot
