"""`runcast decide`"""

import sys
from typing import Any

import click

from jobs.harvest.decisions import OUTCOMES, propose, record
from jobs.records.decision import Decision
from service.cli.base.project import config_option, local_user, open_project
from service.cli.base.questions import say_questions
from service.cli.base.terminal import has_terminal, say
from service.cli.harvest.options import chosen_stock, heading, risk_option, stock_option


@click.command("decide")
@click.argument("choice", type=click.Choice(tuple(OUTCOMES)))
@click.argument("fishery")
@stock_option
@click.option("--size-class", metavar="NAME", help="Needed where the fishery has several harvest targets.")
@click.option("--reason", required=True, help="The reason for the decision, which is stored with it.")
@click.option(
    "--target",
    type=int,
    metavar="N",
    help="With set, the new harvest target. With adopt or decline, the recommended figure that you saw.",
)
@click.option(
    "--measure",
    metavar="NAME",
    help="With set, the new measure. With adopt or decline, the recommended measure that you saw.",
)
@click.option("--all", "whole", is_flag=True, help="Decide on the whole recommendation: harvest targets and measure.")
@risk_option
@click.option("--dry-run", is_flag=True, help="Show the decision's risk, and record nothing.")
@click.option(
    "--confirm/--no-confirm",
    default=None,
    help="Accept, or refuse, a decision that is outside the river's rules.  "
    "[default: ask at a terminal; elsewhere, record it as not confirmed]",
)
@config_option
def command(
    choice: str,
    fishery: str,
    stock_id: str | None,
    size_class: str | None,
    reason: str,
    target: int | None,
    measure: str | None,
    whole: bool,
    risk: float | None,
    dry_run: bool,
    confirm: bool | None,
) -> None:
    """Adopt or decline a fishery's recommendation, or set your own harvest target or measure."""
    project = open_project()
    stock = chosen_stock(project, stock_id)
    chosen: dict[str, Any] = {"reason": reason, "target": target, "measure": measure, "risk": risk}
    proposal = propose(project, stock, fishery, size_class, choice, actor=local_user(), whole=whole, **chosen)
    say_questions(proposal.advice.report.questions)
    say(proposal.risk.summary)
    if dry_run:
        say(f"{heading(stock)}, dry run: {'; '.join(map(_outcome, proposal.parts))}. Nothing is recorded.")
        return
    # A program that reads the output would never show the question, and would wait for ever.
    if proposal.risk.is_past_limit and confirm is None and has_terminal() and sys.stdout.isatty():
        confirm = click.confirm("Record the decision anyway?", abort=True)
    for decision in record(project, proposal, confirm):
        say(f"{heading(stock)}, decision {decision.id}: {_outcome(decision)}.")
    if choice != "set" and proposal.left_undecided:
        say("Note: the recommendation for this fishery has another part. Use --all to decide on all of it.", err=True)
    if proposal.risk.is_past_limit and not confirm:
        say(
            "Warning: the decision is recorded as outside the rules and not confirmed. "
            "--no-confirm would have refused it.",
            err=True,
        )


def _outcome(decision: Decision) -> str:
    if decision.is_on_measure:
        change = "stays" if decision.measure == decision.previous_measure else "is now"
        return (
            f'the measure of {decision.fishery} {change} "{decision.measure}"'
            if decision.measure
            else "no measure is in force"
        )
    if decision.closes:
        figures = f"at {decision.target:,}, of a harvest target of {decision.previous:,}"
        return f"close {decision.fishery} ({decision.size_class}) {figures}"
    change = "stays at" if decision.target == decision.previous else f"goes from {decision.previous:,} to"
    return f"the harvest target of {decision.fishery} ({decision.size_class}) {change} {decision.target:,}"
