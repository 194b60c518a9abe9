"""`runcast assess`: the stock assessment methods, and the example rivers."""

from pathlib import Path
from typing import Any, get_args

import click

from forecasts import assessment
from forecasts.assessment import Assessment, River
from forecasts.assessment.abundance import EFFECTIVE_DRAWS
from forecasts.assessment.base.prerequisites import supported_methods
from forecasts.assessment.base.settings import BySize, Interval, Source
from forecasts.core.messages import InputError, Message
from jobs.rivers.folder import copy_example, example_names, load_river
from service.cli.assess.options import Finite, method_command, progress_bar

YEAR = click.IntRange(1000, 9999)


def source_option(*others: str) -> Any:
    choices = click.Choice([*get_args(Source), *others])
    return click.option(
        "--from",
        "source",
        type=choices,
        help="The source of the annual returns and spawners.  [default: series in river.toml, or the first available]",
    )


@click.group("assess", options_metavar="", subcommand_metavar="METHOD RIVER [OPTIONS]")
def command() -> None:
    """Estimate returns, spawners and eggs from counts and catches.

    RIVER is a folder of tables with a river.toml, or an example's name. Try: runcast assess fence nepisiguit
    """


@command.command()
def examples() -> None:
    """List the example rivers, each with its methods."""
    for name in example_names():
        click.echo(f"{name:<13}{', '.join(supported_methods(load_river(name)))}")


@command.command()
@click.argument("example")
@click.argument("folder", type=click.Path(path_type=Path), required=False)
def copy(example: str, folder: Path | None) -> None:
    """Copy an example river to a folder that you can edit."""
    folder = folder or Path(example)
    copy_example(example, folder)
    click.echo(f"Copied to {folder}. Edit river.toml and the tables, then run: runcast assess METHOD {folder}")


@method_command(command, savable=True)
@click.option(
    "--refill", is_flag=True, help="Estimate incomplete counts from the angling catch, ignoring fence_adjusted.csv."
)
def fence(river: River, refill: bool) -> Assessment:
    """Returns, spawners and eggs from a counting fence."""
    return assessment.assess_fence(river, refill=refill)


@method_command(command, savable=True)
@click.option(
    "--rate",
    "rates",
    type=Finite(0, 1, min_open=True),
    multiple=True,
    help="The exploitation rate, in place of the rate in river.toml. Give it twice for a range.",
)
def angling(river: River, rates: tuple[float, ...]) -> Assessment:
    """Returns, spawners and eggs from the angling catch."""
    if rates:
        span = Interval(min(rates), max(rates))
        river = river.with_settings("angling", exploitation_rate=BySize(span, span))
    return assessment.assess_angling(river)


@method_command(command, savable=True)
@click.option("--raw-recaptures", is_flag=True, help="Use tags as reported, with no correction for reporting rates.")
def mark_recapture(river: River, raw_recaptures: bool) -> Assessment:
    """Returns and spawners from marked fish and divers' counts."""
    return assessment.assess_mark_recapture(river, raw_recaptures=raw_recaptures)


@method_command(command, savable=True)
@click.option(
    "--variant", metavar="NAME", help="Fit one of the model variants in river.toml.  [default: the base model]"
)
@click.option("--posterior", is_flag=True, help="Sample the posterior by NUTS, after the maximum-likelihood fit.")
@click.option(
    "--effective-draws",
    type=click.IntRange(100, 20_000),
    help=f"With --posterior: the effective sample size needed for each year's abundance.  [default: {EFFECTIVE_DRAWS}]",
)
@click.option("--sensitivity", is_flag=True, help="Fit every variant, and tabulate their means and declines.")
def abundance(
    river: River, variant: str | None, posterior: bool, effective_draws: int | None, sensitivity: bool
) -> Assessment:
    """Abundance, declines and viability from all indices."""
    if sensitivity and (variant or posterior or click.get_current_context().params["save"]):
        raise InputError(Message("--sensitivity cannot be combined with --variant, --posterior or --save."))
    if effective_draws and not posterior:
        raise InputError(Message("--effective-draws needs --posterior."))
    if sensitivity:
        return assessment.assess_sensitivity(river)
    if not posterior:
        return assessment.assess_abundance(river, variant=variant)
    with progress_bar("Sampling") as progress:
        draws = effective_draws or EFFECTIVE_DRAWS
        return assessment.assess_abundance(
            river, variant=variant, posterior=True, effective_draws=draws, progress=progress
        )


@method_command(command)
@source_option()
@click.option(
    "--habitat",
    type=Finite(0, min_open=True),
    metavar="M2",
    help="The habitat area in m², in place of the area in river.toml.",
)
def requirement(river: River, source: str | None, habitat: float | None) -> Assessment:
    """The egg requirement, and the share of it met each year."""
    if habitat:
        river = river.with_settings("requirement", habitat_m2=habitat, eggs=None, spawners={})
    return assessment.assess_requirement(river, source=source)


@method_command(command)
@source_option()
@click.option("--first-year", type=YEAR, help="The first brood year to fit, in place of the year in river.toml.")
@click.option("--wild", is_flag=True, help="Count only recruits without a fin clip.")
def stock_recruit(river: River, source: str | None, first_year: int | None, wild: bool) -> Assessment:
    """Ricker and Beverton-Holt fits, with reference points."""
    if first_year:
        river = river.with_settings("stock_recruit", first_year=first_year)
    return assessment.assess_stock_recruit(river, source=source, wild=wild)


@method_command(command)
@source_option()
@click.option("--year", type=YEAR, help="The year to forecast.  [default: the year after the series ends]")
def outlook(river: River, source: str | None, year: int | None) -> Assessment:
    """Next year's returns from the mean, sea survival and parr."""
    return assessment.assess_outlook(river, year=year, source=source)


@method_command(command)
def juveniles(river: River) -> Assessment:
    """Fry and parr densities from electrofishing."""
    return assessment.assess_juveniles(river)


@method_command(command)
@source_option("dive")
def trend(river: River, source: str | None) -> Assessment:
    """Trends in abundance, and in catch and effort by river."""
    return assessment.assess_trend(river, source=source)


@method_command(command)
@click.option("--year", type=YEAR, help="The year to compare.  [default: the latest]")
def compare(river: River, year: int | None) -> Assessment:
    """Every method's spawners for a year, side by side."""
    return assessment.assess_compare(river, year=year)
