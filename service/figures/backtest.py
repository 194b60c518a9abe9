"""A backtest's figure: error and coverage through the season, and the forecasts of one date against the returns."""

from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from forecasts.backtest import ENSEMBLE, summarise
from service.figures.style import BLUE, GREY, NUMBERS, ORANGE, save


def draw(quantiles: pd.DataFrame, scores: pd.DataFrame, method: str, path: Path) -> None:
    figure = Figure(figsize=(11, 7.5), layout="constrained")
    figure.suptitle(method)
    panels = figure.subplot_mosaic("ec;ss")
    by_date = summarise(scores, ["day", "model"])
    served = by_date[by_date["model"] == ENSEMBLE]
    _errors(panels["e"], by_date, served)
    _coverage(panels["c"], served)
    _seasons(panels["s"], quantiles, served["day"].iloc[len(served) // 3])
    for axes in panels.values():
        axes.spines[["top", "right"]].set_visible(False)
    for name in "ec":
        panels[name].xaxis.set_major_locator(MaxNLocator(7, integer=True))
    save(figure, path)


def _errors(axes: Axes, by_date: pd.DataFrame, served: pd.DataFrame) -> None:
    axes.plot(served["day"], served["mape"], "o-", color="black", linewidth=2.5, label=ENSEMBLE, zorder=3)
    for name, rows in by_date[by_date["model"] != ENSEMBLE].groupby("model", sort=False):
        axes.plot(rows["day"], rows["mape"], ".-", linewidth=1, label=name)
    axes.set(title="Mean absolute error of the median forecast", ylim=(0, 2 * served["mape"].max() + 1))
    axes.yaxis.set_major_formatter(PercentFormatter(decimals=0))
    axes.legend(fontsize="small", ncols=3, frameon=False, loc="upper center", bbox_to_anchor=(0.5, -0.08))


def _coverage(axes: Axes, served: pd.DataFrame) -> None:
    for level, colour in ((80, BLUE), (95, ORANGE)):
        axes.plot(served["day"], 100 * served[f"coverage_{level}"], "o-", color=colour, label=f"{level}% range")
        axes.axhline(level, color=colour, linestyle=":")
    axes.set(title="How often the ensemble's range contained the returns", ylim=(0, 103))
    axes.yaxis.set_major_formatter(PercentFormatter(decimals=0))
    axes.legend(frameon=False, loc="lower right")


def _seasons(axes: Axes, quantiles: pd.DataFrame, day: str) -> None:
    rows = quantiles[(quantiles["model"] == ENSEMBLE) & (quantiles["date"].map("{:%m-%d}".format) == day)]
    axes.vlines(rows["season"], rows[0.025], rows[0.975], color=GREY, linewidth=1, label="95% range")
    axes.vlines(rows["season"], rows[0.1], rows[0.9], color=BLUE, linewidth=6, label="80% range")
    axes.plot(rows["season"], rows[0.5], "_", color="white")
    axes.plot(rows["season"], rows["returns"], "o", color=ORANGE, label="returns")
    axes.set(title=f"Each season's forecast on {day}", ylim=(0, None))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter(NUMBERS)
    axes.legend(frameon=False, ncols=3, loc="upper center", bbox_to_anchor=(0.5, -0.08))
