"""What is recommended to a stock's fisheries on one day."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from forecasts.core.messages import Message
from forecasts.harvest.advice import Quota, Recommendation, Risks, recommend
from jobs.harvest.measures import MeasureAdvice, measure_advice
from jobs.harvest.risks import quota_risks
from jobs.harvest.sentences import brief_measure, measure_sentence, waiting_sentence
from jobs.harvest.waiting import Waiting, waiting_on_harvest_target, waiting_on_measure
from jobs.questions.question import Question
from jobs.stocks.readings import other_readings
from jobs.stocks.removals import season_quotas
from jobs.stocks.state import StockState
from jobs.text import brief
from jobs.text.forecast import joined
from jobs.text.harvest import recommendation_sentence

FisheryAdvice = Recommendation | MeasureAdvice


@dataclass(frozen=True)
class Recommendations:
    """Each part is worked out when first asked for. There are none once the season is over."""

    state: StockState
    as_of: date
    risk: float
    open_questions: Sequence[Question]
    _waiting: dict[int, Waiting | None] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def _readings(self) -> tuple[list[Quota], list[Risks]]:
        """The quotas on which a target bears, and their risks: as the data are read, then by each other reading."""
        quotas = season_quotas(self.state, self.as_of)
        readings = [(self.state, self.as_of), *other_readings(self.state, self.open_questions, self.as_of)]
        risks: list[Risks] = [quota_risks(state, quotas, day) for state, day in readings]
        return [quota for quota in quotas if quota.size_class in risks[0]], risks

    @cached_property
    def harvest_targets(self) -> list[Recommendation]:
        if not self.state.stock.fisheries or self.state.is_over(self.as_of):
            return []
        quotas, (risks, *others) = self._readings
        return recommend(quotas, risks, self.risk, others)

    @cached_property
    def measures(self) -> list[MeasureAdvice]:
        return measure_advice(self.state, self.as_of, self.risk, self.open_questions)

    def waiting(self, advice: FisheryAdvice) -> Waiting | None:
        """None where no count bears on it."""
        if id(advice) not in self._waiting:
            self._waiting[id(advice)] = (
                waiting_on_measure(self.state, advice, self.as_of)
                if isinstance(advice, MeasureAdvice)
                else waiting_on_harvest_target(self.state, advice, *self._readings, self.as_of, self.risk)
            )
        return self._waiting[id(advice)]

    def sentence(self, advice: FisheryAdvice) -> Message:
        if isinstance(advice, MeasureAdvice):
            return measure_sentence(advice)
        return recommendation_sentence(self.state.stock, advice)

    def brief(self, advice: FisheryAdvice) -> Message:
        if isinstance(advice, MeasureAdvice):
            return brief_measure(advice)
        return brief.recommendation(self.state.stock, advice)

    def on_waiting(self, advice: FisheryAdvice) -> list[Message]:
        """The sentence on whether to decide now, where there is one."""
        return [waiting_sentence(waiting, self.as_of)] if (waiting := self.waiting(advice)) else []

    def in_full(self, advice: FisheryAdvice) -> Message:
        return joined(self.sentence(advice), *self.on_waiting(advice))
