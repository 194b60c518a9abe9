"""The file and flags that `forecast` and `backtest` share, turned into `Evidence` without settings or a store."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import wraps
from pathlib import Path
from typing import Any

import click
import pandas as pd

from forecasts.core.calendar import Window
from forecasts.core.evidence import (
    ALL,
    ANNUAL_COLUMNS,
    COUNT_COLUMNS,
    COVARIATE_COLUMNS,
    Evidence,
    Options,
    Site,
    empty,
)
from forecasts.core.messages import InputError
from jobs.reading import Reading, ReadOptions, flag_counts, read_path
from service.cli.base.reading_options import reading_options

FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
SPAN = "MM-DD,MM-DD"


def _window(ctx: click.Context, param: click.Parameter, text: str | None) -> Window | None:
    return None if text is None else Window.parse(text.partition(",")[0], text.partition(",")[2])


FLAGS = (
    click.argument("file", type=FILE),
    click.option("--size-class", default=ALL, metavar="NAME", help="The class to forecast.  [default: all together]"),
    click.option(
        "--absent-days",
        type=click.Choice(["missing", "zero"]),
        default="missing",
        show_default=True,
        help="What a day with no row means.",
    ),
    click.option("--history", type=click.IntRange(1), metavar="N", help="Use only the latest N earlier seasons."),
    click.option("--exclude", type=int, multiple=True, metavar="YEAR", help="Leave out a season. May be repeated."),
    click.option("--totals", type=FILE, help="A table of year,returns; the counts are then an index."),
    click.option("--annual", type=FILE, help="A table of spawners, eggs, parr or the agency's forecast, by year."),
    click.option("--census", multiple=True, metavar="SITE", help="With --totals: a site that counts the run itself."),
    click.option(
        "--break", "breaks", type=int, multiple=True, metavar="YEAR", help="The index's catchability changed."
    ),
    click.option("--sibling", metavar="CLASS", help="Last season's total of this class is a predictor."),
    click.option(
        "--lag", type=click.IntRange(1), metavar="YEARS", help="From spawning to return.  [4 if small, else 5]"
    ),
    click.option("--covariates", type=FILE, help="A table of dates and values, such as flow."),
    click.option("--season", callback=_window, metavar=SPAN, help="The season.  [default: from the counts]"),
    click.option("--period", callback=_window, metavar=SPAN, help="Forecast only this part of the run."),
)


def evidence_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add FILE and the shared flags to a command, which receives `evidence` and `size_class` in their place.

    What the reader has to say goes to standard error, and to `reading_warnings` for the command's own answer.
    """

    @wraps(command)
    def with_evidence(
        *,
        file: Path,
        read_options: ReadOptions,
        size_class: str,
        absent_days: Any,
        history: int | None,
        exclude: tuple[int, ...],
        totals: Path | None,
        annual: Path | None,
        census: tuple[str, ...],
        breaks: tuple[int, ...],
        sibling: str | None,
        lag: int | None,
        covariates: Path | None,
        season: Window | None,
        period: Window | None,
        **rest: Any,
    ) -> Any:
        counts = _counts(file, read_options, season)
        names = list(counts["site"].unique())
        if unknown := set(census) - set(names):
            raise InputError(f"{file.name} has no site '{min(unknown)}'. Its sites are: {', '.join(names)}.")
        if breaks and not totals:
            raise InputError("--break is for an index, which needs the seasons' returns. Give them with --totals.")
        evidence = Evidence(
            counts=counts[list(COUNT_COLUMNS)],
            annual=_annual(totals, annual, size_class),
            covariates=_read(covariates, "covariates").rows if covariates else empty(COVARIATE_COLUMNS),
            sites={n: Site("index" if totals and n not in census else "census", absent_days, breaks) for n in names},
            window=season,
            options=Options(
                history=history,
                exclude=exclude,
                siblings={size_class: sibling} if sibling else {},
                lags={size_class: lag} if lag else {},
                period=period,
            ),
        )
        return command(evidence=evidence, size_class=size_class, **rest)

    decorated = reading_options(with_evidence)
    for flag in reversed(FLAGS):
        decorated = flag(decorated)
    return decorated


def reading_warnings() -> list[str]:
    return click.get_current_context().meta.setdefault("reading_warnings", [])


def _tell(warnings: Sequence[str], skipped: Sequence[str] = ()) -> None:
    reading_warnings().extend(warnings)
    for text in (*warnings, *skipped):
        click.echo(f"Note: {text}", err=True)


def _read(path: Path, kind: str, options: ReadOptions | None = None) -> Reading:
    reading = read_path(path, options or ReadOptions(kind=kind))
    if reading.kind != kind:
        raise InputError(
            f"{path.name} holds {reading.kind} figures, not {kind}. Give a file with date and count columns."
        )
    _tell(reading.warnings, reading.skipped)
    return reading


def _counts(file: Path, options: ReadOptions, season: Window | None) -> pd.DataFrame:
    rows = _read(file, "counts", options).rows
    _tell(flag_counts(rows, today=date.today(), window=season))
    return rows.assign(site=rows["site"].replace("", "the site"))


def _annual(totals: Path | None, annual: Path | None, size_class: str) -> pd.DataFrame:
    """A table that names no size class is taken to be about the class being forecast."""
    tables = [_read(path, "annual").rows[list(ANNUAL_COLUMNS)] for path in (annual, totals) if path]
    if totals and not (tables[-1]["quantity"] == "returns").any():
        raise InputError(f"{totals.name} has no returns. Head its columns year,returns.")
    tables = [t.assign(size_class=size_class) if (t["size_class"] == ALL).all() else t for t in tables]
    joined = pd.concat(tables) if tables else empty(ANNUAL_COLUMNS)
    return joined.drop_duplicates(["year", "size_class", "quantity"], keep="last")
