"""`runcast update`"""

from datetime import date

import click

from forecasts.core.messages import Message
from jobs.alerts.delivery import deliver_now
from jobs.stocks.document import forecast_summary
from jobs.tasks.update import update_now
from jobs.text.forecast import headline, since_last_week
from service.cli.base.project import config_option, open_project
from service.cli.base.questions import say_questions
from service.cli.base.terminal import DateParameter, say


@click.command("update")
@click.option(
    "--as-of", type=DateParameter(), help="Use the counts up to this day.  [default: the last day with a count]"
)
@click.option("--stock", "stocks", multiple=True, metavar="ID", help="Update only this stock. May be repeated.")
@config_option
def command(as_of: date | None, stocks: tuple[str, ...]) -> None:
    """Forecast every stock, raise alerts and deliver them, as the schedule does."""
    project = open_project()
    run, results = update_now(project, as_of, stocks)
    for updated in results:
        label = updated.stock.id + " (simulated)" * updated.stock.simulated
        say_questions(updated.questions, f"{label}: ")
        for note in updated.upgrade:
            say(f"{label}: {note.text}")
        for report in updated.reports.values():
            forecast = forecast_summary(report)
            say(" ".join([f"{label}, {forecast.as_of}:", headline(forecast), *since_last_week(forecast)]))
        for warning in dict.fromkeys(text for report in updated.reports.values() for text in report.warnings):
            say(f"{label}: Warning: {warning}")
        for size_class, reason in updated.reasons.items():
            say(f"{label}, {size_class}: No forecast. {reason}")
    delivered = deliver_now(project)
    if delivered.sent:
        say(Message("{n:,} {n:alert was|alerts were} delivered.", n=delivered.sent))
    for failure in delivered.failures:
        say(failure, err=True)
    if run.problems:
        raise click.ClickException("\n".join(run.problems))
