"""Each assessment method's figure."""

from collections.abc import Callable

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from forecasts.assessment import Assessment, River
from forecasts.assessment.base.eggs import spawner_targets
from forecasts.assessment.base.settings import SIZES
from forecasts.core.evidence import ALL
from forecasts.core.target import meets
from service.figures.abundance import abundance, sensitivity
from service.figures.assessment_panels import COLOURS, dots, history, line, qualified, run_panels, year_axis
from service.figures.style import BLUE, GREEN, GREY, NUMBERS, ORANGE, finish, panels, plain, reference


def draw(result: Assessment, river: River) -> Figure:
    figure = Figure(layout="constrained")
    title = plain(f"{result.river}: {result.method}")
    if result.sound:
        figure.suptitle(title, fontweight="bold")
    else:
        figure.suptitle(f"{title}. THIS FIT IS NOT SOUND", fontweight="bold", color=ORANGE)
    FIGURES[result.method](figure, result, river)
    return figure


def _fence(figure: Figure, result: Assessment, river: River) -> None:
    for axes in run_panels(figure, result, river, "redds" in result.curves):
        redds = result.curves["redds"].sort_values("females")
        axes.plot(redds.females, redds.redds, "o", color=BLUE)
        axes.plot(redds.females, redds.fitted, color=GREY)
        finish(axes, "Redds and females", "females in the river", "redds above the fence")


def _angling(figure: Figure, result: Assessment, river: River) -> None:
    for axes in run_panels(figure, result, river, bool(len(result.by_year("chance_below_target")))):
        history(axes, result, "chance_below_target", SIZES)
        year_axis(axes)
        finish(axes, "Chance that spawners fell short of the spawning target")


def _mark_recapture(figure: Figure, result: Assessment, river: River) -> None:
    for axes in run_panels(figure, result, river, bool(result.curves)):
        for year, posterior in list(result.curves.items())[-5:]:
            shown = posterior[posterior.probability >= 0.002 * posterior.probability.max()]
            axes.plot(shown.population, shown.probability / shown.probability.max(), label=year)
        axes.xaxis.set_major_formatter(NUMBERS)
        finish(
            axes,
            "Posterior of the population size, latest years",
            f"{river.settings.mark_recapture.marked} salmon",
            "relative probability",
        )


def _requirement(figure: Figure, result: Assessment, river: River) -> None:
    met = result.by_year("requirement_met_percent")[ALL]
    axes = run_panels(figure, result, river, 1)[0]
    axes.bar(met.index, met, color=[GREEN if meets(percent, 100) else ORANGE for percent in met])
    reference(axes, 100, "requirement", GREY)
    year_axis(axes)
    finish(axes, "Share of the requirement met", ylabel="%")


def _stock_recruit(figure: Figure, result: Assessment, river: River) -> None:
    sizes = [size for size in (*SIZES, ALL) if size in result.curves]
    for axes, size in zip(panels(figure, len(sizes), 3), sizes, strict=True):
        pairs, curves = result.curves[size], result.curves[f"{size} curves"]
        axes.plot(pairs.eggs, pairs.recruits, "o", color=GREY)
        for year, eggs, recruits in pairs.itertuples():
            axes.annotate(str(year), (eggs, recruits), (3, 3), textcoords="offset points", fontsize="x-small")
        for name, colour in zip(curves, (BLUE, ORANGE), strict=True):
            axes.plot(curves.index, curves[name], color=colour, label=name)
        axes.axvline(river.settings.requirement.eggs_per_m2, color=GREEN, linestyle="--", label="requirement")
        if size == ALL:
            axes.axline((0, 0), slope=1, color=GREY, linestyle=":", label="replacement")
        axes.set(xlim=(0, None), ylim=(0, 1.5 * pairs.recruits.max()))
        finish(
            axes,
            "Both sizes" if size == ALL else f"{size.capitalize()} salmon",
            "eggs per m² laid",
            "eggs per m² returning" if size == ALL else "returns",
        )


