"""One size class's returns by several methods."""

from collections.abc import Mapping
from itertools import cycle, groupby

from forecasts.core.messages import Message
from service.pages.charts.plot import Plot, amounts, years
from service.pages.display import formats
from service.pages.display.table import DisplayTable

STYLES = ("now", "target", "ceiling", "last")  # they differ in weight and dash, and so also in grey


def methods_chart(title: str, by_method: Mapping[str, Mapping[int, float]]) -> Plot:
    seasons = sorted({year for returns in by_method.values() for year in returns})
    plot = Plot(
        title,
        [Message("Each line is one method's returns.")],
        years(seasons[0], seasons[-1]),
        amounts(1.1 * max(max(returns.values()) for returns in by_method.values()), Message("Returns")),
        DisplayTable(
            [Message("Year"), *map(formats.capital, by_method)],
            [[year, *(formats.amount(returns.get(year)) for returns in by_method.values())] for year in seasons],
        ),
    )
    for (method, returns), style in zip(by_method.items(), cycle(STYLES)):
        for has_figures, group in groupby(range(seasons[0], seasons[-1] + 1), returns.__contains__):
            if has_figures and len(unbroken := list(group)) > 1:
                plot.line(unbroken, [returns[year] for year in unbroken], style)
            elif has_figures:
                plot.dot(unbroken[0], returns[unbroken[0]], style)
        highest = max(returns, key=returns.__getitem__)
        plot.label(highest, returns[highest], formats.capital(method), style)
    return plot
