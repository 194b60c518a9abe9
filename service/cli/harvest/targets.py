"""`runcast targets`"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import click

from jobs.harvest import document
from jobs.harvest.decisions import decision_columns, decision_history
from jobs.records import fields
from jobs.records.decision import Decision
from jobs.records.harvest import HarvestTargetsRecord
from jobs.stocks.standing import Standing, standing_on
from jobs.stocks.state import StockState
from jobs.text.forecast import chance_text
from service.cli.base.project import config_option, open_project
from service.cli.base.questions import say_questions
from service.cli.base.terminal import DateParameter, print_csv, print_json, print_table, say
from service.cli.harvest.options import chosen_stock, csv_option, heading, json_option, stock_option

SHOWN = (
    "id",
    "day",
    "fishery",
    "size_class",
    "previous",
    "target",
    "recommended",
    "risk",
    "outcome",
    "actor",
    "reason",
)
FOR_A_MEASURE = {"previous": "previous_measure", "target": "measure", "recommended": "recommended_measure"}


@click.command("targets")
@stock_option
@click.option("--as-of", type=DateParameter(), help="Show them as they stood on this day.  [default: now]")
@click.option("--history", is_flag=True, help="List the decisions instead.")
@json_option
@csv_option
@config_option
def command(stock_id: str | None, as_of: date | None, history: bool, as_json: bool, as_csv: bool) -> None:
    """List the fisheries' harvest targets and measures, or the decisions that set them."""
    project = open_project()
    stock = chosen_stock(project, stock_id)
    if history:
        record = decision_history(project, stock)
        record = replace(
            record, decisions=[decision for decision in record.decisions if as_of is None or decision.day <= as_of]
        )
        answer, table = record.document(), document.as_csv(record, record.decisions, decision_columns(record.decisions))
    standing = standing_on(StockState.load(project, stock), as_of)
    if not history:
        in_force = document.in_force_record(standing)
        answer, table = fields.as_json(in_force), document.in_force_csv(in_force)
    if as_json:
        print_json(answer)
    elif as_csv:
        print_csv(table)
    elif history:
        _print_history(standing, record.decisions)
    else:
        _print_in_force(standing, in_force)


def _print_in_force(standing: Standing, in_force: HarvestTargetsRecord) -> None:
    name = heading(standing.state.stock)
    if not (in_force.targets or in_force.measures):
        say(f"{name} has no harvest targets. Add a fishery to the settings.")
        return
    say_questions(standing.questions)
    say(f"{name}: harvest targets on {in_force.as_of}")
    if in_force.targets:
        columns = document.QUOTA_COLUMNS
        print_table(columns, [[getattr(row, column) for column in columns] for row in in_force.targets], 2)
    for row in in_force.measures:
        say(f"The measure for {row.fishery} is {row.in_force or 'not set'}.")
    for fishery in in_force.fisheries:
        say(fishery.state_summary)


def _print_history(standing: Standing, decisions: Sequence[Decision]) -> None:
    name = heading(standing.state.stock)
    if not decisions:
        say(f"{name} has no decisions.")
        return
    say_questions(standing.questions)
    say(name)
    print_table(SHOWN, [[_shown(decision, column) for column in SHOWN] for decision in decisions], None)


def _shown(decision: Decision, column: str) -> object:
    """One cell of the history. A decision on a measure shows its measures in place of the figures."""
    if column == "risk":
        risk = decision.risk_with_decision
        return ("" if risk is None else chance_text(risk)) + " (outside the rules)" * bool(decision.past_limit)
    if decision.is_on_measure:
        return getattr(decision, FOR_A_MEASURE.get(column, column)) or ""
    return f"{decision.target} (closed)" if column == "target" and decision.closes else getattr(decision, column)
