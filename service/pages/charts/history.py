"""Past seasons against the requirement."""

from forecasts.core.evidence import ALL
from forecasts.core.messages import Message
from jobs.text.translation import size_class_label
from service.pages.charts.plot import Plot, amounts, years
from service.pages.display import formats, labels
from service.pages.display.requirement import PastSeasons
from service.pages.display.table import DisplayTable

HALF_WIDTH = 0.36


def history_chart(history: PastSeasons) -> Plot:
    values, level, met = history.by_year, history.requirement, history.met
    heading = formats.capital(labels.UNITS[history.unit])
    if history.size_class != ALL:
        heading = Message("{name}: {value}", name=heading, value=size_class_label(history.size_class))
    title = Message("Past seasons against the requirement") if level else Message("Past seasons")
    table = DisplayTable([Message("Year"), heading], [[year, formats.amount(value)] for year, value in values.items()])
    note = [Message("Each bar is one season's returns.")]
    if level:
        shares = [[*row, formats.share(value / level)] for row, value in zip(table.rows, values.values(), strict=True)]
        table = DisplayTable([*table.headings, Message("Share of the requirement")], shares)
        note = [Message("Seasons that met the requirement (solid bars): {met} of {n}.", met=len(met), n=len(values))]
    plot = Plot(
        title,
        note,
        years(min(values), max(values)),
        amounts(max(*values.values(), 1.08 * (level or 0)), heading),
        table,
    )
    for year, value in values.items():
        style = "bar" if year in met or not level else "bar short"
        plot.band((year - HALF_WIDTH, year + HALF_WIDTH), (0, 0), (value, value), style)
    if level:
        plot.level(level, Message("Requirement: {n}", n=formats.amount(level)), "target")
    return plot
