"""What a kind of question must say."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from forecasts.core.evidence import Evidence
from forecasts.core.messages import Message
from jobs.questions.question import Question, Subject
from jobs.settings import Stock


@dataclass(frozen=True)
class QuestionKind:
    """
    name        as in the API
    choices     the two answers, each with its label
    cautious    the one that is taken while the question is open, as `meanwhile` tells people
    asks        the question about a subject, in words
    in_doubt    the subjects that stand now, each with its reason, given the questions of this kind asked so far.
                It runs whenever a stock is read, so it must be quick
    read        the stock's settings and data as they are with these choices
    """

    name: str
    choices: Mapping[str, Message]
    cautious: str
    meanwhile: Message
    asks: Callable[[Stock, Subject], Message]
    in_doubt: Callable[[Stock, Evidence, Sequence[Question]], Mapping[Subject, Message]]
    read: Callable[[Stock, Evidence, Mapping[Subject, str]], tuple[Stock, Evidence]]

    @property
    def other(self) -> str:
        """The choice that is not the cautious one."""
        return next(choice for choice in self.choices if choice != self.cautious)

    def question(self, stock: Stock, subject: Subject, reason: Message) -> Question:
        return Question(None, self.name, subject, self.asks(stock, subject), reason, self.meanwhile, self.choices)
