"""A forecast's figure: the count so far against past seasons, and the chance of each size of run."""

from matplotlib.axes import Axes
from matplotlib.dates import DateFormatter, date2num
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from forecasts.chart_data import RunCurves, curves
from forecasts.core.distribution import LEVELS, Distribution
from forecasts.core.evidence import Evidence
from jobs.stocks.document import forecast_summary
from jobs.stocks.report import Report
from jobs.text import forecast as wording
from jobs.text.summary import ForecastSummary
from service.figures.style import BLUE, GREEN, GREY, NUMBERS, ORANGE, NotebookFigure, finish, panels, plain, reference

PAST_SEASONS, MOST_QUESTIONS = 10, 2


def draw(report: Report, evidence: Evidence) -> Figure:
    forecast = forecast_summary(report)
    run = curves(evidence, forecast.size_class, forecast.as_of).run
    figure = NotebookFigure(layout="constrained")
    questions = [f"{question.asks} {question.meanwhile}" for question in report.questions[:MOST_QUESTIONS]]
    figure.suptitle(plain("\n".join([*questions, wording.headline(forecast)])), fontweight="bold", wrap=True)
    if report.simulated:
        figure.supxlabel(wording.SIMULATED, color=ORANGE, fontsize="medium")
    axes = panels(figure, 2 if run else 1)
    if run:
        _count_so_far(axes[0], run, forecast)
    _exceedance(axes[-1], report.forecast.distribution, forecast)
    return figure


def _count_so_far(axes: Axes, run: RunCurves, forecast: ForecastSummary) -> None:
    days = date2num(run.days)
    for n, year in enumerate(sorted(run.past)[-PAST_SEASONS:]):
        axes.plot(days, run.past[year], color=GREY, alpha=0.3, linewidth=1, label=None if n else "past seasons")
    axes.plot(days, run.current, color=BLUE, linewidth=3, label=str(forecast.season))
    if run.fan and not forecast.closed:
        axes.plot(days, run.fan[0.5], ":", color=BLUE, label="forecast")
        axes.fill_between(days, run.fan[0.1], run.fan[0.9], color=BLUE, alpha=0.2, linewidth=0, label="80% range")
    if forecast.target and run.is_returns:
        reference(axes, forecast.target.level, "target")
    axes.xaxis_date()
    axes.xaxis.set_major_formatter(DateFormatter("%b %d"))
    axes.yaxis.set_major_formatter(NUMBERS)
    finish(axes, plain(f"Count so far at {run.site}"), "date", "fish to date")


def _exceedance(axes: Axes, returns: Distribution, forecast: ForecastSummary) -> None:
    marks = {
        "target": (forecast.target, GREEN),
        "last year": (forecast.last_year, ORANGE),
        "five-year mean": (forecast.five_year_mean, GREY),
    }
    widest = 1.1 * max([returns.quantile(0.98), 1, *(mark.level for mark in forecast.references.values())])
    axes.plot([0, *returns.values, max(widest, returns.values[-1])], [1, *(1 - LEVELS), 0], color=BLUE, linewidth=2)
    for name, (mark, colour) in marks.items():
        if mark:
            label = f"{name}: {wording.chance_text(mark.chance, forecast.closed)}"
            axes.plot(mark.level, mark.chance, "o", color=colour, label=label, clip_on=False)
            axes.vlines(mark.level, 0, mark.chance, color=colour, linestyle="--", linewidth=1)
    axes.set(xlim=(0, widest), ylim=(0, 1.02))
    axes.xaxis.set_major_formatter(NUMBERS)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    finish(axes, "Chance of a larger run", "returns")
