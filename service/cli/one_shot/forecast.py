"""`runcast forecast`"""

import math
from dataclasses import replace
from datetime import date
from pathlib import Path

import click

from forecasts.core.evidence import Evidence
from forecasts.core.messages import InputError
from forecasts.engine import forecast
from forecasts.harvest.targets import ClassContribution, TargetForecast
from jobs.stocks.document import forecast_document
from jobs.stocks.report import Report
from service.cli.base.terminal import DateParameter, print_json
from service.cli.one_shot.evidence_options import evidence_options, reading_warnings
from service.cli.one_shot.words import print_report


@click.command("forecast")
@evidence_options
@click.option(
    "--as-of", type=DateParameter(), help="Use the counts up to this day.  [default: the last day with a count]"
)
@click.option("--target", type=click.FloatRange(0), metavar="N", help="Give the chance that the returns exceed this.")
@click.option("--json", "as_json", is_flag=True, help="Print the forecast as the API does.")
def command(evidence: Evidence, size_class: str, as_of: date | None, target: float | None, as_json: bool) -> None:
    """Forecast the latest season in a file of counts. Needs no set-up."""
    if target is not None and not math.isfinite(target):
        raise InputError("--target must be a number of fish.")
    options = replace(evidence.options, zero_through=as_of or evidence.last_day())
    result = forecast(replace(evidence, options=options), size_class, as_of)
    judged = None if target is None else TargetForecast("returns", target, {size_class: ClassContribution(result)})
    file: Path = click.get_current_context().params["file"]
    report = Report(file.stem, False, result, judged, result.warnings)
    if as_json:
        print_json(forecast_document(replace(report, warnings=(*reading_warnings(), *report.warnings))))
    else:
        print_report(report)
