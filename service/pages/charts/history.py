"""Past seasons against the requirement of their time."""

from collections.abc import Mapping

from forecasts.core.evidence import ALL
from forecasts.core.messages import Message
from forecasts.harvest.targets import JudgedSeason
from jobs.text.translation import size_class_label
from service.pages.charts.plot import Plot, amounts, years
from service.pages.display import formats, labels
from service.pages.display.requirement import PastSeasons
from service.pages.display.table import DisplayTable

HALF_WIDTH = 0.36


def history_chart(history: PastSeasons) -> Plot:
    values, judged = history.by_year, history.requirement
    heading = formats.capital(labels.UNITS[history.unit])
    if history.size_class != ALL:
        heading = Message("{name}: {value}", name=heading, value=size_class_label(history.size_class))
    lines = {name: drawn for name, seasons in history.judged.items() if (drawn := _levels(history, seasons))}
    note = [Message("Each bar is one season's returns.")]
    if judged:
        met = sum(season.met for season in judged.values())
        note = [Message("Seasons that met the requirement (solid bars): {met} of {n}.", met=met, n=len(judged))]
    highest = max((level for line in lines.values() for level in line.values()), default=0)
    plot = Plot(
        Message("Past seasons against the requirement") if judged else Message("Past seasons"),
        [*note, *history.record()],
        years(min(values), max(values)),
        amounts(max(*values.values(), 1.08 * highest), heading),
        _table(history, heading),
    )
    for year, value in values.items():
        style = "bar" if not judged or (year in judged and judged[year].met) else "bar short"
        plot.band((year - HALF_WIDTH, year + HALF_WIDTH), (0, 0), (value, value), style)
    for name, line in lines.items():
        if name == "target" or line != lines.get("target"):
            _draw_level(plot, name, line)
    return plot


def _levels(history: PastSeasons, seasons: Mapping[int, JudgedSeason]) -> dict[int, float]:
    """The level for each season that has a bar in the same unit."""
    return {
        year: season.level
        for year, season in seasons.items()
        if season.unit == history.unit and year in history.by_year
    }


def _draw_level(plot: Plot, name: str, line: Mapping[int, float]) -> None:
    """Draw a level as a line that steps where the level changed. A stepped line is labelled at its latest end."""
    edges = [year + side for year in line for side in (-0.5, 0.5)]
    plot.line(edges, [level for level in line.values() for _ in range(2)], name)
    latest, label = line[max(line)], Message("Requirement") if name == "target" else labels.LEVELS[name]
    x, anchor = (edges[0], "start") if set(line.values()) == {latest} else (edges[-1], "end")
    plot.label(x, latest, Message("{name}: {value}", name=label, value=formats.amount(latest)), name, anchor)


def _table(history: PastSeasons, heading: str) -> DisplayTable:
    columns = {heading: {year: formats.amount(value) for year, value in history.by_year.items()}}
    if shares := history.shares:
        columns[Message("Share of the requirement")] = {year: formats.share(share) for year, share in shares.items()}
    if history.zones:
        columns[Message("Zone")] = history.zones
    rows = [[year, *(column.get(year, formats.NOTHING) for column in columns.values())] for year in history.by_year]
    return DisplayTable([Message("Year"), *columns], rows)
