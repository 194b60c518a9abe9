"""The parts from which assessment figures are built."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from forecasts.assessment import Assessment, River
from forecasts.assessment.base.eggs import egg_requirement, spawner_targets
from forecasts.assessment.base.settings import SIZES
from forecasts.core.evidence import ALL
from service.figures.style import BLUE, GREY, NUMBERS, ORANGE, finish, panels, plain, reference

COLOURS = {"small": ORANGE, "large": BLUE, "all": GREY}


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
    """Draw a quantity by year with its limits. If the sizes asked for are unknown, draw all sizes together."""
    estimate, lower, upper = (result.by_year(quantity, case) for case in ("estimate", "lower", "upper"))
    for size in [size for size in sizes if estimate[size].notna().any()] or ["all"]:
        line(axes, estimate[size], COLOURS[size], size if len(sizes) > 1 else None)
        axes.vlines(estimate.index, lower[size], upper[size], color=COLOURS[size], alpha=0.3, linewidth=3)


def qualified(result: Assessment, quantity: str) -> pd.DataFrame:
    """The rows whose quantity is `quantity:label`, with the label in the column `of`."""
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
    """Draw returns, spawners and eggs against their targets, and return `extra` empty panels for the method."""
    quantities = [name for name in ("returns", "spawners", "eggs") if len(result.by_year(name))]
    axes, targets = panels(figure, max(len(quantities) + extra, 1), columns), spawner_targets(river.settings)
    for panel, quantity in zip(axes, quantities, strict=False):
        history(panel, result, quantity, (ALL,) if quantity == "eggs" else SIZES)
        if quantity == "eggs":
            reference(panel, egg_requirement(river.settings), "requirement")
        elif quantity == "spawners":
            for size in [size for size in SIZES if size in targets] or [ALL]:
                reference(panel, targets.get(size), f"target, {size}", COLOURS[size])
        year_axis(panel)
        finish(panel, quantity.capitalize())
    return axes[len(quantities) :]
