"""The risk of one decision, taken alone, and whether it is past the stock's limits.

The limits are the stock's own `risk` and its cap on the removal rate, whatever risk the advice was asked for. While
questions are open, a decision is judged by the worst reading of the data. The most cautious choice there is, which is
to close a fishery or to take the last of its measures, is never past them: nothing more could be asked of it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from forecasts.core.evidence import ALL
from forecasts.core.messages import Message, RuncastError
from forecasts.harvest.advice import Quota
from forecasts.harvest.risk import HarvestRisk
from jobs.harvest.measures import judge_measures
from jobs.harvest.risks import harvest_risk_for, risks_otherwise
from jobs.harvest.sentences import why, why_not
from jobs.questions.question import Question
from jobs.settings.fisheries import Fishery
from jobs.stocks.removals import known_through
from jobs.stocks.state import StockState
from jobs.text.forecast import chance_text, joined
from jobs.text.harvest import risk_limit

Readings = Sequence[HarvestRisk | None]  # None for one that has no target or no forecast

PAST_THE_LIMIT = Message("The decision is past the limit.")
NOT_JUDGED = Message("The risk cannot be judged, as these fish have no target or no forecast.")
WORSE_ANSWER = Message("This is for the worse answer to the open questions.")


@dataclass(frozen=True)
class DecisionRisk:
    """The chance of missing the stock's target `before` and `after` a decision. They are None where it is unknown."""

    before: float | None
    after: float | None
    limit: float
    is_past_limit: bool
    summary: Message


def harvest_target_risk(
    state: StockState, as_of: date, open_questions: Sequence[Question], quota: Quota, target: int
) -> DecisionRisk:
    """With this harvest target taken in full, and the other fisheries' as they stand."""
    limit, more = state.stock.risk, max(target, quota.taken) - quota.committed
    readings = [one and one.at(quota.is_below) for one in _readings(state, as_of, open_questions, quota.size_class)]
    before, after = _worst_risk(readings, 0), _worst_risk(readings, more)
    if after is None:
        return _worded(before, after, limit, more > 0, [NOT_JUDGED], open_questions)
    figures = {"chance": chance_text(after), "limit": risk_limit(limit)}
    sentences = [
        Message(
            "With this decision, the chance of missing the target is {chance}, against a limit of {limit}.", **figures
        )
    ]
    if quota.is_filled_at(target):
        sentences.append(Message("The fishery can take no more."))
        return _worded(before, after, limit, False, sentences, open_questions)
    whole_fish = math.floor(more)
    is_too_many = any(one.largest(limit, least=whole_fish - 1) < whole_fish for one in readings if one)
    if is_too_many and after <= limit:  # the target rests on other fish
        sentences.append(Message("That is more fish than can be counted on to be there."))
    over_cap = _over_cap(readings, whole_fish, limit)
    return _worded(before, after, limit, is_too_many or bool(over_cap), [*sentences, *over_cap], open_questions)


def measure_risk(
    state: StockState, as_of: date, open_questions: Sequence[Question], fishery: Fishery, name: str | None
) -> DecisionRisk:
    """A measure has no number of fish. So it is judged by its own condition, and by the risk as it stands."""
    limit, day = state.stock.risk, known_through(state, as_of)
    judged = {one.measure.name: one for one in judge_measures(state, fishery, as_of, limit, open_questions)}
    chosen = judged.get(name or "")
    readings = _readings(state, as_of, open_questions, (chosen and chosen.measure.size_class) or ALL)
    risk, over_cap = _worst_risk(readings, 0), _over_cap(readings, 0, limit)
    sentences = [NOT_JUDGED]
    if risk is not None:
        figures = {"chance": chance_text(risk), "limit": risk_limit(limit)}
        sentences = [
            Message(
                "As things stand, the chance of missing the target is {chance}, against a limit of {limit}.", **figures
            ),
            *over_cap,
            Message("What a measure adds to the catch is not forecast."),
        ]
    if chosen is None:
        return _worded(risk, risk, limit, False, sentences, open_questions)
    holds, is_last = chosen.condition(day).holds, chosen.measure == fishery.measures[-1]
    is_stock_past_limit = (risk or 0) > limit or bool(over_cap)
    sentences = [*(why if holds else why_not)(chosen, day), *sentences]
    return _worded(risk, risk, limit, not holds or (is_stock_past_limit and not is_last), sentences, open_questions)


def _readings(state: StockState, as_of: date, open_questions: Sequence[Question], size_class: str) -> Readings:
    if state.classes and size_class not in (ALL, *state.classes):
        return [None]
    try:
        return [harvest_risk_for(state, size_class, as_of), *risks_otherwise(state, open_questions, size_class, as_of)]
    except RuncastError:
        return [None]


def _worst_risk(readings: Readings, harvest: float) -> float | None:
    risks = [one.risk(harvest) for one in readings if one]
    return max(risks) if len(risks) == len(readings) else None


def _over_cap(readings: Readings, harvest: int, limit: float) -> list[Message]:
    """The sentence that says by how much, where a cap is passed."""
    rooms = [room for one in readings if one for room in one.room_under_caps(limit).values()]
    if (excess := harvest - min(rooms, default=harvest)) <= 0:
        return []
    return [Message("The removals would be {n:,} fish over the cap on the removal rate.", n=excess)]


def _worded(
    before: float | None,
    after: float | None,
    limit: float,
    is_past_limit: bool,
    sentences: Sequence[Message],
    open_questions: Sequence[Question],
) -> DecisionRisk:
    caveat = [WORSE_ANSWER] if open_questions else []
    verdict = [PAST_THE_LIMIT] if is_past_limit else []
    return DecisionRisk(before, after, limit, is_past_limit, joined(*sentences, *caveat, *verdict))
