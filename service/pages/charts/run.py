"""The count so far against past seasons, with the forecast fan the target and the reference points."""

from collections.abc import Iterator, Mapping

import numpy as np

from forecasts.chart_data import RunCurves
from forecasts.core.messages import Message
from forecasts.core.result import Forecast
from forecasts.core.rounding import round_fish
from jobs.settings import Stock
from jobs.text.summary import Spread
from service.pages.charts.plot import Plot, amounts, days
from service.pages.display import formats, labels
from service.pages.display.language import local
from service.pages.display.table import DisplayTable

PAST_SEASONS = 10


def run_chart(
    run: RunCurves,
    stock: Stock,
    season: int,
    forecast: Forecast | None = None,
    needed: Mapping[str, float] | None = None,
) -> Plot:
    """`needed` is the returns that the "target" and each reference point take."""
    xs, past = [day.toordinal() for day in run.days], dict(sorted(run.past.items())[-PAST_SEASONS:])
    fan = run.fan if forecast and not forecast.closed and run.fan and np.isfinite(run.fan[0.5][-1]) else {}
    share = _share_of_run(run, forecast)
    needed = needed if needed and share else {}
    levels = {name: returns * (share or 0) for name, returns in needed.items()}
    drawn = np.concatenate([run.current, *past.values(), fan.get(0.9, []), [*levels.values(), 0]])
    site = ", ".join(stock.sites[name].name if name in stock.sites else name for name in run.site.split(", "))
    plot = Plot(
        Message("Count so far: {site}", site=site),
        [*_note(run, stock, bool(past), bool(fan)), *_about_levels(run, stock, season, needed, share)],
        days(run.days[0], run.days[-1]),
        amounts(np.nanmax(drawn), Message("Fish to date"), low=np.nanmin(drawn) if np.nanmin(drawn) < -5 else 0),
        _table(run, season),
    )
    if fan:
        plot.band(xs, fan[0.1], fan[0.9], "wide")
        plot.band(xs, fan[0.25], fan[0.75], "narrow")
    for year, curve in past.items():
        plot.line(xs, curve, "last" if year == season - 1 else "past")
    _draw_levels(plot, levels, run.is_returns)
    plot.line(xs, run.current, "now")
    if len(known := np.flatnonzero(np.isfinite(run.current))):
        x, y = xs[known[-1]], run.current[known[-1]]
        plot.dot(x, y, "now")
        plot.label(x, y, Message("{name}: {value}", name=season, value=formats.amount(y)), "now", "end")
    ahead_is_lower = bool(fan and season - 1 in past and fan[0.5][-1] < past[season - 1][-1])
    if fan:
        plot.line(xs, fan[0.5], "ahead")
        plot.label(xs[-1], fan[0.5][-1], Message("Forecast"), "now", "end", below=ahead_is_lower)
    if season - 1 in past:
        plot.label(xs[-1], past[season - 1][-1], str(season - 1), "last", "end", below=bool(fan) and not ahead_is_lower)
    return plot


def _draw_levels(plot: Plot, levels: Mapping[str, float], is_returns: bool) -> None:
    """Levels that are the same share a line."""
    by_height: dict[float, list[str]] = {}
    for name, height in levels.items():
        by_height.setdefault(height, []).append(name)
    for height, names in by_height.items():
        text = " = ".join(local(labels.LEVELS[name]) for name in names)
        plot.level(height, text if is_returns else Message("{name} (scaled)", name=text), names[0])


def _share_of_run(run: RunCurves, forecast: Forecast | None) -> float | None:
    """This season's expected total at the site, over its expected returns."""
    if run.is_returns:
        return 1.0
    if not forecast or not run.fan or forecast.distribution.median <= 0 or not run.fan[0.5][-1] > 0:
        return None
    return float(run.fan[0.5][-1] / forecast.distribution.median)


def _note(run: RunCurves, stock: Stock, past: bool, fan: bool) -> list[str]:
    note: list[str] = [Message("The heavy line is this season, with estimates for any days not counted.")]
    if past:
        note.append(Message("Thin lines are recent seasons."))
    if fan:
        note.append(Message("The fan holds the 50% and 80% ranges."))
    if any(name in stock.sites and stock.sites[name].kind == "camp" for name in run.site.split(", ")):
        note.append(Message("Catches are scaled to the camp's usual effort."))
    return note


def _about_levels(
    run: RunCurves, stock: Stock, season: int, needed: Mapping[str, float], share: float | None
) -> Iterator[str]:
    rules = stock.rules_in(season)
    for name, returns in needed.items():
        is_repeat = name != "target" and returns == needed.get("target")
        if not is_repeat and not (run.is_returns and rules.level(name).on == "returns"):
            n = formats.amount(round_fish(returns, returns))
            yield {
                "target": Message("The target takes a run of about {n}.", n=n),
                "limit": Message("The limit takes a run of about {n}.", n=n),
                "upper": Message("The upper reference takes a run of about {n}.", n=n),
                "ceiling": Message("The top of the range takes a run of about {n}.", n=n),
            }[name]
    if needed and not run.is_returns:
        yield Message(
            "This site sees about {share} of the run, so its line is only a guide.", share=formats.chance(share)
        )


def _table(run: RunCurves, season: int) -> DisplayTable:
    last_year = run.past.get(season - 1)
    rows = []
    for n in range((len(run.days) - 1) % 7, len(run.days), 7):
        ahead = run.fan and np.isnan(run.current[n]) and np.isfinite(run.fan[0.5][n])
        spread = (
            formats.between(Spread(*(run.fan[level][n] for level in (0.1, 0.5, 0.9)))) if ahead else formats.NOTHING
        )
        before = formats.amount(None if last_year is None else last_year[n])
        rows.append([formats.month_day(run.days[n]), formats.amount(run.current[n]), spread, before])
    return DisplayTable([Message("Date"), str(season), Message("80% range"), str(season - 1)], rows)
