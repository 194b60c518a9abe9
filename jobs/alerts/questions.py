"""The top of an alert, which lists the open questions and any corrections or other changes since the last alert."""

from collections.abc import Sequence
from dataclasses import dataclass

from forecasts.core.messages import Message
from jobs.alerts.raising import Note
from jobs.project import Project
from jobs.questions.question import Question
from jobs.questions.stored import ever_asked
from jobs.stocks.state import StockState
from jobs.store import alerts, amendments
from jobs.store.alerts import State
from jobs.store.amendments import Amendment

TOPIC = "questions"
MOST_QUESTIONS, MOST_AMENDMENTS = 5, 3  # a judgement: what fits a phone's screen

REVISED = {
    "correction": Message("revised after a correction"),
    "undo": Message("revised after an undo"),
    "answer": Message("revised after an answer"),
    "settings": Message("revised after a change of settings"),
    "upgrade": Message("revised after an upgrade"),
}


@dataclass(frozen=True)
class Preface:
    """The lines and notes that questions and amendments add to an alert.

    lines       the lines above the alert's news
    opened      a note that a new question holds back some data. It comes first, and so gives the alert its title
    closed      notes that questions have closed, or that a figure still in use has a new question. They follow the
                news, so that an alert about a collapse of the run keeps its own title
    revised     names the latest correction, undo, answer or change of settings since the last update, if there was one
    new_data    whether any other data have arrived since then
    announced   the state to store
    """

    lines: list[str]
    opened: list[Note]
    closed: list[Note]
    revised: Message | None
    new_data: bool
    announced: State

    def topic(self, note: Note) -> Message:
        """A note's title. If only a correction changed the outlook, it is called revised, and not better or worse."""
        if self.revised is None or note.kind not in ("chance", "advice"):
            return note.topic
        return Message("{topic} ({revised})", topic=note.topic, revised=self.revised) if self.new_data else self.revised


def preface(project: Project, state: StockState, is_reviewed: bool) -> Preface:
    """Build an alert's preface. Unless the forecast `is_reviewed`, amendments are also kept for the next alert."""
    stock = state.stock
    before = alerts.state(project.db, TOPIC, stock.id)
    told = before.get("open", []) if before.get("heard") or not stock.notify else []
    open_now = sorted(state.open_questions(), key=lambda question: question.id in told)
    numbers = [question.id for question in open_now]
    # A run of zeros that has grown by a day has a new question, but that is no news.
    grown = {
        earlier.id: question.id
        for earlier in (ever_asked(project.db, stock) if set(told) - set(numbers) else ())
        for question in open_now
        if question.subject.covers(earlier.subject)
    }
    told = [grown.get(number, number) for number in told]
    news, closed = [question for question in open_now if question.id not in told], sorted(set(told) - set(numbers))
    holds_data = any(question.choice() != "confirm" for question in news)
    last_revision = before.get("revision", 0)
    amended = amendments.between(project.db, stock.id, last_revision, state.revision)
    revision = state.revision if is_reviewed else last_revision
    return Preface(
        lines=[*_amendment_lines(amended), *_question_lines(open_now)],
        opened=[_opened()] if holds_data else [],
        closed=[*([_opened()] if news and not holds_data else []), *([_closed(closed)] if closed else [])],
        revised=REVISED[amended[-1].kind] if amended else None,
        new_data=sum(not amendment.adds_data for amendment in amended) < state.revision - last_revision,
        announced={"open": numbers, "heard": bool(stock.notify), "revision": revision},
    )


def _amendment_lines(amended: Sequence[Amendment]) -> list[str]:
    lines = [amendment.text for amendment in amended[-MOST_AMENDMENTS:]]
    if earlier := len(amended) - len(lines):
        lines.append(
            Message(
                "There {n:was|were} {n:,} other {n:correction or change|corrections or changes} since the last update.",
                n=earlier,
            )
        )
    return lines


def _question_lines(questions: Sequence[Question]) -> list[str]:
    lines: list[str] = [question.numbered for question in questions[:MOST_QUESTIONS]]
    if more := len(questions) - len(lines):
        lines.append(Message("{n:,} more {n:question is|questions are} open.", n=more))
    return lines


def _opened() -> Note:
    text = Message("Answer on the river's page, or with `runcast answer`.")
    return Note("question", Message("a question needs an answer"), text)


def _closed(numbers: Sequence[int]) -> Note:
    text = Message(
        "{n:Question|Questions} {numbers} {n:is|are} now closed.", n=len(numbers), numbers=", ".join(map(str, numbers))
    )
    return Note("question", Message("a question is closed"), text)
