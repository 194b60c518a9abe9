"""`runcast decide`"""

from typing import Any

import click

from jobs.harvest.decisions import OUTCOMES, decide
from jobs.stocks.state import StockState
from jobs.store.decisions import Decision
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
@click.option("--measure", metavar="NAME", help="The same, to decide on the fishery's measure.")
@risk_option
@config_option
def command(
    choice: str,
    fishery: str,
    stock_id: str | None,
    size_class: str | None,
    reason: str,
    target: int | None,
    measure: str | None,
    risk: float | None,
) -> None:
    """Adopt or decline the recommendation for a fishery's harvest target or measure, or set your own."""
    project = open_project()
    stock = chosen_stock(project, stock_id)
    chosen: dict[str, Any] = {"reason": reason, "target": target, "measure": measure, "risk": risk}
    made = decide(project, stock, fishery, size_class, choice, actor=local_user(), **chosen)
    say_questions(StockState(project, stock).open_questions())
    say(f"{heading(stock)}, decision {made.id}: {_outcome(made)}.")


def _outcome(made: Decision) -> str:
    if made.is_on_measure:
        change = "stays" if made.measure == made.previous_measure else "is now"
        return f'the measure of {made.fishery} {change} "{made.measure}"' if made.measure else "no measure is in force"
    change = "stays at" if made.target == made.previous else f"goes from {made.previous:,} to"
    return f"the harvest target of {made.fishery} ({made.size_class}) {change} {made.target:,}"