def _outlook(figure: Figure, result: Assessment, river: River) -> None:
    rules = {"returns": "five-year mean", "returns_by_sea_survival": "sea survival", "returns_by_parr": "parr"}
    rows = result.estimates[lambda rows: rows.quantity.isin(rules)]
    sizes = [size for size in SIZES if size in set(rows.size_class)] or [ALL]
    for axes, size in zip(panels(figure, len(sizes)), sizes, strict=True):
        line(axes, result.curves["returns"][size], GREY, "returns")
        for place, (rule, colour) in enumerate(zip(rules, (BLUE, ORANGE, GREEN), strict=True)):
            for forecast in rows[(rows.quantity == rule) & (rows.size_class == size)].itertuples():
                axes.plot(forecast.year + place / 4, forecast.estimate, "D", color=colour, label=rules[rule])
                axes.vlines(forecast.year + place / 4, forecast.lower, forecast.upper, color=colour)
        year_axis(axes)
        finish(axes, f"{size.capitalize()} salmon in {rows.year.iloc[0]}")


def _juveniles(figure: Figure, result: Assessment, river: River) -> None:
    rivers = qualified(result, "percent_of_norm")
    yearly = result.estimates[lambda rows: rows.quantity == "percent_of_norm"]
    norms = {"fry": river.settings.juveniles.fry_norm, "parr": river.settings.juveniles.parr_norm}
    for axes, (stage, norm) in zip(panels(figure, 2), norms.items(), strict=True):
        rows = (rivers if len(rivers) else yearly)[lambda rows, stage=stage: rows.size_class == stage]
        rows = rows.assign(estimate=rows.estimate * norm / 100)
        if len(rivers):
            dots(axes, rows.assign(of=rows.of + " " + rows.year.astype("str")).sort_values("of"), BLUE)
            axes.axvline(norm, color=GREEN, linestyle="--", label="norm")
            finish(axes, stage.capitalize(), xlabel="fish per 100 m²")
        else:
            line(axes, pd.Series(rows.estimate.to_numpy(), rows.year.astype(int)), BLUE)
            reference(axes, norm, "norm")
            year_axis(axes)
            finish(axes, stage.capitalize(), ylabel="fish per 100 m²")


def _trend(figure: Figure, result: Assessment, river: River) -> None:
    titles = {"catch": "Catch, all rivers", "rod_days": "Rod days", "catch_per_rod_day": "Catch per rod day"}
    totals = [name for name in titles if len(result.by_year(name))]
    changes = qualified(result, "catch_change_percent").sort_values("estimate")
    axes = panels(figure, bool(result.curves) + len(totals) + bool(len(changes)))
    if result.curves:
        _fitted_trends(axes.pop(0), result)
    for panel, quantity in zip(axes, totals, strict=False):
        history(panel, result, quantity, SIZES if quantity == "catch" else (ALL,))
        year_axis(panel)
        finish(panel, titles[quantity])
    if len(changes):
        dots(axes[-1], changes, BLUE)
        axes[-1].axvline(0, color=GREY, linewidth=1)
        finish(axes[-1], "Change in catch, from the first five years to the last five", xlabel="%")


def _fitted_trends(axes: Axes, result: Assessment) -> None:
    for label, curve in result.curves.items():
        if label == "abundance":
            line(axes, curve.iloc[:, 0], GREY, curve.columns[0])
        else:
            axes.plot(curve.index, curve.fitted, label=label)
    year_axis(axes)
    finish(axes, "Log-linear trends")


def _compare(figure: Figure, result: Assessment, river: River) -> None:
    rows, targets = qualified(result, "spawners"), spawner_targets(river.settings)
    sizes = [size for size in SIZES if size in set(rows.size_class)] or [ALL]
    for axes, size in zip(panels(figure, len(sizes)), sizes, strict=True):
        dots(axes, rows[rows.size_class == size], COLOURS[size])
        if size in targets:
            axes.axvline(targets[size], color=GREEN, linestyle="--", label="target")
        axes.set_xlim(left=0)
        finish(axes, f"{size.capitalize()} spawners in {rows.year.iloc[0]}")


FIGURES: dict[str, Callable[[Figure, Assessment, River], None]] = {
    "fence": _fence,
    "angling": _angling,
    "mark-recapture": _mark_recapture,
    "abundance": abundance,
    "sensitivity": sensitivity,
    "requirement": _requirement,
    "stock-recruit": _stock_recruit,
    "outlook": _outlook,
    "juveniles": _juveniles,
    "trend": _trend,
    "compare": _compare,
}
