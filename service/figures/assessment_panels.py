"""The parts from which assessment figures are built."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from forecasts.assessment import Assessment, River
from forecasts.assessment.base.eggs import egg_requirement, spawner_targets
from forecasts.assessment.base.settings import SIZES
from forecasts.core.evidence import ALL

BLUE, ORANGE, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#555555"  # told apart with any colour vision
COLOURS = {"small": ORANGE, "large": BLUE, "all": GREY}
NUMBERS = FuncFormatter(lambda value, _: f"{value / 1e6:,.4g}M" if abs(value) >= 1e6 else f"{value:,.6g}")


def plain(text: str) -> str:
    """Users' text, which matplotlib must not take for mathematics."""
    return "".join(filter(str.isprintable, text)).replace("$", r"\$")


def panels(figure: Figure, count: int, columns: int = 2) -> list[Axes]:
    columns = min(count, columns)
    rows = -(-count // columns)
    figure.set_size_inches(max(8, 5.2 * columns), 0.5 + 4 * rows)
    axes = [figure.add_subplot(rows, columns, position + 1) for position in range(count)]
    for each in axes:
        each.spines[["top", "right"]].set_visible(False)
    return axes


def finish(axes: Axes, title: str, xlabel: str = "", ylabel: str = "") -> None:
    axes.set_title(title, loc="left", fontsize="medium")
    axes.set(xlabel=xlabel, ylabel=ylabel)
    if axes.get_legend_handles_labels()[0]:
        below = (0.5, -0.17 if xlabel else -0.08)
        axes.legend(frameon=False, fontsize="small", loc="upper center", bbox_to_anchor=below, ncols=5, columnspacing=1)


def year_axis(axes: Axes, bottom: float | None = 0) -> None:
    """Whole years across, and numbers from `bottom` upwards."""
    axes.xaxis.set_major_locator(MaxNLocator(nbins=7, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.yaxis.set_major_formatter(NUMBERS)
    axes.set_ylim(bottom=bottom)


def line(axes: Axes, values: pd.Series, colour: str, label: str | None = None) -> None:
    """A series by year, broken where a year is missing."""
    values = values.dropna()
    if len(values):
        every_year = values.reindex(range(values.index.min(), values.index.max() + 1))
        axes.plot(every_year.index, every_year, "o-", color=colour, label=label, markersize=3)


def history(axes: Axes, result: Assessment, quantity: str, sizes: tuple[str, ...]) -> None:
    """A quantity by year with its limits; all sizes together where the ones asked for are not known."""
    estimate, lower, upper = (result.by_year(quantity, case) for case in ("estimate", "lower", "upper"))
    for size in [size for size in sizes if estimate[size].notna().any()] or ["all"]:
        line(axes, estimate[size], COLOURS[size], size if len(sizes) > 1 else None)
        axes.vlines(estimate.index, lower[size], upper[size], color=COLOURS[size], alpha=0.3, linewidth=3)


def reference(axes: Axes, level: float | None, label: str, colour: str = GREEN) -> None:
    if level:
        axes.axhline(level, color=colour, linestyle="--", linewidth=1, label=label)


def qualified(result: Assessment, quantity: str) -> pd.DataFrame:
    """The rows `quantity:something`, with that something as `of`."""
    rows = result.estimates
    rows = rows[rows.quantity.str.startswith(f"{quantity}:")]
    return rows.assign(of=rows.quantity.str.removeprefix(f"{quantity}:"))


def dots(axes: Axes, rows: pd.DataFrame, colour: str) -> None:
    """One line for each row: its estimate and limits, labelled by `of`."""
    places = range(len(rows))
    axes.hlines(places, rows.lower, rows.upper, color=colour, alpha=0.4, linewidth=3)
    axes.plot(rows.estimate, places, "o", color=colour)
    axes.set_yticks(places, [plain(name.replace("_", " ")) for name in rows.of], fontsize="small")
    axes.set_ylim(len(rows) - 0.5, -0.51)
    axes.xaxis.set_major_formatter(NUMBERS)
    axes.locator_params(axis="x", nbins=5)


def run_panels(figure: Figure, result: Assessment, river: River, extra: int = 0, columns: int = 2) -> list[Axes]:
    """Returns, spawners and eggs against their targets. Gives back `extra` empty panels for the method's own use."""
    quantities = [name for name in ("returns", "spawners", "eggs") if len(result.by_year(name))]
    axes, targets = panels(figure, max(len(quantities) + extra, 1), columns), spawner_targets(river.settings)
    for each, quantity in zip(axes, quantities, strict=False):
        history(each, result, quantity, (ALL,) if quantity == "eggs" else SIZES)
        if quantity == "eggs":
            reference(each, egg_requirement(river.settings), "requirement")
        elif quantity == "spawners":
            for size in [size for size in SIZES if size in targets] or [ALL]:
                reference(each, targets.get(size), f"target, {size}", COLOURS[size])
        year_axis(each)
        finish(each, quantity.capitalize())
    return axes[len(quantities) :]
