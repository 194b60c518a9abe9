"""`runcast forecast`"""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from service.cli.base.terminal import DateParameter, print_json, say
from service.cli.one_shot.options import forecasting_options, notes_to_stderr
from service.library.answer import Answer
from service.library.forecast import run_forecast


@click.command("forecast")
@forecasting_options
@click.option(
    "--as-of", type=DateParameter(), help="Use the counts up to this day.  [default: the last day with a count]"
)
@click.option("--target", type=click.FloatRange(0), metavar="N", help="Give the chance that the returns reach N fish.")
@click.option("--json", "as_json", is_flag=True, help="Print the forecast as JSON, as the API does.")
@click.option(
    "--plot",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Save a chart of the forecast as .png, .svg or .pdf.",
)
def command(file: Path, as_json: bool, plot: Path | None, **keywords: Any) -> None:
    """Forecast the latest season in a file of counts. This needs no set-up."""
    with notes_to_stderr(questions_too=as_json) as notes:
        report, evidence = run_forecast(file, **keywords)
    answer = Answer(report, evidence, worded=str)
    if plot:
        answer.plot(plot)
    if as_json:
        print_json(answer.to_dict())
    else:
        not_yet_printed = tuple(warning for warning in report.warnings if warning not in notes)
        say(Answer(replace(report, warnings=not_yet_printed), evidence, worded=str).summary())
