"""What every `runcast assess` method shares: the RIVER argument, the output options and `--from-store`."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, wraps
from math import isfinite
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from rich.console import Console
from rich.progress import Progress

from forecasts.assessment import Assessment, River
from forecasts.core.messages import InputError, Message, RuncastError
from jobs.reading.base.formula_escape import write_csv
from jobs.rivers import load_river
from service.cli.assess.saving import Saving, save_options
from service.cli.assess.tables import print_assessment
from service.cli.base.project import config_option, open_project
from service.cli.base.reading_options import reading_flags
from service.cli.base.terminal import has_terminal, print_csv, print_json, say
from service.figures import picture_path

if TYPE_CHECKING:
    from jobs.project import Project

Method = Callable[..., Assessment]


class Finite(click.FloatRange):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        number = super().convert(value, param, ctx)
        return number if isfinite(number) else self.fail(f"{value} is not a number.", param, ctx)


def method_command(group: click.Group, *, savable: bool = False) -> Callable[[Method], click.Command]:
    """Make a subcommand of a function that takes a `River` and its own click options, and returns an `Assessment`."""

    def decorate(method: Method) -> click.Command:
        @click.argument("name", metavar="RIVER")
        @click.option("--csv", "as_csv", is_flag=True, help="Print every figure as CSV.")
        @click.option("--json", "as_json", is_flag=True, help="Print every figure as JSON.")
        @click.option(
            "--plot",
            type=click.Path(dir_okay=False, path_type=Path),
            help="Save a figure to this .png, .svg or .pdf file.",
        )
        @click.option("--from-store", metavar="STOCK", help="Add this stock's fence totals and removals to the tables.")
        @reading_flags("decimal", "encoding", "sheet", "sum_of_others")
        @config_option
        @wraps(method)
        def run(name: str, as_csv: bool, as_json: bool, plot: Path | None, **options: Any) -> None:
            _check_options(as_csv and as_json, plot)
            saving, stored = Saving.taken_from(options), options.pop("from_store")
            river, project = load_river(name, options.pop("read_options")), cache(open_project)
            if stored:
                river = _with_stored(river, project(), stored, saving)
            result = _run(method, river, options, say_warnings=bool(stored))
            if plot:
                _draw(result, river, plot)
            saved = saving.store(project(), result) if saving else []
            _print(result, river, as_csv, as_json)
            for line in saved:
                say(line, err=True)
            if saving:
                saving.offer(project(), river, may_ask=has_terminal() and not (as_csv or as_json))

        return group.command()(save_options(run) if savable else run)

    return decorate


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Show a progress bar on standard error, if that is a terminal. Yields a function that takes the share done."""
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(label, total=None)
        yield lambda share: bar.update(task, total=1, completed=share)


def _check_options(two_formats: bool, plot: Path | None) -> None:
    if two_formats:
        raise InputError(Message("Give --csv or --json, not both."))
    if plot:
        picture_path(plot)


def _with_stored(river: River, project: "Project", stock_id: str, saving: Saving | None) -> River:
    """Add a stock's stored seasons to the river, and warn if their release mortalities differ.

    There is no warning when saving to the same stock, because saving offers to change the stock's release mortality.
    """
    from jobs.assessing.from_store import with_stored_seasons
    from jobs.stocks.state import StockState

    stock, rate = project.settings.stock(stock_id), river.settings.removals.release_mortality
    if rate != stock.release_mortality and not (saving and saving.stock == stock_id):
        differs = (
            f"The assessment uses a release mortality of {rate:g}, but the stock's advice uses "
            f"{stock.release_mortality:g}. Give river.toml and runcast.toml the same release_mortality."
        )
        river = replace(river, warnings=(*river.warnings, differs))
    return with_stored_seasons(river, StockState.load(project, stock))


def _run(method: Method, river: River, options: dict[str, Any], say_warnings: bool) -> Assessment:
    """Run a method. If it fails, first print the warnings about stored data, which may explain the failure."""
    try:
        return method(river, **options)
    except RuncastError:
        for warning in dict.fromkeys(river.warnings if say_warnings else ()):
            say(f"Warning: {warning}", err=True)
        raise


def _draw(result: Assessment, river: River, path: Path) -> None:
    from service.figures.assessment import draw
    from service.figures.style import save

    save(draw(result, river), path)


def _print(result: Assessment, river: River, as_csv: bool, as_json: bool) -> None:
    notes, warnings = [*result.notes, *river.settings.notes], list(dict.fromkeys([*result.warnings, *river.warnings]))
    if as_json:
        about = {"method": result.method, "river": result.river, "citation": river.settings.citation or None}
        estimates = json.loads(result.estimates.to_json(orient="records"))
        print_json(about | {"sound": result.sound, "estimates": estimates, "notes": notes, "warnings": warnings})
        if not result.sound:
            say(f"Warning: {warnings[0]}", err=True)
        return
    if as_csv:
        print_csv(write_csv(result.estimates))
    else:
        print_assessment(result, [*notes, *([f"Data: {river.settings.citation}"] if river.settings.citation else [])])
    for warning in warnings:
        say(f"Warning: {warning}", err=True)
