"""Run timing, season by season."""

from forecasts.core.calendar import in_year
from forecasts.core.messages import Message
from forecasts.passage import Passage
from service.pages.charts.history import HALF_WIDTH
from service.pages.charts.plot import Axis, Plot, short_day, years
from service.pages.display import formats
from service.pages.display.table import DisplayTable

QUARTILES = (0.25, 0.5, 0.75)
TICKS = 4


def day_text(passage: Passage, day: float) -> str:
    """A day of the season, as a date."""
    return short_day(in_year(2001, passage.month_day(day)))


def timing_chart(passage: Passage, title: str, through: int | None) -> Plot | None:
    seasons = [season for season in passage.seasons.tolist() if through is None or season <= through]
    if len(seasons) < 2:
        return None
    first, middle, last = quartiles = [passage.days_of(share) for share in QUARTILES]
    low, high = min(first[year] for year in seasons) - 1, max(last[year] for year in seasons) + 1
    step = -((low - high) // TICKS)
    ticks = [(day, day_text(passage, day)) for day in (low + n * step for n in range(TICKS + 1))]
    plot = Plot(
        title,
        [
            Message(
                "Each bar runs from the day when 25% of the season's fish had passed to the day when 75% had. The dot "
                "marks 50%."
            )
        ],
        years(seasons[0], seasons[-1]),
        Axis(low, ticks[-1][0], ticks),
        DisplayTable(
            [Message("Year"), *map(formats.share, QUARTILES)],
            [[year, *(day_text(passage, days[year]) for days in quartiles)] for year in seasons],
        ),
    )
    for year in seasons:
        plot.band((year - HALF_WIDTH, year + HALF_WIDTH), [first[year]] * 2, [last[year]] * 2, "narrow")
        plot.dot(year, middle[year], "now")
    return plot
