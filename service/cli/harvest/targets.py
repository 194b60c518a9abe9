"""`runcast targets`"""

from datetime import date
from typing import Any

import click

from jobs.harvest import document
from jobs.harvest.decisions import decision_columns, history_document, targets_document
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
@click.option("--as-of", type=DateParameter(), help="As they stood on this day.  [default: now]")
@click.option("--history", is_flag=True, help="List the decisions instead.")
@json_option
@csv_option
@config_option
def command(stock_id: str | None, as_of: date | None, history: bool, as_json: bool, as_csv: bool) -> None:
    """List the fisheries' harvest targets and measures, or the decisions that set them."""
    project = open_project()
    stock = chosen_stock(project, stock_id)
    state = StockState(project, stock)
    if history:
        found, rows = history_document(project, stock), "decisions"
        found[rows] = [row for row in found[rows] if as_of is None or row["day"] <= as_of.isoformat()]
        columns = decision_columns(found[rows])
    else:
        found, rows, columns = targets_document(state, as_of), "targets", document.QUOTA_COLUMNS
    if as_json:
        print_json(found)
    elif as_csv:
        print_csv(document.as_csv(found, rows, columns) if history else document.in_force_csv(found))
    elif not found[rows] and not found.get("measures"):
        say(f"{heading(stock)} has no {'decisions' if history else 'harvest targets. Add a fishery to the settings'}.")
    else:
        say_questions(state.open_questions(as_of))
        say(heading(stock) if history else f"{heading(stock)}: harvest targets on {found['as_of']}")
        if history:
            print_table(SHOWN, [[_shown(row, name) for name in SHOWN] for row in found[rows]], None)
        elif found[rows]:
            print_table(columns, [[row[name] for name in columns] for row in found[rows]], 2)
        for one in found.get("measures", ()):
            say(f"The measure of {one['fishery']}: {one['in_force'] or 'none'}")


def _shown(decision: dict[str, Any], column: str) -> Any:
    """A measure stands where a harvest target's figures would."""
    if column == "risk":
        risk = decision["risk_with_decision"]
        return ("" if risk is None else chance_text(risk)) + " (past the limit)" * bool(decision["past_limit"])
    if column == "target" and decision["closes"]:
        return f"{decision['target']} (closed)"
    return (decision[FOR_A_MEASURE.get(column, column)] or "") if "measure" in decision else decision[column]
