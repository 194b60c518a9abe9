"""The chance of ending above any figure."""

from forecasts.core.distribution import LEVELS, REPORTED_LEVELS, Distribution
from forecasts.core.messages import Message
from forecasts.core.rounding import round_fish
from jobs.stocks.report import Report
from jobs.text.summary import ForecastSummary, Reference, Spread
from service.pages.charts.plot import Plot, amounts, chances
from service.pages.display import formats, labels
from service.pages.display.table import DisplayTable

Mark = tuple[str, Reference | None, str]


def exceedance_charts(report: Report, now: ForecastSummary) -> list[Plot]:
    """Chart the chance of exceeding each size of run, unless the returns are already known.

    There is a second chart for the target if its unit or its error differs.
    """
    if now.returns.low == now.returns.high:
        return []
    target: Mark = (Message("Target"), now.target, "target")
    marks: list[Mark] = [
        (Message("Last year"), now.last_year, "last"),
        (Message("Five-year mean"), now.five_year_mean, "last"),
    ]
    title = Message("Chance of a larger run")
    if report.target is None or (now.unit == "returns" and not report.target.error_sd):
        return [_chart(title, report.forecast.distribution, "returns", [target, *marks])]
    other = {
        "returns": Message("Chance of a larger run, with the error of the annual figures"),
        "spawners": Message("Chance of more spawners"),
        "eggs": Message("Chance of more eggs"),
    }[now.unit]
    return [
        _chart(title, report.forecast.distribution, "returns", marks),
        _chart(other, report.target.distribution(), now.unit, [target]),
    ]


def _chart(title: str, distribution: Distribution, unit: str, marks: list[Mark]) -> Plot:
    known = [(name, reference, style) for name, reference, style in marks if reference]
    spread, heading = Spread.of(distribution), formats.capital(labels.UNITS[unit])
    rows = [
        [formats.amount(round_fish(distribution.quantile(level), spread.high - spread.low)), formats.chance(1 - level)]
        for level in REPORTED_LEVELS[1:-1]
    ]
    rows += [
        [Message("{name}: {value}", name=name, value=formats.amount(at.level)), formats.chance(at.chance)]
        for name, at, _ in known
    ]
    plot = Plot(
        title,
        [Message("Pick a figure along the bottom; the curve gives the chance of ending above it.")],
        amounts(max([distribution.quantile(0.98), *(at.level for _, at, _ in known)]), heading),
        chances(Message("Chance of ending above")),
        DisplayTable([heading, Message("Chance of ending above")], rows),
    )
    plot.line([0, *distribution.values, max(plot.x.high, distribution.values[-1])], [1, *(1 - LEVELS), 0], "now")
    for name, at, style in known:
        plot.line((at.level, at.level), (0, at.chance), f"{style} drop")
        plot.dot(at.level, at.chance, style)
        text = Message("{name}: {value}", name=name, value=formats.chance(at.chance))
        if plot.fits_after(at.level, text):
            plot.label(at.level, at.chance, text, style)
        elif at.chance > 0.25:  # under the curve
            plot.label(at.level, at.chance, text, style, "end", below=True)
        else:  # clear above its tail
            plot.label(plot.x.high, at.chance + 0.04, text, style, "end")
    return plot
