"""`runcast questions`"""

import click

from jobs.stocks.state import StockState
from service.cli.base.project import config_option, open_project
from service.cli.base.questions import say_questions
from service.cli.base.terminal import print_json, say


@click.command("questions")
@click.option("--stock", "stock_id", metavar="ID", help="List only this stock's questions.")
@click.option("--all", "answered_too", is_flag=True, help="Also list answered questions, whose answers can be changed.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON, as the API does.")
@config_option
def command(stock_id: str | None, answered_too: bool, as_json: bool) -> None:
    """List the open questions, which runcast asks when it cannot tell something from the data."""
    project = open_project()
    stocks = [project.settings.stock(stock_id)] if stock_id else project.settings.stocks.values()
    by_stock = {
        stock.id: [
            question for question in StockState.load(project, stock).questions if answered_too or not question.answer
        ]
        for stock in stocks
    }
    if as_json:
        print_json(
            {
                "questions": [
                    question.document() | {"stock": name}
                    for name, questions in by_stock.items()
                    for question in questions
                ]
            }
        )
        return
    for name, questions in by_stock.items():
        say_questions(questions, f"{name}: ")
    if not any(by_stock.values()):
        say("There are no questions." if answered_too else "There are no open questions.")
