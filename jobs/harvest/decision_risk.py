"""Work out the risk of a decision on one fishery, and whether it is outside the stock's rules (`is_past_limit`).

The rules are the stock's own `risk`, its cap on the removal rate and its measures' conditions, whatever risk the advice
was asked for. While questions are open, a decision is judged by the least favourable answer. A closure is never outside
the rules, and neither is a decision that is no more generous than the recommendation. A decision that allows more
fishing while the advice is waiting for data always is.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from forecasts.core.messages import Message
from forecasts.harvest.advice import classes_at_stake
from forecasts.harvest.outlook import Outlook
from forecasts.harvest.plan import Plan, Quota
from forecasts.harvest.risk import HarvestRisk
from jobs.harvest import sentences
from jobs.harvest.recommendations import FisheryAdvice, Recommendations
from jobs.text.forecast import chance_text, joined
from jobs.text.harvest import risk_limit

NOT_JUDGED = Message("The risk cannot be worked out, because these fish have no target or no forecast.")


@dataclass(frozen=True)
class DecisionRisk:
    """The chance of missing the stock's target `before` and `after` a decision. They are None where it is unknown."""

    before: float | None
    after: float | None
    limit: float
    is_past_limit: bool
    summary: Message


def decision_risk(
    recommendations: Recommendations, advice: FisheryAdvice, new: Plan, size_class: str | None
) -> DecisionRisk:
    """Work out the risk of the `new` plan, with the other fisheries as they stand.

    The decision is about the harvest target of `size_class`, or about the measure if that is None. The
    `recommendations` must be at the stock's own risk.
    """
    limit, readings = recommendations.risk, recommendations.situation.readings
    old = advice.now.under(advice.in_force.plan.measure)
    lasting = new.under(old.measure) if new.measure == advice.now.measure else new
    then = [reading.changed(old, lasting) for reading in readings]
    classes = [size_class] if size_class else classes_at_stake(new, new.measure, readings[0])
    before, after = _worst_risk(readings, classes), _worst_risk(then, classes)
    texts = [NOT_JUDGED]
    if after is not None:
        figures = {"chance": chance_text(after), "limit": risk_limit(limit)}
        texts = [
            Message(
                "With this decision, the chance of missing the target is {chance}, and the risk you accept is {limit}.",
                **figures,
            )
        ]
    over_cap = list(_over_cap(_risks(then, classes), limit))
    if size_class:
        quota, offered = new.quota(size_class), advice.new.quota(size_class)
        is_looser, is_cautious = quota.committed > old.quota(size_class).committed, quota.is_filled
        is_cautious |= quota.target <= offered.target and not offered.is_closed
        is_too_many = _is_too_many(quota, _risks(then, classes), limit)
        if quota.is_filled:
            texts.append(Message("The fishery can take no more fish."))
        elif is_too_many and after is not None and after <= limit:  # the target depends on another size class
            texts.append(Message("The run may not have that many fish to take."))
        is_past = is_looser if after is None else is_too_many or bool(over_cap)
    else:
        strictness, judged = new.strictness(new.measure), advice.judged(new.measure)
        is_looser, is_cautious = strictness < new.strictness(advice.now.measure), new.measure == new.strictest
        is_cautious |= strictness >= new.strictness(advice.new.measure)
        if judged:
            texts[:0] = (sentences.why if judged.holds else sentences.why_not)(judged)
        if judged and judged.deaths is None and after is not None:
            texts.append(
                Message("The settings do not say how many fish this measure kills, so the risk leaves them out.")
            )
        texts += [sentences.warm_water(advice)] if advice.warm_since else []
        is_past = not (judged and judged.holds) or bool(advice.warm_since or over_cap) or (after or 0) > limit
    is_past = not is_cautious and (is_past or (is_looser and bool(advice.waiting_for)))
    texts += [] if is_cautious else over_cap
    if recommendations.standing.has_ended:
        texts.append(Message("The season is over."))
    if recommendations.standing.questions:
        texts.append(Message("This assumes the less favourable answer to the open questions."))
    texts += [wait.text for wait in advice.waiting_for if wait.cause != "question"]
    if is_past:
        texts.append(Message("The decision is outside the rules set for this river."))
    elif is_cautious and (after or 0) > limit and not (size_class and new.quota(size_class).is_filled):
        texts.append(Message("The decision allows no more fishing than the recommendation does."))
    return DecisionRisk(before, after, limit, is_past, joined(*texts))


def _risks(readings: Sequence[Outlook], classes: Sequence[str]) -> list[HarvestRisk]:
    """The harvest risks of these classes in every outlook. The list is empty if any outlook has none of them."""
    by_reading = [list(filter(None, map(reading.risk, classes))) for reading in readings]
    return [risk for risks in by_reading for risk in risks] if all(by_reading) else []


def _worst_risk(readings: Sequence[Outlook], classes: Sequence[str]) -> float | None:
    return max((risk.risk() for risk in _risks(readings, classes)), default=None)


def _is_too_many(quota: Quota, risks: Sequence[HarvestRisk], limit: float) -> bool:
    """Whether a harvest target exceeds the accepted risk. A step is judged by the chance that it states."""
    accepted = max([limit, *(1 - step.chance for step in quota.steps if step.target >= quota.target > quota.preseason)])
    spared = -math.ceil(quota.left) - 1
    return any(risk.at(quota.is_below).largest(accepted, least=spared) < 0 for risk in risks)


def _over_cap(risks: Sequence[HarvestRisk], limit: float) -> Iterator[Message]:
    """If a cap is exceeded, yield the sentence that says by how much."""
    if (room := min((room for risk in risks for room in risk.room_under_caps(limit).values()), default=0)) < 0:
        yield Message("The removals would be {n:,} fish over the cap on the removal rate.", n=-room)
