"""`runcast decide`"""

import click

from jobs.harvest.decisions import OUTCOMES, decide
from jobs.stocks.state import StockState
from service.cli.base.project import config_option, local_user, open_project
from service.cli.base.questions import say_questions
from service.cli.base.terminal import say
from service.cli.harvest.options import chosen_stock, heading, risk_option, stock_option


@click.command("decide")
@click.argument("choice", type=click.Choice(tuple(OUTCOMES)))
@click.argument("fishery")
@stock_option
@click.option("--size-class", metavar="NAME", help="Needed where the fishery has several targets.")
@click.option("--reason", required=True, help="Why, for the record.")
@click.option("--target", type=int, metavar="N", help="With set, the new target. Otherwise the recommendation you saw.")
@risk_option
@config_option
def command(
    choice: str,
    fishery: str,
    stock_id: str | None,
    size_class: str | None,
    reason: str,
    target: int | None,
    risk: float | None,
) -> None:
    """Adopt or decline the recommendation for a fishery's harvest target, or set a figure of your own."""
    project = open_project()
    stock = chosen_stock(project, stock_id)
    made = decide(
        project, stock, fishery, size_class, choice, actor=local_user(), reason=reason, target=target, risk=risk
    )
    change = "stays at" if made.target == made.previous else f"goes from {made.previous:,} to"
    outcome = f"the harvest target of {fishery} ({made.size_class}) {change} {made.target:,}"
    say_questions(StockState(project, stock).open_questions())
    say(f"{heading(stock)}, decision {made.id}: {outcome}.")
