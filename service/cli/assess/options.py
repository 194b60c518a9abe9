"""What every `runcast assess` method shares: the RIVER argument, the output options and `--save`."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from math import isfinite
from pathlib import Path
from typing import Any

import click
from rich.console import Console
from rich.progress import Progress

from forecasts.assessment import Assessment, River
from forecasts.core.messages import InputError, Message
from jobs.reading.base.formula_escape import write_csv
from jobs.rivers import load_river
from service.cli.assess.tables import print_assessment
from service.cli.base.project import config_option, open_project
from service.cli.base.reading_options import reading_flags
from service.cli.base.terminal import print_csv, print_json, say
from service.figures import picture_path

Method = Callable[..., Assessment]


class Finite(click.FloatRange):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        number = super().convert(value, param, ctx)
        return number if isfinite(number) else self.fail(f"{value} is not a number.", param, ctx)


def method_command(group: click.Group, *, savable: bool = False) -> Callable[[Method], click.Command]:
    """Makes a subcommand of a function that takes a `River` and its own click options, and returns an `Assessment`."""

    def decorate(method: Method) -> click.Command:
        @click.argument("name", metavar="RIVER")
        @click.option("--csv", "as_csv", is_flag=True, help="Print every figure as CSV.")
        @click.option("--json", "as_json", is_flag=True, help="Print every figure as JSON.")
        @click.option("--plot", type=click.Path(dir_okay=False, path_type=Path), help="Draw a .png, .svg or .pdf.")
        @reading_flags("decimal", "encoding", "sheet", "sum_of_others")
        @wraps(method)
        def run(name: str, as_csv: bool, as_json: bool, plot: Path | None, **options: Any) -> None:
            stock, since = options.pop("save", None), options.pop("save_from", None)
            _check_options(as_csv and as_json, plot, bool(since and not stock))
            river = load_river(name, options.pop("read_options"))
            result = method(river, **options)
            if plot:
                _draw(result, river, plot)
            saved = _save(result, stock, since) if stock else []
            _print(result, river, as_csv, as_json)
            for line in saved:
                say(line, err=True)

        return group.command()(_save_options(run) if savable else run)

    return decorate


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """A bar on standard error, if that is a terminal. The function given back takes the share of the work done."""
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(label, total=None)
        yield lambda share: bar.update(task, total=1, completed=share)


def _save_options(run: Callable[..., None]) -> Callable[..., None]:
    save = click.option("--save", metavar="STOCK", help="Store the result as this stock's annual series.")
    since = click.option("--save-from", type=int, metavar="YEAR", help="Store only this year and later ones.")
    return save(since(config_option(run)))


def _check_options(two_formats: bool, plot: Path | None, nowhere_to_save: bool) -> None:
    if two_formats:
        raise InputError(Message("Give --csv or --json, not both."))
    if plot:
        picture_path(plot)
    if nowhere_to_save:
        raise InputError(Message("--save-from needs --save STOCK."))


def _draw(result: Assessment, river: River, path: Path) -> None:
    from service.figures.assessment import draw
    from service.figures.style import save

    save(draw(result, river), path)


def _save(result: Assessment, stock: str, since: int | None) -> list[str]:
    from jobs.ingest import save_annual

    rows = result.annual()
    rows = rows[rows.year >= (since or 0)]
    if rows.empty:
        raise InputError(Message("The result has no year to save. Give an earlier year after --save-from."))
    receipt = save_annual(open_project(), stock, rows, method=result.method, source=result.river)
    done = Message(
        "Saved {first}-{last} to {stock}: {added} figures added, {corrected} changed, {unchanged} as they were.",
        first=rows.year.min(),
        last=rows.year.max(),
        stock=stock,
        added=receipt.effect.added,
        corrected=receipt.effect.corrected,
        unchanged=receipt.effect.unchanged,
    )
    return [*(f"Warning: {warning}" for warning in receipt.warnings), done]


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
