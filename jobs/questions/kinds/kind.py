"""What each kind of question must define."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING

from forecasts.core.messages import Message
from jobs.questions.question import Assumption, Question, Subject
from jobs.questions.stock_data import StockData

if TYPE_CHECKING:
    from jobs.settings import Stock

Reasons = Mapping[Subject, Message]


@dataclass(frozen=True)
class QuestionKind:
    """One kind of question: how it is found, how it is worded, and what its answers do to the data.

    name        is the kind's name in the API
    choices     holds the two possible answers, each with its label
    asks        returns the wording of the question about a subject
    assumes     returns the answer that is assumed while the question about a subject is open
    in_doubt    returns the subjects that are in doubt now, given the questions of this kind that have been asked.
                It runs whenever a stock is loaded, so it must be quick
    read        returns the stock's data with the given answers applied
    screen      finds new subjects, given this kind's current questions and today's date. It may be slow, because it
                runs only when one of `tables` is imported
    tables      names the table that holds the subjects, and then any other table that can put them in doubt
    """

    name: str
    choices: Mapping[str, Message]
    asks: Callable[["Stock", Subject], Message]
    assumes: Callable[[Subject], Assumption]
    in_doubt: Callable[[StockData, Sequence[Question]], Reasons]
    read: Callable[[StockData, Mapping[Subject, str]], StockData]
    screen: Callable[[StockData, Sequence[Question], date | None], Reasons] = lambda data, standing, today: {}
    tables: tuple[str, ...] = ("counts",)

    def question(self, stock: "Stock", subject: Subject, reason: Message) -> Question:
        asks = self.asks(stock, subject)
        return Question(None, self.name, subject, asks, reason, self.assumes(subject), self.choices)
