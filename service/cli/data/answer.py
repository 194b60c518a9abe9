"""`runcast answer`"""

import click

from forecasts.core.messages import InputError
from jobs.stocks.answering import answer_questions, find_questions, no_such_question, stock_asked
from service.cli.base.project import config_option, local_user, open_project
from service.cli.base.terminal import say


@click.command("answer")
@click.argument("numbers", metavar="NUMBER...", type=int, nargs=-1, required=True)
@click.argument("choice")
@click.option("--stock", "stock_id", metavar="ID", help="Answer only if the question is about this stock.")
@config_option
def command(numbers: tuple[int, ...], choice: str, stock_id: str | None) -> None:
    """Answer a question, by its NUMBER in `runcast questions`, or change its answer.

    CHOICE is zero or missing for a question about absent days, and confirm or discard for any other question. Give
    several numbers to answer several of one stock's questions in the same way.
    """
    project = open_project()
    owners = [stock_asked(project, number) for number in numbers]
    if None in owners:
        raise no_such_question(numbers[owners.index(None)])
    if len(set(owners)) > 1:
        raise InputError("These questions are about different stocks. Answer the questions of one stock at a time.")
    stock = project.settings.stock(stock_id or owners[0] or "")
    questions = find_questions(project, stock, numbers)
    for question in answer_questions(project, stock, questions, choice, actor=local_user()):
        say(f"Question {question.id} is answered. {question.asks} {question.choices[choice]}.")
