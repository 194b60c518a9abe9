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
    click.option(
        "--size-class", default=ALL, metavar="NAME", help="The size class to forecast.  [default: all together]"
    ),
    click.option(
        "--absent-days",
        type=click.Choice(["missing", "zero"]),
        help="Whether a day with no row was not counted (missing) or had no fish (zero).  "
        "[default: missing, unless the file seems to list only days with fish]",
    ),
    click.option(
        "--suspect-counts",
        type=click.Choice(["confirm", "discard"]),
        help="Use the counts that look mistyped (confirm), or treat them as not counted (discard).  "
        "[default: use them, with a warning]",
    ),
    click.option(
        "--low-counts",
        type=click.Choice(["confirm", "discard"]),
        help="Use the counts and returns that look far too low (confirm), or leave them out (discard).  "
        "[default: use them, with a warning]",
    ),
    click.option("--history", type=click.IntRange(1), metavar="N", help="Use only the latest N earlier seasons."),
    click.option("--exclude", type=int, multiple=True, metavar="YEAR", help="Leave out a season. May be repeated."),
    click.option(
        "--totals", type=FILE, help="A table of year,returns. The counts are then treated as an index of the run."
    ),
    click.option("--annual", type=FILE, help="A table of spawners, eggs, parr or the agency's forecast, by year."),
    click.option(
        "--census",
        multiple=True,
        metavar="SITE",
        help="With --totals, a site that counts the run itself and is not an index.",
    ),
    click.option(
        "--upstream",
        multiple=True,
        metavar="SITE",
        help="A site that counts another site's fish again, so its counts are not added to the run.",
    ),
    click.option(
        "--break",
        "breaks",
        type=int,
        multiple=True,
        metavar="YEAR",
        help="A season in which the share of the run that is counted changed.",
    ),
    click.option(
        "--efficiency",
        multiple=True,
        metavar="[YEAR=]SHARE[,CV]",
        help="The share of passing fish that the census counts, from YEAR on if one is given. May be repeated.",
    ),
    click.option(
        "--catch-below",
        type=FILE,
        help="A table of date,kept for fish caught below the census. They are added to the run.",
    ),
    click.option("--ages", type=FILE, help="A table of returns by year and sea age, or a brood table."),
    click.option(
        "--usual-dates",
        metavar="MM-DD,MM-DD,MM-DD",
        help="For a first season, the dates by which 25%, 50% and 75% of the run have usually passed.",
    ),
    click.option(
        "--timing-from",
        type=FILE,
        help="For a first season, a neighbouring river's counts, whose run timing is borrowed.",
    ),
    click.option("--sibling", metavar="CLASS", help="Use last season's total of this size class as a predictor."),
    click.option(
        "--lag",
        type=click.IntRange(1),
        metavar="YEARS",
        help="The years from spawning to the offspring's return.  [default: 4 for small salmon, otherwise 5]",
    ),
    click.option("--covariates", type=FILE, help="A table of dates and values, such as flow."),
    click.option("--season", metavar=SPAN, help="The first and last days of the season.  [default: from the counts]"),
    click.option("--period", metavar=SPAN, help="Forecast only the part of the run between these days."),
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
    """Print each `DataWarning` as a note when it is raised, and yield the list of the notes printed.

    Questions are printed only with `questions_too`, because a command's text output already begins with them.
    """
    notes: list[str] = []
    show_others = warnings.showwarning

    def show(message: Warning | str, *where: Any) -> None:
        if isinstance(message, QuestionWarning):
            if questions_too:
                say(message.args[0], err=True)
        elif isinstance(message, DataWarning):
            notes.append(message.args[0])  # worded with flags, not with Python's keywords
            say(f"Note: {notes[-1]}", err=True)
        else:
            show_others(message, *where)

    with warnings.catch_warnings(action="always", category=DataWarning):
        warnings.showwarning = show  # type: ignore[assignment]
        yield notes
