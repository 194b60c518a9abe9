"""A file as it was read, so that a wrong column, a wrong year or a missing season shows at a glance."""

from datetime import timedelta

import pandas as pd

from forecasts.core.calendar import Window
from forecasts.core.evidence import ALL
from forecasts.core.messages import Message
from service.pages.charts.history import history_chart
from service.pages.charts.plot import Plot, amounts, days
from service.pages.display import formats
from service.pages.display.requirement import PastSeasons
from service.pages.display.table import DisplayTable

SHORTEST_AXIS = timedelta(days=14)


def seasons_chart(site: str, counts: pd.DataFrame, year: Window) -> Plot:
    """Chart each season's running total on the latest season's dates.

    `counts` has the columns `season`, `start`, `end` and `count`.
    """
    latest, lines, rows = int(counts["season"].max()), {}, []
    for season, season_counts in counts.groupby("season"):
        totals, shift = season_counts.groupby("end")["count"].sum().cumsum(), year.start(latest) - year.start(season)
        first, last = season_counts["start"].min().date(), season_counts["end"].max().date()
        lines[season] = [first + shift, *(day.date() + shift for day in totals.index)], [0, *totals]
        rows.append([season, *map(formats.month_day, (first, last)), formats.number(totals.iloc[-1])])
    opening, closing = min(when[0] for when, _ in lines.values()), max(when[-1] for when, _ in lines.values())
    note = Message(
        "Each line is one of {n} seasons, from {first} to {last}. The last count is on {day}, with {fish} fish so far."
        if len(lines) > 1
        else "The line is the {last} season. The last count is on {day}, with {fish} fish so far.",
        n=len(lines),
        first=min(lines),
        last=latest,
        day=counts["end"].max().date(),
        fish=rows[-1][-1],
    )
    plot = Plot(
        site,
        [note],
        days(opening, max(closing, opening + SHORTEST_AXIS)),
        amounts(max(max(totals) for _, totals in lines.values()), Message("Counted so far")),
        DisplayTable([Message("Season"), Message("From"), Message("To"), Message("Total")], rows),
    )
    for season, (when, totals) in lines.items():
        plot.line([day.toordinal() for day in when], totals, "now" if season == latest else "past")
    plot.label(lines[latest][0][-1].toordinal(), lines[latest][1][-1], str(latest), "now")
    return plot


def annual_chart(rows: pd.DataFrame) -> Plot | None:
    """The returns of all sizes together. None if the table has no returns."""
    returns = rows[rows["quantity"] == "returns"].dropna(subset="value")
    whole = returns[returns["size_class"] == ALL]
    by_year = (whole if len(whole) else returns).groupby("year")["value"].sum().to_dict()
    return history_chart(PastSeasons(ALL, "returns", by_year)) if by_year else None
