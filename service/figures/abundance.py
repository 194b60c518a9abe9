"""The abundance model's figures."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from forecasts.assessment import Assessment, River
from forecasts.assessment.abundance.indices import INDICES
from forecasts.core.evidence import ALL
from service.figures.assessment_panels import COLOURS, dots, line, qualified, run_panels, year_axis
from service.figures.style import BLUE, GREY, ORANGE, finish, panels, plain, reference

SERIES = {
    "catch": "Angling catch",
    "fence": "Fence count",
    "dive": "Divers' count",
    "redds": "Redds",
    "boat": "Boat electrofishing catch",
    "age0": "Age 0 per 100 m²",
    "age1": "Age 1 per 100 m²",
    "age2": "Age 2 per 100 m²",
    "marks": "Marked fish recaptured",
}


def abundance(figure: Figure, result: Assessment, river: River) -> None:
    """Abundance with its limits, the declines, the projection, and the fit to each series."""
    names = [name for name in (*INDICES, "marks") if name in result.curves]
    series = list(dict.fromkeys(name.partition("_")[0] for name in names))
    declines, projected = result.curves["declines"].dropna(axis=1), result.by_year("projected_p50")
    axes = run_panels(figure, result, river, len(series) + (not declines.empty) + (not projected.empty), columns=3)
    if not declines.empty:
        _declines(axes.pop(0), declines)
    if not projected.empty:
        _projection(axes.pop(0), result)
    for panel, kind in zip(axes, series, strict=True):
        for name in names:
            if name.partition("_")[0] == kind:
                _fit(panel, result.curves[name], name.partition("_")[2])
        (year_axis if kind == "marks" else _log_axis)(panel)
        finish(panel, f"{SERIES[kind]}: observed (dots) and fitted")


def sensitivity(figure: Figure, result: Assessment, river: River) -> None:
    [(quantity, totals)] = result.curves.items()
    names = result.estimates.quantity.str.partition(":")[0]
    declines = list(dict.fromkeys(names[names.str.startswith("decline_percent")]))
    first, *others = panels(figure, 1 + len(declines))
    for place, name in enumerate(totals):
        style = {"color": colormaps["tab20"](place % 20)} if place else {"color": "black", "zorder": 3}
        first.plot(totals.index, totals[name], label=plain(name), linewidth=1, **style)
    _log_axis(first)
    finish(first, f"{quantity.capitalize()} under each variant")
    unsound = set(qualified(result, "sound").query("estimate == 0").of)
    for axes, name in zip(others, declines, strict=True):
        rows = qualified(result, name)
        dots(axes, rows.assign(of=rows.of.mask(rows.of.isin(unsound), rows.of + " (not sound)")), BLUE)
        finish(axes, name.replace("_percent", "").replace("_", " ").capitalize(), xlabel="%")


def _fit(axes: Axes, fit: pd.DataFrame, size: str) -> None:
    colour = COLOURS.get(size, GREY)
    axes.plot(fit.index, fit.estimate, "_-", color=colour, linewidth=1)
    axes.vlines(fit.index, fit.lower, fit.upper, color=colour, alpha=0.25, linewidth=3)
    axes.plot(fit.index, fit.observed, "o", color=colour, markersize=4, label=size or None)


def _declines(axes: Axes, draws: pd.DataFrame) -> None:
    """Draw the distribution of each decline. Each is scaled to its peak, since their heights differ many times over."""
    for years, percent in draws.items():
        density, edges = np.histogram(percent, 30, tuple(percent.quantile([0.002, 0.998])))
        axes.plot((edges[:-1] + edges[1:]) / 2, density / density.max(), label=f"{years} years")
    axes.set_ylim(bottom=0)
    finish(axes, "Decline between five-year means", "%", "relative density")


def _projection(axes: Axes, result: Assessment) -> None:
    p10, p30, p50, p70, p90 = (result.by_year(f"projected_p{percentile}")[ALL] for percentile in (10, 30, 50, 70, 90))
    line(axes, result.by_year("spawners")[ALL], GREY)
    axes.fill_between(p50.index, p10, p90, color=BLUE, alpha=0.15, linewidth=0, label="10-90%")
    axes.fill_between(p50.index, p30, p70, color=BLUE, alpha=0.3, linewidth=0, label="30-70%")
    axes.plot(p50.index, p50, color=BLUE, label="median")
    threshold = result.curves["threshold"].spawners[0]
    reference(axes, threshold, "threshold", ORANGE)
    _log_axis(axes)
    axes.set_ylim(bottom=max(axes.get_ylim()[0], 0.1))
    risk = result.by_year("chance_below_threshold")[ALL]
    finish(axes, f"Spawners: {risk.iloc[-1]:.0%} chance of falling below {threshold:g} by {risk.index[-1]}")


def _log_axis(axes: Axes) -> None:
    axes.set_yscale("log")
    low, high = axes.get_ylim()
    year_axis(axes, bottom=None)
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
    axes.yaxis.set_minor_formatter("")
