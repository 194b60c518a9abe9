"""The file and flags that `forecast` and `backtest` share. Each flag is a keyword of the Python function."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from functools import wraps
from pathlib import Path
from typing import Any

import click

from forecasts.core.evidence import ALL
from jobs.reading import ReadOptions
from service.cli.base.reading_options import reading_options
from service.cli.base.terminal import say
from service.library.tables import DataWarning, QuestionWarning

FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
SPAN = "MM-DD,MM-DD"

FLAGS = (
    click.argument("file", type=FILE),
    click.option("--size-class", default=ALL, metavar="NAME", help="The class to forecast.  [default: all together]"),
    click.option(
        "--absent-days",
        type=click.Choice(["missing", "zero"]),
        help="What a day with no row means.  [default: missing, unless only days with fish seem to be listed]",
    ),
    click.option(
        "--suspect-counts",
        type=click.Choice(["confirm", "discard"]),
        help="Use the counts that look mistyped, or treat them as not counted.  [default: use them, and say so]",
    ),
    click.option(
        "--low-counts",
        type=click.Choice(["confirm", "discard"]),
        help="Use the counts and returns that look far too low, or leave them out.  [default: use, and say so]",
    ),
    click.option("--history", type=click.IntRange(1), metavar="N", help="Use only the latest N earlier seasons."),
    click.option("--exclude", type=int, multiple=True, metavar="YEAR", help="Leave out a season. May be repeated."),
    click.option("--totals", type=FILE, help="A table of year,returns; the counts are then an index."),
    click.option("--annual", type=FILE, help="A table of spawners, eggs, parr or the agency's forecast, by year."),
    click.option("--census", multiple=True, metavar="SITE", help="With --totals: a site that counts the run itself."),
    click.option("--upstream", multiple=True, metavar="SITE", help="It sees another's fish again, so is never added."),
    click.option(
        "--break", "breaks", type=int, multiple=True, metavar="YEAR", help="The share of the run seen changed then."
    ),
    click.option(
        "--efficiency",
        multiple=True,
        metavar="[YEAR=]SHARE[,CV]",
        help="The share of fish that the census counts, from that season on. May be repeated.",
    ),
    click.option("--catch-below", type=FILE, help="A table of date,kept below the census. The run then includes it."),
    click.option("--ages", type=FILE, help="A table of returns by year and sea age, or a brood table."),
    click.option(
        "--usual-dates", metavar="MM-DD,MM-DD,MM-DD", help="In a first season: when 25%, 50% and 75% usually pass."
    ),
    click.option("--timing-from", type=FILE, help="In a first season: a neighbour's counts, to borrow its run timing."),
    click.option("--sibling", metavar="CLASS", help="Last season's total of this class is a predictor."),
    click.option(
        "--lag", type=click.IntRange(1), metavar="YEARS", help="From spawning to return.  [4 if small, else 5]"
    ),
    click.option("--covariates", type=FILE, help="A table of dates and values, such as flow."),
    click.option("--season", metavar=SPAN, help="The season.  [default: from the counts]"),
    click.option("--period", metavar=SPAN, help="Forecast only this part of the run."),
)


def forecasting_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add FILE, the shared flags and the reading flags to a command, which receives each as a keyword."""

    @wraps(command)
    def with_keywords(read_options: ReadOptions, **keywords: Any) -> Any:
        return command(**asdict(read_options) | keywords)

    decorated = reading_options(with_keywords)
    for flag in reversed(FLAGS):
        decorated = flag(decorated)
    return decorated


@contextmanager
def notes_to_stderr(questions_too: bool) -> Iterator[list[str]]:
    """Print each `DataWarning` as a note when it comes. Yields the notes printed.

    A command whose own output begins with the questions has no need of them here too.
    """
    notes: list[str] = []
    show_others = warnings.showwarning

    def show(message: Warning | str, *where: Any) -> None:
        if isinstance(message, QuestionWarning):
            if questions_too:
                say(message.args[0], err=True)
        elif isinstance(message, DataWarning):
            notes.append(message.args[0])  # with its flags, and not Python's keywords
            say(f"Note: {notes[-1]}", err=True)
        else:
            show_others(message, *where)

    with warnings.catch_warnings(action="always", category=DataWarning):
        warnings.showwarning = show  # type: ignore[assignment]
        yield notes
