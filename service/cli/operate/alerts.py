"""`runcast alerts`"""

import click

from forecasts.core.messages import Message
from jobs.alerts.trial import recipients_to_try, try_channels
from jobs.store import alerts
from jobs.tasks.checkup import exposed_passwords
from service.cli.base.project import config_option, open_project
from service.cli.base.terminal import print_json, say


@click.group("alerts")
@config_option
def command() -> None:
    """List the alerts, and test the channels that carry them."""


@command.command("test")
@click.option("--stock", "stock_id", metavar="ID", help="Test only this stock's recipients.")
@config_option
def test_channels(stock_id: str | None) -> None:
    """Send a test message to each recipient."""
    project = open_project()
    stock = project.settings.stock(stock_id) if stock_id else None
    for warning in exposed_passwords(recipients_to_try(project, stock)):
        say(f"Warning: {warning}", err=True)
    results = try_channels(project, stock)
    for label, error in results:
        if error is None:
            say(f"{label}: delivered")
    if failures := [f"{label}: {error}" for label, error in results if error]:
        raise click.ClickException("\n".join(failures))


@command.command("list")
@click.option("--stock", "stock_id", metavar="ID", help="List only this stock's alerts.")
@click.option(
    "--limit",
    type=click.IntRange(1, 10_000),
    default=20,
    show_default=True,
    metavar="N",
    help="How many alerts to list.",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON, as the API does.")
@config_option
def list_alerts(stock_id: str | None, limit: int, as_json: bool) -> None:
    """List the latest alerts, and whether each was delivered."""
    project = open_project()
    latest = alerts.latest(project.db, project.settings.stock(stock_id).id if stock_id else None, limit)
    if as_json:
        print_json({"alerts": latest})
        return
    if not latest:
        say("There are no alerts.")
    for alert in reversed(latest):
        say(f"{alert['at']}  {alert['title']}")
        for line in alert["lines"]:
            say(f"  {line}")
        for delivery in alert["deliveries"]:
            state = delivery["status"]
            if delivery["attempts"]:
                state += Message(" after {n:,} {n:attempt|attempts}", n=delivery["attempts"])
            say(f"  -> {delivery['recipient']}: {state}. {delivery['error'] or ''}".rstrip())
        say()
