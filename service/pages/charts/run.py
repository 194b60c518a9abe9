"""The run so far, or a site's count, against past seasons, with the forecast, the target and the points."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from forecasts.chart_data import BAND, RunCurves
from forecasts.core.arrays import Array
from forecasts.core.messages import Message
from forecasts.core.result import Forecast
from forecasts.core.rounding import round_fish
from forecasts.harvest.targets import TargetForecast
from jobs.settings import Stock
from jobs.text.summary import Spread
from service.pages.charts.plot import Plot, amounts, days
from service.pages.display import formats, labels
from service.pages.display.language import local
from service.pages.display.table import DisplayTable

PAST_SEASONS = 10


def run_chart(
    run: RunCurves, stock: Stock, forecast: Forecast, needed: Mapping[str, int], target: TargetForecast | None
) -> Plot:
    """Chart the whole run as `whole_run` estimates it.

    `needed` gives the run needed to meet the "target" and each reference point.
    """
    note = [
        Message(
            "The heavy line is the estimated run to date, not a count. It follows the run timing at {site}.",
            site=_site(run, stock),
        ),
        *_legend(run, forecast),
        *_about_levels(stock, forecast.season, needed),
    ]
    spread = Spread.of(forecast.distribution)
    return _plot(
        Message("The whole run"), note, run, forecast.season, forecast, needed, target, spread.high - spread.low
    )


def count_chart(
    run: RunCurves,
    stock: Stock,
    season: int,
    forecast: Forecast | None = None,
    needed: Mapping[str, int] | None = None,
    target: TargetForecast | None = None,
) -> Plot:
    """Chart one site's count. Pass `needed` only if the site counts the whole run."""
    note = [Message("The heavy line is this season, with estimates for any days not counted."), *_legend(run, forecast)]
    if run.has_catch:
        note.append(Message("Every line includes the catch below the census."))
    if any(name in stock.sites and stock.sites[name].kind == "camp" for name in run.site.split(", ")):
        note.append(Message("Catches are scaled to the camp's usual effort."))
    note += _about_levels(stock, season, needed or {})
    title = Message("Count so far: {site}", site=_site(run, stock))
    if forecast and forecast.closed:
        title = Message("The season's count: {site}", site=_site(run, stock))
    return _plot(title, note, run, season, forecast, needed or {}, target)


def _site(run: RunCurves, stock: Stock) -> str:
    return ", ".join(stock.sites[name].name if name in stock.sites else name for name in run.site.split(", "))


def _fan(run: RunCurves, forecast: Forecast | None) -> Mapping[float, Array]:
    return run.fan if forecast and not forecast.closed and run.fan and np.isfinite(run.fan[0.5][-1]) else {}


def _plot(
    title: str,
    note: Sequence[str],
    run: RunCurves,
    season: int,
    forecast: Forecast | None,
    levels: Mapping[str, int],
    target: TargetForecast | None,
    spread: float = 0,
) -> Plot:
    """Draw a run or a count. This season's figures are rounded to suit `spread`, which is 0 for a count."""
    xs, past = [day.toordinal() for day in run.days], dict(sorted(run.past.items())[-PAST_SEASONS:])
    fan = _fan(run, forecast)
    drawn = np.concatenate([run.current, *past.values(), fan.get(0.9, []), [*levels.values(), 0]])
    fish = amounts(np.nanmax(drawn), Message("Fish to date"), low=np.nanmin(drawn) if np.nanmin(drawn) < -5 else 0)
    plot = Plot(title, note, days(run.days[0], run.days[-1]), fish, _table(run, season, spread))
    if fan:
        plot.band(xs, fan[0.1], fan[0.9], "wide")
        plot.band(xs, fan[0.25], fan[0.75], "narrow")
    for year, curve in past.items():
        plot.line(xs, curve, "last" if year == season - 1 else "past")
    _draw_levels(plot, levels, target)
    plot.line(xs, run.current, "now")
    if len(known := np.flatnonzero(np.isfinite(run.current))):
        x, y = xs[known[-1]], run.current[known[-1]]
        plot.dot(x, y, "now")
        plot.label(x, y, Message("{name}: {value}", name=season, value=_rounded(y, spread)), "now", "end")
    ahead_is_lower = bool(fan and season - 1 in past and fan[0.5][-1] < past[season - 1][-1])
    if fan:
        plot.line(xs, fan[0.5], "ahead")
        plot.label(xs[-1], fan[0.5][-1], Message("Forecast"), "now", "end", below=ahead_is_lower)
    if season - 1 in past:
        plot.label(xs[-1], past[season - 1][-1], str(season - 1), "last", "end", below=bool(fan) and not ahead_is_lower)
    return plot


def _rounded(fish: float, spread: float) -> str:
    return formats.amount(round_fish(fish, spread) if np.isfinite(fish) else None)


def _draw_levels(plot: Plot, levels: Mapping[str, int], target: TargetForecast | None) -> None:
    """Draw a line at the run needed for each level. Equal levels share a line."""
    by_height: dict[int, list[str]] = {}
    for name, height in levels.items():
        by_height.setdefault(height, []).append(name)
    for height, names in by_height.items():
        text = " = ".join(local(labels.LEVELS[name]) for name in names)
        label = Message("{name}: a run of {n}", name=text, n=formats.amount(height))
        if names == ["target"] and target and target.unit != "returns":  # otherwise it reads as a second target
            amount = formats.quantity(target.level, target.unit)
            label = Message("Run needed to leave {amount}: {n}", amount=amount, n=formats.amount(height))
        plot.level(height, label, names[0])


def _legend(run: RunCurves, forecast: Forecast | None) -> Iterator[Message]:
    if run.past:
        yield Message("Thin lines are recent seasons.")
    if _fan(run, forecast):
        yield Message("The shaded bands are the forecast's 50% and 80% ranges.")


def _about_levels(stock: Stock, season: int, needed: Mapping[str, int]) -> Iterator[Message]:
    rules = stock.rules_in(season)
    for name, returns in needed.items():
        is_repeat = name != "target" and returns == needed.get("target")
        if not is_repeat and rules.level(name).on != "returns":
            n = formats.amount(returns)
            yield {
                "target": Message("To meet the target, the run must reach about {n}.", n=n),
                "limit": Message("To meet the limit reference point, the run must reach about {n}.", n=n),
                "upper": Message("To meet the upper stock reference, the run must reach about {n}.", n=n),
                "ceiling": Message("To pass the goal range, the run must reach about {n}.", n=n),
            }[name]


def _table(run: RunCurves, season: int, spread: float) -> DisplayTable:
    last_year = run.past.get(season - 1)
    rows = []
    for n in range((len(run.days) - 1) % 7, len(run.days), 7):
        has_range = run.fan and run.fan[0.1][n] < run.fan[0.9][n]
        ends = formats.between(Spread(*(run.fan[level][n] for level in BAND))) if has_range else formats.NOTHING
        before = formats.amount(None if last_year is None else last_year[n])
        rows.append([formats.month_day(run.days[n]), _rounded(run.current[n], spread), ends, before])
    return DisplayTable([Message("Date"), str(season), Message("80% range"), str(season - 1)], rows)
