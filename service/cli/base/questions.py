"""Print questions, each with the way to answer it."""

from collections.abc import Iterable

from jobs.questions.question import Question
from service.cli.base.terminal import say


def say_questions(questions: Iterable[Question], prefix: str = "", err: bool = False) -> None:
    for question in questions:
        say(f"{prefix}{question.numbered}", err)
        if answer := question.answer:
            say(f"  Answered {answer.choice} by {answer.actor} at {answer.at}.", err)
        elif question.id:
            say(f"  To answer: runcast answer {question.id} {'|'.join(question.choices)}", err)
